//! Make rules: reads those of the back end, adds the watch set to them, and writes one where the back end does not run.

use super::command_line::{CommandLine, Flag, Input, Stage, Watches};
use super::flags::Role;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

/// Where `-MD` and its kin put the rules of `input`.
pub fn path_of(line: &CommandLine, input: &Input) -> Option<PathBuf> {
    let passed = line.flags().rev().find_map(|flag| {
        let word = flag.words[0].as_bytes();
        let list = word.strip_prefix(b"-Wp,-MD,").or_else(|| word.strip_prefix(b"-Wp,-MMD,"))?;
        Some(PathBuf::from(std::ffi::OsStr::from_bytes(list.split(|&byte| byte == b',').next()?)))
    });
    let usual = || line.output.as_ref().map_or_else(|| input.named(".d"), |it| it.with_extension("d"));
    let named = || line.values_of("-MF").next_back().map_or_else(usual, PathBuf::from);
    passed.or_else(|| (line.has("-MD") || line.has("-MMD")).then(named))
}

/// What a command asks for.
pub enum Request {
    None,
    AllFiles(Rule),
    /// Only the preprocessor can write it, as with `-MMD`.
    Other,
}

pub struct Rule {
    path: PathBuf,
    targets: Vec<u8>,
}

/// `object` is what the command makes.
pub fn request(line: &CommandLine, input: &Input, object: PathBuf) -> Request {
    let Some(path) = path_of(line, input) else { return Request::None };
    let is_known = |flag: &Flag| ["-MD", "-MP", "-MF", "-MT", "-MQ"].iter().any(|it| flag.name().starts_with(it));
    let is_plain = line.flags().filter(|it| it.role == Role::Depfile).all(is_known);
    if !is_plain || line.stage != Stage::Object || path == Path::new("-") {
        return Request::Other;
    }
    let given = line.values_of("-MT").map(|it| it.as_bytes().to_vec());
    let targets: Vec<_> = given.chain(line.values_of("-MQ").map(|it| quoted(Path::new(it)))).collect();
    Request::AllFiles(Rule { path, targets: if targets.is_empty() { quoted(&object) } else { targets.join(&b' ') } })
}

impl Rule {
    /// The source comes first among the `files`.
    pub fn write(&self, files: &[PathBuf], line: &CommandLine) -> Result<()> {
        let mut text = [&self.targets[..], b":"].concat();
        files.iter().for_each(|it| text.extend([b" \\\n ", &quoted(it)[..]].concat()));
        text.push(b'\n');
        let headers = files.iter().skip(1).filter(|_| line.has("-MP"));
        headers.for_each(|it| text.extend([&quoted(it)[..], b":\n"].concat()));
        let path = line.directory.join(&self.path);
        fs::write(&path, with_watch_set(&text, line)).with_context(|| format!("cannot write {}", path.display()))
    }
}

const LISTED_TARGET: &str = "sources";

/// Has the preprocessor write a rule to `path`, for [`prerequisites`].
pub fn flags_to_list_sources(path: &Path) -> Vec<OsString> {
    vec!["-MD".into(), "-MT".into(), LISTED_TARGET.into(), "-MF".into(), path.into()]
}

pub fn prerequisites(rule: &[u8]) -> Vec<PathBuf> {
    let (mut rest, mut names) = (rule.get(LISTED_TARGET.len() + 1..).unwrap_or_default(), vec![Vec::new()]);
    while let Some(name) = names.last_mut().filter(|_| !rest.is_empty()) {
        rest = match rest {
            [b'\\', b'\n', after @ ..] | [b' ' | b'\n', after @ ..] => {
                names.push(Vec::new());
                after
            }
            [b'\\', byte @ (b' ' | b'\t' | b'#'), after @ ..]
            | [b'$', byte @ b'$', after @ ..]
            | [byte, after @ ..] => {
                name.push(*byte);
                after
            }
            [] => rest,
        };
    }
    names.into_iter().filter(|it| !it.is_empty()).map(|it| OsString::from_vec(it).into()).collect()
}

fn quoted(path: &Path) -> Vec<u8> {
    let escape = |&byte: &u8| match byte {
        b' ' | b'\t' | b'#' => vec![b'\\', byte],
        b'$' => vec![byte, byte],
        _ => vec![byte],
    };
    path.as_os_str().as_bytes().iter().flat_map(escape).collect()
}

/// Adds the set to each rule that has prerequisites. The others are the empty ones of `-MP`.
pub fn with_watch_set(rules: &[u8], line: &CommandLine) -> Vec<u8> {
    let Watches::Against(set) = &line.watches else { return rules.to_vec() };
    let (set, mut text) = (quoted(set), Vec::new());
    for row in rules.split_inclusive(|&byte| byte == b'\n') {
        let words = row.trim_ascii_end();
        let ends_rule = words.last().is_some_and(|last| !b"\\:".contains(last));
        text.extend(if ends_rule { [words, b" \\\n ", &set, b"\n"].concat() } else { row.to_vec() });
    }
    if line.has("-MP") {
        text.extend([&set[..], b":\n"].concat());
    }
    text
}

pub fn add_watch_set(path: &Path, line: &CommandLine) -> Result<()> {
    let path = line.directory.join(path);
    if !matches!(line.watches, Watches::Against(_)) || !path.is_file() {
        return Ok(());
    }
    let rewrite = || fs::write(&path, with_watch_set(&fs::read(&path)?, line));
    rewrite().with_context(|| format!("cannot write {}", path.display()))
}
