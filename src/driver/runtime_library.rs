//! The runtime, compiled once for each back end and target.

use super::backend::BackEnd;
use super::cache;
use super::command_line::CommandLine;
use super::process::{Scratch, output_of};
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
    let mut flags: Vec<OsString> = runtime::compile_flags().into_iter().map(OsString::from).collect();
    flags.extend(line.target_flags());
    // Under these, the runtime takes four times as long to build at -O2, which the first link would wait for.
    let is_slow = |sanitizer: &str| ["address", "thread", "memory", "undefined"].contains(&sanitizer);
    let is_sanitized = line.values_of("-fsanitize=").any(|list| list.to_string_lossy().split(',').any(is_slow));
    flags.extend(is_sanitized.then(|| "-Og".into()));
    flags.extend(line.has_assertions.then(|| "-DHCPP_ASSERTIONS".into()));
    let key = flags.iter().map(|flag| flag.as_bytes()).chain([back_end.identity.as_bytes()]);
    let folder = back_end.cache.runtime_sources().join("built").join(cache::digest(key));
    let archive = folder.join("libhcpp.a");
    if !archive.exists() {
        let _turn = wait_for_turn(&folder).with_context(|| format!("cannot write to {}", folder.display()))?;
        if !archive.exists() {
            cache::create_atomically(&archive, |draft| build(back_end, flags, &line.directory, draft))
                .context("cannot build the hcpp runtime")?;
        }
    }
    Ok(archive)
}

/// Saves parallel links from all building the same archive. They would not harm each other.
fn wait_for_turn(folder: &Path) -> Result<File> {
    fs::create_dir_all(folder)?;
    let lock = File::create(folder.join("lock"))?;
    // SAFETY: the descriptor is open.
    unsafe { libc::flock(lock.as_raw_fd(), libc::LOCK_EX) };
    Ok(lock)
}

fn build(back_end: &BackEnd, flags: Vec<OsString>, directory: &Path, archive: &Path) -> Result<()> {
    let scratch = Scratch::new()?;
    let with = |more: &[&OsStr]| {
        let arguments = flags.iter().cloned().chain(more.iter().map(OsString::from)).collect();
        output_of(&mut back_end.command(arguments, directory, &scratch)?)
    };
    let sources = back_end.cache.runtime_sources();
    let object = scratch.path().join("hcpp-runtime.o");
    // Programs must not differ by where the cache is.
    let mut prefix_map = OsString::from("-ffile-prefix-map=");
    prefix_map.extend([sources.as_os_str(), "=hcpp-runtime".as_ref()]);
    let source = sources.join(runtime::MAIN_SOURCE);
    with(&[&prefix_map, "-c".as_ref(), source.as_ref(), "-o".as_ref(), object.as_ref()])?;

    let archiver = with(&["-print-prog-name=ar".as_ref()])?;
    let archiver = which::which(OsStr::from_bytes(archiver.trim_ascii())).unwrap_or("ar".into());
    output_of(Command::new(archiver).arg("rcsD").arg(archive).arg(object))?;
    Ok(())
}
