//! hcpp's own errors and warnings about one file, for an editor. It runs in a child process, which sees unsaved text.

use super::commands;
use super::files::real;
use crate::diagnostic::Diagnostic;
use crate::driver::backend::BackEnd;
use crate::driver::batch::database;
use crate::driver::command_line::{CommandLine, Input, Item, Watches};
use crate::driver::precompiled;
use crate::driver::unit::Unit;
use crate::driver::worker::Worker;
use anyhow::{Context, Result, bail};
use std::ffi::OsString;
use std::fs;
use std::path::Path;

/// Makes hcpp a reviewer. The file follows it, then its database or flags file or an empty word, then fallback flags.
pub const ARGUMENT: &str = "--hcpp-review";

/// A header has no command, so it gets that of the source whose path is most like its own.
fn command_for(file: &Path, commands: &Path, fallback: &[OsString]) -> Result<CommandLine> {
    if commands.ends_with(commands::FLAGS_FILE) {
        let words: Vec<OsString> =
            fs::read_to_string(commands)?.lines().map(str::trim).filter(|it| !it.is_empty()).map(Into::into).collect();
        return CommandLine::parse(&words, &commands.with_file_name(""));
    }
    let plain = CommandLine::parse(fallback, &file.with_file_name(""))?;
    if !commands.is_file() {
        return Ok(plain);
    }
    let likeness = |line: &CommandLine| {
        let source = line.inputs().find(|it| it.kind() != crate::driver::command_line::Kind::Other)?;
        let source = real(&line.directory.join(&source.path));
        let shared = source.components().zip(file.components()).take_while(|(one, other)| one == other).count();
        Some((shared, source.file_stem() == file.file_stem()))
    };
    let lines = database::read(commands, &CommandLine::parse(&[], &plain.directory)?)?;
    Ok(lines.into_iter().max_by_key(likeness).unwrap_or(plain))
}

pub fn review(arguments: &[OsString]) -> Result<Vec<Diagnostic>> {
    let [file, commands, fallback @ ..] = arguments else { bail!("{ARGUMENT} is for a running hcpp's own use") };
    let input = Input::new(file.into(), Some("c++".into()));
    let mut line = command_for(&input.path, Path::new(commands), fallback)?.with_inputs(|_| None);
    line.items.push(Item::Input(input.clone()));
    line.watches = Watches::Without;
    // The map of modules is written only by the build.
    line.items.retain(|item| !matches!(item, Item::Flag(flag) if flag.name().starts_with("-fmodule-mapper=")));
    let back_end = BackEnd::find(line.back_end.as_deref())?;
    precompiled::do_without(&mut line, &back_end)?;
    let (unit, worker) = (Unit::new(&back_end, &line, &input)?, Worker::start()?);
    let preprocessed = unit.preprocess(false)?;
    // clangd says why.
    if preprocessed.status != 0 {
        return Ok(Vec::new());
    }
    let mut found =
        unit.analyze(worker, preprocessed.into(), false).context("cannot analyze the file")?.translation.diagnostics;
    let is_here = |it: &Diagnostic| real(&line.directory.join(&it.location.file)) == input.path;
    found.retain(|it| is_here(it) && (it.severity == crate::diagnostic::Severity::Error || !line.has("-w")));
    found
        .iter_mut()
        .flat_map(|it| &mut it.notes)
        .for_each(|it| it.location.file = real(&line.directory.join(&it.location.file)));
    Ok(found)
}
