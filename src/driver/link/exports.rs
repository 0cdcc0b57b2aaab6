//! Keeps the runtime's state visible to the dynamic linker, which then gives a program and all its
//! libraries the same copy.

use crate::driver::command_line::{CommandLine, Flag, Item};
use crate::driver::flags::Role;
use crate::driver::process::Scratch;
use crate::runtime::{SHARED_SYMBOLS, VERSION_MARK};
use anyhow::Result;
use memchr::memmem;
use object::{Object, ObjectSection, ObjectSymbol, ObjectSymbolTable, RelocationTarget};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

const HUB: &str = SHARED_SYMBOLS[0];

/// Adds the flags that export the state, and swaps a version script for one that lets it through.
pub fn request(line: &mut CommandLine, files: &[PathBuf], scratch: &Scratch) -> Result<()> {
    let mut additions: Vec<OsString> =
        SHARED_SYMBOLS.iter().map(|name| format!("--export-dynamic-symbol={name}").into()).collect();
    let script = super::linker_option(line, "version-script")
        .and_then(|path| Some((fs::read(line.directory.join(&path)).ok()?, path)));
    // Some linkers reject a script that names a symbol which no input defines.
    if let Some((text, path)) = script.filter(|_| super::runtime::has_tracked_code(files)) {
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
    line.items.extend(additions.into_iter().map(super::to_linker));
    Ok(())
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

/// A warning, if the finished output holds tracked code but keeps the runtime's state to itself. The file tells,
/// since linkers differ, and take options from scripts and wrappers too.
pub fn check(line: &CommandLine, is_guest: bool) -> Option<String> {
    let output = super::output(line);
    let path = Some(line.directory.join(&output)).filter(|it| it.is_file())?;
    let bytes = super::map(&path)?;
    let file = object::File::parse(&*bytes).ok()?;
    let symbols = file.dynamic_symbol_table()?;
    let is_exported = |name: &&str| symbols.symbols().any(|symbol| symbol.name() == Ok(name));
    let is_hub = |target| match target {
        RelocationTarget::Symbol(index) => symbols.symbol_by_index(index).is_ok_and(|it| it.name() == Ok(HUB)),
        _ => false,
    };
    let is_tracked = || memmem::find(&bytes, VERSION_MARK.as_bytes()).is_some();
    let remedy = if !SHARED_SYMBOLS.iter().all(is_exported) {
        let defines_state = file.symbols().any(|it| it.name() == Ok(HUB) && !it.is_undefined());
        (defines_state || (file.symbol_table().is_none() && is_tracked() && !is_exported(&HUB))).then_some(())?;
        format!("remove --exclude-libs, or export {}", SHARED_SYMBOLS.join(" and "))
    } else {
        let is_looked_up = || file.dynamic_relocations().is_some_and(|mut all| all.any(|(_, it)| is_hub(it.target())));
        // A guest finds the runtime by itself.
        (line.has("-shared") && !is_guest && (!is_looked_up() || is_symbolic(&file))).then_some(())?;
        "use -Bsymbolic-functions in place of -Bsymbolic, or link with bfd or lld".to_owned()
    };
    Some(format!(
        "the link hides the hcpp runtime in {}, so constructs and writes may not see each other across its boundary; \
         {remedy}",
        output.display()
    ))
}

/// Whether the loader is told to look in the library itself first.
fn is_symbolic(file: &object::File) -> bool {
    const DT_SYMBOLIC: u64 = 16;
    const DT_FLAGS: u64 = 30;
    const DF_SYMBOLIC: u64 = 2;
    let entries = file.section_by_name(".dynamic").and_then(|it| it.data().ok()).unwrap_or_default();
    let width = if file.is_64() { 8 } else { 4 };
    let number = |bytes: &[u8]| {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if file.is_little_endian() { bytes.iter().rev().fold(0, append) } else { bytes.iter().fold(0, append) }
    };
    entries.chunks_exact(2 * width).any(|entry| match number(&entry[..width]) {
        DT_FLAGS => number(&entry[width..]) & DF_SYMBOLIC != 0,
        tag => tag == DT_SYMBOLIC,
    })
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
