//! Of the copies of an inline function, makes the linker keep one that has barriers, or warns.
//!
//! Left alone, it keeps the first. The inputs cannot be reordered, since that is the order of static
//! initialization. So the link gets a temporary copy of a tracked file, in which the function is an
//! ordinary strong definition.

mod contest;
mod elf;
mod lto;
mod parts;
mod record;
mod trace;
mod warnings;

pub use lto::mark_for_unedited_file;

use super::libraries::{self, LinkedFile};
use super::stand_ins::StandIns;
use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Input, Item};
use crate::driver::process::Scratch;
use anyhow::{Context, Result};
use contest::Outcome;
use memmap2::Mmap;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The source of each object that the user has not named, and would not know.
pub type Sources = BTreeMap<PathBuf, PathBuf>;

/// Changes `line`, a complete link, where that is needed. Returns the warnings, and the files that it adds.
pub fn keep_barriers(
    back_end: &BackEnd,
    line: &mut CommandLine,
    runtime: &[Input],
    sources: &Sources,
    scratch: &Scratch,
) -> Result<(Vec<String>, StandIns)> {
    let mut split = libraries::split_lists(line);
    let files = libraries::in_order(back_end, &split, scratch)?;
    // The linker will report a file that cannot be read.
    let (files, maps): (Vec<LinkedFile>, Vec<Mmap>) =
        files.into_iter().filter_map(|file| super::map(&file.path).map(|map| (file, map))).unzip();
    let members = parts::map_thin_members(&files, &maps);
    let mut parts = parts::read(&files, &maps, &members);
    if !parts.iter().any(|part| part.contents.is_tracked) {
        return Ok(Default::default());
    }
    let mut warnings = Vec::from_iter(lto::list_functions(back_end, &mut parts, scratch)?);

    let is_partial = line.has("-r");
    if contest::hold(&parts, is_partial).depends_on_loading {
        trace::find_loaded(back_end, line, runtime, &mut parts, scratch)?;
    }
    let outcome = contest::hold(&parts, is_partial);
    warnings.extend(warnings::describe(&outcome.conflicts, sources, &line.directory));
    let mut stand_ins = StandIns::default();
    if !outcome.promotions.is_empty() {
        stand_ins = promote(&outcome, &files, &maps, &mut split, scratch)?;
        *line = split;
    }
    if line.has("-shared")
        && let Some(path) = record::compile(back_end, line, &parts, scratch)?
    {
        stand_ins.0.push((path.clone(), env::current_exe()?));
        line.items.push(Item::Input(Input { path, language: None }));
    }
    Ok((warnings, stand_ins))
}

fn promote(
    outcome: &Outcome,
    files: &[LinkedFile],
    maps: &[Mmap],
    line: &mut CommandLine,
    scratch: &Scratch,
) -> Result<StandIns> {
    let mut stand_ins = StandIns::default();
    let mut by_file: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (part, promotion) in &outcome.promotions {
        by_file.entry(part.file).or_default().push((part.offset, promotion));
    }
    for (index, promotions) in by_file {
        let mut bytes = maps[index].to_vec();
        for (offset, promotion) in promotions {
            promotion.apply(&mut bytes[offset..]);
        }
        // Linker scripts and `--exclude-libs` go by the file's name.
        let folder = scratch.path().join(index.to_string());
        fs::create_dir(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        let copy = scratch.write(folder.join(file_name(&files[index].path)), &bytes)?;
        stand_ins.0.push((copy.clone(), files[index].path.clone()));
        files[index].replace(line, copy);
    }
    Ok(stand_ins)
}

fn file_name(path: &Path) -> &Path {
    path.file_name().map_or(path, Path::new)
}
