//! Commands that show what the translator makes of one file.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::Kind;
use crate::driver::compile::Goal;
use crate::driver::report::Report;
use crate::driver::unit::{Analysis, Unit};
use crate::driver::worker::Worker;
use crate::driver::{cache, render, wrapper};
use crate::view;
use anyhow::{Context, Result, bail};
use std::ffi::OsString;
use std::fs;
use std::path::Path;

pub fn translate(arguments: &[OsString]) -> Result<i32> {
    show(arguments, |unit, analysis| match &analysis.translation.code {
        Some(code) => Ok(code.clone()),
        None => Ok(fs::read(unit.source())?),
    })
}

pub fn graph(arguments: &[OsString], format: view::Format) -> Result<i32> {
    show(arguments, |unit, analysis| {
        let title = unit.input.path.to_string_lossy();
        Ok(view::render(&analysis.translation.outline, &title, format).into_bytes())
    })
}

/// Analyzes the one file of `line`, and writes what `present` makes of it to the output.
fn show(arguments: &[OsString], present: impl FnOnce(&Unit, &Analysis) -> Result<Vec<u8>>) -> Result<i32> {
    let line = &super::command_line(&super::without_separator(arguments))?;
    let input = match line.inputs().collect::<Vec<_>>()[..] {
        [input] if input.kind() != Kind::Other => input,
        [input] => bail!("{} has no C++ suffix; put '-x c++' before it", input.path.display()),
        _ => bail!("give exactly one file"),
    };
    wrapper::check_output(line)?;
    let back_end = BackEnd::find(line.back_end.as_deref())?;
    let unit = Unit::new(&back_end, line, input)?;
    let worker = Worker::start()?;
    let preprocessed = unit.preprocess(false)?;
    if preprocessed.status != 0 {
        let report = Report::from(preprocessed);
        render::print(&report, line);
        return Ok(report.status);
    }
    let analysis = unit.analyze(worker, preprocessed, true)?;
    let report = if let Some(refusal) = unit.refusal(&analysis) {
        refusal
    } else if analysis.translation.unparsed.is_empty() {
        let mut report = Report::default();
        report.add(unit.warnings(&analysis, true));
        report
    } else {
        // Only the back end can tell whether the code is wrong.
        unit.process(&Goal::check(), false)?
    };
    render::print(&report, line);
    if !report.failed() {
        let text = present(&unit, &analysis)?;
        match line.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => write(path, &text)?,
            None => super::print(&text)?,
        }
    }
    Ok(report.status)
}

fn write(path: &Path, text: &[u8]) -> Result<()> {
    // A link or a device, such as `/dev/stdout`, must not be replaced.
    if fs::symlink_metadata(path).is_ok_and(|it| !it.is_file()) {
        return fs::write(path, text).with_context(|| format!("cannot write {}", path.display()));
    }
    cache::write_atomically(path, text)
}
