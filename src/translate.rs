//! The translator's one entry: preprocessed hybrid C++ in, standard C++ out.

use crate::diagnostic::Diagnostic;
use crate::outline::Outline;
use anyhow::Result;
use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The compile flags, with response files expanded and the `-std=` in force, given or not.
    pub flags: Vec<String>,
    /// The back end is clang++ rather than g++.
    pub clang_back_end: bool,
    /// What relative paths in line markers and in `foreign_paths` start from.
    pub directory: PathBuf,
    /// Files and folders to treat as foreign code.
    pub foreign_paths: Vec<PathBuf>,
    /// Keep every barrier: no escape analysis, no loop hoisting.
    pub keep_barriers: bool,
    /// Emit for a reader: system headers and the runtime fold back to `#include` lines.
    pub readable: bool,
}

#[derive(Debug, Default)]
pub struct Translation {
    /// Preprocessed standard C++. `None` if the file needs no edit, or `diagnostics` has an error.
    pub code: Option<Vec<u8>>,
    /// Whether the original is beyond the back end alone.
    pub has_constructs: bool,
    /// Errors and warnings about constructs.
    pub diagnostics: Vec<Diagnostic>,
    /// What libclang rejected in the user's plain C++. Either the code is wrong, and the back end
    /// rejects it too, or writes near these places are untracked.
    pub unparsed: Vec<Diagnostic>,
    /// The original may draw a warning that `code` does not.
    pub may_warn: bool,
    pub outline: Outline,
}

/// Fails only if libclang is missing or gives up. Safe to call from several threads.
pub fn translate(_preprocessed: &[u8], _options: &Options) -> Result<Translation> {
    Ok(Translation::default())
}
