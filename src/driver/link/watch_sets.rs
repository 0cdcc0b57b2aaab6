//! Refuses to link files that were not all compiled against one watch set, or all against none.

use crate::driver::command_line::{CommandLine, Watches};
use crate::watches::record::{self, Record};
use crate::watches::refresh_advice;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// `sources` has the names that the user knows temporary objects by.
pub fn check(line: &CommandLine, files: &[PathBuf], sources: &super::Sources) -> Result<()> {
    let records = |file| super::map(file).map_or(Vec::new(), |bytes| record::find_all(&bytes));
    let all: Vec<(&PathBuf, Record)> =
        files.iter().flat_map(|file| records(file).into_iter().map(move |record| (file, record))).collect();
    let Some((file, first)) = all.iter().find(|(_, record)| record.digest != 0) else { return Ok(()) };
    let Some((other_file, other)) = all.iter().find(|(_, record)| record.digest != first.digest) else { return Ok(()) };

    let shown = |file: &PathBuf| {
        let known = sources.get(file).unwrap_or(file);
        known.strip_prefix(&line.directory).unwrap_or(known).display().to_string()
    };
    let set = match &line.watches {
        Watches::Against(path) => path,
        _ => Path::new(first.name.as_ref().or(other.name.as_ref()).map_or("SET", String::as_str)),
    };
    let named =
        |record: &Record| record.name.as_ref().map_or("a watch set".to_owned(), |it| format!("the watch set {it}"));
    let other_set = match &other.name {
        _ if other.digest == 0 => "without one".to_owned(),
        name if *name == first.name => "against another version of it".to_owned(),
        _ => format!("against {}", named(other)),
    };
    let other_file = if other_file == file { "another part of it".to_owned() } else { shown(other_file) };
    bail!(
        "{} was compiled against {}, and {other_file} {other_set}; {}, and compile each with --hcpp-watches={}",
        shown(file),
        named(first),
        refresh_advice(set),
        set.display()
    )
}
