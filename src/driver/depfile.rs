//! Adds the watch set to the make rules that the back end writes.

use super::command_line::{CommandLine, Input, Watches};
use anyhow::{Context, Result};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Where `-MD` and its kin put the rules of `input`.
pub fn path_of(line: &CommandLine, input: &Input) -> Option<PathBuf> {
    let passed = line.flags().rev().find_map(|flag| {
        let word = flag.words[0].as_bytes();
        let list = word.strip_prefix(b"-Wp,-MD,").or_else(|| word.strip_prefix(b"-Wp,-MMD,"))?;
        Some(PathBuf::from(std::ffi::OsStr::from_bytes(list.split(|&byte| byte == b',').next()?)))
    });
    let usual = || line.output.as_ref().map_or_else(|| input.named(".d"), |it| it.with_extension("d"));
    let named = || line.values_of("-MF").next_back().map_or_else(usual, PathBuf::from);
    passed.or_else(|| (line.has("-MD") || line.has("-MMD")).then(named))
}

fn quoted(path: &Path) -> Vec<u8> {
    let escape = |&byte: &u8| match byte {
        b' ' | b'\t' | b'#' => vec![b'\\', byte],
        b'$' => vec![byte, byte],
        _ => vec![byte],
    };
    path.as_os_str().as_bytes().iter().flat_map(escape).collect()
}

/// Adds the set to each rule that has prerequisites. The others are the empty ones of `-MP`.
pub fn with_watch_set(rules: &[u8], line: &CommandLine) -> Vec<u8> {
    let Watches::Against(set) = &line.watches else { return rules.to_vec() };
    let (set, mut text) = (quoted(set), Vec::new());
    for row in rules.split_inclusive(|&byte| byte == b'\n') {
        let words = row.trim_ascii_end();
        let ends_rule = words.last().is_some_and(|last| !b"\\:".contains(last));
        text.extend(if ends_rule { [words, b" \\\n ", &set, b"\n"].concat() } else { row.to_vec() });
    }
    if line.has("-MP") {
        text.extend([&set[..], b":\n"].concat());
    }
    text
}

pub fn add_watch_set(path: &Path, line: &CommandLine) -> Result<()> {
    let path = line.directory.join(path);
    if !matches!(line.watches, Watches::Against(_)) || !path.is_file() {
        return Ok(());
    }
    let rewrite = || fs::write(&path, with_watch_set(&fs::read(&path)?, line));
    rewrite().with_context(|| format!("cannot write {}", path.display()))
}
