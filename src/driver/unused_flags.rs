//! What clang++ says of flags that a command has no use for. Our own runs of it each take a part of the
//! command, so they are told to keep quiet, and it is asked once about the whole.

use super::backend::BackEnd;
use super::command_line::{CommandLine, Stage};
use super::flags::{self, Role};
use super::process::{self, Finished, Scratch};
use super::report::Report;
use anyhow::Result;
use memchr::memmem;
use std::process::Stdio;

pub const SILENCER: &str = "-Qunused-arguments";

pub fn report(back_end: &BackEnd, line: &CommandLine) -> Result<Report> {
    let links = line.stage == Stage::Link;
    let is_plain = line.flags().all(|it| flags::is_always_used(&it.name()) || (links && it.value_of("-l").is_some()))
        && (links || line.inputs().all(|it| it.is_compiled()))
        && line.words(&[Role::Listing]).next().is_none();
    if !back_end.traits.is_clang || is_plain {
        return Ok(Report::default());
    }
    let scratch = Scratch::new()?;
    let arguments = [line.to_arguments(&[]), vec!["-###".into()]].concat();
    let mut command = back_end.command(arguments, &line.directory, &scratch)?;
    let answer = process::run(command.stdin(Stdio::null()).stderr(Stdio::piped()))?;
    let has = |row: &[u8], words: &str| memmem::find(row, words.as_bytes()).is_some();
    // The commands that it would run are indented.
    let rows = answer.stderr.split_inclusive(|&byte| byte == b'\n').filter(|row| !row.starts_with(b" "));
    let is_complaint = |row: &&[u8]| has(row, "unused-command-line-argument]") || has(row, "argument unused during");
    let stderr: Vec<u8> = rows.filter(is_complaint).flatten().copied().collect();
    Ok(Finished { status: i32::from(has(&stderr, "error: ")), stdout: Vec::new(), stderr }.into())
}
