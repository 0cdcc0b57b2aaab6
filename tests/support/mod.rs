//! What the integration tests share. Include it with `#[path = "../support/mod.rs"] mod support;`.

// Each test binary uses a part of this.
#![allow(dead_code)]

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

pub const HCPP: &str = env!("CARGO_BIN_EXE_hcpp");
pub const GCC: &str = "g++";
pub const CLANG: &str = "clang++-19";
pub const GCC_14: &str = "g++-14";
pub const BACK_ENDS: [&str; 2] = [GCC, CLANG];

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// One cache for all tests, so that each runtime is built once.
pub fn cache_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// Where `hcpp setup` has put `bin/hcpp-c++` and `share/hcpp`.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let profile = Path::new(HCPP).parent().unwrap().file_name().unwrap();
        let prefix = Path::new(env!("CARGO_TARGET_TMPDIR")).join("prefix").join(profile);
        command(HCPP).args(["setup", "--prefix"]).arg(&prefix).succeeds();
        prefix
    })
}

/// The path of `hcpp-c++`.
pub fn compiler() -> PathBuf {
    prefix().join("bin/hcpp-c++")
}

pub fn toolchain_file() -> PathBuf {
    prefix().join("share/hcpp/toolchain.cmake")
}

/// `PATH` with `first` ahead of it, and after it the compilers that `ci/setup` unpacks.
pub fn path_with(first: &[PathBuf]) -> OsString {
    let inherited = env::var_os("PATH").unwrap();
    let folders = first.iter().cloned().chain(env::split_paths(&inherited));
    env::join_paths(folders.chain([repository().join("target/toolchains/bin")])).unwrap()
}

/// The CMake of `ci/requirements.txt`.
pub fn new_cmake() -> PathBuf {
    repository().join("target/python-tools/bin/cmake")
}

/// Any program, with the tests' cache and none of the developer's settings.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env("HCPP_CACHE_DIR", cache_folder()).env("HCPP_CXX", GCC).env("LC_ALL", "C");
    command.env("PATH", path_with(&[]));
    for name in ["HCPP_LAUNCHER", "HCPP_TRACE", "HCPP_VERIFY", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "CXXFLAGS"] {
        command.env_remove(name);
    }
    command
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub trait Run {
    /// Panics if the program is missing.
    fn outcome(&mut self) -> Outcome;
    /// Panics unless the exit status is `status`.
    fn exits_with(&mut self, status: i32) -> Outcome;

    #[track_caller]
    fn succeeds(&mut self) -> Outcome {
        self.exits_with(0)
    }
}

impl Run for Command {
    #[track_caller]
    fn outcome(&mut self) -> Outcome {
        let output = match self.output() {
            Ok(output) => output,
            Err(error) => panic!("cannot run {:?} (ci/setup installs the tools): {error}", self.get_program()),
        };
        Outcome {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    fn exits_with(&mut self, status: i32) -> Outcome {
        let outcome = self.outcome();
        assert_eq!(outcome.status, Some(status), "{self:?}\n{}{}", outcome.stdout, outcome.stderr);
        outcome
    }
}

/// A temporary folder to build in.
pub struct Project {
    folder: tempfile::TempDir,
    back_end: &'static str,
}

impl Project {
    /// `files` are pairs of a relative path and its text.
    pub fn new(back_end: &'static str, files: &[(&str, &str)]) -> Self {
        let project = Self { folder: tempfile::tempdir().unwrap(), back_end };
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, text: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `program`, to be run in the folder. `arguments` are split at spaces.
    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = command(program);
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.env("HCPP_CXX", self.back_end);
        command
    }

    pub fn hcpp(&self, arguments: &str) -> Command {
        self.command(HCPP, arguments)
    }

    /// `hcpp-c++`.
    pub fn cxx(&self, arguments: &str) -> Command {
        self.command(compiler(), arguments)
    }

    /// The back end alone.
    pub fn back_end(&self, arguments: &str) -> Command {
        self.command(self.back_end, arguments)
    }

    /// What a program in the folder prints.
    #[track_caller]
    pub fn output_of(&self, program: &str) -> String {
        self.command(self.path(program), "").succeeds().stdout
    }
}
