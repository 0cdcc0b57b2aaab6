//! The toolchain file and the package.

use crate::caches::{ccache_hits, with_ccache};
use crate::fixtures::{MAIN, STORE, assert_has, contains, project};
use crate::support::{self, BACK_ENDS, CLANG, GCC, Project, Run};
use std::process::Command;

pub fn cmake_project(back_end: &'static str, lists: &str) -> Project {
    let project = project(back_end);
    project.write("CMakeLists.txt", format!("cmake_minimum_required(VERSION 3.21)\nproject(demo CXX)\n{lists}\n"));
    project
}

pub fn with_toolchain(project: &Project, options: &str) -> Command {
    let mut command = project.command("cmake", "-B build --toolchain");
    command.arg(support::toolchain_file()).args(options.split_whitespace());
    command
}

/// Without `HCPP_CXX`: the build must remember its back end.
#[track_caller]
pub fn build(project: &Project) -> String {
    let built = with_ccache(project, project.command("cmake", "--build build").env_remove("HCPP_CXX")).succeeds();
    assert!(!built.stdout.contains("warning") && built.stderr.is_empty(), "{}{}", built.stdout, built.stderr);
    built.stdout
}

#[test]
fn both_generators_rebuild_only_what_a_header_affects() {
    for (back_end, generator) in [(GCC, "Unix Makefiles"), (CLANG, "Ninja")] {
        let project = cmake_project(back_end, "add_executable(app main.hcpp store.cpp)");
        project.write("factor.h", "#define FACTOR 2\n");
        project.write("main.hcpp", format!("#include \"factor.h\"\n{}", MAIN.replace("* 2", "* FACTOR")));
        with_toolchain(&project, "-G").arg(generator).succeeds();
        build(&project);
        assert_eq!(project.output_of("build/app"), "42\n");
        assert_eq!(contains(&project.read("build/app"), "clang version"), back_end == CLANG);
        let again = build(&project);
        assert!(!again.contains("Building") && !again.contains("Linking"), "{again}");

        project.write("factor.h", "#define FACTOR 3\n");
        let edited = build(&project);
        assert!(edited.contains("main.hcpp.o") && !edited.contains("store.cpp.o"), "{edited}");
        assert_eq!(project.output_of("build/app"), "63\n");
    }
}

#[test]
fn precompiled_headers_stay_tracked() {
    let lists = "add_library(model STATIC user.cpp)
target_precompile_headers(model PRIVATE <cstddef> model.h)
add_library(plain STATIC plain.cpp)
target_precompile_headers(plain PRIVATE assign.h)
add_executable(app start.cpp)
target_link_libraries(app model plain)";
    for back_end in BACK_ENDS {
        let project = cmake_project(back_end, lists);
        project.write("model.h", "#pragma once\ninline int source = 1, twice;\ntwice := source * 2;\n");
        project.write("user.cpp", "void store(int*);\nint answer() { store(&source); return twice; }\n");
        project.write("assign.h", "#pragma once\ninline int* kept;\ninline void assign() { *kept = 21; }\n");
        project.write("plain.cpp", "void store(int* p) { kept = p; assign(); }\n");
        project.write("start.cpp", "int answer();\nint main() { return answer() != 42; }\n");
        with_toolchain(&project, "-G Ninja -DCMAKE_EXPORT_COMPILE_COMMANDS=ON").succeeds();
        assert_eq!(project.hcpp("check -p build").succeeds().stderr, "");
        build(&project);
        project.output_of("build/app");
        assert_has(&build(&project), "no work to do");
    }
}

#[test]
fn a_compiler_that_the_project_chose_becomes_the_back_end() {
    let project = cmake_project(GCC, "add_executable(app app.cpp)");
    with_toolchain(&project, "-G Ninja").arg(format!("-DCMAKE_CXX_COMPILER={CLANG}")).succeeds();
    build(&project);
    assert!(contains(&project.read("build/app"), "clang version"));
    assert_eq!(project.command("cmake", "-B build").succeeds().stderr, "");
    assert_has(&build(&project), "no work to do");
}

#[test]
fn link_time_optimization_finds_its_archiver() {
    let lists = "set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON)
add_library(store STATIC store.cpp)
add_executable(app main.cpp)
target_link_libraries(app store)";
    let project = cmake_project(GCC, lists);
    with_toolchain(&project, "-G Ninja").succeeds();
    build(&project);
    assert_eq!(project.output_of("build/app"), "42\n");
}

#[test]
fn ccache_as_launcher_gets_hits() {
    let project = cmake_project(GCC, "add_executable(app main.cpp store.cpp)");
    with_toolchain(&project, "-G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache").succeeds();
    build(&project);
    project.command("ninja", "-C build clean").succeeds();
    build(&project);
    assert_eq!(ccache_hits(&project), 2);
    assert_eq!(project.output_of("build/app"), "42\n");
}

#[test]
fn the_package_converts_single_targets() {
    let lists = "find_package(hcpp 0.1 REQUIRED)
add_subdirectory(model)
add_executable(app start.cpp)
target_link_libraries(app model)";
    for (back_end, generator) in [(CLANG, "Unix Makefiles"), (GCC, "Ninja")] {
        let project = cmake_project(back_end, lists);
        project.write("model/CMakeLists.txt", "add_library(model STATIC model.hcpp store.cpp)\nhcpp_enable(model)\n");
        project.write("model/model.hcpp", MAIN.replace("int main", "void show"));
        project.write("model/store.cpp", STORE);
        project.write("start.cpp", "#ifdef __HCPP__\n#error\n#endif\nvoid show();\nint main() { show(); }\n");
        project.hcpp("setup --prefix").arg("my $prefix's").succeeds();
        let mut configure = project.command("cmake", "-B build -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -G");
        configure.arg(generator).env("CXX", back_end).env("CMAKE_PREFIX_PATH", project.path("my $prefix's"));
        with_ccache(&project, &mut configure).succeeds();
        build(&project);
        assert_eq!(project.output_of("build/app"), "42\n");

        let before = ccache_hits(&project);
        project.command("cmake", "--build build --target clean").succeeds();
        build(&project);
        assert_eq!(ccache_hits(&project) - before, 3);
    }
}

#[test]
fn the_package_goes_with_the_toolchain_file_and_refuses_bad_targets() {
    let project = cmake_project(GCC, "find_package(hcpp REQUIRED)\nadd_executable(app app.cpp)\nhcpp_enable(${NAME})");
    assert_has(&with_toolchain(&project, "-DNAME=typo").exits_with(1).stderr, "'typo' is not a target");
    with_toolchain(&project, "-DNAME=app").succeeds();
    build(&project);
    assert_eq!(project.output_of("build/app"), "42\n");
}

#[test]
fn a_qobject_with_constructs_builds_with_automoc() {
    let lists = "find_package(Qt6 REQUIRED COMPONENTS Core)
set(CMAKE_AUTOMOC ON)
add_executable(app qt.cpp box.h)
target_link_libraries(app Qt6::Core)";
    let header = "#pragma once
#include <QObject>
class Box : public QObject {
    Q_OBJECT
public:
    int width = 2, height = 3, area = 0;
    area := width * height;
    area :=: emit areaChanged(area);
    area > 100 ?? { emit tooBig(); }
public slots:
    void setWidth(int value) { width = value; }
signals:
    void areaChanged(int area);
    void tooBig();
};
";
    let main = r#"#include "box.h"
#include <cstdio>
int main() {
    Box box;
    QObject::connect(&box, &Box::areaChanged, [](int area) { std::printf("%d\n", area); });
    QObject::connect(&box, &Box::tooBig, [] { std::puts("too big"); });
    box.height = 7;
    QMetaObject::invokeMethod(&box, "setWidth", Q_ARG(int, 20));
}
"#;
    let project = cmake_project(GCC, lists);
    project.write("box.h", header);
    project.write("qt.cpp", main);
    with_toolchain(&project, "-G Ninja").succeeds();
    build(&project);
    assert_eq!(project.output_of("build/app"), "14\n140\ntoo big\n");
}
