//! Child processes and temporary files, both of which an interrupt cleans up.

use super::response_file;
use anyhow::{Context, Result, ensure};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fs, mem, ptr, thread};

/// A command longer than this goes into a response file.
const LONGEST_COMMAND: usize = 100_000;

struct Pending {
    children: Vec<u32>,
    folders: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

static PENDING: Mutex<Pending> = Mutex::new(Pending { children: Vec::new(), folders: Vec::new(), outputs: Vec::new() });

fn pending() -> MutexGuard<'static, Pending> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a signal that ends the process first stops its children and removes unfinished files.
pub fn clean_up_on_interrupt() -> Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&it| !is_ignored(it)))?;
    thread::Builder::new().spawn(move || {
        let Some(signal) = signals.forever().next() else {
            return;
        };
        // Holding the lock to the end keeps the other threads from starting anything new.
        let pending = pending();
        for &child in &pending.children {
            // SAFETY: neither call touches memory of ours.
            unsafe {
                libc::kill(child.cast_signed(), signal);
                libc::waitpid(child.cast_signed(), ptr::null_mut(), 0);
            }
        }
        pending.outputs.iter().for_each(|output| remove_output(output));
        for folder in &pending.folders {
            let _ = fs::remove_dir_all(folder);
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    })?;
    Ok(())
}

/// As under `nohup`.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and a null new action only reads the current one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Leaves alone what is no plain file, such as `/dev/null`.
fn remove_output(path: &Path) {
    if fs::symlink_metadata(path).is_ok_and(|it| it.is_file()) {
        let _ = fs::remove_file(path);
    }
}

/// An output that is removed unless it is kept.
pub struct Unfinished(PathBuf);

impl Unfinished {
    pub fn new(path: PathBuf) -> Self {
        pending().outputs.push(path.clone());
        Self(path)
    }

    pub fn keep(self) {
        pending().outputs.retain(|path| *path != self.0);
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut pending = pending();
        if let Some(index) = pending.outputs.iter().position(|path| *path == self.0) {
            remove_output(&pending.outputs.swap_remove(index));
        }
    }
}

/// A temporary folder.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        // Like the back end, get by when TMPDIR names no usable folder.
        Self::inside(&env::temp_dir()).or_else(|error| Self::inside(Path::new("/tmp")).map_err(|_| error))
    }

    pub fn inside(parent: &Path) -> Result<Self> {
        let mut pending = pending();
        let folder = tempfile::Builder::new()
            .prefix("hcpp-")
            .tempdir_in(parent)
            .with_context(|| format!("cannot make a temporary folder in {}", parent.display()))?;
        pending.folders.push(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: &[u8]) -> Result<PathBuf> {
        let path = self.path().join(name);
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// `arguments`, or a response file with them if they might be too long for the system.
    pub fn shorten(&self, arguments: Vec<OsString>) -> Result<Vec<OsString>> {
        if arguments.iter().map(|word| word.len() + 1).sum::<usize>() <= LONGEST_COMMAND {
            return Ok(arguments);
        }
        let mut word = OsString::from("@");
        word.push(self.write("arguments.rsp", &response_file::join(arguments.iter().map(|it| &**it)))?);
        Ok(vec![word])
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut pending = pending();
        let _ = fs::remove_dir_all(self.path());
        pending.folders.retain(|folder| folder != self.path());
    }
}

pub struct Finished {
    /// As a shell gives it: 128 and more for a signal.
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A child process, which is killed unless it is waited for.
pub struct Running(Option<Child>);

pub fn start(command: &mut Command) -> Result<Running> {
    let mut pending = pending();
    let child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    pending.children.push(child.id());
    Ok(Running(Some(child)))
}

impl Running {
    /// Writes all of the child's piped input, and closes it.
    pub fn feed(&mut self, input: &[u8]) -> io::Result<()> {
        self.0.as_mut().and_then(|child| child.stdin.take()).ok_or(io::ErrorKind::BrokenPipe)?.write_all(input)
    }

    /// Waits for the end, and collects the streams that are piped.
    pub fn finish(mut self) -> Result<Finished> {
        let child = self.0.take().context("the process has ended already")?;
        let id = child.id();
        let output = child.wait_with_output();
        pending().children.retain(|&child| child != id);
        let Output { status, stdout, stderr } = output?;
        let status = status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0));
        Ok(Finished { status, stdout, stderr })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill();
            pending().children.retain(|&id| id != child.id());
            let _ = child.wait();
        }
    }
}

/// Runs `command` to its end.
pub fn run(command: &mut Command) -> Result<Finished> {
    start(command)?.finish()
}

/// What `command` prints. Its failure is an error.
pub fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let run = run(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
    let said = String::from_utf8_lossy(&run.stderr);
    ensure!(run.status == 0, "{} failed:\n{}", command.get_program().display(), said.trim_end());
    Ok(run.stdout)
}
