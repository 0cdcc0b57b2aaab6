//! Precompiled headers. The translator always reads a header's text, so a precompiled one serves
//! only files that need no edit, and cannot bring untracked code into an object.

use super::backend::BackEnd;
use super::command_line::{CommandLine, Flag, Item};
use anyhow::Result;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const STAND_IN_MARK: &[u8] = b"// hcpp reads this header as text, because it has constructs.\n";

/// What takes the place of a precompiled `header` that the back end cannot read.
pub fn stand_in(header: &Path) -> Vec<u8> {
    [STAND_IN_MARK, b"#include \"", header.as_os_str().as_bytes(), b"\"\n"].concat()
}

fn is_stand_in(path: &Path) -> bool {
    let mut start = [0; STAND_IN_MARK.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == STAND_IN_MARK
}

/// The words that make the preprocessor read as text what `flag` includes. `None` for other flags.
pub fn as_text(flag: &Flag, directory: &Path, back_end: &BackEnd) -> Result<Option<Vec<OsString>>> {
    let header = if let Some(header) = flag.value_of("-include") {
        without_system_pragma(&directory.join(header), back_end)?.unwrap_or(header.into())
    } else if let Some(file) = flag.value_of("-include-pch").filter(|it| is_stand_in(&directory.join(it))) {
        file.into()
    } else {
        return Ok(None);
    };
    Ok(Some(if back_end.traits.is_clang {
        // Past its driver, which would pick up a `.pch` file beside the header.
        vec!["-Xclang".into(), "-include".into(), "-Xclang".into(), header]
    } else {
        vec!["-include".into(), header]
    }))
}

/// CMake's wrapper declares itself a system header, which would make foreign code of all that it
/// includes. This gives a copy that does not.
fn without_system_pragma(header: &Path, back_end: &BackEnd) -> Result<Option<OsString>> {
    let Some((name, text)) = read_cmake_wrapper(header) else {
        return Ok(None);
    };
    let is_pragma = |line: &[u8]| line.starts_with(b"#pragma") && line.trim_ascii_end().ends_with(b"system_header");
    let lines: Vec<&[u8]> =
        text.split(|&byte| byte == b'\n').map(|line| if is_pragma(line) { b"" } else { line }).collect();
    Ok(Some(back_end.cache.file_with(name, &lines.join(&b'\n'))?.into()))
}

/// Makes `line` read CMake's wrapper as text. Outside CMake's own build, its precompiled form may be
/// missing or out of date.
pub fn do_without(line: &mut CommandLine, back_end: &BackEnd) -> Result<()> {
    let mut has_wrapper = false;
    for item in &mut line.items {
        let Item::Flag(flag) = item else { continue };
        let Some(header) = flag.value_of("-include").map(|it| line.directory.join(it)) else {
            continue;
        };
        if let Some((name, text)) = read_cmake_wrapper(&header) {
            flag.words = vec!["-include".into(), back_end.cache.file_with(name, &text)?.into()];
            has_wrapper = true;
        }
    }
    if has_wrapper {
        line.items.retain(|item| !matches!(item, Item::Flag(flag) if flag.words[0] == "-include-pch"));
    }
    Ok(())
}

/// The name and text of `header`, if CMake wrote it for `target_precompile_headers`.
fn read_cmake_wrapper(header: &Path) -> Option<(&OsStr, Vec<u8>)> {
    let name = header.file_name().filter(|name| name.as_bytes().starts_with(b"cmake_pch"))?;
    Some((name, fs::read(header).ok()?))
}
