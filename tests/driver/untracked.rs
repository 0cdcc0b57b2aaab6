//! Code is untracked only on request, or with a message that names the cause.

use crate::fixtures::{STORE, assert_has, build_and_run, project};
use crate::support::{BACK_ENDS, CLANG, GCC, Run};

#[test]
fn old_standards_compile_with_a_warning() {
    for project in BACK_ENDS.map(project) {
        for standard in ["-std=c++11", "-std=gnu++14"] {
            let said = project.cxx("-c store.cpp -Werror").arg(standard).succeeds().stderr;
            let cause = format!("hcpp needs C++17 or later, not {standard}");
            assert_eq!(
                said,
                format!("store.cpp: warning: writes in this file are not tracked: {cause} [-Whcpp-untracked]\n")
            );
        }
        assert_eq!(build_and_run(&project, "main.cpp store.o"), "2\n");
        assert_eq!(project.cxx("-c store.cpp -std=c++11 --hcpp-foreign=.").succeeds().stderr, "");
        assert_has(&project.cxx("-c app.cpp -std=c++14").exits_with(1).stderr, "constructs need C++17");

        project.write("text.cpp", "const char* text = \"a := b;\";\n");
        project.cxx("-c text.cpp -std=c++11").succeeds();
    }
}

#[test]
fn modules_compile_with_a_warning() {
    for (back_end, file, flags, import) in [
        (GCC, "m.cpp", "-fmodules-ts -c", "-fmodules-ts"),
        (CLANG, "m.cppm", "-c -fmodule-output", "-fmodule-file=m=m.pcm"),
    ] {
        let project = project(back_end);
        project.write(file, "export module m;\nexport int seven() { return 7; }\n");
        project.write("user.cpp", "import m;\nint main() { return seven() - 7; }\n");
        let said = project.cxx(flags).args(["-std=c++20", file]).succeeds().stderr;
        assert_has(&said, "not tracked: hcpp does not support modules");
        let said = project.cxx("-std=c++20 user.cpp m.o").arg(import).succeeds().stderr;
        assert_has(&said, "user.cpp: warning: writes in this file are not tracked");
        project.output_of("a.out");
    }
}

#[test]
fn code_that_only_the_back_end_can_parse_draws_a_warning() {
    let project = project(GCC);
    project.write("gnu.cpp", format!("{STORE}bool odd() {{ return __builtin_has_attribute(odd, cold); }}\n"));
    let said = project.cxx("main.cpp gnu.cpp -Werror").succeeds().stderr;
    assert!(said.starts_with("gnu.cpp:3:"), "{said}");
    assert_has(&said, "warning: libclang cannot parse this, so writes here are not tracked");
    assert_eq!(project.output_of("a.out"), "42\n");
}

/// Libraries such as Qt find a type's name at a fixed place in the back end's own spelling.
#[test]
fn a_template_that_only_the_back_end_can_instantiate_is_tracked() {
    let project = project(GCC);
    let source = r#"extern int source;
template <class T> auto set(T value) {
    static_assert(sizeof __PRETTY_FUNCTION__ == sizeof "auto set(T) [with T = int]");
    static_assert(sizeof __PRETTY_FUNCTION__ > sizeof "auto set(T) [T = int]");
    source = value;
}
void store(int value) { source = 0; set(value); }
"#;
    project.write("gnu.cpp", source);
    assert_eq!(build_and_run(&project, "main.cpp gnu.cpp"), "42\n");
}

#[test]
fn a_foreign_override_of_a_pure_function_is_examined() {
    let base = "struct Base { int n = 0; virtual void bump() = 0; };\nBase* make();\n";
    let library = "struct Own : Base { void bump() override { ++n; } };\nBase* make() { return new Own; }\n";
    let user = r#"extern "C" int printf(const char*, ...);
template <class T> void bump_any(T& thing) { thing.bump(); }
int main() {
    Base& base = *make();
    int copy = 0;
    copy := base.n;
    bump_any(base);
    printf("%d\n", copy);
    base.bump();
    printf("%d\n", copy);
}
"#;
    let project = project(GCC);
    project.write("library.cpp", format!("{base}{library}"));
    project.write("user.cpp", format!("{base}{user}"));
    project.back_end("-c library.cpp").succeeds();
    assert_eq!(build_and_run(&project, "user.cpp library.o"), "1\n2\n");
}

#[test]
fn a_path_or_a_pragma_makes_code_foreign() {
    for project in BACK_ENDS.map(project) {
        project.write("vendor/store.cpp", STORE);
        assert_eq!(build_and_run(&project, "main.cpp vendor/store.cpp --hcpp-foreign=vendor"), "2\n");
        assert_eq!(build_and_run(&project, "main.cpp vendor/store.cpp --hcpp-foreign=vend"), "42\n");
        project.write("marked.cpp", format!("#pragma hcpp foreign\n{STORE}"));
        assert_eq!(build_and_run(&project, "main.cpp marked.cpp -Wall -Werror"), "2\n");
    }
}
