//! Every kind of link ends up with one runtime.

use crate::fixtures::{APP, assert_has, build_and_run, project};
use crate::support::{BACK_ENDS, GCC, Project, Run};
use hcpp::runtime::VERSION;

const LIBRARY: &str = "-shared -fPIC store.cpp -o libstore.so";
const USE_LIBRARY: &str = "main.cpp -L. -lstore -Wl,-rpath,$ORIGIN";

#[test]
fn static_partial_and_lto_links_work() {
    for project in BACK_ENDS.map(project) {
        assert_eq!(build_and_run(&project, "main.cpp store.cpp -static"), "42\n");
        assert_eq!(build_and_run(&project, "main.cpp store.cpp -flto -O2"), "42\n");
        project.cxx("-r main.cpp store.cpp -o both.o").succeeds();
        assert_eq!(build_and_run(&project, "both.o"), "42\n");
    }
}

#[test]
fn sanitizers_link_and_point_at_the_users_line() {
    let project = project(GCC);
    assert_eq!(build_and_run(&project, "app.cpp -fsanitize=address,undefined"), "42\n");
    project.write("bad.cpp", APP.replace("source = 21;", "int* p = new int[1]; p[source] = 1;"));
    project.cxx("bad.cpp -g -fsanitize=address,undefined").succeeds();
    let said = project.command(project.path("a.out"), "").exits_with(1).stderr;
    assert_has(&said, "heap-buffer-overflow");
    assert_has(&said, "bad.cpp:5");
}

#[test]
fn objects_without_constructs_link_with_any_driver() {
    for project in BACK_ENDS.map(project) {
        project.write("plain.cpp", "int source;\nvoid store(int);\nint main() { store(3); return source - 3; }\n");
        project.cxx("-c plain.cpp store.cpp").succeeds();
        project.command("gcc", "plain.o store.o").succeeds();
        project.output_of("a.out");
    }
}

#[test]
fn another_driver_can_ask_for_the_runtime() {
    let project = project(GCC);
    project.cxx("-c app.cpp").succeeds();
    let runtime = project.cxx("-print-file-name=libhcpp.a").succeeds().stdout;
    project.back_end("app.o").arg(runtime.trim_end()).succeeds();
    assert_eq!(project.output_of("a.out"), "42\n");
}

#[test]
fn a_program_sees_writes_in_its_shared_library() {
    for project in BACK_ENDS.map(project) {
        project.write("anonymous.map", "{ global: *store*; local: *; };");
        project.write("named.map", "V1 { global: *store*; local: *; };");
        for flags in [
            "",
            "-Wl,-Bsymbolic",
            "-Wl,--version-script=anonymous.map",
            "-Wl,--version-script,named.map,--no-undefined-version",
        ] {
            assert_eq!(project.cxx(LIBRARY).args(flags.split_whitespace()).succeeds().stderr, "");
            assert_eq!(build_and_run(&project, USE_LIBRARY), "42\n", "{flags}");
        }
    }
}

#[test]
fn a_constraint_in_a_plug_in_sees_the_programs_writes() {
    let plug_in = r#"int source = 1, twice;
twice := source * 2;
extern "C" __attribute__((visibility("default"))) int* find(int which) { return which ? &twice : &source; }
"#;
    let host = r#"#include <dlfcn.h>
extern "C" int printf(const char*, ...);
int main() {
    auto find = (int* (*)(int))dlsym(dlopen("./plug-in.so", RTLD_NOW | RTLD_LOCAL), "find");
    int* source = find(0);
    *source = 21;
    printf("%d\n", *find(1));
}
"#;
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("plug-in.cpp", plug_in), ("host.cpp", host)]);
        project.cxx("-shared -fPIC -fvisibility=hidden plug-in.cpp -o plug-in.so").succeeds();
        assert_eq!(build_and_run(&project, "host.cpp -ldl"), "42\n");
    }
}

#[test]
fn a_link_that_hides_the_runtime_draws_a_warning() {
    let project = project(GCC);
    project.cxx("-c -fPIC -Dstore=inner store.cpp").succeeds();
    project.command("ar", "rcs libinner.a store.o").succeeds();
    let link = "-shared -Wl,--whole-archive libinner.a -Wl,--no-whole-archive,--exclude-libs,ALL -o libstore.so";
    project.write("outer.cpp", "void inner(int);\nvoid store(int value) { inner(value); }\n");
    project.back_end("-c -fPIC outer.cpp").succeeds();
    assert_eq!(project.cxx(link).arg("outer.o").succeeds().stderr, "");
    assert_eq!(build_and_run(&project, USE_LIBRARY), "42\n");

    project.write("store.cpp", "int x, y;\ny := x;\n");
    project.cxx("-c -fPIC store.cpp").succeeds();
    project.command("ar", "rcs libinner.a store.o").succeeds();
    assert_has(&project.cxx(link).succeeds().stderr, "warning: the link hides the hcpp runtime in libstore.so");
}

#[test]
fn files_made_for_another_runtime_are_refused() {
    for project in BACK_ENDS.map(project) {
        // The back end compiles our generated code, as if an older hcpp had written it.
        let older = "0".repeat(VERSION.len());
        let rewrite = format!("for last; do :; done; sed -i s/{VERSION}/{older}/g \"$last\"; exec \"$@\"");
        let launcher = crate::fixtures::script(&project, "age", &rewrite);
        for (old, link) in [
            ("-c store.cpp", "main.cpp store.o"),
            ("-c store.cpp -flto", "main.cpp store.o -flto"),
            ("-c store.cpp -fPIC", USE_LIBRARY),
        ] {
            project.cxx(old).env("HCPP_LAUNCHER", &launcher).succeeds();
            if link == USE_LIBRARY {
                project.back_end("-shared store.o -o libstore.so").succeeds();
            }
            assert_has(&project.cxx(link).exits_with(1).stderr, &format!("compiled for hcpp runtime {older}"));
        }
    }
}
