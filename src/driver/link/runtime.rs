//! Gives a link the runtime, at the place where the linker can use it.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Input, Item};
use crate::driver::runtime_library;
use crate::runtime::{SHARED_SYMBOLS, SIGNS_OF_NEED};
use anyhow::Result;
use memchr::memmem;
use std::path::{Path, PathBuf};

/// What the back end adds to a link by itself, unless it is told not to.
const SYSTEM_LIBRARIES: &str = "stdc++ supc++ c++ c++abi unwind m c gcc gcc_s gcc_eh pthread dl rt atomic";

/// Returns what belongs at the end of the command.
pub fn add(back_end: &BackEnd, line: &mut CommandLine) -> Result<Vec<Input>> {
    let archive = Input { path: runtime_library::archive(back_end, line)?, language: None };
    let Some(place) = start_of_system_libraries(line) else { return Ok(vec![archive]) };
    line.items.insert(place, Item::Input(archive));
    Ok(Vec::new())
}

/// Of those that end a command which names them itself, as libtool's do.
fn start_of_system_libraries(line: &CommandLine) -> Option<usize> {
    ["-nostdlib", "-nodefaultlibs", "-nostdlib++", "-nolibc"].iter().find(|it| line.has(it))?;
    let is_system = |name: &str| SYSTEM_LIBRARIES.split(' ').any(|it| it == name) || name.starts_with("clang_rt");
    let mut start = None;
    for (place, item) in line.items.iter().enumerate().rev() {
        let name = match item {
            Item::Input(input) if is_start_file(&input.path) => continue,
            Item::Input(input) => input.path.file_name().unwrap_or_default(),
            Item::Flag(flag) => match flag.value_of("-l") {
                Some(name) => name,
                None => continue,
            },
        };
        let name = name.to_string_lossy();
        let name = name.trim_start_matches(':').split('.').next().unwrap_or_default();
        if !is_system(name.strip_prefix("lib").unwrap_or(name)) {
            break;
        }
        start = Some(place);
    }
    start
}

fn is_start_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    ["crti.", "crtn.", "crtbegin", "crtend", "clang_rt.crt"].iter().any(|it| name.starts_with(it))
}

/// Whether `files`, the inputs of a link, hold this text outside any shared library.
fn mention(files: &[PathBuf], names: &[&str]) -> bool {
    let is_shared_library = |file: &Path| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.ends_with(".so") || name.contains(".so.")
    };
    let mut contents = files.iter().filter(|file| !is_shared_library(file)).filter_map(|file| super::map(file));
    contents.any(|bytes| names.iter().any(|name| memmem::find(&bytes, name.as_bytes()).is_some()))
}

pub fn has_tracked_code(files: &[PathBuf]) -> bool {
    mention(files, &SHARED_SYMBOLS[..1])
}

/// A shared library with tracked code gets the runtime, or else becomes a guest. Returns whether it is one.
pub fn add_guest(back_end: &BackEnd, line: &mut CommandLine, files: &[PathBuf]) -> Result<bool> {
    if !line.has("-shared") || !has_tracked_code(files) {
        return Ok(false);
    }
    if mention(files, &SIGNS_OF_NEED) {
        line.items.insert(0, super::to_linker(format!("--undefined={}", SIGNS_OF_NEED[2]).into()));
        return Ok(false);
    }
    // The linker keeps the first definition of the hub.
    let guest = Input { path: runtime_library::guest(back_end, line)?, language: None };
    let is_start = |item: &Item| matches!(item, Item::Input(input) if is_start_file(&input.path));
    let is_other_input = |item: &Item| matches!(item, Item::Input(_)) && !is_start(item);
    let first = line.items.iter().position(is_other_input).unwrap_or(0);
    let place = line.items[..first].iter().rposition(is_start).map_or(0, |place| place + 1);
    line.items.insert(place, Item::Input(guest));
    Ok(true)
}
