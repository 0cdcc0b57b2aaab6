//! Links with the runtime, so that a process ends up with exactly one.

mod exports;
mod inlines;
mod libraries;
mod outsiders;
mod runtime;
mod stand_ins;
mod versions;
mod watch_sets;

pub use inlines::{Sources, mark_for_unedited_file};

use super::backend::BackEnd;
use super::command_line::{CommandLine, Flag, Item};
use super::flags::Role;
use super::process::{self, Scratch};
use super::report::{Message, Report};
use super::response_file;
use crate::diagnostic::Severity;
use anyhow::Result;
use memmap2::Mmap;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// Runs `line`, whose C++ inputs are objects by now.
pub fn link(back_end: &BackEnd, line: &CommandLine, sources: &Sources) -> Result<Report> {
    let line = &with_linker_files_read(line)?;
    let files = input_files(line);
    versions::check(&files)?;
    watch_sets::check(&back_end.cache, line, &files, sources)?;
    let scratch = Scratch::new()?;
    let is_partial = line.has("-r");
    let is_dynamic = !is_partial && !line.has("-static") && !line.has("-static-pie");
    let mut line = line.clone();
    let is_guest = runtime::add_guest(back_end, &mut line, &files)?;
    let more_inputs = if is_partial { Vec::new() } else { runtime::add(back_end, &mut line)? };
    if is_dynamic {
        exports::request(&mut line, &files, &scratch)?;
    }
    let (warnings, stand_ins) = inlines::keep_barriers(back_end, &mut line, &more_inputs, sources, &scratch)?;
    let mut arguments = line.to_arguments(&more_inputs);
    if !sources.is_empty() && back_end.traits.is_clang {
        // The compile flags have been used, though not by this run.
        arguments.push("-Qunused-arguments".into());
    }
    let mut command = back_end.command(arguments, &line.directory, &scratch)?;
    let mut run = process::run(command.stderr(Stdio::piped()))?;
    stand_ins.restore_names(&mut run.stderr);
    stand_ins.restore_depfile(&line)?;
    let mut report = Report::from(run);

    if !report.failed() && !line.has("-w") {
        report.messages.extend(warnings.into_iter().map(|warning| Message::Plain(Severity::Warning, warning)));
    }
    if !report.failed() && is_dynamic && !line.has("-w") {
        report.messages.extend(exports::check(&line, is_guest).map(|it| Message::Plain(Severity::Warning, it)));
    }
    Ok(report)
}

pub fn output(line: &CommandLine) -> PathBuf {
    line.output.clone().unwrap_or("a.out".into())
}

/// Takes the words out of the linker's own response files, where build tools put objects and options alike.
fn with_linker_files_read(line: &CommandLine) -> Result<CommandLine> {
    let mut items = Vec::new();
    for item in &line.items {
        match item {
            Item::Flag(flag) if words_of(flag).any(|word| word.as_bytes().starts_with(b"@")) => {
                let words: Vec<OsString> = words_of(flag).map(OsString::from).collect();
                items.extend(response_file::expand(&words, &line.directory)?.into_iter().map(to_linker));
            }
            _ => items.push(item.clone()),
        }
    }
    Ok(CommandLine { items, ..line.clone() })
}

fn to_linker(word: OsString) -> Item {
    // The back end would read a response file itself, even after `-Xlinker`.
    let words = match word.as_bytes() {
        [b'@', ..] => vec![OsString::from_iter(["-Wl,".as_ref(), &*word])],
        _ => vec!["-Xlinker".into(), word],
    };
    Item::Flag(Flag { role: Role::Linker, words })
}

/// What `-Wl,` and `-Xlinker` hand to the linker.
fn linker_words(line: &CommandLine) -> impl Iterator<Item = &OsStr> {
    line.flags().filter(|flag| flag.role == Role::Linker).flat_map(words_of)
}

/// The value of the linker's long option `name`.
fn linker_option(line: &CommandLine, name: &str) -> Option<OsString> {
    let mut words = linker_words(line);
    let rest = words.find_map(|word| {
        let word = word.as_bytes().strip_prefix(b"-")?;
        word.strip_prefix(b"-").unwrap_or(word).strip_prefix(name.as_bytes())
    })?;
    rest.strip_prefix(b"=").map(OsStr::from_bytes).or_else(|| words.next()).map(OsStr::to_owned)
}

fn words_of(flag: &Flag) -> impl Iterator<Item = &OsStr> {
    let list = flag.words[0].as_bytes().strip_prefix(b"-Wl,");
    let list = list.into_iter().flat_map(|list| list.split(|&byte| byte == b','));
    list.map(OsStr::from_bytes).chain(flag.value_of("-Xlinker"))
}

/// The files that the command names: directly, to the linker, or by `-l` in a `-L` folder.
pub fn input_files(line: &CommandLine) -> Vec<PathBuf> {
    let output = output(line);
    let mut files: Vec<PathBuf> = line.inputs().map(|input| input.path.clone()).collect();
    files.extend(linker_words(line).chain(line.values_of("-T")).filter_map(|word| {
        let value = Path::new(OsStr::from_bytes(word.as_bytes().rsplit(|&byte| byte == b'=').next()?));
        // An soname may also be the name of the last link's output.
        let is_output =
            output.file_name().is_some_and(|name| name.as_bytes().starts_with(value.as_os_str().as_bytes()));
        (!is_output).then(|| value.to_owned())
    }));
    let folders: Vec<PathBuf> = line.values_of("-L").map(|folder| line.directory.join(folder)).collect();
    files.extend(line.values_of("-l").filter_map(|name| libraries::find(&folders, name, line.has("-static"))));

    let files = files.into_iter().map(|file| line.directory.join(file));
    files.filter(|file| file.is_file()).collect()
}

fn map(file: &Path) -> Option<Mmap> {
    // SAFETY: a build does not change a link's files during the link. The linker maps them too.
    unsafe { Mmap::map(&File::open(file).ok()?) }.ok()
}
