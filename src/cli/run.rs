//! `hcpp run`.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::Stage;
use crate::driver::process::Scratch;
use crate::driver::{cache, wrapper};
use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

const PROGRAM_LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

/// Returns only if the build fails. Otherwise the program takes over this process, so that signals
/// and the exit status are its own. That leaves nobody to delete it, so it lives in the cache.
pub fn run(arguments: &[OsString]) -> Result<i32> {
    let mut parts = arguments.splitn(2, |word| word == "--");
    let mut line = super::command_line(parts.next().unwrap_or_default())?;
    ensure!(
        line.stage == Stage::Link && line.output.is_none(),
        "'hcpp run' keeps no output; for -o, -c and the like, use 'hcpp c++'"
    );
    let name = line.inputs().next().context("no file to run")?.named("");
    let back_end = BackEnd::find(line.back_end.as_deref())?;
    let programs = back_end.cache.root.join("programs");
    remove_old(&programs);
    let folder = programs.join(cache::digest([format!("{} {line:?}", back_end.identity)]));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;

    let scratch = Scratch::inside(&folder)?;
    let draft = scratch.path().join(&name);
    line.output = Some(draft.clone());
    let status = wrapper::run(&back_end, &line)?;
    if status != 0 {
        return Ok(status);
    }
    let program = folder.join(name);
    fs::rename(draft, &program).context("the files make no program")?;
    drop(scratch);
    let error = Command::new(&program).args(parts.next().unwrap_or_default()).exec();
    Err(error).with_context(|| format!("cannot run {}", program.display()))
}

fn remove_old(programs: &Path) {
    for entry in fs::read_dir(programs).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
        if age > Some(PROGRAM_LIFETIME) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
