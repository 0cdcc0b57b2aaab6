//! The child process that translates one file. Only it loads libclang, which allows one parse at a
//! time in a process, and may crash.

use super::process::{self, Running};
use crate::translate::{self, Options, Parse, Translation};
use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::parent_id;
use std::process::{Command, Stdio};
use std::{env, fmt, panic};

/// Makes hcpp a worker. The parent's process id follows it.
pub const ARGUMENT: &str = "--hcpp-worker";

/// May follow that.
const LIGHTLY: &str = "lightly";

/// As Rust's own after a panic.
const PANIC_STATUS: i32 = 101;

#[derive(Serialize, Deserialize)]
enum Request<'a> {
    Translate {
        options: Box<Options>,
        known: Option<Box<Parse>>,
        #[serde(with = "serde_bytes")]
        preprocessed: &'a [u8],
    },
    DescribeLibclang,
}

/// The error of a worker that ended without an answer.
#[derive(Debug)]
pub struct Death {
    status: i32,
}

impl fmt::Display for Death {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let signal = signal_hook::low_level::signal_name(self.status - 128);
        match (signal, self.status) {
            (Some("SIGKILL"), _) => write!(formatter, "the translator was killed, perhaps for lack of memory"),
            (Some(signal), _) => write!(formatter, "the translator or libclang died of {signal}"),
            (None, PANIC_STATUS) => write!(formatter, "the translator failed, which is a fault in hcpp"),
            (None, status) => write!(formatter, "the translator or libclang ended with status {status}"),
        }
    }
}

impl std::error::Error for Death {}

/// Dropping it stops the process. So does the end of the thread that started it.
pub struct Worker(Running);

impl Worker {
    /// Returns at once, while the worker loads libclang.
    pub fn start() -> Result<Self> {
        Self::spawn(&[])
    }

    /// For a text whose parse is known. It loads libclang only if that turns out not to do.
    pub fn start_lightly() -> Result<Self> {
        Self::spawn(&[LIGHTLY])
    }

    fn spawn(manner: &[&str]) -> Result<Self> {
        let mut command = Command::new(env::current_exe().context("cannot find hcpp's own program")?);
        command.arg(ARGUMENT).arg(std::process::id().to_string()).args(manner);
        // libclang's own thread has a small stack, and its recovery would go on with a damaged heap.
        command.env("LIBCLANG_NOTHREADS", "1").env("LIBCLANG_DISABLE_CRASH_RECOVERY", "1");
        // A parse allocates some 100 MB in small pieces, and would take a system call or a page fault for every 4 KB.
        let huge_pages = if manner.is_empty() { ":glibc.malloc.hugetlb=1" } else { "" };
        command.env("GLIBC_TUNABLES", format!("glibc.malloc.arena_max=1:glibc.malloc.top_pad=4194304{huge_pages}"));
        process::start(command.stdin(Stdio::piped()).stdout(Stdio::piped())).map(Self)
    }

    pub fn translate(self, preprocessed: &[u8], known: Option<Parse>, options: Options) -> Result<Translation> {
        self.ask(&Request::Translate { options: Box::new(options), known: known.map(Box::new), preprocessed })
    }

    /// The path and version of the library in use.
    pub fn describe_libclang(self) -> Result<String> {
        self.ask(&Request::DescribeLibclang)
    }

    fn ask<T: DeserializeOwned>(mut self, request: &Request) -> Result<T> {
        let sent = self.0.feed(&postcard::to_stdvec(request)?);
        let finished = self.0.finish()?;
        // A death explains a broken pipe, so it comes first.
        ensure!(finished.status == 0, Death { status: finished.status });
        sent.context("cannot write to the translator")?;
        let answer: Result<T, String> =
            postcard::from_bytes(&finished.stdout).context("cannot read the translator's answer")?;
        answer.map_err(|message| anyhow!(message))
    }
}

/// The worker's side: answers one request.
pub fn serve(parent: &OsStr) -> Result<()> {
    // SAFETY: this request takes a number and touches no memory.
    let is_tied = unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) } == 0;
    // The parent may have ended before that call.
    ensure!(is_tied && *parent == *parent_id().to_string(), "{ARGUMENT} is for a running hcpp's own use");
    end_on_panic();
    let mut answers = take_standard_output()?;
    if env::args_os().all(|it| it != LIGHTLY) {
        translate::prepare();
    }

    let mut request = Vec::new();
    io::stdin().read_to_end(&mut request)?;
    if request.is_empty() {
        return Ok(());
    }
    let answer = match postcard::from_bytes(&request).context("cannot read the request to the translator")? {
        Request::Translate { options, known, preprocessed } => {
            encode(translate::translate(preprocessed, known.map(|it| *it), &options))
        }
        Request::DescribeLibclang => encode(crate::analyze::libclang::describe()),
    };
    answers.write_all(&answer?)?;
    // SAFETY: ends the process, which spares it LLVM's destructors.
    unsafe { libc::_exit(0) }
}

fn encode<T: Serialize>(answer: Result<T>) -> Result<Vec<u8>> {
    Ok(postcard::to_stdvec(&answer.map_err(|error| format!("{error:#}")))?)
}

/// On any thread, and without unwinding through libclang.
fn end_on_panic() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        print(panic);
        // SAFETY: ends the process.
        unsafe { libc::_exit(PANIC_STATUS) }
    }));
}

/// What libclang prints goes to standard error from now on, and cannot spoil the answer.
fn take_standard_output() -> Result<File> {
    let original = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both descriptors stay open.
    ensure!(unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) } >= 0, io::Error::last_os_error());
    Ok(original.into())
}
