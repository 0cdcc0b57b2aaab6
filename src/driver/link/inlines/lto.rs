//! Objects for link-time optimization. Their functions can be listed, but not read or promoted.

use super::parts::{Barriers, Contents, Function, Part};
use crate::driver::backend::BackEnd;
use crate::driver::process::{self, Scratch};
use crate::runtime::VERSION_MARK;
use anyhow::Result;
use memchr::memmem;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::process::Command;

const UNEDITED_MARK: &str = "hcpp_needs_no_barriers";

/// Flags that keep the object of a tracked file without barriers from passing for untracked.
pub fn mark_for_unedited_file(back_end: &BackEnd) -> Result<[OsString; 2]> {
    let text = format!(
        "#pragma GCC system_header\n\
         extern \"C\" __attribute__((weak, used, visibility(\"hidden\"))) const char {UNEDITED_MARK} = 0;\n"
    );
    Ok(["-include".into(), back_end.cache.file_with("hcpp-unedited.h", text.as_bytes())?.into()])
}

pub fn is_bitcode(bytes: &[u8]) -> bool {
    bytes.starts_with(b"BC\xc0\xde")
}

/// Without the functions, which are seldom needed.
pub fn contents(bytes: &[u8]) -> Contents<'static> {
    let is_tracked = [VERSION_MARK, UNEDITED_MARK].iter().any(|mark| memmem::find(bytes, mark.as_bytes()).is_some());
    Contents { is_tracked, is_lto: true, ..Contents::default() }
}

/// Fills in the functions, if tracked and untracked C++ meet. Returns a warning if it cannot.
pub fn list_functions(back_end: &BackEnd, parts: &mut [Part], scratch: &Scratch) -> Result<Option<String>> {
    let may_have_copies = |part: &Part| match part.contents.is_lto {
        true => memmem::find(part.bytes, b"_Z").is_some(),
        false => part.contents.functions.iter().any(|it| it.is_inline && !it.is_standard()),
    };
    if !parts.iter().any(|part| part.contents.is_lto)
        || !parts.iter().any(|part| !part.contents.is_tracked && !part.is_from_system() && may_have_copies(part))
    {
        return Ok(None);
    }
    let listed: Vec<usize> =
        (0..parts.len()).filter(|&index| parts[index].contents.is_lto && may_have_copies(&parts[index])).collect();
    if listed.is_empty() {
        return Ok(None);
    }
    // Named by their indices, which then begin the rows of the answer.
    let mut arguments = ["-A", "-P", "-g"].map(OsString::from).to_vec();
    for &index in &listed {
        scratch.write(format!("{index}.lto"), parts[index].bytes)?;
        arguments.push(format!("{index}.lto").into());
    }
    let mut command = lister(back_end);
    command.args(scratch.shorten(arguments)?).current_dir(scratch.path());
    let answer = process::output_of(&mut command).unwrap_or_default();
    let mut unread: BTreeSet<usize> = listed.into_iter().collect();
    for (index, name, kind) in String::from_utf8_lossy(&answer).lines().filter_map(read_row) {
        // Without its plug-in, `nm` sees only this symbol of g++, and none of clang++.
        let Some(part) = parts.get_mut(index).filter(|_| name != "__gnu_lto_slim") else {
            continue;
        };
        unread.remove(&index);
        if matches!(kind, "W" | "T") {
            let is_inline = kind == "W";
            let may_have_barriers = part.contents.is_tracked && is_inline && is_function(name);
            let barriers = if may_have_barriers { Barriers::Unknown } else { Barriers::None };
            let name = name.as_bytes().to_vec().into();
            part.contents.functions.push(Function { name, is_inline, is_exported: true, barriers, promotion: None });
        }
    }
    Ok(unread.first().map(|&index| {
        format!(
            "inline functions may lose their barriers: this link has files compiled without hcpp, and {} cannot \
             read the LTO object {}; compile all C++ with hcpp-c++, or without -flto",
            command.get_program().display(),
            parts[index].path.display()
        )
    }))
}

/// The index of a part, and the name and kind of a symbol.
fn read_row(row: &str) -> Option<(usize, &str, &str)> {
    let mut words = row.split(' ');
    Some((words.next()?.strip_suffix(".lto:")?.parse().ok()?, words.next()?, words.next()?))
}

/// `nm` gives weak variables the same letter. Only a function's name ends in its parameters.
fn is_function(name: &str) -> bool {
    let shown = super::warnings::demangle(name.as_bytes());
    let is_table = ["_ZTV", "_ZTT", "_ZTI", "_ZTS", "_ZTC", "_ZG"].iter().any(|start| name.starts_with(start));
    let is_undeciphered = shown.starts_with("_Z");
    !is_table && (is_undeciphered || shown.rsplit_once(')').is_some_and(|(_, rest)| !rest.contains([':', '>'])))
}

/// `nm` alone may pick the plug-in of an older LLVM, which cannot read this bitcode.
fn lister(back_end: &BackEnd) -> Command {
    let compiler = back_end.path.canonicalize().ok().filter(|_| back_end.traits.is_clang);
    let companion = |name: &str| Some(compiler.as_ref()?.with_file_name(name)).filter(|path| path.is_file());
    if let Some(program) = companion("llvm-nm") {
        return Command::new(program);
    }
    let mut command = Command::new("nm");
    if let Some(plug_in) = companion("../lib/LLVMgold.so") {
        command.arg("--plugin").arg(plug_in);
    }
    command
}
