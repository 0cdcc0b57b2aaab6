//! Asks the linker, in a trial link, which members of archives it loads and in what order.

use super::file_name;
use super::parts::{Loading, Part};
use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Input};
use crate::driver::process::{self, Scratch};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Stdio;

/// The names of an archive, if any, and of an object. Linkers spell their folders in different ways.
type Key<'a> = (Option<&'a Path>, &'a Path);

fn key_of<'a>(part: &Part<'a>) -> Key<'a> {
    match part.member {
        Some(member) => (Some(file_name(part.path)).filter(|_| !part.is_thin), file_name(member)),
        None => (None, file_name(part.path)),
    }
}

/// A row is `object`, `archive(member)` or, from GNU ld, `(archive)member`.
fn read_row(row: &[u8]) -> Key<'_> {
    let name = |bytes| file_name(Path::new(OsStr::from_bytes(bytes)));
    let split = |text, at: usize| <[u8]>::split_at(text, at);
    let names = match row {
        [b'(', rest @ ..] => memchr::memrchr(b')', rest).map(|at| split(rest, at)),
        [rest @ .., b')'] => memchr::memrchr(b'(', rest).map(|at| split(rest, at)),
        _ => None,
    };
    names.map_or((None, name(row)), |(archive, member)| (Some(name(archive)), name(&member[1..])))
}

/// Leaves as they are the parts that the linker's answer does not settle.
pub fn find_loaded(
    back_end: &BackEnd,
    line: &CommandLine,
    runtime: &[Input],
    parts: &mut [Part],
    scratch: &Scratch,
) -> Result<()> {
    let trial = CommandLine { output: Some(scratch.path().join("trial")), ..line.clone() };
    let mut arguments = trial.to_arguments(runtime);
    // GNU ld names members only when asked twice.
    arguments.push("-Wl,-t,-t".into());
    let mut command = back_end.command(arguments, &line.directory, scratch)?;
    let run = process::run(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;

    let mut namesakes: FxHashMap<Key, (usize, Vec<usize>)> = FxHashMap::default();
    parts.iter().for_each(|part| namesakes.entry(key_of(part)).or_default().0 += 1);
    // gold answers on standard error.
    for (turn, row) in [&run.stdout, &run.stderr].iter().flat_map(|it| it.split(|&byte| byte == b'\n')).enumerate() {
        let (archive, object) = read_row(row);
        let is_thin = || parts.iter().any(|part| part.is_thin && Some(file_name(part.path)) == archive);
        let key =
            if namesakes.contains_key(&(archive, object)) || !is_thin() { (archive, object) } else { (None, object) };
        namesakes.entry(key).and_modify(|(_, turns)| turns.push(turn));
    }
    if run.status != 0 || namesakes.values().all(|(_, turns)| turns.is_empty()) {
        return Ok(());
    }
    for part in parts {
        part.loading = match &namesakes[&key_of(part)] {
            (1, turns) if !turns.is_empty() => Loading::Surely(Some(turns[0])),
            _ if part.member.is_none() => continue,
            (_, turns) if turns.is_empty() => Loading::Never,
            (count, turns) if turns.len() == *count => Loading::Surely(None),
            _ => continue,
        };
    }
    Ok(())
}
