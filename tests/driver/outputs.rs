//! Outputs are reproducible, and lie where the back end alone would put them.

use crate::fixtures::{assert_has, contains, names_in, project};
use crate::support::{BACK_ENDS, GCC, Project, Run};
use std::fs;

#[test]
fn outputs_are_reproducible_and_name_no_temporary_file() {
    for project in BACK_ENDS.map(project) {
        for flags in ["-c -g", "-c -g -flto -frandom-seed=1", "-c -g -gsplit-dwarf", "-g -O1"] {
            let outputs = ["first-scratch", "second-scratch"].map(|scratch| {
                fs::create_dir_all(project.path(scratch)).unwrap();
                project.cxx(flags).args(["app.cpp", "-o", "out"]).env("TMPDIR", project.path(scratch)).succeeds();
                assert_eq!(names_in(&project.path(scratch)), [""; 0]);
                project.read("out")
            });
            assert!(outputs[0] == outputs[1], "{flags}");
            assert!(!contains(&outputs[0], "-scratch") && !contains(&outputs[0], "app.ii"), "{flags}");
        }
    }
}

#[test]
fn side_files_have_the_back_ends_names() {
    let source = "int x;\nint main() { x = 1; }\n";
    for back_end in BACK_ENDS {
        for flags in ["-c a.cpp -o out/b.o -fstack-usage", "a.cpp -o out/app", "a.cpp -o out/a", "a.cpp"] {
            let [ours, theirs] = [Project::cxx, Project::back_end].map(|compiler| {
                let project = Project::new(back_end, &[("a.cpp", source), ("out/keep", "")]);
                compiler(&project, flags).args(["--coverage", "-g", "-gsplit-dwarf"]).succeeds();
                (names_in(&project.path("")), names_in(&project.path("out")))
            });
            assert_eq!(ours, theirs, "{back_end} {flags}");
        }
    }
}

#[test]
fn coverage_counts_the_users_lines() {
    let project = project(GCC);
    project.cxx("--coverage main.cpp store.cpp -o app").succeeds();
    assert_eq!(project.output_of("app"), "42\n");
    let report = project.command("gcov", "--stdout app-main.gcda").succeeds().stdout;
    assert_has(&report, "1:    6:    store(21);");
}

#[test]
fn a_failure_leaves_no_output() {
    for project in BACK_ENDS.map(project) {
        fs::create_dir(project.path("scratch")).unwrap();
        project.write("late.cpp", "int x;\nvoid f() { x = 1; }\n#warning late\n");
        project.write("ours.cpp", "const int c = 1;\nint x;\nc := x;\n");
        project.write("link.cpp", "void f();\nint main() { f(); }\n");
        for flags in ["-c late.cpp -Werror", "-c ours.cpp", "link.cpp", "app.cpp ours.cpp"] {
            project.cxx(flags).args(["-o", "out"]).env("TMPDIR", project.path("scratch")).exits_with(1);
            assert!(!project.path("out").exists(), "{flags}");
            assert_eq!(names_in(&project.path("scratch")), [""; 0]);
        }
    }
}
