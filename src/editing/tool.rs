//! Finds the real tool behind a wrapper.

use anyhow::{Context, Result};
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tool {
    pub name: &'static str,
    /// The Debian package that has it.
    package: &'static str,
}

impl Tool {
    pub const FORMAT: Self = Self { name: "clang-format", package: "clang-format" };
    pub const CLANGD: Self = Self { name: "clangd", package: "clangd" };
    pub const TIDY: Self = Self { name: "clang-tidy", package: "clang-tidy" };
    pub const APPLY: Self = Self { name: "clang-apply-replacements", package: "clang-tools" };
    /// Each has a link called `hcpp-NAME`.
    pub const WRAPPED: [Self; 3] = [Self::FORMAT, Self::CLANGD, Self::TIDY];

    /// The one that its variable names, or the one of its plain name, or else the newest `NAME-19` or the like.
    pub fn find(self) -> Result<PathBuf> {
        let Self { name, package } = self;
        let variable = format!("HCPP_{}", name.to_uppercase().replace('-', "_"));
        let ourselves = env::current_exe().and_then(fs::canonicalize)?;
        let named = |name: &OsString| {
            let mut found = which::which_all(name).into_iter().flatten();
            found.find(|path| fs::canonicalize(path).is_ok_and(|real| real != ourselves))
        };
        if let Some(chosen) = env::var_os(&variable).filter(|it| !it.is_empty()) {
            return named(&chosen).with_context(|| {
                format!("cannot find '{}', which {variable} names; install it, or unset that", chosen.display())
            });
        }
        let version_of = |file: OsString| file.to_str()?.strip_prefix(name)?.strip_prefix('-')?.parse::<u32>().ok();
        let newest = || {
            let path = env::var_os("PATH")?;
            let files = env::split_paths(&path).flat_map(fs::read_dir).flatten().flatten();
            named(&format!("{name}-{}", files.filter_map(|file| version_of(file.file_name())).max()?).into())
        };
        named(&name.into()).or_else(newest).with_context(|| {
            format!("cannot find {name}; install it (on Debian: apt install {package}-19), or name one in {variable}")
        })
    }

    /// Becomes the real tool, where there is nothing for a wrapper to do.
    pub fn take_over(self, arguments: &[OsString]) -> Result<i32> {
        let path = self.find()?;
        Err(Command::new(&path).args(arguments).exec()).with_context(|| format!("cannot run {}", path.display()))
    }
}

/// An option of an LLVM tool, which may start with one dash or two: its name, and a value that is attached.
pub fn option(word: &OsString) -> Option<(&str, Option<&str>)> {
    let text = word.to_str()?.strip_prefix('-').filter(|it| !it.is_empty())?;
    let text = text.strip_prefix('-').unwrap_or(text);
    Some(text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))))
}

/// Whether such an option's value turns it on.
pub fn is_on(value: Option<&str>) -> bool {
    !matches!(value, Some("0" | "false" | "False" | "FALSE"))
}

/// Whether the tool only answers a question.
pub fn is_query(word: &OsString) -> bool {
    let questions = ["version", "h", "dump-config", "list-ignored", "list-checks", "explain-config", "verify-config"];
    option(word).is_some_and(|(name, _)| name.starts_with("help") || questions.contains(&name))
}
