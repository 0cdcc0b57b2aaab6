//! The runtime, compiled once for each back end and target.

use super::backend::BackEnd;
use super::command_line::CommandLine;
use super::process::{Scratch, output_of};
use super::{cache, standard_library};
use crate::runtime;
use anyhow::{Context, Result};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The static library that suits the link `line`.
pub fn archive(back_end: &BackEnd, line: &CommandLine) -> Result<PathBuf> {
    let mut flags = standard_library::header_flags(back_end, line);
    // Under these, the runtime takes four times as long to build at -O2, which the first link would wait for.
    let is_slow = |sanitizer: &str| ["address", "thread", "memory", "undefined"].contains(&sanitizer);
    let is_sanitized = line.values_of("-fsanitize=").any(|list| list.to_string_lossy().split(',').any(is_slow));
    flags.extend(is_sanitized.then(|| "-Og".into()));
    flags.extend(line.has_assertions.then(|| "-DHCPP_ASSERTIONS".into()));
    Build::new(back_end, line, flags).once("libhcpp.a", Build::archive)
}

/// What a shared library without constructs gets in place of the runtime. See `cpp-runtime/src/guest.cpp`.
pub fn guest(back_end: &BackEnd, line: &CommandLine) -> Result<PathBuf> {
    let flags = (!back_end.traits.is_clang).then(|| "-fno-gnu-unique".into());
    Build::new(back_end, line, flags).once("hcpp-guest.o", |build, object| build.compile(runtime::GUEST_SOURCE, object))
}

struct Build<'a> {
    back_end: &'a BackEnd,
    directory: &'a Path,
    flags: Vec<OsString>,
}

impl<'a> Build<'a> {
    fn new(back_end: &'a BackEnd, line: &'a CommandLine, more_flags: impl IntoIterator<Item = OsString>) -> Self {
        let flags = runtime::compile_flags().into_iter().map(OsString::from).chain(line.target_flags());
        Self { back_end, directory: &line.directory, flags: flags.chain(more_flags).collect() }
    }

    /// The cached file called `name`, which `make` writes if there is none.
    fn once(&self, name: &str, make: impl FnOnce(&Self, &Path) -> Result<()>) -> Result<PathBuf> {
        let key = self.flags.iter().map(|flag| flag.as_bytes()).chain([self.back_end.identity.as_bytes()]);
        let folder = self.back_end.cache.runtime_sources().join("built").join(cache::digest(key));
        let file = folder.join(name);
        if !file.exists() {
            let _turn = wait_for_turn(&folder).with_context(|| format!("cannot write to {}", folder.display()))?;
            if !file.exists() {
                cache::create_atomically(&file, |draft| make(self, draft)).context("cannot build the hcpp runtime")?;
            }
        }
        Ok(file)
    }

    fn run(&self, more: &[&OsStr]) -> Result<Vec<u8>> {
        let arguments = self.flags.iter().cloned().chain(more.iter().map(OsString::from)).collect();
        output_of(&mut self.back_end.command(arguments, self.directory, &Scratch::new()?)?)
    }

    fn compile(&self, source: &str, object: &Path) -> Result<()> {
        let cache = &self.back_end.cache;
        let source = cache.runtime_sources().join(source);
        self.run(&[&cache.prefix_map(), "-c".as_ref(), source.as_ref(), "-o".as_ref(), object.as_ref()]).map(drop)
    }

    fn archive(&self, archive: &Path) -> Result<()> {
        let scratch = Scratch::new()?;
        let object = scratch.path().join("hcpp-runtime.o");
        self.compile(runtime::MAIN_SOURCE, &object)?;
        let archiver = self.run(&["-print-prog-name=ar".as_ref()])?;
        let archiver = which::which(OsStr::from_bytes(archiver.trim_ascii())).unwrap_or("ar".into());
        output_of(Command::new(archiver).arg("rcsD").arg(archive).arg(object)).map(drop)
    }
}

/// Saves parallel links from all building the same archive. They would not harm each other.
fn wait_for_turn(folder: &Path) -> Result<File> {
    fs::create_dir_all(folder)?;
    let lock = File::create(folder.join("lock"))?;
    // SAFETY: the descriptor is open.
    unsafe { libc::flock(lock.as_raw_fd(), libc::LOCK_EX) };
    Ok(lock)
}
