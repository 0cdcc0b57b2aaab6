//! Remembers what each output was made from, so that it need not be made again.

use crate::driver::backend::BackEnd;
use crate::driver::cache;
use crate::driver::command_line::CommandLine;
use anyhow::Result;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub struct Stamp {
    record: PathBuf,
    output: PathBuf,
    /// A digest of the tools, the command and what it reads.
    origin: String,
}

impl Stamp {
    pub fn new(back_end: &BackEnd, line: &CommandLine, output: &Path, contents: &[&[u8]]) -> Result<Self> {
        let output = line.directory.join(output);
        let command = format!("{} {line:?}", back_end.toolchain_identity()?);
        Ok(Self {
            record: back_end.cache.root.join("stamps").join(cache::digest([output.as_os_str().as_bytes()])),
            output,
            origin: cache::digest([command.as_bytes()].iter().chain(contents)),
        })
    }

    /// The output's own identity counts, because another tool may have replaced it.
    fn text(&self) -> Result<String> {
        Ok(format!("{} {}", self.origin, cache::file_identity(&self.output)?))
    }

    pub fn is_current(&self) -> bool {
        self.text().is_ok_and(|text| fs::read_to_string(&self.record).is_ok_and(|old| old == text))
    }

    /// Call once the output is made.
    pub fn save(&self) -> Result<()> {
        cache::write_atomically(&self.record, self.text()?.as_bytes())
    }
}
