//! Warnings and exit codes are the back end's; our own messages look like them.

use crate::fixtures::{APP, assert_has, build_and_run, in_terminal, project, script};
use crate::support::{BACK_ENDS, GCC, Project, Run};

const STRICT: &str = "-c a.cpp -Wall -Wextra -Wpedantic";
const CONST_TARGET: &str = "const int c = 1;\nint x;\nc := x;\n";

/// Quiet as written, but not once the comment and the macro are gone.
const QUIET_ONLY_AS_WRITTEN: &str = "#define SAME(a, b) ((a) == (b))
int x;
void f(int n) {
    if (SAME(n, n)) x = 3;
    switch (n) {
    case 0: x = 1;  // fall through
    case 1: x = 2;
    }
}
";

#[test]
fn a_plain_file_draws_exactly_the_back_ends_diagnostics() {
    let sources = [
        QUIET_ONLY_AS_WRITTEN,
        "int x;\nvoid f(int   unused) {   x = 1;   int   y; }\n",
        "#warning once\nint x;\nvoid f() { x = 1; }\n",
        "int x;\nvoid f(int n) {\n    if (n)\n        x = 1;\n        x = 2;\n}\n",
        "int x;\nvoid f() { x = 1;    x = missing; }\n",
        "#include \"missing.h\"\n",
    ];
    for back_end in BACK_ENDS {
        for source in sources {
            let project = Project::new(back_end, &[("a.cpp", source)]);
            for more in ["-Wno-error", "-Werror"] {
                let _ = std::fs::remove_file(project.path("a.o"));
                let ours = project.cxx(STRICT).arg(more).outcome();
                assert_eq!(project.path("a.o").exists(), ours.status == Some(0));
                assert_eq!(ours, project.back_end(STRICT).arg(more).outcome(), "{source}");
            }
        }
    }
}

#[test]
fn a_hybrid_file_gains_no_warning_from_preprocessing() {
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("a.cpp", &format!("{QUIET_ONLY_AS_WRITTEN}{APP}"))]);
        assert_eq!(build_and_run(&project, "a.cpp -Wall -Wextra -Wpedantic -Werror"), "42\n");
    }
}

#[test]
fn a_hybrid_file_keeps_its_true_warnings_once_each() {
    for back_end in BACK_ENDS {
        let source = format!("#warning from the preprocessor\nvoid f(int unused) {{}}\n{APP}");
        let project = Project::new(back_end, &[("a.cpp", &source)]);
        let said = project.cxx(STRICT).succeeds().stderr;
        assert_eq!(said.matches("warnings]").chain(said.matches("[-Wcpp]")).count(), 1, "{said}");
        assert_eq!(said.matches("a.cpp:2:12: warning: unused parameter").count(), 1, "{said}");
        project.cxx(STRICT).args(["-Werror=unused-parameter"]).exits_with(1);
    }
}

#[test]
fn a_hybrid_file_keeps_warnings_that_no_macro_or_comment_excuses() {
    let source = QUIET_ONLY_AS_WRITTEN.replace("SAME(n, n)", "n == n").replace("fall through", "next");
    let project = Project::new(GCC, &[("a.cpp", &format!("{source}{APP}"))]);
    let said = project.cxx(STRICT).succeeds().stderr;
    assert_has(&said, "[-Wtautological-compare]");
    assert_has(&said, "[-Wimplicit-fallthrough=]");
}

#[test]
fn our_errors_show_the_line_and_come_in_order_with_plain_ones() {
    let project = Project::new(GCC, &[("a.cpp", &format!("int early = missing;\n{CONST_TARGET}"))]);
    let said = project.cxx("-c a.cpp").exits_with(1).stderr;
    assert!(said.starts_with("a.cpp:1:13: error: "), "{said}");
    assert_has(&said, "\na.cpp:4:1: error: ");
    assert_has(&said, "  4 | c := x;\n    | ^");
}

#[test]
fn our_warnings_obey_w_but_not_werror() {
    let project = Project::new(GCC, &[("a.cpp", "int x;\nx := 1;\n")]);
    assert_has(&project.cxx("-c a.cpp -Werror").succeeds().stderr, ": warning: ");
    assert_eq!(project.cxx("-c a.cpp -w").succeeds().stderr, "");
}

#[test]
fn generated_code_that_fails_is_called_our_fault() {
    let project = project(GCC);
    let spoiler = script(&project, "spoil", "for last; do :; done; echo 'spoiled;' >> \"$last\"; exec \"$@\"");
    let said = project.cxx("-c store.cpp").env("HCPP_LAUNCHER", spoiler).exits_with(1).stderr;
    assert_has(&said, "'spoiled' does not name a type");
    assert_has(&said, "--hcpp-foreign=store.cpp");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let project = Project::new(GCC, &[("ours.cpp", CONST_TARGET), ("theirs.cpp", "int x = missing;\n")]);
    for file in ["ours.cpp", "theirs.cpp"] {
        let command = format!("\"$HCPP\" c++ -c {file}");
        assert_has(&in_terminal(&project, &command), "\x1b[");
        let plain = in_terminal(&project, &format!("NO_COLOR=1 {command}"));
        assert!(plain.contains(": error: ") && !plain.contains('\x1b'), "{plain}");
        assert!(!project.cxx("-c").arg(file).exits_with(1).stderr.contains('\x1b'));
        assert_has(&project.cxx("-c -fdiagnostics-color").arg(file).exits_with(1).stderr, "\x1b[");
    }
}
