//! The C++ compiler that does everything that is not ours.

use super::cache::{self, Cache};
use super::command_line::CommandLine;
use super::process::{self, Scratch};
use super::{flags, render};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// Set for the back end, so that hcpp notices if that turns out to be hcpp again.
const CALLER: &str = "HCPP_CALLED_BACK_END";

/// Programs that stand in for a compiler under its name, and then search PATH, where they may find us.
pub const MASQUERADERS: &[&str] = &["ccache", "sccache", "distcc", "icecc"];

/// What the back end says about itself.
#[derive(Clone, Serialize, Deserialize)]
pub struct Traits {
    pub is_clang: bool,
    pub version: String,
    /// As `-std=` takes it.
    pub default_standard: String,
    /// As `--target=` takes it.
    pub target: String,
}

pub struct BackEnd {
    pub path: PathBuf,
    pub traits: Traits,
    /// Changes whenever the back end does.
    pub identity: String,
    pub cache: Cache,
    /// Whether diagnostics are coloured when no flag says.
    pub colour: bool,
}

impl BackEnd {
    /// The compiler called `name`, or else the one that the environment chooses.
    pub fn find(name: Option<&OsStr>) -> Result<Self> {
        if let Some(caller) = env::var_os(CALLER) {
            bail!("the back end {} leads back to hcpp; set HCPP_CXX to g++ or clang++", caller.display());
        }
        let path = locate(name)?;
        let cache = Cache::open()?;
        let identity = format!("{path:?} {}", cache::file_identity(&fs::canonicalize(&path)?)?);
        let record = cache.root.join("back-ends").join(cache::digest([&identity]));
        let known = fs::read(&record).ok().and_then(|text| serde_json::from_slice(&text).ok());
        let traits = match known {
            Some(traits) => traits,
            None => {
                let traits = probe(&path, &[], Path::new("."))?;
                // Without the record we are only slower.
                let _ = cache::write_atomically(&record, &serde_json::to_vec(&traits)?);
                traits
            }
        };
        Ok(Self { path, traits, identity, cache, colour: render::terminal_wants_colour() })
    }

    /// A configuration file may hold flags that the command does not show.
    pub fn traits_under(&self, line: &CommandLine) -> Result<Traits> {
        let files = line.flags().filter(|flag| flags::names_configuration(&flag.name()));
        let files: Vec<OsString> = files.flat_map(|flag| flag.words.clone()).collect();
        if files.is_empty() { Ok(self.traits.clone()) } else { probe(&self.path, &files, &line.directory) }
    }

    /// Changes whenever hcpp or the back end does.
    pub fn toolchain_identity(&self) -> Result<String> {
        Ok(format!("{} {}", cache::file_identity(&env::current_exe()?)?, self.identity))
    }

    /// What every C++ source is preprocessed with.
    pub fn hybrid_flags(&self) -> [OsString; 3] {
        self.cache.hybrid_flags()
    }

    /// A run in `directory` that keeps its temporary files in `scratch`.
    pub fn command(&self, arguments: Vec<OsString>, directory: &Path, scratch: &Scratch) -> Result<Command> {
        self.launched_by(&[], arguments, directory, scratch)
    }

    pub fn launched_by(
        &self,
        launcher: &[OsString],
        arguments: Vec<OsString>,
        directory: &Path,
        scratch: &Scratch,
    ) -> Result<Command> {
        let mut command = Command::new(launcher.first().map_or(self.path.as_os_str(), |it| it));
        if let [_, options @ ..] = launcher {
            command.args(options).arg(&self.path);
        }
        // The back end cannot see the terminal through our pipe, and g++ does not know NO_COLOR.
        if self.colour {
            command.arg("-fdiagnostics-color=always");
        } else if io::stderr().is_terminal() {
            command.arg("-fdiagnostics-color=never");
        }
        command.args(scratch.shorten(arguments)?).current_dir(directory);
        command.env(CALLER, &self.path).env("TMPDIR", scratch.path());
        Ok(command)
    }
}

/// The words of `HCPP_LAUNCHER`.
pub fn launcher() -> Result<Vec<OsString>> {
    let text = env::var_os("HCPP_LAUNCHER").unwrap_or_default();
    if Path::new(&text).is_file() {
        return Ok(vec![text]);
    }
    let words = shlex::bytes::split(text.as_bytes()).context("HCPP_LAUNCHER has an unclosed quote")?;
    Ok(words.into_iter().map(OsString::from_vec).collect())
}

fn locate(name: Option<&OsStr>) -> Result<PathBuf> {
    let name = name
        .map(OsString::from)
        .or_else(|| env::var_os("HCPP_CXX"))
        .filter(|name| !name.is_empty())
        .unwrap_or("c++".into());
    let ourselves = env::current_exe().and_then(fs::canonicalize)?;
    let is_searched = !name.as_bytes().contains(&b'/');
    let mut passed_over = None;
    for candidate in which::which_all(&name).into_iter().flatten() {
        let real = fs::canonicalize(&candidate)?;
        let is_masquerade = is_searched && MASQUERADERS.iter().any(|it| real.ends_with(it));
        if real != ourselves && !is_masquerade {
            return Ok(path::absolute(candidate)?);
        }
        passed_over = Some(candidate);
    }
    match passed_over {
        Some(path) => bail!("the back end {} leads back to hcpp; set HCPP_CXX to g++ or clang++", path.display()),
        None => bail!(
            "cannot find the back end '{}'; install a C++ compiler (on Debian: apt install g++), \
             or name one in HCPP_CXX",
            name.display()
        ),
    }
}

fn probe(path: &Path, flags: &[OsString], directory: &Path) -> Result<Traits> {
    let ask = |question: &[&str]| {
        let mut command = Command::new(path);
        command.args(flags).args(question).env(CALLER, path).current_dir(directory);
        process::run(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()))
    };
    let answer = ask(&["-x", "c++", "-E", "-dM", "/dev/null"])?;
    let macros = String::from_utf8_lossy(&answer.stdout);
    let value = |name: &str| {
        let start = format!("#define {name} ");
        macros.lines().find_map(|line| line.strip_prefix(&start))
    };
    let date: Option<u32> = value("__cplusplus").and_then(|it| it.trim_end_matches('L').parse().ok());
    ensure!(
        answer.status == 0 && date.is_some(),
        "the back end {} does not work as g++ or clang++ does; check HCPP_CXX\n{}",
        path.display(),
        String::from_utf8_lossy(&answer.stderr).trim_end()
    );
    let standards = [(199_711, "98"), (201_103, "11"), (201_402, "14"), (201_703, "17"), (202_002, "20")];
    let newest = if date <= Some(202_302) { "2b" } else { "2c" };
    let year = standards.iter().find(|(last, _)| date <= Some(*last)).map_or(newest, |it| it.1);
    let dialect = if value("__STRICT_ANSI__").is_some() { "c++" } else { "gnu++" };
    Ok(Traits {
        is_clang: value("__clang__").is_some(),
        version: value("__VERSION__").unwrap_or_default().trim_matches('"').to_owned(),
        default_standard: format!("{dialect}{year}"),
        target: String::from_utf8_lossy(&ask(&["-dumpmachine"])?.stdout).trim().to_owned(),
    })
}
