//! Reads `compile_commands.json`.

use crate::driver::backend::MASQUERADERS;
use crate::driver::command_line::{CommandLine, Input, Watches};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::ffi::OsString;
use std::fs;
use std::path::{self, Path, PathBuf};

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// The commands of the database at `path`, or in that folder. `extra` holds flags to add to each, and
/// the files to choose; with no file, all are chosen.
pub fn read(path: &Path, extra: &CommandLine) -> Result<Vec<CommandLine>> {
    let path = if path.is_dir() { path.join("compile_commands.json") } else { path.to_owned() };
    let text = fs::read(&path).with_context(|| {
        format!("cannot read {} (CMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON)", path.display())
    })?;
    let mut entries: Vec<Entry> =
        serde_json::from_slice(&text).with_context(|| format!("{} is no compilation database", path.display()))?;
    let home = path::absolute(&path)?.with_file_name("");
    for entry in &mut entries {
        entry.directory = home.join(&entry.directory);
    }

    let real = |path: PathBuf| fs::canonicalize(&path).unwrap_or(path);
    let file_of = |entry: &Entry| real(entry.directory.join(&entry.file));
    let chosen: Vec<PathBuf> = extra.inputs().map(|it| real(extra.directory.join(&it.path))).collect();
    if !chosen.is_empty() {
        entries.retain(|entry| chosen.contains(&file_of(entry)));
    }
    for file in &chosen {
        let is_listed = entries.iter().any(|entry| file_of(entry) == *file);
        ensure!(is_listed, "{} has no command for {}", path.display(), file.display());
    }
    let lines = entries.iter().map(|entry| {
        command_line(entry, extra)
            .with_context(|| format!("{}: bad command for {}", path.display(), entry.file.display()))
    });
    let mut lines = lines.collect::<Result<Vec<_>>>()?;
    lines.retain(|line| line.inputs().any(Input::is_compiled));
    Ok(lines)
}

fn command_line(entry: &Entry, extra: &CommandLine) -> Result<CommandLine> {
    let words = match (&entry.arguments, &entry.command) {
        (Some(words), _) => words.clone(),
        (None, Some(command)) => shlex::split(command).context("a quote is not closed")?,
        (None, None) => anyhow::bail!("it has neither \"arguments\" nor \"command\""),
    };
    let is_launcher = |word: &String| MASQUERADERS.iter().any(|name| Path::new(word).ends_with(name));
    let mut words = words.into_iter().skip_while(is_launcher).map(OsString::from);
    let compiler = PathBuf::from(words.next().context("it is empty")?);
    if compiler.ends_with("hcpp") {
        // The `c++` of `hcpp c++`.
        words.next();
    }
    let mut line = CommandLine::parse(&words.collect::<Vec<_>>(), &entry.directory)?;
    let is_ours = compiler.ends_with("hcpp") || compiler.ends_with("hcpp-c++");
    if !is_ours && line.back_end.is_none() {
        let is_path = compiler.components().count() > 1;
        line.back_end = Some(if is_path { entry.directory.join(compiler) } else { compiler }.into());
    }

    line.items.extend(extra.with_inputs(|_| None).items);
    line.foreign_paths.extend(extra.foreign_paths.iter().map(|path| extra.directory.join(path)));
    line.keep_barriers |= extra.keep_barriers;
    line.silenced.extend(&extra.silenced);
    if let Watches::Against(set) = &extra.watches {
        line.watches = Watches::Against(extra.directory.join(set));
    }
    line.back_end = extra.back_end.clone().or(line.back_end);
    Ok(line)
}
