//! Commands that show what the translator makes of one file.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Kind};
use crate::driver::render;
use crate::driver::report::Report;
use crate::driver::unit::{Analysis, Unit};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::fs;

pub fn translate(arguments: &[OsString]) -> Result<i32> {
    show(
        &super::command_line(arguments)?,
        |unit, analysis| match &analysis.generated {
            Some(code) => Ok(fs::read(code)?),
            None => Ok(fs::read(unit.source())?),
        },
    )
}

/// Analyzes the one file of `line`, and writes what `present` makes of it to the output.
fn show(
    line: &CommandLine,
    present: impl FnOnce(&Unit, &Analysis) -> Result<Vec<u8>>,
) -> Result<i32> {
    let input = match line.inputs().collect::<Vec<_>>()[..] {
        [input] if input.kind() != Kind::Other => input,
        [input] => bail!(
            "{} has no C++ suffix; put '-x c++' before it",
            input.path.display()
        ),
        _ => bail!("give exactly one file"),
    };
    crate::driver::wrapper::check_output(line)?;
    let back_end = BackEnd::find()?;
    let unit = Unit::new(&back_end, line, input)?;
    let preprocessed = unit.preprocess(false)?;
    if preprocessed.status != 0 {
        let report = Report::from(preprocessed);
        render::print(&report, line);
        return Ok(report.status);
    }
    let analysis = unit.analyze(preprocessed, true)?;
    let report = unit.refusal(&analysis).unwrap_or_else(|| {
        let mut report = Report::default();
        report.add(unit.warnings(&analysis, true));
        report
    });
    render::print(&report, line);
    if !report.failed() {
        let text = present(&unit, &analysis)?;
        match line.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => crate::driver::cache::write_atomically(path, &text)?,
            None => super::print(&text)?,
        }
    }
    Ok(report.status)
}
