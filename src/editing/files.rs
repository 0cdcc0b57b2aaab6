//! The masks of the files that a tool reads, each made once for each version of its file.

use super::commands;
use super::mask::Mask;
use crate::driver::cache;
use crate::driver::command_line::{Input, Kind};
use rustc_hash::FxHashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Files are known by this.
pub fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// A tool also reads its settings and its index, in which `:=` is no construct.
pub fn may_be_cpp(path: &Path) -> bool {
    let Some(suffix) = path.extension().and_then(|it| it.to_str()) else {
        return path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.'));
    };
    ["inc", "inl", "ipp", "tpp", "txx", "icc", "def", "moc"].contains(&suffix)
        || Input::new(path.to_owned(), None).kind() != Kind::Other
}

type Versioned<T> = Mutex<FxHashMap<PathBuf, (String, Option<Arc<T>>)>>;

fn current<T>(known: &Versioned<T>, path: &Path, make: impl FnOnce(Vec<u8>) -> Option<T>) -> Option<Arc<T>> {
    let version = cache::file_identity(path).ok()?;
    if let Some((_, made)) = locked(known).get(path).filter(|it| it.0 == version) {
        return made.clone();
    }
    let made = make(fs::read(path).ok()?).map(Arc::new);
    locked(known).insert(path.to_owned(), (version, made.clone()));
    made
}

/// All paths are real ones.
pub struct Files {
    /// What a tool needs in every compile command.
    pub flags: Vec<String>,
    /// What an editor has open, saved or not.
    pub drafts: Mutex<FxHashMap<PathBuf, Arc<Mask>>>,
    saved: Versioned<Mask>,
    commands: Versioned<Vec<u8>>,
}

impl Files {
    pub fn new() -> anyhow::Result<Self> {
        let (drafts, saved, known_commands) = Default::default();
        Ok(Self { flags: commands::hybrid_flags()?, drafts, saved, commands: known_commands })
    }

    pub fn draft(&self, path: &Path) -> Option<Arc<Mask>> {
        locked(&self.drafts).get(path).cloned()
    }

    /// None if the tool may as well read the file itself.
    pub fn mask(&self, path: &Path) -> Option<Arc<Mask>> {
        let saved = || current(&self.saved, path, |text| Some(Mask::new(path, text)).filter(Mask::is_hybrid));
        let saved = || may_be_cpp(path).then(saved).flatten();
        match self.draft(path) {
            Some(draft) => (draft.is_hybrid() || saved().is_some()).then_some(draft),
            None => saved(),
        }
    }

    /// Those that have been seen.
    pub fn hybrid(&self) -> Vec<Arc<Mask>> {
        let saved: Vec<_> = locked(&self.saved).values().filter_map(|it| it.1.clone()).collect();
        locked(&self.drafts).values().filter(|it| it.is_hybrid()).cloned().chain(saved).collect()
    }

    /// What a tool is to find in this file, if that is not what it holds.
    pub fn shown(&self, path: &Path) -> Option<Vec<u8>> {
        let adapt = match path.file_name()?.to_str() {
            Some(commands::DATABASE) => commands::adapt_database,
            Some(commands::FLAGS_FILE) => commands::adapt_flags_file,
            _ => return self.mask(path).map(|mask| mask.masked.text.clone()),
        };
        current(&self.commands, path, |text| adapt(&text, &self.flags)).map(|text| text.to_vec())
    }
}
