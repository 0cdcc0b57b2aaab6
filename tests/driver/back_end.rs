//! Finding the back end, libclang and a cache.

use crate::fixtures::{assert_has, names_in, project, script};
use crate::support::{self, CLANG, GCC, Run};
use std::os::unix::fs::symlink;
use std::{env, fs, thread};

#[test]
fn the_flag_overrides_the_variable() {
    let project = project(GCC);
    assert_has(&project.cxx("--version").env("HCPP_CXX", CLANG).succeeds().stdout, "clang");
    assert_has(&project.cxx("--version").arg(format!("--hcpp-cxx={CLANG}")).succeeds().stdout, "clang");
}

#[test]
fn missing_tools_come_with_advice() {
    let project = project(GCC);
    let said = project.cxx("app.cpp").env("HCPP_CXX", "no-such-compiler").exits_with(1).stderr;
    assert_has(&said, "cannot find the back end 'no-such-compiler'; install");
    let said = project.cxx("app.cpp").env("HCPP_CXX", "false").exits_with(1).stderr;
    assert_has(&said, "does not work as g++ or clang++ does");
    let said = project.cxx("app.cpp").env("LIBCLANG_PATH", project.path("")).exits_with(1).stderr;
    assert_has(&said, "libclang-19-dev");
}

#[test]
fn hcpp_passes_over_itself_and_masquerades_on_the_path() {
    let project = project(GCC);
    let folders = ["ours", "masquerade"].map(|name| project.path(name));
    for (folder, program) in folders.iter().zip([support::HCPP.into(), which::which("ccache").unwrap()]) {
        fs::create_dir(folder).unwrap();
        symlink(program, folder.join("c++")).unwrap();
    }
    let rest = env::var_os("PATH").unwrap();
    let path = env::join_paths(folders.into_iter().chain(env::split_paths(&rest))).unwrap();
    let mut command = project.command(project.path("ours/c++"), "app.cpp");
    command.env_remove("HCPP_CXX").env("PATH", path).env("CCACHE_DIR", project.path("ccache")).succeeds();
    assert_eq!(project.output_of("a.out"), "42\n");
}

#[test]
fn a_back_end_that_leads_back_is_refused() {
    let project = project(GCC);
    for back_end in [support::compiler(), script(&project, "indirect", "exec \"$HCPP\" c++ \"$@\"")] {
        let mut command = project.cxx("app.cpp");
        let said = command.env("HCPP_CXX", back_end).env("HCPP", support::HCPP).exits_with(1).stderr;
        assert_has(&said, "leads back to hcpp");
    }
}

#[test]
fn a_quiet_compile_runs_the_back_end_twice() {
    let project = project(GCC);
    let counter = script(&project, "counter", "echo >> runs; exec g++ \"$@\"");
    project.cxx("--version").env("HCPP_CXX", &counter).succeeds();
    project.write("runs", "");
    project.cxx("-c main.cpp store.cpp -Wall").env("HCPP_CXX", &counter).succeeds();
    assert_eq!(project.read("runs").len(), 2 * 2);
}

#[test]
fn parallel_first_runs_share_one_runtime() {
    let project = project(GCC);
    thread::scope(|scope| {
        for name in ["a", "b", "c", "d"] {
            let project = &project;
            scope.spawn(move || {
                project.cxx("app.cpp -o").arg(name).env("HCPP_CACHE_DIR", project.path("new cache")).succeeds();
                assert_eq!(project.output_of(name), "42\n");
            });
        }
    });
    let built = project.path("new cache/runtime").join(hcpp::runtime::VERSION).join("built");
    assert_eq!(names_in(&built).len(), 1);
}

#[test]
fn an_unusable_home_is_no_obstacle() {
    let project = project(GCC);
    fs::create_dir(project.path("scratch")).unwrap();
    let mut command = project.cxx("-c app.cpp");
    command.env_remove("HCPP_CACHE_DIR").env_remove("XDG_CACHE_HOME");
    command.env("HOME", project.path("app.cpp")).env("TMPDIR", project.path("scratch")).succeeds();
    assert!(names_in(&project.path("scratch"))[0].starts_with("hcpp-cache-"));

    let said = project.cxx("-c app.cpp").env("HCPP_CACHE_DIR", project.path("app.cpp")).exits_with(1).stderr;
    assert_has(&said, "cannot use HCPP_CACHE_DIR");
}
