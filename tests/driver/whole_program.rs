//! A build that keeps its own watch set, and reads each file once.

use crate::caches::ccache_hits;
use crate::cmake::{build, cmake_project, with_toolchain};
use crate::fixtures::{MAIN, STORE, assert_has, contains, project, script, wait_until};
use crate::support::{self, BACK_ENDS, CLANG, GCC, Project, Run};
use std::fs;
use std::os::unix::process::CommandExt;

const SWITCH: &str = "-DHCPP_WHOLE_PROGRAM=ON";
const GENERATORS: [&str; 2] = ["Ninja", "Unix Makefiles"];

/// Makes `spy`, a back end that lists its runs in `calls`.
fn spy(project: &Project, back_end: &str) -> String {
    let body = format!("echo \" $* \" >> '{}'\nexec {back_end} \"$@\"", project.path("calls").display());
    script(project, "spy", &body).display().to_string()
}

/// How often the spy has preprocessed and compiled since this was last asked.
fn runs(project: &Project) -> (usize, usize) {
    let calls = fs::read_to_string(project.path("calls")).unwrap_or_default();
    project.write("calls", "");
    let count = |flag| {
        calls.lines().filter(|it| it.contains(flag) && !it.contains("/dev/null") && !it.contains("-###")).count()
    };
    (count(" -E "), count(" -c "))
}

fn assert_is_current(project: &Project) {
    let again = build(project);
    assert!(!["Building", "Linking", "Generating"].iter().any(|it| again.contains(it)), "{again}");
}

#[test]
fn a_file_is_preprocessed_and_parsed_once_for_the_set_and_its_barriers() {
    for back_end in BACK_ENDS {
        let project = project(back_end);
        let flags = format!("-std=c++17 --hcpp-cxx={}", spy(&project, back_end));
        project.hcpp(&format!("watches {flags} main.cpp store.cpp -o set")).succeeds();
        assert_eq!(runs(&project), (2, 0));
        let mut compile = project.cxx(&format!("{flags} --hcpp-watches=set -MD -MP -c main.cpp store.cpp"));
        compile.env("LD_DEBUG", "files").env("LD_DEBUG_OUTPUT", project.path("loaded/log"));
        fs::create_dir(project.path("loaded")).unwrap();
        compile.succeeds();
        assert_eq!(runs(&project), (0, 2));
        let logs: Vec<_> =
            fs::read_dir(project.path("loaded")).unwrap().map(|it| fs::read(it.unwrap().path()).unwrap()).collect();
        assert!(logs.iter().any(|it| contains(it, "hcpp")) && !logs.iter().any(|it| contains(it, "libclang-19")));
        let rule = String::from_utf8(project.read("store.d")).unwrap();
        assert!(rule.starts_with("store.o:") && rule.contains(" store.cpp") && rule.ends_with("\nset:\n"), "{rule}");
        project.cxx("main.o store.o").succeeds();
        assert_eq!(project.output_of("a.out"), "42\n");
    }
}

#[test]
fn a_compile_sees_what_has_changed_since_the_set_was_made() {
    let main = format!("#include <sub/factor #$.h>\n{}", MAIN.replace("* 2", "* FACTOR"));
    for changed in ["later/sub/factor #$.h", "earlier/sub/factor #$.h", "missing/sub/factor #$.h"] {
        let files = [("main.cpp", &*main), ("store.cpp", STORE), ("later/sub/factor #$.h", "#define FACTOR 2\n")];
        let project = Project::new(GCC, &files);
        project.write("earlier/sub/other.h", "");
        let arguments = "-Imissing -Iearlier -Ilater main.cpp store.cpp";
        project.hcpp(&format!("watches {arguments} -o set")).succeeds();
        project.write(changed, "#define FACTOR 3\n");
        project.cxx(&format!("{arguments} --hcpp-watches=set")).succeeds();
        assert_eq!(project.output_of("a.out"), "63\n", "{changed}");
    }
}

#[test]
fn an_object_that_a_new_set_leaves_alone_still_records_that_set() {
    for (back_end, flags) in [(GCC, "-O2 -g"), (CLANG, "-O2 -g -ffunction-sections"), (GCC, "-flto")] {
        let project = project(back_end);
        let flags = format!("-std=c++17 {flags} --hcpp-cxx={}", spy(&project, back_end));
        let make = || {
            project.hcpp(&format!("watches {flags} main.cpp store.cpp -o set")).succeeds();
            for name in ["main", "store"] {
                project.cxx(&format!("{flags} --hcpp-watches=set -c {name}.cpp")).succeeds();
            }
        };
        make();
        fs::copy(project.path("store.o"), project.path("old.o")).unwrap();
        project.write("main.cpp", format!("{MAIN}int more, copy;\ncopy := more;\n"));
        runs(&project);
        make();
        assert_eq!(runs(&project).1, if flags.contains("-flto") { 2 } else { 1 });
        project.cxx(&format!("{flags} main.o store.o")).succeeds();
        assert_eq!(project.output_of("a.out"), "42\n");

        // Another driver links the old one, and the process then refuses to start.
        let runtime = project.cxx("-print-file-name=libhcpp.a").succeeds().stdout;
        project.back_end(&format!("main.o old.o {runtime}")).succeeds();
        assert_has(&project.command(project.path("a.out"), "").exits_with(127).stderr, "watch set");
    }
}

const GENERATING: &str = "add_subdirectory(tools)
add_subdirectory(model)
add_library(store SHARED store.cpp)
foreach(name one two)
  add_executable(${name} start.cpp)
  target_link_libraries(${name} demo::model store)
endforeach()";

const MODEL: &str = r#"add_custom_command(OUTPUT model.cpp
  COMMAND expand "${CMAKE_CURRENT_SOURCE_DIR}/model.in" model.cpp "a;b" "" DEPENDS model.in VERBATIM)
add_custom_command(OUTPUT factor.h COMMAND ${CMAKE_COMMAND} -E copy "${CMAKE_CURRENT_SOURCE_DIR}/factor.in" factor.h)
add_custom_target(headers DEPENDS factor.h)
add_library(model STATIC model.cpp)
add_library(demo::model ALIAS model)
add_dependencies(model headers)
target_include_directories(model PUBLIC "${CMAKE_CURRENT_BINARY_DIR}")"#;

const EXPAND: &str = r#"extern "C" int system(const char*), sprintf(char*, const char*, ...);
int main(int count, char** words) {
    char command[4096];
    sprintf(command, "cp '%s' '%s'", words[1], words[2]);
    return count != 5 || words[3][1] != ';' || system(command);
}
"#;

fn generating_project() -> Project {
    let project = cmake_project(GCC, GENERATING);
    project.write(
        "tools/CMakeLists.txt",
        "add_library(basics STATIC help.cpp)\nadd_executable(expand expand.cpp)\ntarget_link_libraries(expand basics)",
    );
    project.write("tools/help.cpp", "int help;\n");
    project.write("tools/expand.cpp", EXPAND);
    project.write("model/CMakeLists.txt", MODEL);
    project.write("model/factor.in", "#define FACTOR 2\n");
    project.write(
        "model/model.in",
        "#include \"factor.h\"\nextern int source, other;\nint twice;\ntwice := source * FACTOR;\n",
    );
    project.write("store.cpp", "int source, other;\nvoid store() { source = 21; other = 5; }\n");
    let start = "#include \"factor.h\"\nextern \"C\" int printf(const char*, ...);\nextern int twice;\nvoid store();\n\
                 int main() { store(); printf(\"%d\\n\", twice); }\n";
    project.write("start.cpp", start);
    project
}

#[test]
fn generated_sources_are_in_the_set_of_the_build_that_makes_them() {
    for generator in GENERATORS {
        let project = generating_project();
        assert_eq!(with_toolchain(&project, SWITCH).args(["-G", generator]).succeeds().stderr, "");
        build(&project);
        assert_eq!(project.output_of("build/one"), "42\n");
        assert!(contains(&project.read("build/whole-program.watches"), "storage source"));
        assert_is_current(&project);

        project.write("model/model.in", "extern int other;\nint twice;\ntwice := other * 2;\n");
        build(&project);
        assert_eq!([project.output_of("build/one"), project.output_of("build/two")], ["10\n"; 2]);
        assert_is_current(&project);
    }
}

#[test]
fn a_library_that_a_generator_shares_turns_the_set_off_with_a_warning() {
    let project = generating_project();
    project.write("model/CMakeLists.txt", format!("{MODEL}\ntarget_link_libraries(model basics)"));
    assert_has(&with_toolchain(&project, SWITCH).args(["-G", "Ninja"]).succeeds().stderr, "links 'basics'");
    build(&project);
    assert_eq!(project.output_of("build/one"), "42\n");
}

#[test]
fn the_package_keeps_a_set_with_automoc_and_untracked_targets() {
    let lists = "find_package(hcpp REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Core)
set(CMAKE_AUTOMOC ON)
add_library(box STATIC box.cpp box.h)
target_link_libraries(box PUBLIC Qt6::Core)
add_library(untracked STATIC untracked.cpp)
add_executable(app qt.cpp)
target_link_libraries(app box untracked)
hcpp_enable(box app)";
    let header = "#pragma once\n#include <QObject>\nclass Box : public QObject {\n    Q_OBJECT\n    \
                  Q_PROPERTY(int width MEMBER width)\npublic:\n    int width = 2, area = 0;\n    area := width * 3;\n};\n";
    let main = r#"#include "box.h"
#include <QVariant>
#include <cstdio>
struct Local : QObject {
    Q_OBJECT
};
int source, twice;
twice := source * 2;
int* address();
int main() {
    Box box;
    box.setProperty("width", 5);
    *address() = 21;
    std::printf("%d %d\n", box.area, twice);
}
#include "qt.moc"
"#;
    for generator in GENERATORS {
        let project = cmake_project(GCC, lists);
        project.write("box.h", header);
        project.write("box.cpp", "#include \"box.h\"\n");
        project.write("qt.cpp", main);
        project.write("untracked.cpp", "extern int source;\nint* address() { return &source; }\n");
        let mut configure = project.command("cmake", &format!("-B build {SWITCH} -G"));
        configure.arg(generator).arg(format!("-DCMAKE_PREFIX_PATH={}", support::prefix().display())).succeeds();
        build(&project);
        assert_eq!(project.output_of("build/app"), "15 42\n");
        assert!(contains(&project.read("build/whole-program.watches"), "storage Box::width"));
        assert_is_current(&project);
    }
}

#[test]
fn ccache_gets_hits_and_is_never_stale() {
    let project =
        cmake_project(GCC, "add_executable(app main.cpp store.cpp)\ntarget_compile_definitions(app PRIVATE A)");
    let options = format!("{SWITCH} -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_COMPILER_LAUNCHER=ccache");
    with_toolchain(&project, &options).arg(format!("-DHCPP_CXX={}", spy(&project, GCC))).succeeds();
    build(&project);
    project.command("ninja", "-C build clean").succeeds();
    build(&project);
    assert_eq!((ccache_hits(&project), project.output_of("build/app")), (2, "42\n".into()));

    project.write("main.cpp", MAIN.replace("twice := source * 2;", ""));
    build(&project);
    assert_eq!(project.output_of("build/app"), "0\n");
    project.write("main.cpp", format!("{MAIN}int more;\nmore :=: ++twice;\n"));
    build(&project);
    assert_eq!(project.output_of("build/app"), "42\n");
    runs(&project);
    project.write("main.cpp", format!("{MAIN}int other;\nother :=: ++twice;\n"));
    build(&project);
    assert_eq!((runs(&project).1, project.output_of("build/app")), (1, "42\n".into()));
}

#[test]
fn no_mishap_leaves_a_stale_set_or_a_build_that_needs_cleaning() {
    for generator in GENERATORS {
        let project = cmake_project(GCC, "add_executable(app main.cpp store.cpp)");
        let pause = project.path("pause");
        let body = format!(
            "case \" $* \" in *\" $(cat '{0}' 2>/dev/null || echo never) \"*) touch '{0}d'; exec sleep 100;; esac\nexec g++ \"$@\"",
            pause.display()
        );
        let back_end = format!("-DHCPP_CXX={}", script(&project, "pausing", &body).display());
        let cache = project.path("cache");
        let mut configure = with_toolchain(&project, SWITCH);
        configure.args([&back_end, "-G", generator]).env("HCPP_CACHE_DIR", &cache).succeeds();
        let command = || {
            let mut command = project.command("env", "--default-signal cmake --build build");
            command.env("HCPP_CACHE_DIR", &cache);
            command
        };
        let builds_rightly = |factor: i32| {
            command().succeeds();
            assert_eq!(project.output_of("build/app"), format!("{}\n", 21 * factor));
        };
        // Each version watches another variable, so that a stale set would lose the write.
        let edit = |factor: i32| {
            project.write(
                "main.cpp",
                MAIN.replace("source = 1,", "source, v2, v3, v4, v5, v6,")
                    .replace("source * 2", &format!("v{factor} * {factor}")),
            );
        };
        project.write(
            "store.cpp",
            "extern int v2, v3, v4, v5, v6;\nvoid store(int n) { v2 = n; v3 = n; v4 = n; v5 = n; v6 = n; }\n",
        );
        edit(2);
        builds_rightly(2);

        let set = project.read("build/whole-program.watches");
        project.write("main.cpp", format!("{MAIN}int broken("));
        let failed = command().outcome();
        let said = failed.stdout + &failed.stderr;
        assert!(failed.status != Some(0) && said.contains("main.cpp:9") && !said.contains("stale"), "{said}");
        assert_eq!(project.read("build/whole-program.watches"), set);
        edit(3);
        builds_rightly(3);

        for (factor, step) in [(4, "-E"), (5, "-c")] {
            edit(factor);
            fs::write(&pause, step).unwrap();
            let mut running = command().process_group(0).stdout(std::process::Stdio::null()).spawn().unwrap();
            wait_until(|| fs::remove_file(project.path("paused")).is_ok());
            project.command("sh", "-c").arg(format!("kill -INT -{}", running.id())).succeeds();
            assert!(!running.wait().unwrap().success());
            fs::remove_file(&pause).unwrap();
            builds_rightly(factor);
        }

        edit(6);
        fs::remove_dir_all(&cache).unwrap();
        builds_rightly(6);
    }
}
