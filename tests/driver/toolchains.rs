//! hcpp keeps to what outside tools document. Each script of `toolchains/` states one such rule.

use crate::fixtures::{APP, MAIN, STORE, assert_has};
use crate::support::{CLANG, GCC, GCC_14, Project, Run, new_cmake, path_with, prefix, repository, toolchain_file};

#[track_caller]
fn passes(name: &str) {
    let script = repository().join(format!("tests/driver/toolchains/{name}.sh"));
    let path = path_with(&[prefix().join("bin"), new_cmake().with_file_name("")]);
    Project::new(GCC, &[]).command(script, "").env("PATH", path).succeeds();
}

macro_rules! scripts {
    ($($name:ident)*) => { $(#[test] fn $name() { passes(stringify!($name)); })* };
}

scripts! {
    bsymbolic cmake_clang_scan cmake_keeps_the_set cross_32bit cross_cmake_tools flag_probe gcc14_cmake_scan gcc14_move
    incbin_include_path libtool_link_order long_else_if omp_simd_werror own_libcxx plugin_unload pragma_macro
    prefix_map read_only_cache response_file_bom
}

#[test]
fn a_new_cmake_scans_files_that_include_the_library() {
    let lists = "cmake_minimum_required(VERSION 3.28)\nproject(p CXX)\nset(CMAKE_CXX_STANDARD 20)\n\
                 find_package(hcpp REQUIRED)\nadd_executable(app app.cpp)\nhcpp_enable(app)\n";
    let app = format!("#include <hcpp.h>\n{APP}");
    let toolchain = format!("--toolchain {}", toolchain_file().display());
    for back_end in [GCC_14, CLANG] {
        let package = format!("-DCMAKE_PREFIX_PATH={} -DCMAKE_CXX_COMPILER={back_end}", prefix().display());
        for way in [&toolchain, &package] {
            let project = Project::new(back_end, &[("CMakeLists.txt", lists), ("app.cpp", &app)]);
            project.command(new_cmake(), &format!("-G Ninja -B build {way}")).succeeds();
            assert_has(&project.command(new_cmake(), "--build build").succeeds().stdout, "Scanning");
            assert_eq!(project.output_of("build/app"), "42\n");
            assert_has(&project.command(new_cmake(), "--build build").succeeds().stdout, "no work to do");
        }
    }
}

#[test]
fn autotools_build_a_program_and_its_library() {
    let configure = "AC_INIT([p], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CXX\nLT_INIT([disable-static])\n\
                     AC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n";
    let makefile = "lib_LTLIBRARIES = libmain.la\nlibmain_la_SOURCES = main.cpp\n\
                    libmain_la_LDFLAGS = -Wl,--no-undefined\nbin_PROGRAMS = app\napp_SOURCES = app.cpp\n\
                    app_LDADD = libmain.la\n";
    let library = MAIN.replace("int main()", "void run(void store(int))").replace("void store(int value);", "");
    let app = format!("{STORE}void run(void (int));\nint main() {{ run(store); }}\n");
    let files = [("configure.ac", configure), ("Makefile.am", makefile), ("main.cpp", &library), ("app.cpp", &app)];
    let project = Project::new(GCC, &files);
    let mut build = project.command("sh", "-c");
    build.arg("autoreconf -i && ./configure CXX=hcpp-c++ && make").env("PATH", path_with(&[prefix().join("bin")]));
    build.succeeds();
    assert_eq!(project.output_of("app"), "42\n");
}
