//! Stands in for `clang-scan-deps`, which reads a compiler's command without running that compiler, and so
//! knows neither hcpp's flags nor where `<hcpp.h>` is.

use super::backend::BackEnd;
use super::command_line::CommandLine;
use super::process;
use anyhow::{Context, Result, bail};
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

pub const NAME: &str = "clang-scan-deps";

/// `arguments` are the scanner's options, `--`, and a compile command.
pub fn run(arguments: &[OsString], directory: &Path) -> Result<i32> {
    let (options, command) = arguments.split_at(arguments.iter().position(|it| it == "--").unwrap_or(0));
    let [_, compiler, flags @ ..] = command else { bail!("usage: {NAME} [OPTIONS] -- COMPILER FLAGS...") };
    let line = CommandLine::parse(flags, directory)?;
    let named = (!compiler.as_bytes().ends_with(b"hcpp-c++")).then_some(compiler);
    let back_end = BackEnd::find(named.or(line.back_end.as_ref()).map(OsString::as_os_str))?;
    let mut question = Command::new(&back_end.path);
    let answer = process::output_of(question.arg(format!("-print-prog-name={NAME}")))?;
    let scanner = which::which(std::ffi::OsStr::from_bytes(answer.trim_ascii())).ok().with_context(|| {
        format!(
            "cannot find the {NAME} of {}; install it (on Debian: clang-tools), or give CMake \
             -DCMAKE_CXX_SCAN_FOR_MODULES=OFF",
            back_end.path.display()
        )
    })?;
    let mut scan = Command::new(scanner);
    scan.args(options).arg("--").arg(&back_end.path).args(line.to_arguments(&[])).args(back_end.hybrid_flags());
    Ok(process::run(&mut scan)?.status)
}
