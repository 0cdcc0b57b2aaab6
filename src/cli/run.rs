//! `hcpp run`.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::Stage;
use crate::driver::process::Scratch;
use crate::driver::wrapper;
use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::process::Command;

pub fn run(arguments: &[OsString]) -> Result<i32> {
    let mut parts = arguments.splitn(2, |word| word == "--");
    let mut line = super::command_line(parts.next().unwrap_or_default())?;
    ensure!(
        line.stage == Stage::Link && line.output.is_none(),
        "'hcpp run' keeps no output; for -o, -c and the like, use 'hcpp c++'"
    );
    let name = line.inputs().next().context("no file to run")?.named("");
    let scratch = Scratch::new()?;
    let program = scratch.path().join(&name);
    line.output = Some(program.clone());
    let status = wrapper::run(&BackEnd::find()?, &line)?;
    if status != 0 {
        return Ok(status);
    }
    let mut command = Command::new(&program);
    command.args(parts.next().unwrap_or_default());
    Ok(crate::driver::process::run(&mut command)?.status)
}
