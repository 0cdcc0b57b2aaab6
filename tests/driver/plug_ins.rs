//! Libraries and plug-ins share one runtime, whoever loads them and whichever linker made them.

use crate::fixtures::{assert_has, build_and_run, project};
use crate::support::{BACK_ENDS, CLANG, GCC, Project, Run};

const WRITER: &str = r#"#include <string>
#include <vector>
extern "C" void store(int* number, std::vector<std::string>* list) { *number += 20, list->push_back("a"); }
"#;

const MODEL: &str = r#"#include <string>
#include <vector>
struct Model {
    int number = 0, total = 0;
    std::vector<std::string> list;
    total := number + list.size();
} model;
extern "C" int apply(void store(int*, std::vector<std::string>*)) { return store(&model.number, &model.list), model.total; }
"#;

/// Loads its arguments in turn, and reloads the writer between two writes.
const HOST: &str = r#"#include <dlfcn.h>
#include <cstdio>
int main(int, char** names) {
    void* first = dlopen(names[1], RTLD_NOW);
    void* second = dlopen(names[2], RTLD_NOW);
    const bool is_writer_first = dlsym(first, "store");
    void *writer = is_writer_first ? first : second, *model = is_writer_first ? second : first;
    const auto apply = reinterpret_cast<int (*)(void*)>(dlsym(model, "apply"));
    std::printf("%d", apply(dlsym(writer, "store")));
    dlclose(writer);
    std::printf(" %s", dlopen("./writer.so", RTLD_NOW | RTLD_NOLOAD) ? "stays" : "unloads");
    writer = dlopen("./writer.so", RTLD_NOW);
    std::printf(" %d", apply(dlsym(writer, "store")));
    dlclose(model);
    std::printf(" %s\n", dlopen("./model.so", RTLD_NOW | RTLD_NOLOAD) ? "stays" : "unloads");
}
"#;

fn plug_ins(back_end: &'static str) -> Project {
    let project = Project::new(back_end, &[("writer.cpp", WRITER), ("model.cpp", MODEL), ("host.cpp", HOST)]);
    project.cxx("-fPIC -O1 -c writer.cpp model.cpp").succeeds();
    project.cxx("-shared model.o -o model.so").succeeds();
    project
}

#[test]
fn plug_ins_of_a_plain_program_see_each_other_and_unload() {
    for project in BACK_ENDS.map(plug_ins) {
        project.back_end("host.cpp -o host").succeeds();
        for linker in ["bfd", "gold", "lld", "mold"] {
            project.cxx(&format!("-shared writer.o -fuse-ld={linker} -Wl,--gc-sections -o writer.so")).succeeds();
            for order in ["./writer.so ./model.so", "./model.so ./writer.so"] {
                let ran = project.command(project.path("host"), order).succeeds();
                assert!(ran.stdout.starts_with("21 unloads 42") && ran.stderr.is_empty(), "{linker} {order}: {ran:?}");
            }
        }
    }
}

#[test]
fn a_plug_in_with_constructs_unloads_from_a_tracked_program() {
    for project in BACK_ENDS.map(plug_ins) {
        project.write("host.cpp", format!("{HOST}int x;\nvoid set() {{ x = 1; }}\n"));
        project.cxx("host.cpp -o host").succeeds();
        project.cxx("-shared writer.o -o writer.so").succeeds();
        let ran = project.command(project.path("host"), "./writer.so ./model.so").succeeds();
        assert_eq!(ran.stdout, "21 unloads 42 unloads\n");
    }
}

#[test]
fn a_second_runtime_draws_a_warning() {
    let project = plug_ins(CLANG);
    project.write("writer.cpp", format!("{WRITER}int x;\n[[hcpp::follow]] int get() {{ return x; }}\n"));
    project.cxx("-shared -fPIC writer.cpp -o writer.so").succeeds();
    project.back_end("host.cpp -o host").succeeds();
    let said = project.command(project.path("host"), "./writer.so ./model.so").succeeds().stderr;
    assert_has(&said, "hcpp: warning: ./model.so and ./writer.so each have their own runtime");
}

#[test]
fn every_linker_shares_the_runtime_however_its_options_arrive() {
    let project = project(GCC);
    project.write("own.map", "{ global: *store*; local: *; };");
    project.write("script.rsp", "--version-script own.map");
    project.write("symbolic.rsp", "-Bsymbolic");
    project.cxx("-c -fPIC store.cpp main.cpp").succeeds();
    for linker in ["bfd", "gold", "lld", "mold"] {
        for flags in ["", "-Wl,@script.rsp", "-Wl,@symbolic.rsp", "-Xlinker -version-script=own.map"] {
            let link = format!("-fuse-ld={linker} -shared store.o {flags} -o libstore.so");
            assert_eq!(project.cxx(&link).succeeds().stderr, "", "{link}");
            assert_eq!(build_and_run(&project, &format!("-fuse-ld={linker} main.o ./libstore.so")), "42\n", "{link}");
        }
    }
}
