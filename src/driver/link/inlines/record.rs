//! A note in a shared library that lists its inline functions with barriers. A later link could not
//! tell otherwise, since the relocations are gone.

use super::parts::{Barriers, Loading, Part};
use crate::driver::backend::BackEnd;
use crate::driver::command_line::CommandLine;
use crate::driver::process::{self, Scratch};
use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub const SECTION: &str = ".note.hcpp.barriers";

/// Digests of the functions' names.
pub struct Record(BTreeSet<u64>);

fn digest(name: &[u8]) -> u64 {
    Sha256::digest(name).iter().take(size_of::<u64>()).fold(0, |digest, &byte| digest << 8 | u64::from(byte))
}

impl Record {
    pub fn read(note: &[u8]) -> Self {
        Self(note.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)).collect())
    }

    pub fn has(&self, name: &[u8]) -> bool {
        self.0.contains(&digest(name))
    }
}

/// An object with the note for a library made of `parts`, unless they are untracked or unreadable.
pub fn compile(back_end: &BackEnd, line: &CommandLine, parts: &[Part], scratch: &Scratch) -> Result<Option<PathBuf>> {
    let own = parts.iter().filter(|part| part.loading != Loading::Never).map(|part| &part.contents);
    let own = own.filter(|contents| contents.is_tracked && !contents.is_shared);
    if own.clone().next().is_none() || own.clone().any(|contents| contents.is_lto) {
        return Ok(None);
    }
    let functions = own.flat_map(|contents| &contents.functions);
    let listed = functions.filter(|function| function.is_exported && function.barriers == Barriers::Certain);
    let digests: BTreeSet<u64> = listed.map(|function| digest(&function.name)).collect();
    let size = digests.len() * size_of::<u64>();
    let entries: String = digests.iter().map(|digest| format!(".quad {digest:#x}\n")).collect();
    // As C++, it gets the stack and control-flow notes that the linker wants of every object.
    let text = format!(
        "# 1 \"hcpp-barriers\"\n__asm__(R\"(.pushsection {SECTION},\"\",%note\n\
         .balign 4\n.long 5, {size}, 1\n.asciz \"hcpp\"\n.balign 4\n{entries}.popsection)\");\n"
    );
    let source = scratch.write("hcpp-barriers.ii", text.as_bytes())?;
    let object = source.with_extension("o");
    let own_flags = ["-w", "-std=c++17", "-fPIC", "-c", "-o"].map(Into::into);
    let arguments = line.target_flags().chain(own_flags).chain([object.clone().into(), source.into()]);
    process::output_of(&mut back_end.command(arguments.collect(), &line.directory, scratch)?)
        .context("cannot record which functions have barriers")?;
    Ok(Some(object))
}
