//! `hcpp check`, `hcpp build` and `hcpp watches`.

use super::arguments::{BatchOptions, ReportFormat};
use crate::diagnostic::Severity;
use crate::driver::batch::{Batch, Outcome, database};
use crate::driver::cache::{self, Cache};
use crate::driver::command_line::{CommandLine, Input, Stage, Watches};
use crate::driver::{render, watch_set};
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// Raised only when a field of the JSON report goes or changes its meaning.
const JSON_VERSION: u32 = 1;

pub fn check(options: &BatchOptions) -> Result<i32> {
    let outcome = plan(options, read_line(options)?, false)?.check()?;
    // Like a compiler, say nothing of success to a script.
    let summary = io::stderr().is_terminal().then(|| format!("checked {}", count(outcome.files, "file")));
    report(&outcome, options.format, summary)
}

pub fn build(options: &BatchOptions, whole_program: bool) -> Result<i32> {
    let line = read_line(options)?;
    let mut batch = plan(options, line.clone(), true)?;
    let mut outcome = Outcome::default();
    if whole_program {
        let set;
        (outcome, set) = batch.watch_set(false)?;
        if let Some(set) = set {
            let path = place_of_watch_set(options, &line)?;
            watch_set::write(&path, &set)?;
            batch.compile_against(&path);
        }
    }
    if !outcome.findings.failed {
        outcome = batch.build(outcome.findings)?;
    }
    let linked = if outcome.linked > 0 { ", and linked" } else { "" };
    let summary = format!("compiled {} of {}{linked}", outcome.compiled, count(outcome.files, "file"));
    report(&outcome, options.format, Some(summary))
}

/// The one that `--hcpp-watches` names, or else one in the cache.
fn place_of_watch_set(options: &BatchOptions, line: &CommandLine) -> Result<PathBuf> {
    if let Watches::Against(path) = &line.watches {
        refuse_to_overwrite(path)?;
        return Ok(line.directory.join(path));
    }
    let inputs: Vec<_> = line.inputs().collect();
    let key = cache::digest([format!("{:?}", (&line.directory, &line.output, &options.database, inputs))]);
    Ok(Cache::open()?.root.join("watches").join(key).join("whole-program.watches"))
}

pub fn watches(options: &BatchOptions, in_build: bool) -> Result<i32> {
    let mut line = read_line(options)?;
    let path = line.output.take().context("name the watch set with -o")?;
    let is_printed = path == Path::new("-");
    ensure!(!is_printed || options.format == ReportFormat::Text, "'-o -' does not go with '--format json'");
    refuse_to_overwrite(&path)?;
    let set_path = line.directory.join(&path);
    let mut batch = plan(options, line, false)?;
    if in_build {
        return watch_set::write(&path, &batch.watch_set_in_build(&set_path)?).map(|_| 0);
    }
    let (outcome, set) = batch.watch_set(options.database.is_some())?;
    let verb = match set {
        Some(set) if is_printed => super::print(set.text().as_bytes()).map(|()| "printed")?,
        Some(set) if watch_set::write(&path, &set)? => "wrote",
        _ => "did not change",
    };
    let summary = format!("read {}, and {verb} {}", count(outcome.files, "file"), path.display());
    report(&outcome, options.format, io::stderr().is_terminal().then_some(summary))
}

pub fn explain(options: &BatchOptions, file: &Path, number: u32) -> Result<i32> {
    ensure!(options.format == ReportFormat::Text, "--explain does not go with '--format json'");
    // So that the option can be added to the command that makes the set.
    let line = CommandLine { output: None, ..read_line(options)? };
    let (outcome, text) = plan(options, line, false)?.explain(options.database.is_some(), file, number)?;
    super::print(text.as_bytes())?;
    report(&outcome, options.format, None)
}

/// As in `hcpp watches -o *.cpp`.
fn refuse_to_overwrite(path: &Path) -> Result<()> {
    let is_source = Input::new(path.to_owned(), None).is_compiled();
    ensure!(!is_source, "{} is named as a source file; give the watch set another name", path.display());
    Ok(())
}

fn read_line(options: &BatchOptions) -> Result<CommandLine> {
    let line = super::command_line(super::without_separator(&options.arguments).as_slice())?;
    ensure!(line.stage >= Stage::Syntax, "to preprocess or to query the compiler, use 'hcpp c++'");
    Ok(line)
}

fn plan(options: &BatchOptions, line: CommandLine, can_link: bool) -> Result<Batch> {
    let colour = options.format == ReportFormat::Text && render::wants_colour(&line);
    let lines = if let Some(path) = &options.database {
        ensure!(line.output.is_none(), "-o does not go with -p: the database names the outputs");
        database::read(path, &line)?
    } else {
        ensure!(line.inputs().next().is_some(), "give files, or a compilation database with -p");
        if let Some(input) = line.inputs().find(|input| !can_link && !input.is_compiled()) {
            bail!("{} is no source file; if it is C++, put '-x c++' before it", input.path.display());
        }
        vec![line]
    };
    Batch::new(lines, options.jobs.map(usize::from), colour)
}

fn report(outcome: &Outcome, format: ReportFormat, summary: Option<String>) -> Result<i32> {
    let findings = &outcome.findings;
    match format {
        ReportFormat::Json => {
            let document = serde_json::json!({
                "version": JSON_VERSION,
                "success": !findings.failed,
                "files": outcome.files,
                "compiled": outcome.compiled,
                "diagnostics": findings.all,
            });
            super::print(format!("{document:#}\n").as_bytes())?;
        }
        ReportFormat::Text => {
            let mut text: Vec<u8> = findings.all.iter().flat_map(|it| &it.text).copied().collect();
            if let Some(summary) = summary {
                let errors = count(findings.count(Severity::Error), "error");
                let warnings = count(findings.count(Severity::Warning), "warning");
                writeln!(text, "hcpp: {summary} ({errors}, {warnings})")?;
            }
            let _ = io::stderr().write_all(&text);
        }
    }
    Ok(i32::from(findings.failed))
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
