//! Keeps the runtime's state visible to the dynamic linker, which then gives a program and all its
//! libraries the same copy.

use crate::driver::command_line::{CommandLine, Flag, Item};
use crate::driver::flags::Role;
use crate::driver::process::Scratch;
use crate::runtime::{SHARED_SYMBOLS, VERSION_MARK};
use anyhow::Result;
use memchr::memmem;
use object::{Object, ObjectSymbol};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

/// Adds the flags that export the state, and swaps a version script for one that lets it through.
pub fn request(line: &mut CommandLine, scratch: &Scratch) -> Result<()> {
    let mut additions: Vec<OsString> =
        SHARED_SYMBOLS.iter().map(|name| format!("--export-dynamic-symbol={name}").into()).collect();
    let script = super::linker_option(line, "version-script")
        .and_then(|path| Some((fs::read(line.directory.join(&path)).ok()?, path)));
    if let Some((text, path)) = script.filter(|_| is_tracked(line)) {
        let names: String = SHARED_SYMBOLS.iter().map(|name| format!(" {name};")).collect();
        match widen_anonymous(&text, &names) {
            Some(text) => replace_path(line, &path, scratch.write("exports.map", &text)?.as_os_str()),
            // A node of our own has the same name in every library, as the user's nodes have not.
            None => {
                let node = scratch.write("exports.map", format!("HCPP {{ global:{names} }};\n").as_bytes())?;
                additions.extend(["--version-script".into(), node.into()]);
            }
        }
    }
    line.items.extend(
        additions.into_iter().map(|word| Item::Flag(Flag { role: Role::Linker, words: vec!["-Xlinker".into(), word] })),
    );
    Ok(())
}

/// Some linkers reject a script that names a symbol which no input defines.
fn is_tracked(line: &CommandLine) -> bool {
    super::input_files(line)
        .iter()
        .filter(|file| !is_shared_library(file))
        .filter_map(|file| super::map(file))
        .any(|bytes| memmem::find(&bytes, SHARED_SYMBOLS[0].as_bytes()).is_some())
}

fn is_shared_library(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with(".so") || name.contains(".so.")
}

fn replace_path(line: &mut CommandLine, old: &OsStr, new: &OsStr) {
    let replace = |part: &[u8]| match part.strip_suffix(old.as_bytes()) {
        Some(start) if start.is_empty() || start.ends_with(b"version-script=") => [start, new.as_bytes()].concat(),
        _ => part.to_vec(),
    };
    for item in &mut line.items {
        let Item::Flag(Flag { role: Role::Linker, words }) = item else {
            continue;
        };
        for word in words {
            let parts: Vec<Vec<u8>> = word.as_bytes().split(|&byte| byte == b',').map(replace).collect();
            *word = OsString::from_vec(parts.join(&b','));
        }
    }
}

/// Adds `names` to a script whose one node has no name. Such a script allows no second node.
fn widen_anonymous(script: &[u8], names: &str) -> Option<Vec<u8>> {
    let body = skip_comments(skip_comments(script).strip_prefix(b"{")?);
    let globals = body.strip_prefix(b"global").and_then(|rest| skip_comments(rest).strip_prefix(b":"));
    Some([b"{ global:", names.as_bytes(), b"\n", globals.unwrap_or(body)].concat())
}

fn skip_comments(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii_start();
        let end: &[u8] = match text {
            [b'#', ..] => b"\n",
            [b'/', b'*', ..] => b"*/",
            _ => return text,
        };
        text = memmem::find(text, end).map_or(&[], |found| &text[found + end.len()..]);
    }
}

/// Whether the finished output holds tracked code, but keeps the runtime's state to itself.
pub fn are_hidden(line: &CommandLine) -> bool {
    let can_hide = super::linker_words(line).any(|word| {
        let word = word.to_string_lossy();
        word.contains("-exclude-libs") || word.contains("-version-script")
    });
    let Some(bytes) = can_hide.then(|| super::map(&line.directory.join(super::output(line)))).flatten() else {
        return false;
    };
    let Ok(file) = object::File::parse(&*bytes) else {
        return false;
    };
    let is_exported = |name: &&str| file.dynamic_symbols().any(|symbol| symbol.name() == Ok(name));
    memmem::find(&bytes, VERSION_MARK.as_bytes()).is_some() && !SHARED_SYMBOLS.iter().all(is_exported)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn widened(script: &str) -> Option<String> {
        widen_anonymous(script.as_bytes(), " x;").map(|text| String::from_utf8(text).unwrap())
    }

    #[test]
    fn an_anonymous_node_gains_the_names() {
        assert_eq!(widened("# {\n/* a */ { global : f; local: *; };").unwrap(), "{ global: x;\n f; local: *; };");
        assert_eq!(widened("{ local: *; };").unwrap(), "{ global: x;\nlocal: *; };");
        assert_eq!(widened("{ globals; };").unwrap(), "{ global: x;\nglobals; };");
    }

    #[test]
    fn a_named_node_is_left_alone() {
        assert_eq!(widened("V1 { global: f; };"), None);
        assert_eq!(widened("/* open"), None);
    }
}
