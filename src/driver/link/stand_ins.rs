//! Takes the names of temporary files out of what the linker writes. A build tool that found one
//! among the dependencies would link again every time.

use crate::driver::cache;
use crate::driver::command_line::CommandLine;
use anyhow::Result;
use memchr::memmem;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// Pairs of a temporary file and the lasting one that it comes from.
#[derive(Default)]
pub struct StandIns(pub Vec<(PathBuf, PathBuf)>);

impl StandIns {
    pub fn restore_names(&self, text: &mut Vec<u8>) {
        for (temporary, lasting) in &self.0 {
            let temporary = temporary.as_os_str().as_bytes();
            let starts: Vec<usize> = memmem::find_iter(text, temporary).collect();
            for start in starts.into_iter().rev() {
                text.splice(start..start + temporary.len(), lasting.as_os_str().as_bytes().iter().copied());
            }
        }
    }

    pub fn restore_depfile(&self, line: &CommandLine) -> Result<()> {
        let path = super::linker_option(line, "dependency-file").map(|path| line.directory.join(path));
        let Some(path) = path.filter(|path| !self.0.is_empty() && path.is_file()) else {
            return Ok(());
        };
        let mut text = fs::read(&path)?;
        self.restore_names(&mut text);
        cache::write_atomically(&path, &text)
    }
}
