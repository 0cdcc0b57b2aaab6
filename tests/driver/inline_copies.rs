//! An inline function keeps its barriers when untracked code has a copy of it, or the link warns.

use crate::fixtures::{assert_has, build_and_run, script};
use crate::support::{BACK_ENDS, CLANG, GCC, Project, Run, command};
use std::path::Path;

const MODEL: &str = r#"extern "C" int printf(const char*, ...);
extern int source;
struct Model {
    void set(int to) { source = to; }
    int get() { return source; }
};
template <class T> void assign(T to) { source = to; }
struct Setter { Setter(int to) { source = to; } };
struct Other { virtual void other() {} };
struct Base { virtual void put(int) {} };
struct Derived : Other, Base { void put(int to) override { source = to; } };
inline auto lambda() { return [](int to) { source = to; }; }
inline void indirectly(int to) { Model().set(to); }
static void hidden(int to) { source = to; }
inline void through_static(int to) { hidden(to); }
inline int count() { static int calls; source = ++calls; return calls; }
inline void use_all(void (*after)()) {
    Model().set(Model().get() * 0 + 1); after();
    assign(2); after();
    Setter{3}; after();
    Derived derived;
    Base* volatile base = &derived;
    base->put(4); after();
    lambda()(5); after();
    indirectly(6); after();
    through_static(7); after();
}
using Count = int (*)();
Count plain();
Count tracked();
"#;

const PLAIN: &str = r#"#include "model.h"
static int started = printf("plain ");
void (*volatile all)(void (*)()) = use_all;
Count plain() { count(); return count; }
"#;

const TRACKED: &str = r#"#include "model.h"
static int started = printf("tracked ");
int source, twice;
twice := source * 2;
Count tracked() {
    use_all([] { printf("%d ", twice); });
    return count;
}
"#;

/// Shows that `count` has one address and one static variable.
const MAIN: &str = r#"#include "model.h"
int main() {
    Count first = plain(), second = tracked();
    printf("%d %d", first == second, second());
}
"#;

const KEPT: &str = "2 4 6 8 10 12 14 1 2";

/// Has `plain.o` and `main.o` from the back end alone, and `tracked.o`.
fn project(back_end: &'static str) -> Project {
    let files = [("model.h", MODEL), ("plain.cpp", PLAIN), ("tracked.cpp", TRACKED), ("main.cpp", MAIN)];
    let project = Project::new(back_end, &files);
    project.back_end("-std=c++17 -fPIC -c plain.cpp main.cpp").succeeds();
    project.cxx("-g -fPIC -c tracked.cpp").succeeds();
    project
}

/// The flags that choose each linker. lld is the one that comes with Rust.
fn linkers() -> [String; 3] {
    let libraries = command("rustc").args(["--print", "target-libdir"]).succeeds().stdout;
    let lld = Path::new(libraries.trim_end()).with_file_name("bin/gcc-ld");
    ["-fuse-ld=bfd".into(), "-fuse-ld=gold".into(), format!("-fuse-ld=lld -B{}", lld.display())]
}

#[track_caller]
fn assert_kept(project: &Project, link: &str) {
    let output = build_and_run(project, link);
    assert!(output.ends_with(KEPT), "{link}: {output}");
}

/// Returns the warning, and checks that it is true.
#[track_caller]
fn warning_of_loss(project: &Project, link: &str) -> String {
    let said = project.cxx(link).succeeds().stderr;
    assert!(!project.output_of("a.out").ends_with(KEPT), "{link}");
    said
}

#[test]
fn objects_keep_their_barriers_and_their_order() {
    for project in BACK_ENDS.map(project) {
        let before = project.read("tracked.o");
        for linker in linkers() {
            let output = build_and_run(&project, &format!("{linker} main.o plain.o tracked.o -Wl,--gc-sections"));
            assert_eq!(output, format!("plain tracked {KEPT}"), "{linker}");
        }
        assert_eq!(build_and_run(&project, "main.o tracked.o plain.o"), format!("tracked plain {KEPT}"));
        assert_kept(&project, "main.o -Wl,plain.o,tracked.o");
        assert_eq!(project.read("tracked.o"), before);

        let runtime = project.cxx("-print-file-name=libhcpp.a").succeeds().stdout;
        project.back_end("main.o plain.o tracked.o").arg(runtime.trim_end()).succeeds();
        assert_eq!(project.output_of("a.out"), "plain tracked 0 0 0 0 0 0 0 1 2");
    }
}

#[test]
fn the_other_copy_may_be_optimized_foreign_or_from_another_compiler() {
    for (back_end, other) in [(GCC, CLANG), (CLANG, GCC)] {
        let project = project(back_end);
        for level in ["-O0", "-O2"] {
            project.command(other, "-std=c++17 -fPIC -c plain.cpp").arg(level).succeeds();
            assert_kept(&project, "main.o plain.o tracked.o");
        }
        assert_kept(&project, "main.o plain.cpp tracked.o --hcpp-foreign=.");
        project.back_end("-std=c++17 -flto -c plain.cpp").succeeds();
        assert_kept(&project, "-flto main.o plain.o tracked.o");
    }
}

#[test]
fn a_header_may_be_foreign_in_one_tracked_file() {
    let project = project(GCC);
    project.write("plain.cpp", format!("{PLAIN}void write() {{ source = 0; }}\n"));
    assert!(build_and_run(&project, "main.o plain.cpp tracked.o --hcpp-foreign=model.h").contains("2 4 6 8 10 12"));
}

#[test]
fn members_of_archives_keep_their_barriers() {
    for project in BACK_ENDS.map(project) {
        // It has barriers, but is never loaded.
        project.write("unused.cpp", "#include \"model.h\"\nint unused = (use_all([] {}), printf(\"unused\"));\n");
        project.cxx("-fPIC -c unused.cpp").succeeds();
        project.command("ar", "rcs libplain.a plain.o").succeeds();
        project.command("ar", "rcs libtracked.a tracked.o unused.o").succeeds();
        project.command("ar", "rcs libboth.a plain.o tracked.o").succeeds();
        for linker in linkers() {
            for inputs in ["libplain.a tracked.o", "-L. -lplain -ltracked", "libboth.a"] {
                let output = build_and_run(&project, &format!("{linker} main.o {inputs}"));
                assert_eq!(output, format!("plain tracked {KEPT}"), "{linker} {inputs}");
            }
        }
        assert_kept(&project, "main.o libtracked.a libplain.a libtracked.a");
        project.cxx("main.o -lplain -ltracked").env("LIBRARY_PATH", project.path("")).succeeds();
        assert!(project.output_of("a.out").ends_with(KEPT));
    }
}

#[test]
fn a_thin_archive_draws_a_warning_if_it_loses() {
    let project = project(GCC);
    project.command("ar", "rcsT libthin.a tracked.o").succeeds();
    for linker in linkers() {
        assert_kept(&project, &format!("{linker} main.o libthin.a plain.o"));
        let said = warning_of_loss(&project, &format!("{linker} main.o plain.o libthin.a"));
        assert_has(&said, "of libthin.a(tracked.o) may lose its barriers to the untracked copy in plain.o");
    }
}

#[test]
fn a_definition_that_is_not_inline_still_wins() {
    let project = project(GCC);
    project.write("own.cpp", "template <class T> void assign(T);\ntemplate <> void assign(int) {}\n");
    assert_has(&build_and_run(&project, "main.o plain.o tracked.o own.cpp"), "2 2 6");
}

#[test]
fn a_tracked_shared_library_keeps_its_barriers_or_draws_a_warning() {
    for project in BACK_ENDS.map(project) {
        let link = |inputs: &str| format!("main.o -L. {inputs} -Wl,-rpath,$ORIGIN");
        project.back_end("-shared plain.o -o libplain.so").succeeds();
        assert_kept(&project, &link("-lplain tracked.o"));
        assert_eq!(project.cxx("-shared plain.o tracked.o -o libboth.so").succeeds().stderr, "");
        assert_kept(&project, &link("-lboth"));

        for linker in linkers() {
            project.cxx(&format!("{linker} -shared tracked.o -Wl,--gc-sections -s -o libtracked.so")).succeeds();
            assert_has(&warning_of_loss(&project, &link("-ltracked plain.o")), "libtracked.so loses its barriers");
        }
        assert_kept(&project, &link("-ltracked -lplain"));
        let said = warning_of_loss(&project, &link("-lplain -ltracked"));
        // Only one of the back ends emits the base's function.
        let names = |class: &str| said.contains(&format!("warning: the inline function '{class}::put(int)' (and "));
        assert!(names("Base") || names("Derived"), "{said}");
        assert_has(&said, "libplain.so; compile that code with hcpp-c++, or link the tracked library with -Wl,-Bsym");
        assert_eq!(project.cxx(&link("-w -lplain -ltracked")).succeeds().stderr, "");

        project.cxx("-shared tracked.o -Wl,-Bsymbolic-functions -o libtracked.so").succeeds();
        assert_has(&build_and_run(&project, &link("-ltracked plain.o")), "2 4 6 8 10 12 14");
    }
}

#[test]
fn lto_and_partial_links_draw_a_warning() {
    for project in BACK_ENDS.map(project) {
        let said = warning_of_loss(&project, "-flto main.o plain.o tracked.cpp");
        assert_has(&said, "of tracked.cpp may lose its barriers to the untracked copy in plain.o");
        assert_has(&said, "without -flto");
        assert_has(&project.cxx("-r plain.o tracked.o -o both.o").succeeds().stderr, "put the tracked file first");
        assert_eq!(project.cxx("-r tracked.o plain.o -o both.o").succeeds().stderr, "");
        assert_kept(&project, "main.o both.o");
    }
}

#[test]
fn lto_objects_that_cannot_be_listed_draw_a_warning() {
    let project = project(GCC);
    script(&project, "tools/nm", "exit 0");
    let path = format!("{}:{}", project.path("tools").display(), std::env::var("PATH").unwrap());
    let said = project.cxx("-flto main.o plain.o tracked.cpp").env("PATH", path).succeeds().stderr;
    assert_has(&said, "nm cannot read the LTO object");
}

#[test]
fn tracked_links_draw_no_warning() {
    for project in BACK_ENDS.map(project) {
        // It needs no barrier, and shares a function that has none.
        project.write("get.h", "inline int get(int value) { return value; }\n");
        project.write("reader.cpp", "#include \"get.h\"\nint read() { return get(1); }\n");
        project.write("tracked.cpp", format!("#include \"get.h\"\n{TRACKED}int one = get(1);\n"));
        assert_kept(&project, "-flto reader.cpp main.o plain.cpp tracked.cpp");
        project.cxx("-fPIC -c reader.cpp tracked.cpp").succeeds();
        project.cxx("-O2 -fPIC -c plain.cpp").succeeds();
        assert_kept(&project, "reader.o main.o plain.o tracked.o");
        project.cxx("-shared tracked.o -o libtracked.so").succeeds();
        assert_kept(&project, "reader.o main.o plain.o -L. -ltracked -lfmt -lstdc++ -Wl,-rpath,$ORIGIN");
    }
}

#[test]
fn the_linkers_depfile_names_no_temporary_file() {
    let project = project(GCC);
    project.cxx("-shared plain.o tracked.o -Wl,--dependency-file=link.d").succeeds();
    let depfile = String::from_utf8(project.read("link.d")).unwrap();
    assert_has(&depfile, "tracked.o");
    for file in depfile.lines().filter_map(|line| line.strip_suffix(':')) {
        assert!(project.path(file).exists(), "{file}");
    }
}

#[test]
fn a_damaged_object_is_left_to_the_linker() {
    let project = project(GCC);
    let object = project.read("tracked.o");
    project.write("tracked.o", &object[..object.len() - 100]);
    assert_has(&project.cxx("main.o plain.o tracked.o").exits_with(1).stderr, "tracked.o");
}
