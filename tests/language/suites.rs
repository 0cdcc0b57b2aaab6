//! Programs whose comments say what they must do, run by `tests/conformance/run`, and the scripts of
//! `tests/toolchains`.
//!
//! `HCPP_ALL_BUILDS=1 cargo test --test language suites` tries each suite in every build.

use crate::support::{
    BACK_ENDS, CLANG, GCC, GCC_14, HCPP, Project, Run, command, compiler, path_with, prefix, repository,
};
use std::path::Path;

const CONFORMANCE: &str = "conformance";
const ORDINARY: &str = "conformance/ordinary";
const LIBRARIES: &str = "conformance/libraries";
const OBJECT_MODELS: &str = "conformance/models";
const TOOLCHAINS: &str = "toolchains";
const CASES: &str = "language/cases";
const MODELS: &str = "language/models";
const EVERYDAY: &str = "language/everyday";
const PROGRAMS: &str = "language/programs";

const SANITIZED: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

#[track_caller]
fn passes(suite: &str, back_end: &str, flags: &str) {
    let tests = repository().join("tests");
    let mut runner = command(tests.join("conformance/run"));
    runner.arg(compiler()).arg(tests.join(suite)).args(["--", "--hcpp-assertions"]).args(flags.split_whitespace());
    runner.env("HCPP_CXX", back_end).succeeds();
}

/// Pairs of a back end and its flags. `usual` are those that are always tried.
fn builds(usual: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
    if std::env::var_os("HCPP_ALL_BUILDS").is_none() {
        return usual.iter().map(|&(back_end, flags)| (back_end, flags.to_owned())).collect();
    }
    let mut builds = Vec::new();
    for back_end in BACK_ENDS {
        for standard in ["-std=c++17", "-std=c++20"] {
            builds.extend(["-O0", "-O2", SANITIZED].map(|flags| (back_end, format!("{standard} {flags}"))));
        }
    }
    builds
}

fn passes_in(suite: &str, usual: &[(&'static str, &str)]) {
    for (back_end, flags) in builds(usual) {
        passes(suite, back_end, &flags);
    }
}

fn names_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(repository().join("tests").join(folder)).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_conformance_cases_pass() {
    let usual = [(GCC_14, "-O2 -std=c++20"), (CLANG, "-O2"), (GCC, SANITIZED)];
    for name in names_in(CONFORMANCE) {
        let suite = format!("{CONFORMANCE}/{name}");
        if name != "run" && ![ORDINARY, LIBRARIES, OBJECT_MODELS].contains(&&*suite) {
            passes_in(&suite, &usual);
        }
    }
}

/// For `ci/test --quick`.
#[test]
fn the_core_of_the_language_works() {
    passes(&format!("{CONFORMANCE}/core"), GCC, "-O1");
    passes(&format!("{CONFORMANCE}/sets"), GCC, "-O1 --whole-program");
}

#[test]
fn ordinary_cpp_compiles_and_loses_no_write() {
    passes_in(ORDINARY, &[(GCC_14, "-O2 -std=c++20"), (CLANG, SANITIZED)]);
}

#[test]
fn constructs_work_on_real_object_models() {
    passes_in(OBJECT_MODELS, &[(GCC_14, "-O0")]);
}

#[test]
fn containers_of_foreign_libraries_are_followed() {
    passes_in(LIBRARIES, &[(GCC_14, "-O0")]);
}

#[test]
fn json_values_are_followed_when_their_library_is_tracked() {
    // A back end ignores -I for a system folder, so the headers get a second path.
    let project = Project::new(GCC, &[("probe.cpp", "#include <nlohmann/json_fwd.hpp>\n")]);
    let installed = project.command("pkg-config", "--keep-system-cflags --cflags-only-I nlohmann_json").succeeds();
    let installed = Path::new(installed.stdout.trim().strip_prefix("-I").unwrap());
    std::os::unix::fs::symlink(installed.join("nlohmann"), project.path("nlohmann")).unwrap();
    let include = format!("-I{}", project.path("").display());

    let cases: Vec<String> = names_in(LIBRARIES).into_iter().filter(|name| name.starts_with("json_")).collect();
    assert!(!cases.is_empty());
    for (back_end, flags) in builds(&[(CLANG, "-O0")]) {
        let tracked_headers = project.command(back_end, &format!("{include} -MM probe.cpp")).succeeds().stdout;
        assert!(tracked_headers.contains("json_fwd.hpp"), "{back_end} takes it for a system header");
        for case in &cases {
            passes(&format!("{LIBRARIES}/{case}"), back_end, &format!("{flags} {include}"));
        }
    }
}

#[test]
fn the_toolchain_scripts_pass() {
    let path = path_with(&[prefix().join("bin")]);
    for (back_end, flags) in builds(&[(GCC, "-O2"), (CLANG, SANITIZED)]) {
        for name in names_in(TOOLCHAINS) {
            let script = repository().join("tests").join(TOOLCHAINS).join(name);
            Project::new(back_end, &[]).command(script, &flags).env("PATH", &path).succeeds();
        }
    }
}

#[test]
fn our_own_cases_pass() {
    passes_in(CASES, &[(GCC, "-O2"), (CLANG, SANITIZED)]);
}

#[test]
fn followed_functions_memories_links_and_owners_work() {
    passes_in(MODELS, &[(GCC, "-O2"), (CLANG, SANITIZED)]);
}

#[test]
fn everyday_cpp_is_unchanged_and_its_writes_are_seen() {
    passes_in(EVERYDAY, &[(GCC, "-O1")]);
}

#[test]
fn programs_written_from_the_manual_work() {
    passes_in(PROGRAMS, &[(GCC, "-O1 -Wall -Werror")]);
}

#[test]
fn coroutines_compile_with_gcc_14() {
    for program in ["language/cases/suspension_with_owning_task.cpp", "language/everyday/plain_coroutines.cpp"] {
        passes(program, GCC_14, "-O0");
    }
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

/// This is also where clang++ builds the suites that have no usual build with it.
#[test]
fn the_cases_pass_against_their_watch_sets() {
    for suite in [CONFORMANCE, CASES, MODELS, EVERYDAY, PROGRAMS] {
        for (back_end, flags) in builds(&[(CLANG, "-O0")]) {
            passes(suite, back_end, &format!("{flags} --whole-program"));
        }
    }
}

#[test]
fn no_program_puts_barriers_in_unrelated_code() {
    let widening = repository().join("benches/widening");
    let mut runner = command(widening.join("run"));
    let examples = repository().join("examples");
    runner.args(["invoice/hybrid.cpp", "ledger", "quest", "thermostat"].map(|it| examples.join(it)));
    let qt = command("pkg-config").args(["--cflags", "Qt6Widgets", "Qt6Test"]).succeeds().stdout;
    runner.env("CXXFLAGS", format!("{} -fPIC -DNCURSES_NOMACROS", qt.trim().replace("-I", "-isystem")));
    for folder in [widening, examples.join("tour"), repository().join("tests").join(PROGRAMS)] {
        let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let sources = files.filter(|it| it.extension().is_some_and(|it| it == "cpp"));
        // A program that must be refused has no set.
        runner.args(sources.filter(|it| !std::fs::read_to_string(it).unwrap().contains("// error:")));
    }
    let folders = [prefix().join("bin"), Path::new(HCPP).parent().unwrap().to_owned()];
    runner.env("PATH", path_with(&folders)).succeeds();
}
