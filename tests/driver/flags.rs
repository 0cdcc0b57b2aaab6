//! The wrapper takes what g++ and clang++ take.

use crate::fixtures::{APP, assert_has, build_and_run, project};
use crate::support::{BACK_ENDS, GCC, Run};
use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;

#[test]
fn several_inputs_compile_together_or_apart() {
    for project in BACK_ENDS.map(project) {
        assert_eq!(build_and_run(&project, "main.cpp store.cpp -Wall -Wextra -Wpedantic -Werror"), "42\n");
        project.cxx("-c main.cpp store.cpp -Werror -I. -DX").succeeds();
        project.cxx("main.o store.o -oapart").succeeds();
        assert_eq!(project.output_of("apart"), "42\n");
    }
}

#[test]
fn assembly_output_can_be_linked() {
    for project in BACK_ENDS.map(project) {
        project.cxx("-S main.cpp").succeeds();
        project.write("store.s", project.cxx("-S store.cpp -o -").succeeds().stdout);
        assert_eq!(build_and_run(&project, "main.s store.s"), "42\n");
    }
}

#[test]
fn preprocessed_output_keeps_constructs_and_compiles() {
    for project in BACK_ENDS.map(project) {
        project.write("a.hcpp", format!("#include <hcpp.h>\n#ifdef __HCPP__\n{APP}#endif\n"));
        project.cxx("-E a.hcpp -o a.ii").succeeds();
        assert_has(&String::from_utf8_lossy(&project.read("a.ii")), "twice := source * 2;");
        assert_eq!(build_and_run(&project, "a.ii"), "42\n");
    }
}

#[test]
fn syntax_only_writes_nothing_and_finds_errors() {
    for project in BACK_ENDS.map(project) {
        project.cxx("-fsyntax-only app.cpp store.cpp").succeeds();
        assert!(!project.path("a.out").exists() && !project.path("app.o").exists());
        project.write("bad.cpp", "int f() { return missing; }\n");
        assert_has(&project.cxx("-fsyntax-only bad.cpp").exits_with(1).stderr, "bad.cpp:1:18: error:");
    }
}

#[test]
fn depfiles_are_those_of_the_back_end() {
    let cases = [
        ("-c -MMD", "a.d"),
        ("-c -MMD -MP -o out/b.o", "out/b.d"),
        ("-c -MD -MF deps -MT target -o out/b.o", "deps"),
        ("-c -MMD -MQ $x -MFjoined", "joined"),
        ("-c -Wp,-MMD,passed -o out/b.o", "passed"),
        ("-MMD -o program", "program.d"),
        ("-MM -MF listed", "listed"),
        ("-M -o all", "all"),
    ];
    for project in BACK_ENDS.map(project) {
        project.write("out/my header.h", "extern int x;\n");
        project.write("a.cpp", "#include \"out/my header.h\"\nint x;\nint main() { x = 1; }\n");
        for (flags, depfile) in cases {
            project.back_end(flags).arg("a.cpp").succeeds();
            let expected = String::from_utf8(project.read(depfile)).unwrap();
            project.write(depfile, "");
            project.cxx(flags).arg("a.cpp").succeeds();
            assert_has(&expected, "my\\ header.h");
            assert_eq!(String::from_utf8(project.read(depfile)).unwrap(), expected, "{flags}");
        }
    }
}

#[test]
fn response_files_nest_and_may_be_huge() {
    let project = project(GCC);
    project.write("my app.cpp", APP.replace("21", "VALUE"));
    project.write("inner", "'-DVALUE=20 + 1'");
    let padding = "-Wl,--as-needed ".repeat(7_000);
    project.write("outer", format!("\"my app.cpp\" @inner\n{padding}"));
    assert_eq!(build_and_run(&project, "@outer"), "42\n");

    project.write("loop", "@loop");
    assert_has(&project.cxx("@loop").exits_with(1).stderr, "too many response files");
}

#[test]
fn any_file_or_standard_input_can_be_cpp() {
    for project in BACK_ENDS.map(project) {
        project.write("app.txt", APP);
        assert_eq!(build_and_run(&project, "-x c++ app.txt"), "42\n");
        let source = File::open(project.path("main.cpp")).unwrap();
        project.cxx("-xc++ - -x none store.cpp -o piped").stdin(source).succeeds();
        assert_eq!(project.output_of("piped"), "42\n");
    }
}

#[test]
fn forced_includes_are_tracked() {
    for project in BACK_ENDS.map(project) {
        project.write("empty.cpp", "");
        assert_eq!(build_and_run(&project, "-include app.cpp empty.cpp"), "42\n");
    }
}

#[test]
fn c_goes_straight_to_the_back_end() {
    for project in BACK_ENDS.map(project) {
        project.write("c.c", "#ifdef __HCPP__\n#error\n#endif\nint class;\n");
        assert_eq!(build_and_run(&project, "app.cpp -x c c.c"), "42\n");
        project.cxx("-c app.cpp -x c c.c").succeeds();
        let ours = project.read("c.o");
        project.back_end("-c -x c c.c").succeeds();
        assert_eq!(ours, project.read("c.o"));
    }
}

#[test]
fn questions_and_mistakes_get_the_back_ends_answer() {
    for project in BACK_ENDS.map(project) {
        for flags in [
            "--version",
            "-dumpmachine",
            "-print-file-name=libc.so",
            "",
            "-c store.cpp -fno-such-flag",
            "-c store.cpp -lm",
            "-c store.cpp -o no-folder/store.o",
        ] {
            let (ours, theirs) = (project.cxx(flags).outcome(), project.back_end(flags).outcome());
            assert_eq!(ours, theirs, "{flags}");
        }
        assert_has(&project.cxx("-v").succeeds().stderr, " version ");
        assert_has(&project.cxx("-v -c store.cpp").succeeds().stderr, "search starts here");
        assert_has(&project.cxx("-c missing.cpp").exits_with(1).stderr, "missing.cpp");
    }
}

#[test]
fn unknown_flags_reach_the_back_end() {
    let project = project(GCC);
    project.write("a.cpp", APP.replace("21", "char(-1) / 12"));
    assert_eq!(build_and_run(&project, "a.cpp -funsigned-char --param max-unroll-times=2 -g3"), "42\n");
}

#[test]
fn bad_command_lines_are_refused() {
    let project = project(GCC);
    for (flags, message) in [
        ("app.cpp -o", "missing argument to '-o'"),
        ("-c main.cpp store.cpp -o x.o", "several files"),
        ("app.cpp -o ./app.cpp", "is also an input"),
        ("app.cpp --hcpp-foren=x", "unknown option '--hcpp-foren=x'"),
    ] {
        assert_has(&project.cxx(flags).exits_with(1).stderr, message);
    }
    assert_eq!(project.read("app.cpp"), APP.as_bytes());
}

#[test]
fn paths_may_hold_any_bytes() {
    let name = OsStr::from_bytes(b"a \"b\" $c\\ caf\xe9.cpp");
    for project in BACK_ENDS.map(project) {
        project.write(name, APP);
        project.cxx("-g -o").args(["my program".as_ref(), name]).succeeds();
        assert_eq!(project.output_of("my program"), "42\n");
    }
}
