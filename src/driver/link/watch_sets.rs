//! Refuses to link files that were not all compiled against one watch set, or all against none.

use super::outsiders::Guarded;
use crate::driver::cache::Cache;
use crate::driver::command_line::{CommandLine, Watches};
use crate::driver::watch_set;
use crate::watches::record::{self, Record};
use crate::watches::refresh_advice;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

/// `sources` has the names that the user knows temporary objects by.
pub fn check(cache: &Cache, line: &CommandLine, files: &[PathBuf], sources: &super::Sources) -> Result<()> {
    let records = |file| super::map(file).map_or(Vec::new(), |bytes| record::find_all(&bytes));
    let all: Vec<(&PathBuf, Record)> =
        files.iter().flat_map(|file| records(file).into_iter().map(move |record| (file, record))).collect();
    let Some((file, first)) = all.iter().find(|(_, record)| record.digest != 0) else { return Ok(()) };
    let other = all.iter().find(|(_, record)| record.digest != first.digest);

    let shown = |file: &Path| {
        let known = sources.get(file).map_or(file, PathBuf::as_path);
        known.strip_prefix(&line.directory).unwrap_or(known).display().to_string()
    };
    let set = match &line.watches {
        Watches::Against(path) => path,
        _ => Path::new(all.iter().find_map(|(_, record)| record.name.as_deref()).unwrap_or("SET")),
    };
    let Some((other_file, other)) = other else {
        let keys = watch_set::recall(cache, line, first.digest).unwrap_or_default();
        let guarded = Guarded::of(&keys);
        let named_in = |file| Some((file, guarded.first_named_in(&super::map(file)?)?));
        let Some((outsider, key)) = files.iter().map(PathBuf::as_path).find_map(named_in) else { return Ok(()) };
        bail!(
            "{} names '{}' of the watch set {}, but was not compiled against it; {}, and compile each with \
             --hcpp-watches={2}; give both commands --hcpp-foreign=FILE for a file that must stay untracked",
            shown(outsider),
            key.declared_name(),
            set.display(),
            refresh_advice(set)
        )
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
