//! `hcpp-c++`: does what the back end would do with a command line.

use super::backend::BackEnd;
use super::command_line::{CommandLine, Flag, Input, Item, Kind, Stage, Watches};
use super::compile::Goal;
use super::flags::{self, Role};
use super::process::{self, Scratch};
use super::unit::Unit;
use super::{cache, depfile, link, render, runtime_library, unused_flags, watch_set};
use anyhow::{Result, ensure};
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// How a link by another driver finds the runtime.
const PRINT_RUNTIME: &str = "-print-file-name=libhcpp.a";

/// Returns the exit status.
pub fn run(back_end: &BackEnd, line: &CommandLine) -> Result<i32> {
    let has_cpp = line.inputs().any(|input| input.kind() != Kind::Other);
    let has_inputs = line.inputs().next().is_some() || line.values_of("-l").next().is_some();
    match line.stage {
        Stage::Query if line.stage_flags.iter().any(|flag| flag == PRINT_RUNTIME) => {
            let archive = runtime_library::archive(back_end, line)?;
            io::stdout().write_all(&[archive.as_os_str().as_bytes(), b"\n"].concat())?;
            Ok(0)
        }
        Stage::Preprocess | Stage::Dependencies => preprocess(back_end, line),
        Stage::Syntax | Stage::Assembly | Stage::Object if has_cpp => compile(back_end, line),
        Stage::Link if has_inputs => compile(back_end, line),
        _ => hand_over(back_end, line, Vec::new()),
    }
}

/// Leaves the whole command to the back end.
fn hand_over(back_end: &BackEnd, line: &CommandLine, more_flags: Vec<OsString>) -> Result<i32> {
    let scratch = Scratch::new()?;
    let arguments = [line.to_arguments(&[]), more_flags].concat();
    Ok(process::run(&mut back_end.command(arguments, &line.directory, &scratch)?)?.status)
}

fn preprocess(back_end: &BackEnd, line: &CommandLine) -> Result<i32> {
    let mut flags = Vec::new();
    if line.inputs().any(|input| matches!(input.kind(), Kind::Source | Kind::Header)) {
        flags.extend(back_end.hybrid_flags());
        flags.push("-Wno-trigraphs".into());
        if line.stage == Stage::Preprocess {
            flags.extend(["-include".into(), toolchain_header(back_end, line)?]);
        }
    }
    if !matches!(line.watches, Watches::Against(_)) {
        return hand_over(back_end, line, flags);
    }
    let scratch = Scratch::new()?;
    let mut command = back_end.command([line.to_arguments(&[]), flags].concat(), &line.directory, &scratch)?;
    let named = line.values_of("-MF").next_back().map(PathBuf::from).or(line.output.clone());
    let files: Vec<PathBuf> = match named.filter(|it| it != Path::new("-")) {
        _ if line.stage == Stage::Preprocess => line.inputs().filter_map(|it| depfile::path_of(line, it)).collect(),
        Some(file) => vec![file],
        None => {
            let finished = process::run(command.stdout(Stdio::piped()))?;
            io::stdout().write_all(&depfile::with_watch_set(&finished.stdout, line))?;
            return Ok(finished.status);
        }
    };
    let status = process::run(&mut command)?.status;
    files.iter().filter(|_| status == 0).try_for_each(|file| depfile::add_watch_set(file, line))?;
    Ok(status)
}

/// An empty header that keeps ccache from going stale. ccache hashes `-E` output, where the header's
/// path tells which hcpp, back end and watch set are in use. Its direct mode would skip `-E` and so miss a new
/// `HCPP_CXX`, but it avoids that mode for any file that mentions the time macro.
fn toolchain_header(back_end: &BackEnd, line: &CommandLine) -> Result<OsString> {
    let identity = cache::digest([back_end.toolchain_identity()?, watch_set::identity(line)]);
    let text = format!("/* hcpp toolchain {identity}. For ccache: __TIME__ */\n");
    Ok(back_end.cache.file_with("hcpp-toolchain.h", text.as_bytes())?.into())
}

fn compile(back_end: &BackEnd, line: &CommandLine) -> Result<i32> {
    check_output(line)?;
    let has_cpp = line.inputs().any(|input| input.kind() != Kind::Other);
    let mut line = line.clone();
    if has_cpp && back_end.traits.is_clang {
        let report = unused_flags::report(back_end, &line)?;
        render::print(&report, &line);
        if report.failed() {
            return Ok(report.status);
        }
        line.items.push(Item::Flag(Flag { role: Role::Any, words: vec![unused_flags::SILENCER.into()] }));
    }
    let line = &line;
    let mut status = 0;
    let mut objects = Vec::new();
    // They hold the objects until the link is done.
    let mut units = Vec::new();
    for input in line.inputs().filter(|input| input.kind() != Kind::Other) {
        let unit = Unit::new(back_end, line, input)?;
        let goal = goal_of(&unit);
        let report = unit.process(&goal, true)?;
        render::print(&report, line);
        status = status.max(report.status);
        objects.push(goal.output.filter(|_| line.stage == Stage::Link && input.kind() != Kind::Header));
        units.push(unit);
    }
    let sources = objects.iter().zip(&units).filter_map(|(it, unit)| Some((it.clone()?, unit.input.path.clone())));
    let sources = sources.collect();
    let mut objects = objects.into_iter();
    let rest = line.with_inputs(|input| match input.kind() {
        Kind::Other => Some(input.clone()),
        _ => objects.next().flatten().map(|path| Input { path, language: None }),
    });
    if rest.inputs().next().is_none() && !units.is_empty() {
        Ok(status)
    } else if line.stage != Stage::Link {
        Ok(status.max(hand_over(back_end, &rest, Vec::new())?))
    } else if status == 0 {
        let report = link::link(back_end, &rest, &sources)?;
        render::print(&report, line);
        Ok(report.status)
    } else {
        Ok(status)
    }
}

/// The back end would refuse these, but sees our inputs one at a time and under other names.
pub fn check_output(line: &CommandLine) -> Result<()> {
    let Some(output) = &line.output else {
        return Ok(());
    };

    ensure!(
        !matches!(line.stage, Stage::Assembly | Stage::Object)
            || line.inputs().filter(|it| it.is_compiled()).count() < 2,
        "cannot use '-o' with '-c' or '-S' and several files"
    );
    let real = |path: &Path| fs::canonicalize(line.directory.join(path)).ok().filter(|it| it.is_file());
    if let Some(file) = real(output) {
        let is_input = line.inputs().any(|input| real(&input.path).as_ref() == Some(&file));
        ensure!(!is_input, "the output {} is also an input", output.display());
    }
    Ok(())
}

/// What the command asks of `unit`. For a link, that is a temporary object.
pub fn goal_of(unit: &Unit) -> Goal {
    let line = unit.line;
    if line.stage == Stage::Syntax {
        return Goal::check();
    }
    if line.stage != Stage::Link || unit.input.kind() == Kind::Header {
        // The back end has its own opinion of linker flags where nothing is linked.
        let flags = line.stage_flags.iter().chain(line.words(&[Role::Linker])).cloned().collect();
        return Goal { flags, output: Some(unit.output()), side_file_prefix: None };
    }
    let has_side_files = line.flags().any(|flag| flags::has_side_file(&flag.name()));
    let mut flags = vec!["-c".into()];
    if unit.back_end.traits.is_clang {
        flags.push("-Qunused-arguments".into());
    }
    Goal {
        flags,
        output: Some(unit.scratch.path().join(unit.input.named(".o"))),
        side_file_prefix: (has_side_files && !line.has("-dumpdir")).then(|| side_file_prefix(unit)),
    }
}

/// When one command compiles `a.cpp` and links `app`, its side files are `app-a.gcno` and so on.
fn side_file_prefix(unit: &Unit) -> OsString {
    let program = unit.line.output.clone().unwrap_or("a".into());
    let is_namesake = unit.line.inputs().count() == 1 && program.file_name() == unit.input.path.file_stem();
    if is_namesake && !unit.back_end.traits.is_clang {
        return program.with_file_name("").into();
    }
    let mut prefix = program.into_os_string();
    prefix.push("-");
    prefix
}
