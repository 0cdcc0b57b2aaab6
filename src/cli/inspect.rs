//! `hcpp translate`, and what it shares with `hcpp graph`.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Input, Kind};
use crate::driver::unit::Unit;
use crate::driver::{cache, render, wrapper};
use anyhow::{Context, Result, bail, ensure};
use std::ffi::OsString;
use std::fs;
use std::path::Path;

pub fn translate(arguments: &[OsString]) -> Result<i32> {
    let line = &super::command_line(&super::without_separator(arguments))?;
    let [input] = line.inputs().collect::<Vec<_>>()[..] else { bail!("give exactly one file") };
    check_suffix(input)?;
    wrapper::check_output(line)?;
    let back_end = BackEnd::find(line.back_end.as_deref())?;
    let unit = Unit::new(&back_end, line, input)?;
    let (report, translation) = unit.inspect()?;
    render::print(&report, line);
    if !report.failed() {
        put_out(line, &translation.code.map_or_else(|| fs::read(unit.source()), Ok)?)?;
    }
    Ok(report.status)
}

pub fn check_suffix(input: &Input) -> Result<()> {
    ensure!(input.kind() != Kind::Other, "{} has no C++ suffix; put '-x c++' before it", input.path.display());
    Ok(())
}

pub fn put_out(line: &CommandLine, text: &[u8]) -> Result<()> {
    match line.output.as_ref().filter(|path| path.as_os_str() != "-") {
        Some(path) => write(path, text),
        None => super::print(text),
    }
}

fn write(path: &Path, text: &[u8]) -> Result<()> {
    // A link or a device, such as `/dev/stdout`, must not be replaced.
    if fs::symlink_metadata(path).is_ok_and(|it| !it.is_file()) {
        return fs::write(path, text).with_context(|| format!("cannot write {}", path.display()));
    }
    cache::write_atomically(path, text)
}
