//! The `hcpp` command.

mod arguments;
mod batch;
mod doctor;
mod graph;
mod inspect;
mod run;
mod setup;

use crate::diagnostic::Severity;
use crate::driver::backend::BackEnd;
use crate::driver::command_line::CommandLine;
use crate::driver::{process, render, scanner, worker, wrapper};
use crate::editing::{self, Tool, review};
use anyhow::{Context, Result};
use arguments::{Cli, Command};
use clap::CommandFactory;
use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub fn main() -> ! {
    let status = dispatch(env::args_os().collect()).unwrap_or_else(|error| {
        let text = render::plain(Severity::Error, &format!("{error:#}"), render::terminal_wants_colour());
        let _ = io::stderr().write_all(text.as_bytes());
        1
    });
    let _ = io::stdout().flush();
    // SAFETY: ends the process. Unlike `exit`, it skips libclang's slow static destructors.
    unsafe { libc::_exit(status) }
}

/// Returns the exit status.
fn dispatch(words: Vec<OsString>) -> Result<i32> {
    if let [_, argument, parent, ..] = words.as_slice()
        && argument == worker::ARGUMENT
    {
        return worker::serve(parent).map(|()| 0);
    }
    process::clean_up_on_interrupt()?;
    match words.as_slice() {
        [name, rest @ ..] if name.as_bytes().ends_with(b"++") => return compile(rest),
        [name, rest @ ..] if name.as_bytes().ends_with(scanner::NAME.as_bytes()) => {
            return scanner::run(rest, &current_folder()?);
        }
        [name, rest @ ..] if is_link_to(name, Tool::FORMAT) => return editing::format::run(rest),
        [name, rest @ ..] if is_link_to(name, Tool::CLANGD) => return editing::clangd::run(rest),
        [name, rest @ ..] if is_link_to(name, Tool::TIDY) => return editing::tidy::run(rest),
        [_, command, rest @ ..] if command == "format" => return editing::format::run(rest),
        [_, argument, rest @ ..] if argument == review::ARGUMENT => {
            return print(&postcard::to_stdvec(&review::review(rest)?)?).map(|()| 0);
        }
        [_, command, rest @ ..] if command == "c++" => return compile(rest),
        _ => {}
    }
    match Cli::read(words).command {
        Command::Cxx { arguments } => compile(&arguments),
        Command::Format { arguments } => editing::format::run(&arguments),
        Command::Run { arguments } => run::run(&arguments),
        Command::Check(options) => batch::check(&options),
        Command::Build { options, whole_program } => batch::build(&options, whole_program),
        Command::Watches { explain: None, in_build, options } => batch::watches(&options, in_build),
        Command::Watches { explain: Some((file, line)), options, .. } => batch::explain(&options, &file, line),
        Command::Graph(options) => graph::graph(&options),
        Command::Doctor { arguments } => doctor::doctor(&without_separator(&arguments)),
        Command::Translate { arguments } => inspect::translate(&arguments),
        Command::Setup { prefix } => setup::setup(prefix),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hcpp", &mut script);
            print(&script).map(|()| 0)
        }
    }
}

fn is_link_to(name: &OsString, tool: Tool) -> bool {
    name.as_bytes().ends_with(tool.name.as_bytes())
}

fn compile(arguments: &[OsString]) -> Result<i32> {
    let line = command_line(arguments)?;
    wrapper::run(&BackEnd::find(line.back_end.as_deref())?, &line)
}

fn command_line(arguments: &[OsString]) -> Result<CommandLine> {
    CommandLine::parse(arguments, &current_folder()?)
}

fn current_folder() -> Result<PathBuf> {
    env::current_dir().context("cannot find the current folder")
}

/// Users of clang's tools expect to put `--` before the compiler flags.
fn without_separator(arguments: &[OsString]) -> Vec<OsString> {
    arguments.iter().filter(|word| *word != "--").cloned().collect()
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no error.
fn print(text: &[u8]) -> Result<()> {
    match io::stdout().write_all(text).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context("cannot write the output"),
        _ => Ok(()),
    }
}
