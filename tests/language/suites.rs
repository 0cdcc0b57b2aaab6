//! Programs whose comments say what they must do, run by `tests/conformance/run`.
//!
//! `HCPP_ALL_BUILDS=1 cargo test --test language suites` tries each suite in every build.

use crate::support::{BACK_ENDS, CLANG, GCC, Project, Run, command, compiler, repository};

const CONFORMANCE: &str = "conformance";
const CASES: &str = "language/cases";
const PROGRAMS: &str = "language/programs";

const SANITIZED: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

#[track_caller]
fn passes(suite: &str, back_end: &str, flags: &str) {
    let tests = repository().join("tests");
    let mut runner = command(tests.join("conformance/run"));
    runner.arg(compiler()).arg(tests.join(suite)).arg("--").args(flags.split_whitespace());
    runner.env("HCPP_CXX", back_end).succeeds();
}

/// `usual` are the builds that are always tried.
fn passes_in(suite: &str, usual: &[(&str, &str)]) {
    if std::env::var_os("HCPP_ALL_BUILDS").is_none() {
        return usual.iter().for_each(|(back_end, flags)| passes(suite, back_end, flags));
    }
    for back_end in BACK_ENDS {
        for standard in ["-std=c++17", "-std=c++20"] {
            for flags in ["-O0", "-O2", SANITIZED] {
                passes(suite, back_end, &format!("{standard} {flags}"));
            }
        }
    }
}

#[test]
fn the_conformance_cases_pass() {
    passes_in(
        CONFORMANCE,
        &[(GCC, "-O0"), (GCC, "-O2 -std=c++20"), (CLANG, "-O0 -std=c++20"), (CLANG, "-O2"), (GCC, SANITIZED)],
    );
}

#[test]
fn our_own_cases_pass() {
    passes_in(CASES, &[(GCC, "-O2"), (CLANG, SANITIZED)]);
}

#[test]
fn programs_written_from_the_manual_work() {
    passes_in(PROGRAMS, &[(GCC, "-O1 -Wall -Werror")]);
}

#[test]
fn constructs_work_without_exceptions_and_rtti() {
    for back_end in BACK_ENDS {
        passes("conformance/objects/inheritance_and_templates.cpp", back_end, "-fno-exceptions -fno-rtti");
        let source = "int n;\nn > 0 ?? ++n;\nint main() { n = 1; }\n";
        let project = Project::new(back_end, &[("a.cpp", source)]);
        project.cxx("-std=c++17 -fno-exceptions a.cpp").succeeds();
        let ran = project.command(project.path("a.out"), "").outcome();
        assert!(ran.status.is_none() && ran.stderr.contains("a.cpp:2"), "{ran:?}");
    }
}

#[test]
fn threads_are_clean_under_the_thread_sanitizer() {
    for back_end in BACK_ENDS {
        for program in [
            "conformance/faults/independent_threads.cpp",
            "language/cases/threads_without_constructs.cpp",
            "language/programs/download_progress.cpp",
        ] {
            passes(program, back_end, "-O1 -fsanitize=thread");
        }
    }
}
