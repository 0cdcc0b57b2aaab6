//! Finds and loads libclang: the newest that is usable, or the one that `LIBCLANG_PATH` names.

use anyhow::{Result, anyhow};
use clang::Clang;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const OLDEST: u32 = 17;

const LIBRARY_FOLDERS: &[&str] = &["/usr/lib", "/usr/lib64", "/usr/local/lib", "/usr/local/lib64", "/opt"];

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

/// `libclang.so.17` or `libclang-19.so.1`, but not `libclang-cpp.so`.
fn is_libclang(path: &Path) -> bool {
    let rest = name_of(path).strip_prefix("libclang");
    rest.is_some_and(|rest| {
        rest.trim_start_matches(|it: char| it == '-' || it == '.' || it.is_ascii_digit()).starts_with("so")
    })
}

fn first_number(text: &str) -> Option<u32> {
    text.split(|it: char| !it.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

/// Newest first, going by the names of the files that the links lead to. A link is kept as it is: the loader reads
/// the whole folder of the path that it is given, and a link mostly lies in a small one.
fn libraries_in(folders: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let files = folders.flat_map(|folder| entries(&folder)).filter(|path| is_libclang(path));
    let mut found: Vec<_> = files.filter_map(|path| Some((path.canonicalize().ok()?, path))).collect();
    found.sort_by_cached_key(|(real, path)| {
        (std::cmp::Reverse(first_number(name_of(real))), real.clone(), path.clone())
    });
    found.dedup_by(|later, earlier| later.0 == earlier.0);
    found.into_iter().map(|it| it.1).collect()
}

/// Distributions keep each LLVM in a folder of its own.
fn llvm_folders() -> impl Iterator<Item = PathBuf> {
    let roots = LIBRARY_FOLDERS.iter().flat_map(|folder| entries(Path::new(folder)));
    let roots = roots
        .filter(|path| name_of(path).starts_with("llvm"))
        .flat_map(|root| entries(&root).chain([root]).collect::<Vec<_>>());
    roots.flat_map(|root| [root.join("lib"), root.join("lib64")])
}

fn candidates(chosen: Option<&Path>) -> Box<dyn Iterator<Item = PathBuf>> {
    match chosen {
        Some(path) if path.is_dir() => Box::new(libraries_in([path.to_owned()].into_iter()).into_iter()),
        Some(path) => Box::new([path.to_owned()].into_iter()),
        None => {
            let search_path = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
            let listed = std::env::split_paths(&search_path).filter(|folder| folder.is_absolute());
            let usual = llvm_folders().chain(LIBRARY_FOLDERS.iter().map(PathBuf::from)).chain(listed);
            // This folder is large, so it is read only if no other has a usable library.
            let multiarch = PathBuf::from(format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH));
            let fallback = std::iter::once(multiarch).flat_map(|folder| libraries_in([folder].into_iter()));
            Box::new(libraries_in(usual).into_iter().chain(fallback))
        }
    }
}

struct Loaded {
    path: PathBuf,
    version: String,
}

fn load(path: &Path) -> Result<Loaded, String> {
    // SAFETY: the process that parses has no other thread that reads the environment.
    // The crates' loader takes its path in no other way.
    unsafe { std::env::set_var("LIBCLANG_PATH", path) };
    let library = clang_sys::load_manually().map_err(|error| format!("{} cannot be used: {error}", path.display()))?;
    let library = Arc::new(library);
    // LLVM does not survive being unloaded.
    std::mem::forget(library.clone());
    if library.functions.clang_getClangVersion.is_none() {
        return Err(format!("{} cannot be used: it is no libclang", path.display()));
    }
    clang_sys::set_library(Some(library));
    let version = clang::get_version();
    match version.split_once("version").and_then(|(_, number)| first_number(number)) {
        Some(major) if major >= OLDEST => Ok(Loaded { path: path.canonicalize().unwrap_or(path.to_owned()), version }),
        _ => Err(format!("{} is too old: {version}", path.display())),
    }
}

fn find() -> Result<Loaded, String> {
    let chosen = std::env::var_os("LIBCLANG_PATH").filter(|path| !path.is_empty()).map(PathBuf::from);
    let mut first_failure = None;
    for path in candidates(chosen.as_deref()) {
        match load(&path) {
            Ok(loaded) => return Ok(loaded),
            Err(failure) => first_failure = first_failure.or(Some(failure)),
        }
    }
    let place = chosen.map_or(String::new(), |path| format!(" in LIBCLANG_PATH ({})", path.display()));
    let cause = first_failure.map_or(String::new(), |failure| format!(": {failure}"));
    Err(format!(
        "no usable libclang was found{place}{cause}\n\
         hcpp needs libclang {OLDEST} or later. On Debian or Ubuntu, install libclang-19-dev; \
         or set LIBCLANG_PATH to the library or its folder."
    ))
}

fn loaded() -> Result<&'static Loaded> {
    static LOADED: OnceLock<Result<Loaded, String>> = OnceLock::new();
    LOADED.get_or_init(find).as_ref().map_err(|message| anyhow!("{message}"))
}

/// Loads libclang. It stays loaded until the process ends.
pub fn activate() -> Result<()> {
    loaded().map(drop)
}

/// The `clang` crate allows one instance at a time, so callers take turns.
pub(super) fn with_clang<T>(work: impl FnOnce(&Clang) -> Result<T>) -> Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    activate()?;
    work(&Clang::new().map_err(|message| anyhow!("{message}"))?)
}

/// The path and version of the library in use.
pub fn describe() -> Result<String> {
    let loaded = loaded()?;
    Ok(format!("{} ({})", loaded.path.display(), loaded.version))
}
