//! A link's inputs as the linker sees them: objects, members of archives, and shared libraries.

use super::elf::{self, Promotion};
use super::lto;
use crate::driver::link::libraries::LinkedFile;
use memmap2::Mmap;
use object::read::archive::{ArchiveFile, ArchiveMember};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Barriers {
    None,
    /// The code is tracked, but cannot be read.
    Unknown,
    /// It calls a static function, in a section that has some.
    Possible,
    Certain,
}

/// One definition of a function.
pub struct Function<'a> {
    pub name: Cow<'a, [u8]>,
    /// If not, it overrides every inline copy.
    pub is_inline: bool,
    pub is_exported: bool,
    pub barriers: Barriers,
    pub promotion: Option<Promotion>,
}

impl Function<'_> {
    /// Code of the standard library, which has barriers only where it calls the user's.
    pub fn is_standard(&self) -> bool {
        let Some(name) = self.name.strip_prefix(b"_Z") else {
            return false;
        };
        let scope = &name[name.iter().take_while(|byte| b"ZNKVRO".contains(byte)).count()..];
        ["S", "9__gnu_cxx", "11__gnu_debug", "10__cxxabiv1", "nwmPv", "namPv", "dlPvS_", "daPvS_"]
            .iter()
            .any(|start| scope.starts_with(start.as_bytes()))
    }
}

#[derive(Default)]
pub struct Contents<'a> {
    pub is_tracked: bool,
    pub is_shared: bool,
    pub is_lto: bool,
    pub functions: Vec<Function<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loading {
    Never,
    Perhaps,
    /// With its turn, if the linker has told it.
    Surely(Option<usize>),
}

pub struct Part<'a> {
    /// Which of the link's files holds it, and where.
    pub file: usize,
    pub offset: usize,
    pub path: &'a Path,
    pub member: Option<&'a Path>,
    /// A thin archive only names it.
    pub is_thin: bool,
    pub bytes: &'a [u8],
    pub loading: Loading,
    pub contents: Contents<'a>,
}

impl Part<'_> {
    /// Such a library has system headers, whose code is foreign everywhere.
    pub fn is_from_system(&self) -> bool {
        ["/usr/lib", "/usr/lib64", "/usr/local/lib", "/lib", "/lib64"].iter().any(|it| self.path.starts_with(it))
    }
}

fn members<'a>(archive: &ArchiveFile<'a>) -> impl Iterator<Item = (&'a Path, ArchiveMember<'a>)> + use<'a> {
    archive.members().map_while(Result::ok).map(|member| (Path::new(OsStr::from_bytes(member.name())), member))
}

pub fn map_thin_members(files: &[LinkedFile], maps: &[Mmap]) -> FxHashMap<PathBuf, Mmap> {
    let archives = files.iter().zip(maps).filter_map(|(file, map)| Some((file, ArchiveFile::parse(&**map).ok()?)));
    archives
        .filter(|(_, archive)| archive.is_thin())
        .flat_map(|(file, archive)| members(&archive).map(|(name, _)| file.path.with_file_name(name)))
        .filter_map(|path| crate::driver::link::map(&path).map(|map| (path, map)))
        .collect()
}

pub fn read<'a>(files: &'a [LinkedFile], maps: &'a [Mmap], thin: &'a FxHashMap<PathBuf, Mmap>) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    for (file, (LinkedFile { path, .. }, bytes)) in files.iter().zip(maps).enumerate() {
        let whole = || Part {
            file,
            offset: 0,
            path,
            member: None,
            is_thin: false,
            bytes,
            loading: Loading::Surely(None),
            contents: Contents::default(),
        };
        let Ok(archive) = ArchiveFile::parse(&**bytes) else {
            parts.push(whole());
            continue;
        };
        parts.extend(members(&archive).filter_map(|(name, member)| {
            let is_thin = member.is_thin();
            let bytes = if is_thin { thin.get(&path.with_file_name(name))? } else { member.data(&**bytes).ok()? };
            let offset = usize::try_from(member.file_range().0).ok()?;
            Some(Part { offset, member: Some(name), is_thin, bytes, loading: Loading::Perhaps, ..whole() })
        }));
    }
    // What is no object, or a damaged one, is the linker's to deal with.
    parts.par_iter_mut().for_each(|part| {
        part.contents = if lto::is_bitcode(part.bytes) {
            lto::contents(part.bytes)
        } else {
            elf::read(part.bytes).unwrap_or_default()
        };
    });
    parts
}
