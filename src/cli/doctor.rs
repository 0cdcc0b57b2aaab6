//! `hcpp doctor`.

use crate::driver::backend::{self, BackEnd};
use crate::driver::command_line::CommandLine;
use crate::driver::process::{self, Scratch};
use crate::driver::worker::Worker;
use crate::driver::wrapper;
use crate::runtime;
use anyhow::{Result, ensure};
use std::env;
use std::ffi::OsString;
use std::process::Command;

/// Exits with 0 only if the constraint follows the write.
const PROBE: &str = "int a = 1, b;\nb := a * 2;\nint main() { a = 21; return b != 42; }\n";

/// Goes on after a fault, so that one run names all that is missing.
pub fn doctor() -> Result<i32> {
    let mut is_healthy = true;
    let mut row = |name: &str, finding: Result<String>| {
        is_healthy &= finding.is_ok();
        let text = finding.unwrap_or_else(|error| format!("FAILED: {error:#}"));
        super::print(format!("{name:<9} {text}\n").as_bytes())
    };
    row("hcpp", Ok(format!("{} ({})", env::current_exe()?.display(), env!("CARGO_PKG_VERSION"))))?;
    let libclang = Worker::start().and_then(Worker::describe_libclang);
    let has_libclang = libclang.is_ok();
    row("libclang", libclang)?;
    match BackEnd::find(None) {
        Err(error) => row("back end", Err(error))?,
        Ok(back_end) => {
            let traits = &back_end.traits;
            let family = if traits.is_clang { "" } else { "GCC " };
            let about = format!("{family}{}, -std={} by default", traits.version, traits.default_standard);
            row("back end", Ok(format!("{} ({about})", back_end.path.display())))?;
            let launcher = backend::launcher()?;
            if !launcher.is_empty() {
                row("launcher", Ok(launcher.join(" ".as_ref()).display().to_string()))?;
            }
            row(
                "runtime",
                Ok(format!("{} (version {})", back_end.cache.runtime_sources().display(), runtime::VERSION)),
            )?;
            if has_libclang {
                row("probe", probe(&back_end))?;
            }
        }
    }
    Ok(i32::from(!is_healthy))
}

fn probe(back_end: &BackEnd) -> Result<String> {
    let scratch = Scratch::new()?;
    scratch.write("probe.cpp", PROBE.as_bytes())?;
    let arguments = ["-std=c++17", "probe.cpp", "-o", "probe"].map(OsString::from);
    let line = CommandLine::parse(&arguments, scratch.path())?;
    ensure!(wrapper::run(back_end, &line)? == 0, "a program with one constraint does not build");
    let status = process::run(&mut Command::new(scratch.path().join("probe")))?.status;
    ensure!(status == 0, "a program with one constraint builds, but ends with status {status}");
    Ok("a program with one constraint builds and runs".to_owned())
}
