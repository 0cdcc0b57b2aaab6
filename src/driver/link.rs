//! Links with the runtime.

use super::backend::BackEnd;
use super::command_line::{CommandLine, Input};
use super::process::{self, Scratch};
use super::runtime_library;
use crate::runtime;
use anyhow::Result;

/// Runs `line`, whose C++ inputs are objects by now. Returns the exit status.
pub fn link(back_end: &BackEnd, line: &CommandLine) -> Result<i32> {
    let scratch = Scratch::new()?;
    let mut arguments = line.to_arguments(&[Input {
        path: runtime_library::archive(back_end, line)?,
        language: None,
    }]);
    arguments.extend(
        runtime::SHARED_SYMBOLS
            .iter()
            .map(|it| format!("-Wl,--export-dynamic-symbol={it}").into()),
    );
    if back_end.traits.is_clang {
        arguments.push("-Qunused-arguments".into());
    }
    Ok(process::run(&mut back_end.command(arguments, &line.directory, &scratch)?)?.status)
}
