//! libclang reads a file as the back end does, or hcpp says that it cannot.

use crate::fixtures::{assert_has, build_and_run, project};
use crate::support::{CLANG, GCC, GCC_14, Project, Run};

#[test]
fn the_doctor_names_the_standard_library_and_tries_it() {
    for (back_end, flags, library) in [(GCC_14, "-std=c++23", "libstdc++ 14"), (CLANG, "-stdlib=libc++", "libc++ 19")] {
        let report = Project::new(back_end, &[]).hcpp(&format!("doctor {flags}")).succeeds().stdout;
        assert_has(&report, library);
        assert_has(&report, "builds and runs");
    }
}

#[test]
fn a_library_that_libclang_cannot_parse_is_refused() {
    // Only g++ has the built-in `__bases`.
    let traits = "#pragma GCC system_header\n#include_next <type_traits>\n#pragma once\n\
                  template <class T> struct bases { template <class...> struct list; using type = list<__bases(T)...>; };\n";
    let plain = "#include <type_traits>\nint x;\nvoid f() { x = 1; }\n";
    let project = Project::new(GCC, &[("new/type_traits", traits), ("plain.cpp", plain)]);
    let said = project.cxx("-isystem new -c plain.cpp").succeeds().stderr;
    assert_has(&said, "warning: libclang cannot parse this standard library");
    let report = project.hcpp("doctor -isystem new").exits_with(1).stdout;
    assert_has(&report, "this pair of back end and libclang cannot be tracked");
}

#[test]
fn streams_and_extended_floats_are_tracked_in_cpp_23() {
    let source = r#"#include <chrono>
#include <cmath>
#include <cstdio>
#include <sstream>
#include <stdfloat>
std::float32_t half = 0.5f32;
std::chrono::seconds wait{1};
int number, total;
total := number + static_cast<int>(std::sqrt(half)) + wait.count();
int main() {
    std::istringstream("30") >> number;
    half = 100.0f32;
    wait *= 2;
    std::printf("%d\n", total);
}
"#;
    assert_eq!(build_and_run(&Project::new(GCC_14, &[("a.cpp", source)]), "-std=c++23 a.cpp"), "42\n");
}

#[test]
fn a_layout_that_the_runtime_does_not_share_is_refused() {
    let said = project(GCC).cxx("-fpack-struct=2 -c app.cpp").exits_with(1).stderr;
    assert_has(&said, "constructs cannot be used with -fpack-struct");
}

#[test]
fn flags_that_change_the_language_reach_libclang() {
    let neon = "#include <arm_neon.h>\nvoid f(float* p) { float32x4x2_t v = vld2q_f32(p); p[0] = v.val[1][0]; }";
    for (back_end, flags, text) in [
        (GCC, "-fshort-enums -fno-signed-char", "enum E { e }; static_assert(sizeof(E) == 1 && char(-1) > 0);"),
        (
            GCC,
            "-std=c++17 -fconcepts",
            "template <class T> concept Any = true; template <Any T> void f(T& t) { t = 1; }",
        ),
        (GCC, "-std=c++17 -fcoroutines", "template <class T> T f(T t) { x = co_await t; }"),
        ("aarch64-linux-gnu-g++", "", neon),
        (CLANG, "-target arm-linux-gnueabihf", "static_assert(sizeof(long) == 4);"),
        (CLANG, "--config ./new.cfg", "template <class T> concept Any = true;"),
    ] {
        let source = format!("int x, y;\ny := x;\n{text}\n");
        let project = Project::new(back_end, &[("a.cpp", &source), ("new.cfg", "-std=c++20\n")]);
        assert_eq!(project.cxx(&format!("{flags} -c a.cpp")).succeeds().stderr, "", "{flags}");
    }
}
