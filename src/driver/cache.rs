//! The folder where hcpp keeps what it can make again. Entries are named by a digest of all that
//! they depend on, and appear atomically, so parallel runs need no lock to read them.

use super::process::Scratch;
use crate::runtime;
use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use std::ffi::{CString, OsString};
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

/// A name for an entry that depends on `parts`.
pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut digest = Sha256::new();
    for part in parts {
        digest.update(part.as_ref().len().to_le_bytes());
        digest.update(part);
    }
    format!("{:x}", digest.finalize())[..24].to_owned()
}

/// Text that changes whenever the file at `path` does.
pub fn file_identity(path: &Path) -> Result<String> {
    let file = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(format!("{path:?} {} {}.{}", file.len(), file.mtime(), file.mtime_nsec()))
}

pub struct Cache {
    pub root: PathBuf,
}

impl Cache {
    /// Finds a usable folder, and puts the runtime's sources there.
    pub fn open() -> Result<Self> {
        let variable = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        if let Some(root) = variable("HCPP_CACHE_DIR") {
            // As in a container's image, or after a build by another user.
            let is_read_only = root.is_dir() && !Self { root: root.clone() }.is_writable();
            let cache = if is_read_only { Self::at(&private_temporary_folder()?) } else { Self::at(&root) };
            return cache.with_context(|| format!("cannot use HCPP_CACHE_DIR ({})", root.display()));
        }
        let usual = [variable("XDG_CACHE_HOME"), variable("HOME").map(|home| home.join(".cache"))];
        let usable = usual.into_iter().flatten().find_map(|base| Self::at(&base.join("hcpp")).ok());
        usable
            .map_or_else(|| Self::at(&private_temporary_folder()?), Ok)
            .context("found no writable cache folder; set HCPP_CACHE_DIR")
    }

    fn at(root: &Path) -> Result<Self> {
        let cache = Self { root: path::absolute(root)? };
        anyhow::ensure!(cache.is_writable(), "{} is read-only", root.display());
        if !cache.runtime_sources().join(runtime::MAIN_SOURCE).exists() {
            // The file that is tested above comes last.
            let mut files = runtime::FILES.to_vec();
            files.sort_by_key(|(name, _)| *name == runtime::MAIN_SOURCE);
            for (name, text) in files {
                write_atomically(&cache.runtime_sources().join(name), text.as_bytes())?;
            }
        }
        Ok(cache)
    }

    /// Whether entries can be added to each of its folders that exists.
    fn is_writable(&self) -> bool {
        let sources = self.runtime_sources();
        let folders = ["", "runtime", "text"].map(|name| self.root.join(name));
        folders.into_iter().chain([sources.join("built"), sources]).filter(|it| it.is_dir()).all(|folder| {
            // SAFETY: the text ends with a null.
            CString::new(folder.into_os_string().into_vec())
                .is_ok_and(|path| unsafe { libc::access(path.as_ptr(), libc::W_OK) } == 0)
        })
    }

    /// What makes `<hcpp.h>` and `__HCPP__` known.
    pub fn hybrid_flags(&self) -> [OsString; 3] {
        ["-D__HCPP__".into(), "-isystem".into(), self.runtime_sources().join(runtime::INCLUDE_FOLDER).into()]
    }

    /// The flag that keeps the cache's place out of an object.
    pub fn prefix_map(&self) -> OsString {
        OsString::from_iter([
            "-ffile-prefix-map=".as_ref(),
            self.runtime_sources().as_os_str(),
            "=hcpp-runtime".as_ref(),
        ])
    }

    pub fn runtime_sources(&self) -> PathBuf {
        self.root.join("runtime").join(runtime::VERSION)
    }

    /// The path of a file called `name` that holds `text`.
    pub fn file_with(&self, name: impl AsRef<Path>, text: &[u8]) -> Result<PathBuf> {
        let path = self.root.join("text").join(digest([text])).join(name);
        if !path.exists() {
            write_atomically(&path, text)?;
        }
        Ok(path)
    }
}

/// Others can write to the temporary folder, and what is in the cache ends up in programs.
fn private_temporary_folder() -> Result<PathBuf> {
    // SAFETY: `geteuid` has no preconditions.
    let user = unsafe { libc::geteuid() };
    let folder = env::temp_dir().join(format!("hcpp-cache-{user}"));
    fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    let found = fs::symlink_metadata(&folder)?;
    let is_private = found.is_dir() && found.uid() == user && found.mode() & 0o022 == 0;
    anyhow::ensure!(is_private, "{} is open to other users", folder.display());
    Ok(folder)
}

/// Makes the folders above `path`, and never leaves it half written.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    create_atomically(path, |draft| Ok(fs::write(draft, contents)?))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Likewise for a file of the user's, which keeps its mode and the links to it.
pub fn rewrite(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || {
        let real = fs::canonicalize(path)?;
        create_atomically(&real, |draft| {
            fs::write(draft, contents)?;
            Ok(fs::set_permissions(draft, fs::metadata(&real)?.permissions())?)
        })
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Lets `create` make a file elsewhere, then moves that to `path`.
pub fn create_atomically(path: &Path, create: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let path = path::absolute(path)?;
    let folder = path.parent().context("not a file's path")?;
    fs::create_dir_all(folder)?;
    let scratch = Scratch::inside(folder)?;
    let draft = scratch.path().join("draft");
    create(&draft)?;
    Ok(fs::rename(draft, &path)?)
}
