//! Makes a child process find other contents in some files, under their own paths.
//!
//! clang's own `-ivfsoverlay` needs the list of files ahead of time, and clangd applies it neither to the sources that
//! it indexes nor when it checks a preamble. So a small library is preloaded, which asks about each file that is read.

use super::files::real;
use crate::driver::backend::BackEnd;
use crate::driver::cache;
use crate::driver::process::{self, Scratch};
use anyhow::{Context, Result};
use rustc_hash::FxHashMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};
use std::{env, thread};

const PRELOAD: &str = include_str!("preload.cpp");

pub struct Overlay {
    scratch: Scratch,
    // These two are named through /proc: `LD_PRELOAD` takes no blank in a path, and a socket's must be short.
    library: File,
    folder: File,
}

fn through_proc(file: &File) -> String {
    format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd())
}

impl Overlay {
    /// `contents` gets real paths, on a thread of its own.
    pub fn start(contents: impl Fn(&Path) -> Option<Vec<u8>> + Send + 'static) -> Result<Self> {
        let scratch = Scratch::new()?;
        let library = File::open(library().context("cannot build the library that shows hybrid files to the tool")?)?;
        let overlay = Self { library, folder: File::open(scratch.path())?, scratch };
        let listener = UnixListener::bind(overlay.socket()).context("cannot make a socket")?;
        let mut stand_ins = StandIns { folder: overlay.stand_in_folder(), written: FxHashMap::default() };
        thread::Builder::new().spawn(move || {
            // A question that fails leaves the tool with the file itself.
            listener.incoming().flatten().for_each(|tool| drop(stand_ins.answer(tool, &contents)));
        })?;
        Ok(overlay)
    }

    fn socket(&self) -> String {
        through_proc(&self.folder) + "/socket"
    }

    fn stand_in_folder(&self) -> PathBuf {
        real(self.scratch.path()).join("files")
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut libraries = OsString::from(through_proc(&self.library) + " ");
        libraries.extend(env::var_os("LD_PRELOAD"));
        let mut command = Command::new(program);
        command.env("LD_PRELOAD", libraries).env("HCPP_OVERLAY_SOCKET", self.socket());
        command.env("HCPP_OVERLAY_FOLDER", self.stand_in_folder());
        command
    }
}

struct StandIns {
    folder: PathBuf,
    written: FxHashMap<PathBuf, (Vec<u8>, SystemTime)>,
}

impl StandIns {
    fn answer(&mut self, mut tool: UnixStream, contents: &impl Fn(&Path) -> Option<Vec<u8>>) -> Result<()> {
        let mut question = Vec::new();
        tool.read_to_end(&mut question)?;
        let path = real(Path::new(OsStr::from_bytes(&question)));
        let Some(text) = contents(&path) else { return Ok(()) };
        let stand_in = self.folder.join(path.strip_prefix("/")?);
        let earlier = self.written.get(&path);
        if earlier.is_none_or(|it| it.0 != text) {
            // clang tells versions apart by their size, and by their time in whole seconds.
            let time = earlier.map_or(SystemTime::UNIX_EPOCH, |it| it.1) + Duration::from_secs(1);
            cache::create_atomically(&stand_in, |draft| {
                fs::write(draft, &text)?;
                Ok(File::open(draft)?.set_modified(time)?)
            })?;
            self.written.insert(path, (text, time));
        }
        Ok(tool.write_all(stand_in.as_os_str().as_bytes())?)
    }
}

fn library() -> Result<PathBuf> {
    // `HCPP_CXX` may be a cross compiler.
    let compiler = BackEnd::find(Some("c++".as_ref())).or_else(|_| BackEnd::find(None))?;
    let source = compiler.cache.file_with("preload.cpp", PRELOAD.as_bytes())?;
    let library = source.with_file_name(cache::digest([&compiler.identity]) + ".so");
    if !library.exists() {
        cache::create_atomically(&library, |draft| {
            let flags = ["-std=c++17", "-O1", "-shared", "-fPIC", "-fno-exceptions", "-U_FORTIFY_SOURCE", "-o"];
            let arguments = flags.into_iter().map(OsString::from).chain([draft.into(), source.into()]).collect();
            process::output_of(&mut compiler.command(arguments, Path::new("/"), &Scratch::new()?)?).map(drop)
        })?;
    }
    Ok(library)
}
