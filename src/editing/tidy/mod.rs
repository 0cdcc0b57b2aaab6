//! `hcpp-clang-tidy`. clang-tidy reads masks, and never writes: its fixes are exported, and applied from here.

mod fixes;
mod report;

use super::files::Files;
use super::overlay::Overlay;
use super::tool::{self, is_on, option};
use super::{Tool, commands};
use crate::driver::process::{self, Scratch};
use crate::driver::{cache, response_file};
use anyhow::{Context, Result};
use fixes::Findings;
use report::Report;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;

/// The options that are carried out here.
#[derive(Default)]
struct Wishes {
    fixes: bool,
    fixes_despite_errors: bool,
    fixes_notes: bool,
    export: Option<OsString>,
    format_style: Option<OsString>,
}

fn take_wishes(words: Vec<OsString>, files: &Files) -> (Wishes, Vec<OsString>) {
    let (mut wishes, mut others, mut words) = (Wishes::default(), Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        match option(&word) {
            Some(("fix", value)) => wishes.fixes = is_on(value),
            Some(("fix-errors", value)) => wishes.fixes_despite_errors = is_on(value),
            Some(("fix-notes", value)) => wishes.fixes_notes = is_on(value),
            Some(("export-fixes", value)) => wishes.export = value.map(Into::into).or_else(|| words.next()),
            Some(("format-style", value)) => wishes.format_style = value.map(Into::into).or_else(|| words.next()),
            _ if word == "--" => {
                let mut flags = words.by_ref().map(|it| it.to_string_lossy().into_owned()).collect();
                commands::strip(&mut flags);
                let language = others.iter().any(|it| commands::has_own_suffix(Path::new(it))).then_some("-xc++");
                others.extend([word].into_iter().chain(language.map(Into::into)));
                others.extend([flags, files.flags.clone()].concat().into_iter().map(OsString::from));
            }
            _ => others.push(word),
        }
    }
    (wishes, others)
}

pub fn run(words: &[OsString]) -> Result<i32> {
    if words.is_empty() || words.iter().take_while(|it| *it != "--").any(tool::is_query) {
        return Tool::TIDY.take_over(words);
    }
    let (tidy, files, scratch) = (Tool::TIDY.find()?, Arc::new(Files::new()?), Scratch::new()?);
    let (wishes, mut others) = take_wishes(response_file::expand(words, Path::new(""))?, &files);
    let exported = scratch.path().join("fixes.yaml");
    others.insert(0, OsString::from_iter(["--export-fixes=".as_ref(), exported.as_os_str()]));
    // For a file that has no command.
    let has_commands = others.iter().any(|it| it == "--" || option(it).is_some_and(|it| it.0 == "p"))
        || others
            .iter()
            .filter(|it| option(it).is_none())
            .any(|it| commands::find_for(&super::files::real(Path::new(it)), None).is_some());
    if !has_commands {
        others.splice(..0, files.flags.iter().map(|flag| format!("--extra-arg={flag}").into()));
    }
    let overlay = Overlay::start({
        let files = files.clone();
        move |path| files.shown(path)
    })?;
    let run = process::run(overlay.command(tidy).args(others).stdout(Stdio::piped()).stderr(Stdio::piped()))?;

    let mut findings = Findings::read(&exported)?;
    let report = Report::new(&run.stdout, &files, &findings.folders());
    findings.unmask(&files, &report);
    io::stdout().write_all(&report.text).and_then(|()| io::stdout().flush())?;
    io::stderr().write_all(&report.summary(&run.stderr))?;
    if let Some(path) = wishes.export.filter(|_| exported.exists()) {
        cache::write_atomically(Path::new(&path), findings.yaml()?.as_bytes())?;
    }
    if findings.has_compile_errors() && (wishes.fixes || wishes.fixes_notes) && !wishes.fixes_despite_errors {
        eprintln!("Found compiler errors, but --fix-errors was not given. No fix is applied.");
    } else if wishes.fixes || wishes.fixes_notes || wishes.fixes_despite_errors {
        findings.apply(wishes.fixes_notes, wishes.format_style).context("cannot apply the fixes")?;
    }
    let has_other_fault = memchr::memmem::find(&run.stderr, b"Error").is_some() || run.status != 1;
    Ok(if report.dropped_errors > 0 && report.errors == 0 && !has_other_fault { 0 } else { run.status })
}
