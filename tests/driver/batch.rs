//! `hcpp check` and `hcpp build`.

use crate::fixtures::{MAIN, assert_has, in_terminal, names_in, project, script};
use crate::support::{self, BACK_ENDS, CLANG, GCC, Project, Run};
use serde_json::{Value, json};

fn report(project: &Project, arguments: &str, status: i32) -> Value {
    let outcome = project.hcpp(arguments).args(["--format", "json"]).exits_with(status);
    assert_eq!(outcome.stderr, "");
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn a_headers_error_is_reported_once() {
    for project in BACK_ENDS.map(project) {
        project.write("include/ours.h", "const int c = 1;\nextern int x;\nc := x;\n");
        project.write("include/plain.h", "\ninline int y = nowhere;\n");
        project.write("a.cpp", "#include \"include/ours.h\"\n");
        project.write("b.cpp", "#include <ours.h>\n#include <plain.h>\n");
        project.write("c.cpp", "#include <plain.h>\n");
        project.write("d.cpp", "#include \"include/../include/plain.h\"\nint z = absent;\n");
        let check = "check a.cpp b.cpp -Iinclude c.cpp d.cpp app.cpp";
        let said = project.hcpp(check).exits_with(1).stderr;
        assert_eq!(said.matches(": error: ").count(), 3, "{said}");

        let report = report(&project, check, 1);
        assert_eq!((&report["version"], &report["success"], &report["files"]), (&json!(1), &json!(false), &json!(5)));
        let diagnostics = report["diagnostics"].as_array().unwrap();
        let places: Vec<Value> =
            diagnostics.iter().map(|it| json!([it["severity"], it["file"], it["line"], it["column"]])).collect();
        let place = |file: &str, line: u32, column: u32| {
            json!(["error", project.path(file).canonicalize().unwrap(), line, column])
        };
        assert_eq!(places, [place("include/ours.h", 3, 1), place("include/plain.h", 2, 16), place("d.cpp", 2, 9)]);
    }
}

#[test]
fn a_clean_check_is_silent_and_writes_nothing() {
    let project = project(GCC);
    let before = names_in(&project.path(""));
    let outcome = project.hcpp("check main.cpp store.cpp -j1 -- -MD -Wall").succeeds();
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("", ""));
    assert_eq!(names_in(&project.path("")), before);
}

#[test]
fn build_checks_everything_before_it_writes_anything() {
    let project = project(GCC);
    project.write("bad.cpp", "template <class T> int f(T t) { return t.no; }\nint x = f(1);\n");
    let before = names_in(&project.path(""));
    assert_has(&project.hcpp("build -j 1 -c main.cpp store.cpp bad.cpp").exits_with(1).stderr, "bad.cpp:1:");
    assert_eq!(names_in(&project.path("")), before);
}

#[test]
fn build_redoes_only_what_changed() {
    let project = project(GCC);
    project.write("factor.h", "#define FACTOR 2\n");
    project.write("main.cpp", format!("#include \"factor.h\"\n{}", MAIN.replace("* 2", "* FACTOR")));
    let build = |more: &str| project.hcpp(&format!("build main.cpp store.cpp -o app {more}")).succeeds().stderr;
    assert_has(&build(""), "compiled 2 of 2 files, and linked");
    assert_has(&build(""), "compiled 0 of 2 files (");
    project.write("factor.h", "#define FACTOR 3\n");
    assert_has(&build(""), "compiled 1 of 2 files, and linked");
    assert_eq!(project.output_of("app"), "63\n");
    project.write("app", "overwritten");
    assert_has(&build(""), "compiled 0 of 2 files, and linked");
    assert_has(&build("-O1"), "compiled 2 of 2 files");
}

#[test]
fn build_takes_c_and_assembly_too() {
    for project in BACK_ENDS.map(project) {
        project.back_end("-S store.cpp").succeeds();
        project.write("c.c", "int class;\n");
        project.hcpp("build -Werror main.cpp store.s -x c c.c").succeeds();
        assert_eq!(project.output_of("a.out"), "2\n");
    }
}

#[test]
fn a_link_error_reaches_the_json_report() {
    let report = report(&project(GCC), "build main.cpp", 1);
    assert_has(report["diagnostics"][0]["message"].as_str().unwrap(), "undefined reference to `store(int)'");
}

#[test]
fn a_database_gives_each_file_its_own_command() {
    let project = project(GCC);
    project.write("my main.cpp", MAIN.replace("21", "VALUE"));
    project.write("c.c", "int class;\n");
    let directory = project.path("build");
    let database = json!([
        {"directory": directory, "file": "../my main.cpp",
         "command": format!("ccache {CLANG} '-DVALUE=20 + 1' -MD -c \"../my main.cpp\" -o objects/main.o")},
        {"directory": directory, "file": "../store.cpp", "arguments": [support::compiler(), "-c", "../store.cpp"]},
        {"directory": directory, "file": "../c.c", "arguments": ["gcc", "-c", "../c.c"]},
        {"directory": directory, "file": "x.f90", "arguments": ["gfortran", "-c", "x.f90"]},
    ]);
    project.write("build/compile_commands.json", database.to_string());

    assert_eq!(report(&project, "check -p build", 0)["files"], 3);
    assert_eq!(report(&project, "check -p build store.cpp", 0)["files"], 1);
    assert_eq!(report(&project, "check -p build -Dsource=1", 1)["success"], false);
    assert_eq!(report(&project, "build -p build/compile_commands.json", 0)["compiled"], 3);
    assert_eq!(report(&project, "build -p build", 0)["compiled"], 0);
    assert!(project.read("build/objects/main.d").starts_with(b"objects/main.o:"));
    project.cxx("build/objects/main.o build/store.o build/c.o").succeeds();
    assert_eq!(project.output_of("a.out"), "42\n");
}

#[test]
fn bad_requests_are_refused() {
    let project = project(GCC);
    project.write("broken.json", "[{");
    project.write("empty.json", "[]");
    project.write("bare.json", r#"[{"directory": ".", "file": "a.cpp"}]"#);
    for (arguments, message) in [
        ("check", "give files"),
        ("check notes.txt", "notes.txt is no source file"),
        ("check missing.cpp", "missing.cpp"),
        ("check -p .", "cannot read ./compile_commands.json"),
        ("check -p broken.json", "is no compilation database"),
        ("check -p bare.json", "bad command for a.cpp"),
        ("build -p empty.json app.cpp", "has no command for"),
    ] {
        assert_has(&project.hcpp(arguments).exits_with(1).stderr, message);
    }
}

#[test]
fn files_are_checked_in_parallel_under_a_progress_bar() {
    let project = project(GCC);
    // Each file's preprocessing goes on only once the other's has begun.
    let meet = r#"for last; do :; done
case $last in *.cpp)
    touch "$last.began"
    timeout 60 sh -c 'until [ -e main.cpp.began ] && [ -e store.cpp.began ]; do sleep 0.05; done' || exit 1
esac
exec g++ "$@""#;
    script(&project, "meet", meet);
    let shown = in_terminal(&project, "HCPP_CXX=./meet \"$HCPP\" check -j2 main.cpp store.cpp");
    assert_has(&shown, "] 0/2");
    assert_has(&shown, "checked 2 files (0 errors, 0 warnings)");
}
