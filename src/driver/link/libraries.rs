//! The objects and libraries of a link, in the linker's order.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Flag, Input, Item};
use crate::driver::flags::Role;
use crate::driver::process::{self, Scratch};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::Stdio;

/// The linker searches it, though the back end does not list it.
const LOCAL_FOLDER: &str = "/usr/local/lib";

pub struct LinkedFile {
    pub path: PathBuf,
    /// The items of the command line that name it.
    places: Vec<usize>,
}

impl LinkedFile {
    /// Makes `line` link another file in this one's stead.
    pub fn replace(&self, line: &mut CommandLine, path: PathBuf) {
        for &place in &self.places {
            line.items[place] = Item::Input(Input { path: path.clone(), language: None });
        }
    }
}

/// Gives each word of a `-Wl,` list an item of its own, so that a file among them can be replaced.
pub fn split_lists(line: &CommandLine) -> CommandLine {
    let items = line.items.iter().flat_map(|item| match item {
        Item::Flag(flag) if flag.name().starts_with("-Wl,") => {
            let words = super::words_of(flag).map(|word| vec!["-Xlinker".into(), word.to_owned()]);
            words.map(|words| Item::Flag(Flag { role: Role::Linker, words })).collect()
        }
        _ => vec![item.clone()],
    });
    CommandLine { items: items.collect(), ..line.clone() }
}

/// Each file once, where it is first named. `line` has been through [`split_lists`].
pub fn in_order(back_end: &BackEnd, line: &CommandLine, scratch: &Scratch) -> Result<Vec<LinkedFile>> {
    let to_linker = super::linker_words(line).filter_map(|word| after(word, "-L"));
    let given: Vec<PathBuf> = line.values_of("-L").chain(to_linker).map(|it| line.directory.join(it)).collect();
    let mut usual = None;
    let mut is_static = line.has("-static") || line.has("-static-pie");
    let mut is_value = false;
    let mut files: Vec<LinkedFile> = Vec::new();
    let mut known = FxHashMap::default();
    for (place, item) in line.items.iter().enumerate() {
        let (word, library) = match item {
            Item::Input(input) => (Some(input.path.as_os_str()), None),
            Item::Flag(flag) => {
                let word = flag.value_of("-Xlinker");
                (word, flag.value_of("-l").or_else(|| after(word?, "-l")))
            }
        };
        let option = word.and_then(OsStr::to_str).and_then(|it| it.strip_prefix('-')).unwrap_or_default();
        let option = option.trim_start_matches('-');
        match option {
            "Bstatic" | "static" | "dn" | "non_shared" => is_static = true,
            "Bdynamic" | "dy" | "call_shared" => is_static = false,
            _ => {}
        }
        if std::mem::replace(&mut is_value, matches!(option, "soname" | "h" | "o" | "R" | "just-symbols")) {
            continue;
        }
        let mut path = library.map_or(word.map(|it| line.directory.join(it)), |name| find(&given, name, is_static));
        if let Some(name) = library.filter(|_| path.is_none()) {
            if usual.is_none() {
                usual = Some(usual_folders(back_end, line, scratch)?);
            }
            path = usual.as_ref().and_then(|folders| find(folders, name, is_static));
        }
        if let Some((real, path)) = path.filter(|it| it.is_file()).and_then(|it| Some((it.canonicalize().ok()?, it))) {
            let index = *known.entry(real).or_insert_with(|| {
                files.push(LinkedFile { path, places: Vec::new() });
                files.len() - 1
            });
            files[index].places.push(place);
        }
    }
    Ok(files)
}

fn after<'a>(word: &'a OsStr, prefix: &str) -> Option<&'a OsStr> {
    word.as_bytes().strip_prefix(prefix.as_bytes()).map(OsStr::from_bytes)
}

/// The file that `-lNAME` stands for.
pub fn find(folders: &[PathBuf], name: &OsStr, is_static: bool) -> Option<PathBuf> {
    let with = |suffix: &str| OsString::from_iter(["lib".as_ref(), name, suffix.as_ref()]);
    let names = match after(name, ":") {
        Some(exact) => vec![exact.to_owned()],
        None if is_static => vec![with(".a")],
        None => vec![with(".so"), with(".a")],
    };
    folders.iter().flat_map(|folder| names.iter().map(move |name| folder.join(name))).find(|path| path.is_file())
}

fn usual_folders(back_end: &BackEnd, line: &CommandLine, scratch: &Scratch) -> Result<Vec<PathBuf>> {
    let arguments = line.target_flags().chain(["-print-search-dirs".into()]).collect();
    let mut command = back_end.command(arguments, &line.directory, scratch)?;
    let answer = process::run(command.env("LC_ALL", "C").stdout(Stdio::piped()).stderr(Stdio::null()))?.stdout;
    let listed = answer.split(|&byte| byte == b'\n').find_map(|row| row.strip_prefix(b"libraries: ="));
    // clang++ leaves this variable out of its answer.
    let lists = [listed.map(|it| OsStr::from_bytes(it).to_owned()), env::var_os("LIBRARY_PATH")];
    let folders = lists.iter().flatten().flat_map(env::split_paths).chain([LOCAL_FOLDER.into()]);
    Ok(folders.map(|folder| line.directory.join(folder)).collect())
}
