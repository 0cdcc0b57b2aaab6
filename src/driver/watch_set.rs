//! The watch set as a file: reading it for a compile, and writing it from the rules of a batch.

use super::cache::{self, Cache};
use super::command_line::{CommandLine, Watches};
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::watches::{Damage, Mode, NamedSet, WatchSet, refresh_advice};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// What the translator is to do. The inner error is damage to the set.
pub fn mode(line: &CommandLine) -> Result<Result<Mode, Diagnostic>> {
    let path = match &line.watches {
        Watches::Without => return Ok(Ok(Mode::Without)),
        Watches::Collected => return Ok(Ok(Mode::Collects)),
        Watches::Against(path) => path,
    };
    let text = fs::read(line.directory.join(path)).map_err(|error| {
        anyhow::anyhow!("cannot read the watch set {}: {error}; {}", path.display(), refresh_advice(path))
    })?;
    let damaged = |Damage { line, message }| Diagnostic {
        severity: Severity::Error,
        location: Location { file: path.clone(), line: line as u32, column: 1, width: 1 },
        message: format!("{message}; to make it again, {}", refresh_advice(path)),
        notes: Vec::new(),
    };
    Ok(WatchSet::parse(&text).map(|set| Mode::Against(NamedSet { path: path.clone(), set })).map_err(damaged))
}

/// For a set that an earlier release wrote.
pub fn note_on_format(mode: &Mode) -> Option<Diagnostic> {
    let Mode::Against(NamedSet { path, set }) = mode else { return None };
    set.is_format_1().then(|| Diagnostic {
        severity: Severity::Note,
        location: Location { file: path.clone(), line: 1, column: 1, width: 0 },
        message: format!(
            "this watch set has format 1, so every barrier stays; to refresh it, {}",
            refresh_advice(path)
        ),
        notes: Vec::new(),
    })
}

/// Changes whenever the set that `line` compiles against does. A compile will report one that cannot be read.
pub fn identity(line: &CommandLine) -> String {
    match mode(line) {
        Ok(Ok(Mode::Without | Mode::Collects)) => String::new(),
        Ok(Ok(Mode::Against(named))) => format!("{:x}", named.set.digest()),
        Ok(Err(_)) | Err(_) => "unreadable".to_owned(),
    }
}

fn place_in(cache: &Cache, digest: u64) -> PathBuf {
    cache.root.join("watches").join(format!("{digest:016x}"))
}

/// Keeps a copy for a link that is not told of the set.
pub fn remember(cache: &Cache, set: &WatchSet) -> Result<()> {
    let path = place_in(cache, set.digest());
    if path.exists() { Ok(()) } else { cache::write_atomically(&path, set.text().as_bytes()) }
}

/// The set that has this digest: the one that `line` names, or one that a compile has met.
pub fn recall(cache: &Cache, line: &CommandLine, digest: u64) -> Option<WatchSet> {
    let named = if let Watches::Against(path) = &line.watches { Some(line.directory.join(path)) } else { None };
    let paths = named.into_iter().chain([place_in(cache, digest)]);
    paths.filter_map(|path| WatchSet::parse(&fs::read(path).ok()?).ok()).find(|set| set.digest() == digest)
}

/// Leaves a file alone that has this set, so that nothing is rebuilt and its comments stay. True if it wrote.
pub fn write(path: &Path, set: &WatchSet) -> Result<bool> {
    let is_special = fs::metadata(path).is_ok_and(|it| !it.is_file());
    if is_special {
        fs::write(path, set.text()).with_context(|| format!("cannot write {}", path.display()))?;
        return Ok(true);
    }
    let old = fs::read(path).unwrap_or_default();
    if WatchSet::parse(&old).is_ok_and(|old| old == *set) {
        return Ok(false);
    }
    // A link stays one.
    cache::write_atomically(&fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()), set.text().as_bytes())?;
    Ok(true)
}
