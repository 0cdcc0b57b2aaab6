//! `run`, `translate`, `graph`, `setup`, `doctor`, help and completions.

use crate::fixtures::{APP, assert_has, names_in, project};
use crate::support::{self, GCC, Run};
use std::fs;

#[test]
fn run_passes_flags_arguments_and_the_exit_status() {
    let project = project(GCC);
    let source = APP.replace("main()", "main(int, char** words)").replace("source = 21;", "source = VALUE;");
    project.write("a.cpp", source.replace("twice);", "twice); printf(\"%s %s\", words[1], words[2]); return 7;"));
    let before = names_in(&project.path(""));
    assert_eq!(project.hcpp("run -DVALUE=4 a.cpp -- --help --").exits_with(7).stdout, "8\n--help --");
    assert_eq!(project.hcpp("run main.cpp store.cpp").succeeds().stdout, "42\n");
    assert_eq!(project.hcpp("run a.cpp").exits_with(1).stdout, "");
    assert_eq!(names_in(&project.path("")), before);
}

#[test]
fn translate_prints_standard_cpp_with_headers_folded() {
    let project = project(GCC);
    project.write("a.cpp", format!("#include <cstddef>\n{APP}"));
    let code = project.hcpp("translate a.cpp").succeeds().stdout;
    assert_has(&code, "#include <cstddef>");
    assert_has(&code, "int main()");
    assert!(!code.contains("max_align_t") && !code.contains("\ntwice :="), "{code}");
    project.hcpp("translate a.cpp -o out.cpp").succeeds();
    assert_eq!(project.read("out.cpp"), code.as_bytes());

    project.write("plain.cpp", "// nothing to do\nint x;\n");
    assert_has(&project.hcpp("translate plain.cpp").succeeds().stdout, "int x;");
    project.write("bad.cpp", "int x;\nx := ;\n");
    assert_eq!(project.hcpp("translate bad.cpp").exits_with(1).stdout, "");
    assert_has(&project.hcpp("translate a.cpp app.cpp").exits_with(1).stderr, "exactly one file");
}

#[test]
fn translate_and_graph_fail_on_invalid_plain_code() {
    let project = project(GCC);
    project.write("a.cpp", format!("int x = missing;\n{APP}"));
    for command in ["translate a.cpp", "graph a.cpp"] {
        let outcome = project.hcpp(command).exits_with(1);
        assert_has(&outcome.stderr, "a.cpp:1:9: error: ");
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn graph_has_four_formats() {
    let project = project(GCC);
    assert_has(&project.hcpp("graph app.cpp").succeeds().stdout, "twice := source * 2");
    assert_has(&project.hcpp("graph --format dot app.cpp").succeeds().stdout, "digraph");
    assert_has(&project.hcpp("graph app.cpp -std=c++20 --format=html").succeeds().stdout, "<html");
    let json = project.hcpp("graph app.cpp --format json").succeeds().stdout;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["constructs"][0]["line"], 3);
    project.hcpp("graph app.cpp --format png").exits_with(2);
}

#[test]
fn setup_defaults_to_beside_hcpp_and_can_be_repeated() {
    let project = project(GCC);
    fs::create_dir(project.path("bin")).unwrap();
    project.command("cp", "").args([support::HCPP, "bin/hcpp"]).succeeds();
    for _ in 0..2 {
        project.command(project.path("bin/hcpp"), "setup").succeeds();
    }
    assert_eq!(
        names_in(&project.path("bin")),
        ["hcpp", "hcpp-c++", "hcpp-clang-format", "hcpp-clang-tidy", "hcpp-clangd"]
    );
    assert!(project.path("share/hcpp/toolchain.cmake").exists());
    project.command(project.path("bin/hcpp-c++"), "app.cpp").succeeds();
    assert_eq!(project.output_of("a.out"), "42\n");
    assert_has(&project.hcpp("setup --prefix app.cpp").exits_with(1).stderr, "cannot create");
}

#[test]
fn doctor_names_the_tools_and_all_that_is_missing() {
    let project = project(GCC);
    let report = project.hcpp("doctor").succeeds().stdout;
    for wanted in ["libclang  /", "g++ (GCC ", hcpp::runtime::VERSION, "builds and runs"] {
        assert_has(&report, wanted);
    }
    let mut broken = project.hcpp("doctor");
    let report = broken.env("HCPP_CXX", "absent").env("LIBCLANG_PATH", project.path("")).exits_with(1).stdout;
    assert_has(&report, "libclang  FAILED");
    assert_has(&report, "back end  FAILED");
}

#[test]
fn help_has_examples_and_version_has_the_number() {
    let project = project(GCC);
    for command in ["", "run", "check", "build", "translate", "graph", "setup", "completions"] {
        assert_has(&project.hcpp(command).arg("--help").succeeds().stdout, "Example");
    }
    assert_eq!(project.hcpp("--version").succeeds().stdout, format!("hcpp {}\n", env!("CARGO_PKG_VERSION")));
    assert_has(&project.hcpp("chek").exits_with(2).stderr, "check");
}

#[test]
fn bash_completes_commands_and_options() {
    let project = project(GCC);
    project.write("completions", project.hcpp("completions bash").succeeds().stdout);
    let complete = "source completions; COMP_WORDS=(hcpp graph --format h); COMP_CWORD=3; \
                    _hcpp hcpp h --format; echo ${COMPREPLY[@]}";
    assert_eq!(project.command("bash", "-c").arg(complete).succeeds().stdout, "html\n");
}
