//! `hcpp watches`, and builds against a watch set.

use crate::caches::{ccache_hits, with_ccache};
use crate::fixtures::{MAIN, STORE, assert_has, build_and_run, project, script};
use crate::support::{self, BACK_ENDS, CLANG, GCC, Project, Run};
use std::os::unix::fs::MetadataExt;

const SET: &str = "hcpp watch set 2\nstorage source\nstorage twice\nend\n";
const PLAIN: &str = "struct Counter { int n; void step(int*); };\nvoid Counter::step(int* p) { *p = ++n; }\n";
const WITH_SET: &str = "--hcpp-watches=app.watches";

fn project_with_set(back_end: &'static str) -> Project {
    let project = project(back_end);
    project.write("plain.cpp", PLAIN);
    project.write("app.watches", SET);
    project
}

#[track_caller]
fn assert_names_the_remedy(said: &str) {
    assert_has(said, "watch set");
    assert_has(said, "hcpp watches FILE... -o app.watches");
}

#[test]
fn the_set_is_written_only_if_it_changes() {
    let project = project_with_set(GCC);
    let refresh = |files: &str| {
        assert_eq!(project.hcpp(&format!("watches {files} -o new/set")).succeeds().stderr, "");
        project.path("new/set").metadata().unwrap().ino()
    };
    let first = refresh("main.cpp store.cpp");
    assert_eq!(project.read("new/set"), SET.as_bytes());
    project.write("store.cpp", format!("\nint more;\n{STORE}"));
    assert_eq!(refresh("plain.cpp store.cpp -O2 main.cpp"), first);
    assert_eq!(project.hcpp("watches main.cpp -o -").succeeds().stdout, SET);

    project.write("store.cpp", "int other;\nother :=: {}\nint broken = ;\n");
    assert_has(&project.hcpp("watches main.cpp store.cpp -o new/set").exits_with(1).stderr, "store.cpp:3");
    assert_eq!(project.read("new/set"), SET.as_bytes());
    assert_has(&project.hcpp("watches main.cpp").exits_with(1).stderr, "with -o");
    assert_has(&project.hcpp("watches -o main.cpp store.cpp").exits_with(1).stderr, "another name");
}

#[test]
fn explain_gives_the_path_from_a_construct_to_a_line() {
    let project = project_with_set(GCC);
    project.write("main.cpp", "int source;\nsource :=: {}\n");
    project.write(
        "store.cpp",
        "extern int source;\nint other;\nint* where() { return &source; }\nvoid f() { other = 1; }\n",
    );
    let explain = |place: &str| project.hcpp(&format!("watches main.cpp store.cpp plain.cpp --explain {place}"));
    let path = explain("plain.cpp:2").succeeds().stdout;
    let places: Vec<_> = path.lines().map(|line| line.split_once(": ").unwrap().0).collect();
    assert_eq!(places, ["main.cpp:2", "store.cpp:3", "plain.cpp:2"]);
    assert_has(&path, "an address is taken here, so a pointer to 'int' may lead to watched storage [some int]");
    assert_has(&explain("./store.cpp:4").succeeds().stdout, "its barriers go");
    assert_has(&explain("store.cpp:1").succeeds().stdout, "no barrier here");
    assert_has(&explain("missing.cpp:1").exits_with(1).stderr, "cannot read missing.cpp");
    for bad in ["plain.cpp", "plain.cpp:x", "plain.cpp:0"] {
        assert_has(&explain(bad).outcome().stderr, "FILE:LINE");
    }
}

#[test]
fn a_set_of_format_1_still_builds_its_program() {
    let project = project(GCC);
    // Format 1 knew the parameter by its name, and lacks a key for its type.
    let store = "extern int source;\nvoid put(int* p, int value) { *p = value; }\n\
                 void store(int value) { put(&source, value); }\n";
    project.write("store.cpp", store);
    let set = "hcpp watch set 1\nstorage source\nstorage twice\nholder put#1\nend\n";
    for text in [set, "hcpp watch set 1\neverything\nend\n"] {
        project.write("app.watches", text);
        let said = project.cxx(&format!("{WITH_SET} main.cpp store.cpp")).succeeds().stderr;
        assert_has(&said, "app.watches:1:1: note: this watch set has format 1");
        assert_names_the_remedy(&said);
        assert_eq!(project.output_of("a.out"), "42\n");
    }
    project.write("app.watches", set.replace("storage twice\n", ""));
    assert_has(&project.cxx(&format!("{WITH_SET} -c main.cpp")).exits_with(1).stderr, "is stale");
}

#[test]
fn a_file_that_can_hit_no_key_compiles_from_its_original() {
    for project in BACK_ENDS.map(project_with_set) {
        let launcher = script(&project, "launcher", "echo \"$@\" >>launched; exec \"$@\"");
        let strict = "-O2 -Wall -Wextra -Wpedantic -Werror";
        let mut command = project.cxx(&format!("{WITH_SET} {strict} main.cpp store.cpp plain.cpp"));
        assert_eq!(command.env("HCPP_LAUNCHER", launcher).succeeds().stderr, "");
        assert_eq!(project.output_of("a.out"), "42\n");
        let launched = String::from_utf8(project.read("launched")).unwrap();
        assert!(launched.contains("store.ii") && !launched.contains("plain"), "{launched}");
    }
}

#[test]
fn a_stale_missing_or_damaged_set_is_an_error() {
    let project = project_with_set(GCC);
    let refusal = |file: &str| {
        let said = project.cxx(&format!("{WITH_SET} -c {file} -o out.o")).exits_with(1).stderr;
        assert_names_the_remedy(&said);
        assert!(!project.path("out.o").exists());
        said
    };
    project.write("more.cpp", "int other;\nother :=: {}\n");
    assert_has(&refusal("more.cpp"), "more.cpp:2:1: error: the watch set app.watches is stale");
    project.write("old.cpp", "extern int source;\nint* where() { return &source; }\n");
    refusal("old.cpp -std=c++11");
    refusal("old.cpp --hcpp-foreign=old.cpp");
    project.write("app.watches", SET.replace("storage twice", "======="));
    assert_has(&refusal("plain.cpp"), "app.watches:3:1: error");
    project.write("app.watches", SET.replace("set 2", "set 3"));
    assert_has(&refusal("plain.cpp"), "format 3");
    std::fs::remove_file(project.path("app.watches")).unwrap();
    assert_has(&refusal("plain.cpp"), "cannot read the watch set");
}

#[test]
fn a_mix_of_sets_does_not_link() {
    for (back_end, flags) in [(GCC, ""), (GCC, "-flto"), (CLANG, "-flto")] {
        let project = project_with_set(back_end);
        project.write("other.watches", SET.replace("end", "storage more\nend"));
        project.cxx(&format!("{flags} {WITH_SET} -c main.cpp store.cpp")).succeeds();
        project.cxx(&format!("{flags} -E plain.cpp -o preprocessed.ii")).succeeds();
        for other in
            ["plain.cpp", "--hcpp-watches=other.watches plain.cpp", "--hcpp-watches=other.watches preprocessed.ii"]
        {
            project.cxx(&format!("{flags} -c {other} -o plain.o")).succeeds();
            let said = project.cxx(&format!("{flags} {WITH_SET} main.o store.o plain.o")).exits_with(1).stderr;
            assert_names_the_remedy(&said);
            assert_has(&said, "plain.o");
        }
        assert_eq!(build_and_run(&project, &format!("{flags} main.o store.o")), "42\n");
    }
}

#[test]
fn an_untracked_file_that_names_something_watched_does_not_link() {
    let project = project(GCC);
    project.write("where.cpp", "extern int source;\nint* where() { return &source; }\n");
    project.write("store.cpp", "int* where();\nvoid store(int value) { *where() = value; }\n");
    let compile = |files: &str| {
        project.hcpp(&format!("watches main.cpp store.cpp {files} -o app.watches")).succeeds();
        project.cxx(&format!("{WITH_SET} -c main.cpp store.cpp")).succeeds();
    };
    compile("");
    project.cxx("-c where.cpp").succeeds();
    project.command("ar", "rc libwhere.a where.o").succeeds();
    project.back_end("-shared -fPIC -s where.cpp -o libwhere.so").succeeds();
    for outsider in ["where.o", "libwhere.a", "libwhere.so"] {
        let said = project.cxx(&format!("main.o store.o {outsider}")).exits_with(1).stderr;
        assert_has(&said, &format!("{outsider} names 'source'"));
        assert_names_the_remedy(&said);
    }
    compile("where.cpp --hcpp-foreign=where.cpp");
    assert_eq!(build_and_run(&project, "main.o store.o where.o"), "42\n");
}

#[test]
fn a_mix_that_another_driver_links_does_not_start() {
    let project = project_with_set(GCC);
    project.write("start.cpp", "int source;\nint main() {}\n");
    project.cxx(&format!("{WITH_SET} -c start.cpp")).succeeds();
    project.cxx("-c store.cpp").succeeds();
    for objects in ["start.o store.o", "store.o start.o -Wl,--gc-sections"] {
        project.back_end(objects).succeeds();
        assert_names_the_remedy(&project.command(project.path("a.out"), "").exits_with(127).stderr);
    }
}

#[test]
fn a_plug_in_must_have_the_programs_set() {
    let host = "#include <dlfcn.h>\nint source;\nvoid set(int to) { source = to; }\n\
                int main() { if (!dlopen(\"./plug-in.so\", RTLD_NOW)) return 1; set(21); }\n";
    let plug_in = "extern \"C\" int puts(const char*);\nextern int source;\nsource :=: puts(\"seen\");\n";
    for back_end in BACK_ENDS {
        let project = Project::new(back_end, &[("host.cpp", host), ("plug-in.cpp", plug_in)]);
        let build_host = |flags: &str| project.cxx(&format!("{flags} host.cpp -rdynamic -ldl")).succeeds();
        let build_plug_in =
            |flags: &str| project.cxx(&format!("{flags} -shared -fPIC -s plug-in.cpp -o plug-in.so")).succeeds();
        let is_refused = || assert_names_the_remedy(&project.command(project.path("a.out"), "").exits_with(127).stderr);
        project.hcpp("watches host.cpp -o app.watches").succeeds();
        build_host(WITH_SET);
        build_plug_in("");
        is_refused();
        project.hcpp("watches host.cpp plug-in.cpp -o app.watches").succeeds();
        build_plug_in(WITH_SET);
        is_refused();
        assert_names_the_remedy(&project.cxx("host.cpp plug-in.so").exits_with(1).stderr);
        build_host("");
        is_refused();
        build_host(WITH_SET);
        assert_eq!(project.output_of("a.out"), "seen\n");
    }
}

#[test]
fn make_and_ccache_notice_a_new_set() {
    let project = project(GCC);
    project.write("the set", SET);
    let rule = "store.o: store.cpp\n\tccache $(CXX) '--hcpp-watches=the set' -MMD -MP -c $< -o $@\n-include store.d\n";
    project.write("Makefile", rule);
    let compiles = || {
        let mut make = project.command("make", "");
        make.arg(format!("CXX={}", support::compiler().display()));
        make.env("CCACHE_SLOPPINESS", "include_file_ctime,include_file_mtime");
        with_ccache(&project, &mut make).succeeds().stdout.contains("ccache")
    };
    let change_set = |text: &str| {
        project.command("touch", "--date=2001-01-01 store.cpp store.o").succeeds();
        project.write("the set", text);
    };
    assert!(compiles() && !compiles());
    let first = project.read("store.o");
    change_set("hcpp watch set 2\nend\n");
    assert!(compiles() && !compiles() && ccache_hits(&project) == 0);
    assert_ne!(project.read("store.o"), first);
    change_set(SET);
    assert!(compiles() && ccache_hits(&project) == 1);
    assert_eq!(project.read("store.o"), first);
}

#[test]
fn every_form_of_depfile_names_the_set() {
    for project in BACK_ENDS.map(project_with_set) {
        assert_has(
            &project.cxx(&format!("{WITH_SET} -MM store.cpp")).succeeds().stdout,
            "store.cpp \\\n app.watches\n",
        );
        for flags in ["-M -MF rules", "-MM -o rules", "-c -MD -MF rules", "-c -Wp,-MMD,rules", "-E -MMD -MF rules"] {
            project.cxx(&format!("{WITH_SET} {flags} store.cpp")).succeeds();
            let rules = String::from_utf8(project.read("rules")).unwrap();
            assert_eq!(rules.matches(" \\\n app.watches\n").count(), 1, "{flags}: {rules}");
        }
    }
}

#[test]
fn a_whole_program_build_follows_new_constructs() {
    let project = project_with_set(GCC);
    let build = || project.hcpp("build --whole-program main.cpp store.cpp plain.cpp -o app").succeeds().stderr;
    project.write("main.cpp", MAIN.replace("twice := source * 2;", ""));
    assert_has(&build(), "compiled 3 of 3");
    assert_eq!(project.output_of("app"), "0\n");
    project.write("main.cpp", MAIN);
    assert_has(&build(), "compiled 3 of 3");
    assert_eq!(project.output_of("app"), "42\n");
    project.write("plain.cpp", PLAIN.replace("++", "--"));
    assert_has(&build(), "compiled 1 of 3");
}

#[test]
fn cmake_has_an_option_and_a_target() {
    let package = "find_package(hcpp REQUIRED)\nhcpp_enable(app)";
    for (generator, more) in [("Ninja", ""), ("Unix Makefiles", package)] {
        let project = project(GCC);
        let lists = "cmake_minimum_required(VERSION 3.21)\nproject(demo CXX)\nadd_executable(app main.cpp store.cpp)";
        project.write("CMakeLists.txt", format!("{lists}\n{more}\n"));
        let mut configure = project.command("cmake", "-B build -G");
        configure.args([generator, "-DHCPP_WATCHES=the app.watches"]).env("CMAKE_PREFIX_PATH", support::prefix());
        if more.is_empty() {
            configure.arg("--toolchain").arg(support::toolchain_file());
        }
        configure.succeeds();
        let build = || project.command("cmake", "--build build").outcome();
        let is_refused = || {
            let built = build();
            assert_ne!(built.status, Some(0));
            assert_has(&(built.stdout + &built.stderr), "target hcpp_watches");
        };
        let refresh = || project.command("cmake", "--build build --target hcpp_watches").succeeds();
        is_refused();
        project.write("main.cpp", MAIN.replace("twice := source * 2;", ""));
        refresh();
        assert_eq!(build().status, Some(0));
        refresh();
        assert!(!build().stdout.contains("Building"));
        project.write("main.cpp", MAIN);
        is_refused();
        refresh();
        assert_eq!(project.read("the app.watches"), SET.as_bytes());
        assert_has(&build().stdout, "store.cpp.o");
        assert_eq!(project.output_of("build/app"), "42\n");
    }
}
