//! Compile commands for clang's tools, which know neither hcpp's flags nor what `hcpp-c++` adds by itself.

use super::mask;
use crate::driver::cache::Cache;
use crate::driver::command_line::{Input, Kind};
use anyhow::Result;
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const DATABASE: &str = "compile_commands.json";
pub const FLAGS_FILE: &str = "compile_flags.txt";

pub fn hybrid_flags() -> Result<Vec<String>> {
    let ours = Cache::open()?.hybrid_flags().map(|flag| flag.to_string_lossy().into_owned());
    Ok(ours.into_iter().chain(mask::DEFINITIONS.map(String::from)).collect())
}

pub fn has_own_suffix(file: &Path) -> bool {
    file.extension().is_some_and(|it| it == "hcpp")
}

/// Takes out hcpp's flags, and those for g++'s modules, which CMake gives to every C++20 file. Returns the back end.
pub fn strip(words: &mut Vec<String>) -> Option<String> {
    let unknown = ["--hcpp-", "-Whcpp-", "-Wno-hcpp-", "-fmodules-ts", "-fmodule-mapper=", "-fdeps-"];
    let apart = words.iter().position(|it| it == "--hcpp-cxx").filter(|at| at + 1 < words.len());
    let apart = apart.map(|at| words.remove(at + 1));
    let back_end = words.iter().find_map(|it| it.strip_prefix("--hcpp-cxx=")).map(String::from).or(apart);
    words.retain(|word| !unknown.iter().any(|start| word.starts_with(start)));
    back_end
}

fn adapt_entry(entry: &mut Value, flags: &[String]) -> Option<()> {
    let file = PathBuf::from(entry["file"].as_str()?);
    let mut words = match entry["command"].as_str() {
        Some(command) if entry["arguments"].is_null() => shlex::split(command)?,
        _ => serde_json::from_value(entry["arguments"].clone()).ok()?,
    };
    let back_end = strip(&mut words);
    if let Some(at) = words.iter().position(|it| Path::new(it).ends_with("hcpp-c++")) {
        words.splice(..=at, [back_end.unwrap_or(words[at].clone())]);
    } else if words.len() > 1 && Path::new(&words[0]).ends_with("hcpp") {
        words.splice(..2, [back_end.unwrap_or("c++".into())]);
    }
    if Input::new(file.clone(), None).kind() != Kind::Other {
        let first_flag = words.iter().position(|it| it.starts_with('-') || Path::new(it) == file)?;
        words
            .splice(first_flag..first_flag, flags.iter().cloned().chain(has_own_suffix(&file).then(|| "-xc++".into())));
    }
    entry.as_object_mut()?.remove("command");
    entry["arguments"] = words.into();
    Some(())
}

/// None for what is no database, which the tool will report itself.
pub fn adapt_database(text: &[u8], flags: &[String]) -> Option<Vec<u8>> {
    let mut entries: Vec<Value> = serde_json::from_slice(text).ok()?;
    entries.iter_mut().for_each(|entry| adapt_entry(entry, flags).unwrap_or_default());
    serde_json::to_vec(&entries).ok()
}

pub fn adapt_flags_file(text: &[u8], flags: &[String]) -> Option<Vec<u8>> {
    let mut words = str::from_utf8(text).ok()?.lines().map(String::from).collect();
    strip(&mut words);
    Some(([&words, flags].concat().join("\n") + "\n").into_bytes())
}

/// The database or flags file that clangd would use for `file`.
pub fn find_for(file: &Path, chosen_folder: Option<&Path>) -> Option<PathBuf> {
    let folders: Vec<&Path> = chosen_folder.map_or_else(|| file.ancestors().skip(1).collect(), |it| vec![it]);
    let candidates =
        |folder: &Path| [folder.join(DATABASE), folder.join("build").join(DATABASE), folder.join(FLAGS_FILE)];
    folders.into_iter().flat_map(candidates).find(|it| it.is_file())
}
