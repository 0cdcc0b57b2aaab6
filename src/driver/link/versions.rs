//! Refuses to link files that were made for another version of the runtime. The linker would
//! notice only some, and say only that a symbol is defined twice.

use crate::runtime::{VERSION, VERSION_MARK};
use anyhow::{Result, bail};
use memchr::memmem;
use std::path::PathBuf;

pub fn check(files: &[PathBuf]) -> Result<()> {
    for file in files {
        if let Some(other) = super::map(file).as_deref().and_then(other_version) {
            bail!(
                "{} was compiled for hcpp runtime {other}, and this hcpp has runtime {VERSION}; rebuild it",
                file.display()
            );
        }
    }
    Ok(())
}

fn other_version(bytes: &[u8]) -> Option<&str> {
    memmem::find_iter(bytes, VERSION_MARK)
        .filter_map(|start| bytes[start + VERSION_MARK.len()..].get(..VERSION.len()))
        .filter(|version| version.iter().all(u8::is_ascii_hexdigit))
        .filter_map(|version| str::from_utf8(version).ok())
        .find(|&version| version != VERSION)
}
