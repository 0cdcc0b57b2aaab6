//! `hcpp-clangd`: a proxy between an editor and clangd, which is shown masks in place of hybrid files.

mod from_clangd;
mod from_editor;
mod hover;
mod positions;
mod reviewer;
mod session;

use super::Tool;
use super::files::{Files, locked};
use super::overlay::Overlay;
use super::tool::{self, option};
use anyhow::{Context, Result};
use lsp_server::Message;
use session::{Session, Settings};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

/// A writer of its own for each side, so that neither can block the other. `None` ends it.
fn writer(mut stream: impl Write + Send + 'static) -> (Sender<Option<Message>>, JoinHandle<()>) {
    let (sender, messages) = mpsc::channel::<Option<Message>>();
    let write_all = move || _ = messages.into_iter().map_while(|it| it).try_for_each(|it| it.write(&mut stream));
    (sender, thread::spawn(write_all))
}

fn read_all(mut stream: impl BufRead, mut handle: impl FnMut(Message)) {
    loop {
        match Message::read(&mut stream) {
            Ok(Some(message)) => handle(message),
            Err(error) if error.kind() == ErrorKind::InvalidData => eprintln!("hcpp-clangd: {error}"),
            Ok(None) | Err(_) => return,
        }
    }
}

pub fn run(arguments: &[OsString]) -> Result<i32> {
    if arguments.iter().any(tool::is_query) {
        return Tool::CLANGD.take_over(arguments);
    }
    let (path, files) = (Tool::CLANGD.find()?, Arc::new(Files::new()?));
    let overlay = Overlay::start({
        let files = files.clone();
        move |path| files.shown(path)
    })?;
    let mut command = overlay.command(&path);
    // SAFETY: this request takes a number and touches no memory.
    unsafe { command.args(arguments).pre_exec(|| Ok(_ = libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL))) };
    let failure = || format!("cannot run {}", path.display());
    if arguments.iter().filter_map(option).any(|it| it.0 == "check") {
        return Ok(command.status().with_context(failure)?.code().unwrap_or(1));
    }
    let mut clangd = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().with_context(failure)?;
    let (to_clangd, _) = writer(clangd.stdin.take().context("clangd has no input")?);
    let (to_editor, editor_writer) = writer(io::stdout());
    let (to_reviewer, reviews) = mpsc::channel();
    let drafts = Overlay::start({
        let files = files.clone();
        move |path| files.draft(path).map(|draft| draft.original.text.clone())
    })?;
    let drafts = Arc::new(drafts);
    let session = Session::new(files, Settings::new(arguments), to_clangd.clone(), to_editor.clone(), to_reviewer);
    let session = Arc::new(Mutex::new(session));
    thread::spawn({
        let (session, drafts) = (session.clone(), Arc::downgrade(&drafts));
        move || reviewer::serve(&reviews, &session, &drafts)
    });
    thread::spawn({
        let session = session.clone();
        move || {
            read_all(io::stdin().lock(), |message| locked(&session).receive_from_editor(message));
            _ = to_clangd.send(None);
        }
    });
    let answers = BufReader::new(clangd.stdout.take().context("clangd has no output")?);
    read_all(answers, |message| locked(&session).receive_from_clangd(message));
    _ = to_editor.send(None);
    _ = editor_writer.join();
    Ok(clangd.wait()?.code().unwrap_or(1))
}
