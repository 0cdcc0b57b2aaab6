//! Tiny programs, and probes of what a build has done.

use crate::support::{Project, Run};
use std::fs;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

/// Prints 42 if the constraint works.
pub const APP: &str = r#"extern "C" int printf(const char*, ...);
int source = 1, twice;
twice := source * 2;
int main() {
    source = 21;
    printf("%d\n", twice);
}
"#;

/// Prints 42 if the write in [`STORE`] is tracked, and 2 if not.
pub const MAIN: &str = r#"extern "C" int printf(const char*, ...);
void store(int value);
int source = 1, twice;
twice := source * 2;
int main() {
    store(21);
    printf("%d\n", twice);
}
"#;

/// No construct, but a write to track.
pub const STORE: &str = "extern int source;\nvoid store(int value) { source = value; }\n";

/// Has [`APP`], [`MAIN`] and [`STORE`].
pub fn project(back_end: &'static str) -> Project {
    Project::new(back_end, &[("app.cpp", APP), ("main.cpp", MAIN), ("store.cpp", STORE)])
}

/// What `a.out` prints once `hcpp-c++` has built it without a word.
#[track_caller]
pub fn build_and_run(project: &Project, arguments: &str) -> String {
    assert_eq!(project.cxx(arguments).succeeds().stderr, "");
    project.output_of("a.out")
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().to_string_lossy().into()).collect();
    names.sort();
    names
}

pub fn contains(bytes: &[u8], wanted: &str) -> bool {
    memchr::memmem::find(bytes, wanted.as_bytes()).is_some()
}

/// An executable shell script.
pub fn script(project: &Project, name: &str, body: &str) -> PathBuf {
    // A file that this process writes may be open in a child that another test is starting, and could
    // not be run until that child has called exec. So another process makes the one that runs.
    project.write("script.txt", format!("#!/bin/sh\n{body}\n"));
    project.command("install", "-D script.txt").arg(name).succeeds();
    project.path(name)
}

/// Fails after a minute, rather than hang.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if condition() {
            return;
        }
        thread::sleep(Duration::from_millis(20));
    }
    panic!("gave up waiting");
}

/// All that a shell command shows when it runs in a terminal.
pub fn in_terminal(project: &Project, command: &str) -> String {
    let mut script = project.command("script", "--quiet --command");
    script.args([command, "/dev/null"]).env("TERM", "xterm").env("SHELL", "/bin/sh");
    script.env("HCPP", crate::support::HCPP).outcome().stdout
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no '{wanted}' in:\n{text}");
}
