//! `hcpp check` and `hcpp build`.

use super::arguments::{BatchOptions, ReportFormat};
use crate::diagnostic::Severity;
use crate::driver::batch::{Batch, Outcome, database};
use crate::driver::command_line::Stage;
use crate::driver::render;
use anyhow::{Result, bail, ensure};
use std::io::{self, IsTerminal, Write};

/// Raised only when a field of the JSON report goes or changes its meaning.
const JSON_VERSION: u32 = 1;

pub fn check(options: &BatchOptions) -> Result<i32> {
    let outcome = plan(options, false)?.check()?;
    // Like a compiler, say nothing of success to a script.
    let summary = io::stderr().is_terminal().then(|| format!("checked {}", count(outcome.files, "file")));
    report(&outcome, options.format, summary)
}

pub fn build(options: &BatchOptions) -> Result<i32> {
    let outcome = plan(options, true)?.build()?;
    let linked = if outcome.linked > 0 { ", and linked" } else { "" };
    let summary = format!("compiled {} of {}{linked}", outcome.compiled, count(outcome.files, "file"));
    report(&outcome, options.format, Some(summary))
}

fn plan(options: &BatchOptions, can_link: bool) -> Result<Batch> {
    let line = super::command_line(super::without_separator(&options.arguments).as_slice())?;
    ensure!(line.stage >= Stage::Syntax, "to preprocess or to query the compiler, use 'hcpp c++'");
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
