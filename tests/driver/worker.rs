//! libclang runs in a worker process, whose death is an error and no more.

use crate::fixtures::{APP, STORE, assert_has, build_and_run, names_in, project, script, wait_until};
use crate::support::{GCC, Project, Run};
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

/// g++ ignores it.
const CRASH: &str = "#pragma clang __debug parser_crash\n";

#[test]
fn a_crash_is_an_error_that_leaves_nothing_behind() {
    let project = project(GCC);
    fs::create_dir(project.path("scratch")).unwrap();
    for crash in [CRASH, "#pragma clang __debug crash\n", "#pragma clang __debug llvm_fatal_error\n"] {
        project.write("bad.cpp", format!("{STORE}{crash}"));
        project.write("bad.o", "stale");
        let said = project.cxx("-c bad.cpp").env("TMPDIR", project.path("scratch")).exits_with(1).stderr;
        assert_has(&said, "bad.cpp: error: the translator or libclang ");
        assert_has(&said, "--hcpp-foreign=bad.cpp or '#pragma hcpp foreign'");
        assert!(!project.path("bad.o").exists());
        assert_eq!(names_in(&project.path("scratch")), [""; 0]);
    }
}

#[test]
fn the_advice_after_a_crash_works() {
    let project = project(GCC);
    project.write("bad.cpp", format!("#include <cstddef>\n{STORE}{CRASH}"));
    project.cxx("-c bad.cpp").exits_with(1);
    assert_eq!(build_and_run(&project, "main.cpp bad.cpp --hcpp-foreign=bad.cpp"), "2\n");
    project.write("marked.cpp", format!("#pragma hcpp foreign\n{STORE}{CRASH}"));
    assert_eq!(build_and_run(&project, "main.cpp marked.cpp"), "2\n");

    project.write("store.h", STORE);
    project.write("includer.cpp", format!("#include \"store.h\"\nint own;\n{CRASH}"));
    project.cxx("-c includer.cpp").exits_with(1);
    let said = project.cxx("-c includer.cpp --hcpp-foreign=includer.cpp").succeeds().stderr;
    assert_has(&said, "includer.cpp: warning: writes in the headers of this foreign file are not tracked");

    project.write("hybrid.cpp", format!("{APP}{CRASH}"));
    assert_has(&project.cxx("-c hybrid.cpp --hcpp-foreign=.").exits_with(1).stderr, "a file without constructs");
}

#[test]
fn a_wholly_foreign_file_needs_no_libclang() {
    let project = project(GCC);
    project.cxx("-c store.cpp --hcpp-foreign=.").env("LIBCLANG_PATH", project.path("")).succeeds();
}

#[test]
fn a_wholly_foreign_file_can_still_announce_its_writes() {
    let project = project(GCC);
    project
        .write("store.cpp", format!("#include <hcpp.h>\n{}", STORE.replace("value;", "value; hcpp::touch(source);")));
    assert_eq!(build_and_run(&project, "main.cpp store.cpp --hcpp-foreign=store.cpp"), "42\n");
}

#[test]
fn a_batch_goes_on_after_a_crash() {
    let project = project(GCC);
    project.write("bad.cpp", format!("{STORE}{CRASH}"));
    project.write("wrong.cpp", "int a;\na := missing;\n");
    let report = project.hcpp("check --format json bad.cpp wrong.cpp").exits_with(1).stdout;
    assert_has(&report, "--hcpp-foreign=bad.cpp");
    assert_has(&report, "missing");
}

#[test]
fn paths_and_text_need_not_be_utf8() {
    let project = project(GCC);
    let name = OsStr::from_bytes(b"caf\xe9/app.cpp");
    project.write(name, [APP.as_bytes(), b"const char* text = \"\xe9\";\n"].concat());
    let mut inside = project.cxx("app.cpp -o ../a.out");
    inside.arg(OsStr::from_bytes(b"--hcpp-foreign=\xff"));
    inside.current_dir(project.path(name).with_file_name("")).succeeds();
    assert_eq!(project.output_of("a.out"), "42\n");

    project.write(name, "int a;\na := missing;\n");
    assert_has(&project.cxx("-c").arg(name).exits_with(1).stderr, "caf\u{fffd}/app.cpp:2:");
}

fn has_libclang(process: u32) -> bool {
    fs::read_to_string(format!("/proc/{process}/maps")).is_ok_and(|maps| maps.contains("libclang"))
}

fn signal(project: &Project, process: u32, signal: i32) {
    project.command("sh", "-c").arg(format!("kill -{signal} {process}")).succeeds();
}

/// A compiler whose preprocessor waits for the file `go`, and its worker.
fn start_held(project: &Project) -> (Child, u32) {
    let hold = "case \"$*\" in *app.cpp*) until [ -e go ] || [ ! -e app.cpp ]; do sleep 0.05; done;; esac";
    let back_end = script(project, "held", &format!("{hold}\nexec g++ \"$@\""));
    let mut command = project.command("env", "--default-signal");
    command.arg(crate::support::compiler()).args(["-c", "app.cpp"]).env("TMPDIR", project.path(""));
    let compiler = command.env("HCPP_CXX", back_end).stderr(Stdio::piped()).spawn().unwrap();
    let mut worker = None;
    wait_until(|| {
        let children = project.command("pgrep", "-P").arg(compiler.id().to_string()).outcome().stdout;
        worker = children.lines().map(|id| id.parse().unwrap()).find(|&id| has_libclang(id));
        worker.is_some()
    });
    assert!(!has_libclang(compiler.id()));
    (compiler, worker.unwrap())
}

#[test]
fn a_killed_worker_is_an_error() {
    let project = project(GCC);
    let (compiler, worker) = start_held(&project);
    signal(&project, worker, libc::SIGKILL);
    project.write("go", "");
    let outcome = compiler.wait_with_output().unwrap();
    assert_eq!(outcome.status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&outcome.stderr), "app.cpp: error: the translator was killed");
}

#[test]
fn a_worker_ends_with_its_parent() {
    for ending in [libc::SIGTERM, libc::SIGKILL] {
        let project = project(GCC);
        let (mut compiler, worker) = start_held(&project);
        // While this keeps its input open, only a signal can end the worker.
        let _input = fs::File::options().write(true).open(format!("/proc/{worker}/fd/0")).unwrap();
        signal(&project, compiler.id(), ending);
        assert_eq!(compiler.wait().unwrap().signal(), Some(ending));
        wait_until(|| !has_libclang(worker));
    }
}
