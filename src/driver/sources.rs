//! The files that one run of the preprocessor has read, by which hcpp knows without another that the text is the same.

use super::command_line::CommandLine;
use super::depfile;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// When a file last changed in any way, by the file system's own clock. No tool can set it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment(i64, i64);

impl Moment {
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(|it: Metadata| Self(it.ctime(), it.ctime_nsec()))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sources {
    /// As the preprocessor names them.
    #[serde(with = "crate::path_bytes::list")]
    pub files: Vec<PathBuf>,
    changed: Vec<Moment>,
    /// Where a new header could hide one of them.
    #[serde(with = "crate::path_bytes::list")]
    folders: Vec<PathBuf>,
    /// Just before the preprocessor began.
    start: Moment,
}

fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

impl Sources {
    /// `rule` is the preprocessor's. None if a file has changed since `start`, and so perhaps while it was read.
    pub fn of(line: &CommandLine, rule: &[u8], start: Moment) -> Option<Self> {
        let files = depfile::prerequisites(rule);
        let changed = files.iter().map(|it| Moment::of(&line.directory.join(it)).filter(|&it| it < start));
        let mut sources = Self { changed: changed.collect::<Option<_>>()?, files, folders: Vec::new(), start };
        let searched = ["-I", "-iquote", "-isystem"].into_iter().flat_map(|flag| line.values_of(flag));
        let mut unread: Vec<PathBuf> = searched.map(|it| line.directory.join(it)).collect();
        unread.extend(sources.files.first().and_then(|it| line.directory.join(it).parent().map(Path::to_owned)));
        let (names, mut found) = (sources.names(), FxHashSet::default());
        while let Some(folder) = unread.pop() {
            if found.insert(folder.clone()) {
                let is_named =
                    |it: &fs::DirEntry| names.contains(&*it.file_name()) && it.file_type().is_ok_and(|it| it.is_dir());
                unread.extend(entries(&folder).filter(is_named).map(|it| it.path()));
            }
        }
        sources.folders = found.into_iter().collect();
        Some(sources)
    }

    /// Each part of each file's path.
    fn names(&self) -> FxHashSet<&OsStr> {
        self.files.iter().flat_map(|it| it.iter()).collect()
    }

    pub fn are_unchanged(&self, directory: &Path) -> bool {
        let is_new = |path: &Path| Moment::of(path).is_some_and(|it| it >= self.start);
        let has_new_header = |folder: &PathBuf| {
            let names = self.names();
            let mut named = entries(folder).filter(|it| names.contains(&*it.file_name())).map(|it| it.path());
            named.any(|it| !self.folders.contains(&it) && is_new(&it))
        };
        self.files.iter().zip(&self.changed).all(|(file, &known)| Moment::of(&directory.join(file)) == Some(known))
            && !self.folders.iter().filter(|it| is_new(it)).any(has_new_header)
    }
}
