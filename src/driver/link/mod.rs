//! Links with the runtime, so that a process ends up with exactly one.

mod exports;
mod versions;

use super::backend::BackEnd;
use super::command_line::{CommandLine, Input};
use super::flags::Role;
use super::process::{self, Scratch};
use super::report::{Message, Report};
use super::runtime_library;
use crate::diagnostic::Severity;
use anyhow::Result;
use memmap2::Mmap;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// Runs `line`, whose C++ inputs are objects by now.
pub fn link(back_end: &BackEnd, line: &CommandLine, had_sources: bool) -> Result<Report> {
    versions::check(&input_files(line))?;
    let scratch = Scratch::new()?;
    let is_partial = line.has("-r");
    let is_dynamic = !is_partial && !line.has("-static") && !line.has("-static-pie");
    let mut line = line.clone();
    let mut more_inputs = Vec::new();
    if !is_partial {
        let path = runtime_library::archive(back_end, &line)?;
        more_inputs.push(Input { path, language: None });
    }
    if is_dynamic {
        exports::request(&mut line, &scratch)?;
    }
    let mut arguments = line.to_arguments(&more_inputs);
    if had_sources && back_end.traits.is_clang {
        // The compile flags have been used, though not by this run.
        arguments.push("-Qunused-arguments".into());
    }
    let mut command = back_end.command(arguments, &line.directory, &scratch)?;
    let mut report = Report::from(process::run(command.stderr(Stdio::piped()))?);

    if !report.failed() && is_dynamic && !line.has("-w") && exports::are_hidden(&line) {
        let warning = format!(
            "the link hides the hcpp runtime in {}, so constructs and writes will not see each other \
             across its boundary; remove --exclude-libs, or export {}",
            output(&line).display(),
            crate::runtime::SHARED_SYMBOLS.join(" and ")
        );
        report.messages.push(Message::Plain(Severity::Warning, warning));
    }
    Ok(report)
}

pub fn output(line: &CommandLine) -> PathBuf {
    line.output.clone().unwrap_or("a.out".into())
}

/// What `-Wl,` and `-Xlinker` hand to the linker.
fn linker_words(line: &CommandLine) -> impl Iterator<Item = &OsStr> {
    line.flags().filter(|flag| flag.role == Role::Linker).flat_map(|flag| {
        let list = flag.words[0].as_bytes().strip_prefix(b"-Wl,");
        let list = list.into_iter().flat_map(|list| list.split(|&byte| byte == b','));
        list.map(OsStr::from_bytes).chain(flag.value_of("-Xlinker"))
    })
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
    files.extend(line.values_of("-l").filter_map(|name| find_library(line, name)));

    let files = files.into_iter().map(|file| line.directory.join(file));
    files.filter(|file| file.is_file()).collect()
}

fn find_library(line: &CommandLine, name: &OsStr) -> Option<PathBuf> {
    let with = |suffix: &str| OsString::from_iter(["lib".as_ref(), name, suffix.as_ref()]);
    let names = match name.as_bytes().strip_prefix(b":") {
        Some(exact) => vec![OsStr::from_bytes(exact).to_owned()],
        None if line.has("-static") => vec![with(".a")],
        None => vec![with(".so"), with(".a")],
    };
    let folders = line.values_of("-L").map(|folder| line.directory.join(folder));
    folders.flat_map(|folder| names.iter().map(move |name| folder.join(name))).find(|path| path.is_file())
}

fn map(file: &Path) -> Option<Mmap> {
    // SAFETY: a build does not change a link's files during the link. The linker maps them too.
    unsafe { Mmap::map(&File::open(file).ok()?) }.ok()
}
