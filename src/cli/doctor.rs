//! `hcpp doctor`.

use crate::driver::backend::{self, BackEnd};
use crate::driver::process::{self, Scratch};
use crate::driver::worker::Worker;
use crate::runtime;
use anyhow::{Result, bail, ensure};
use std::env;
use std::ffi::OsString;
use std::process::{Command, Stdio};

const PROBE: &str = include_str!("probe.hcpp");

/// Goes on after a fault, so that one run names all that is missing.
pub fn doctor(flags: &[OsString]) -> Result<i32> {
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
    match BackEnd::find(super::command_line(flags)?.back_end.as_deref()) {
        Err(error) => row("back end", Err(error))?,
        Ok(back_end) => {
            let traits = &back_end.traits;
            let family = if traits.is_clang { "" } else { "GCC " };
            let about = format!("{family}{}, -std={} by default", traits.version, traits.default_standard);
            row("back end", Ok(format!("{} ({about})", back_end.path.display())))?;
            row("library", standard_library(&back_end, flags))?;
            let launcher = backend::launcher()?;
            if !launcher.is_empty() {
                row("launcher", Ok(launcher.join(" ".as_ref()).display().to_string()))?;
            }
            row(
                "runtime",
                Ok(format!("{} (version {})", back_end.cache.runtime_sources().display(), runtime::VERSION)),
            )?;
            if has_libclang {
                row("probe", probe(&back_end, flags))?;
            }
        }
    }
    Ok(i32::from(!is_healthy))
}

fn standard_library(back_end: &BackEnd, flags: &[OsString]) -> Result<String> {
    let scratch = Scratch::new()?;
    let source = scratch.write("library.cpp", b"#include <cstddef>\n")?;
    let line = super::command_line(&[flags, &[source.into(), "-E".into(), "-dM".into()]].concat())?;
    let macros = process::output_of(&mut back_end.command(line.to_arguments(&[]), &line.directory, &scratch)?)?;
    let macros = String::from_utf8_lossy(&macros);
    let number = |name: &str| macros.lines().find_map(|row| row.strip_prefix(name)?.trim().parse::<u32>().ok());
    Ok(match (number("#define _GLIBCXX_RELEASE"), number("#define _LIBCPP_VERSION")) {
        (Some(release), _) => format!("libstdc++ {release}"),
        (_, Some(version)) => format!("libc++ {}", version / 10_000),
        _ => "neither libstdc++ nor libc++".to_owned(),
    })
}

fn probe(back_end: &BackEnd, flags: &[OsString]) -> Result<String> {
    const VERDICT: &str = "this pair of back end and libclang cannot be tracked";
    let scratch = Scratch::new()?;
    let (source, program) = (scratch.write("probe.cpp", PROBE.as_bytes())?, scratch.path().join("probe"));
    let mut build = Command::new(env::current_exe()?);
    build.arg("c++").args(flags).arg(source).arg("-o").arg(&program).env("HCPP_CXX", &back_end.path);
    let built = process::run(build.stderr(Stdio::piped()))?;
    let said = String::from_utf8_lossy(&built.stderr);
    if built.status != 0 || said.contains("-Whcpp-") {
        let cause = said.lines().find(|row| row.contains("error") || row.contains("-Whcpp-")).unwrap_or(&said);
        bail!("{VERDICT}: {cause}");
    }
    if !back_end.traits.target.starts_with(env::consts::ARCH) || flags.iter().any(is_target) {
        return Ok("a program with constraints on the standard library builds; it is for another target".to_owned());
    }
    let ran = process::run(Command::new(program).stdout(Stdio::piped()))?;
    let missed = String::from_utf8_lossy(&ran.stdout).trim_end().replace('\n', "; ");
    ensure!(missed.is_empty(), "{VERDICT}: constraints missed {missed}");
    ensure!(ran.status == 0, "a program with constraints builds, but ends with status {}", ran.status);
    Ok("a program with constraints on the standard library builds and runs".to_owned())
}

fn is_target(flag: &OsString) -> bool {
    flag.to_string_lossy().trim_start_matches('-').starts_with("target")
}
