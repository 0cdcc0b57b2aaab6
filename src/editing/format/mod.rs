//! `hcpp-clang-format`. A file without constructs goes to clang-format as it is.

mod arguments;
pub(super) mod changes;
mod disguise;
pub(super) mod layout;

use super::Tool;
use super::lines::{Lines, Unit};
use super::sketch::Sketches;
use crate::diagnostic::Severity;
use crate::driver::process::{self, Scratch};
use crate::driver::{cache, render};
use anyhow::{Context, Result};
use arguments::Arguments;
use changes::Change;
use layout::Formatter;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{self, Path, PathBuf};
use std::process::Command;

/// What else clang-format lays out. Some of these languages have a `??` of their own.
const OTHER_LANGUAGES: &str =
    "asciipb cjs cs ipynb java js json m mjs mm pb proto protodevel sv svh td textpb textproto ts txtpb v vh";

fn is_hybrid(name: &Path, text: &[u8]) -> bool {
    let is_other = name.extension().is_some_and(|suffix| OTHER_LANGUAGES.split(' ').any(|it| suffix == it));
    !is_other && (!Sketches::of(text).constructs.is_empty() || layout::has_split_operator(text))
}

pub fn run(words: &[OsString]) -> Result<i32> {
    if words.iter().any(super::tool::is_query) {
        return Tool::FORMAT.take_over(words);
    }
    let arguments = Arguments::parse(words)?;
    let is_piped = |file: &PathBuf| file == Path::new("-");
    let needs_us = |file: &PathBuf| is_piped(file) || fs::read(file).is_ok_and(|text| is_hybrid(file, &text));
    if !arguments.files.is_empty() && !arguments.files.iter().any(needs_us) {
        return Tool::FORMAT.take_over(words);
    }
    let mut status = 0;
    for file in arguments.files.iter().chain(&arguments.files.is_empty().then(|| PathBuf::from("-"))) {
        let done = if is_piped(file) { format_input(&arguments) } else { format_file(file, &arguments) };
        status |= done.unwrap_or_else(|error| {
            eprint!("{}", render::plain(Severity::Error, &format!("{error:#}"), false));
            1
        });
    }
    Ok(status)
}

fn format_input(arguments: &Arguments) -> Result<i32> {
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text).context("cannot read standard input")?;
    let name = Path::new(arguments.values("assume-filename").next_back().unwrap_or("<stdin>"));
    if is_hybrid(name, &text) && !arguments.has("i") {
        return format(name, text, arguments).with_context(|| format!("cannot format {}", name.display()));
    }
    let scratch = Scratch::new()?;
    let mut command = Command::new(Tool::FORMAT.find()?);
    Ok(process::run(command.args(&arguments.options).stdin(File::open(scratch.write("input", &text)?)?))?.status)
}

fn format_file(file: &Path, arguments: &Arguments) -> Result<i32> {
    match fs::read(file) {
        Ok(text) if is_hybrid(file, &text) && !is_ignored(file)? => {
            format(file, text, arguments).with_context(|| format!("cannot format {}", file.display()))
        }
        _ => Ok(process::run(Command::new(Tool::FORMAT.find()?).args(&arguments.options).arg("--").arg(file))?.status),
    }
}

fn is_ignored(file: &Path) -> Result<bool> {
    if !path::absolute(file)?.ancestors().any(|folder| folder.join(".clang-format-ignore").is_file()) {
        return Ok(false);
    }
    let listed = process::output_of(Command::new(Tool::FORMAT.find()?).args(["--list-ignored", "--"]).arg(file));
    Ok(listed.is_ok_and(|names| !names.is_empty()))
}

fn format(name: &Path, text: Vec<u8>, arguments: &Arguments) -> Result<i32> {
    if arguments.has("verbose") {
        eprintln!("Formatting {}", name.display());
    }
    let text = Lines::new(text);
    let layout = Formatter::new(name, &arguments.style_options())?.lay_out(&text.text, &arguments.ranges(&text)?)?;
    let changes = changes::between(&text.text, &layout.text)?;
    let cursor = arguments.number("cursor")?.map(|cursor| changes::shifted(&changes, cursor));
    let mut output = io::stdout().lock();
    if arguments.has("dry-run") || arguments.has("n") {
        let severity = if arguments.has("Werror") { "error" } else { "warning" };
        let most = arguments.number("ferror-limit")?.filter(|&it| it != 0).unwrap_or(usize::MAX);
        changes.iter().take(most).for_each(|change| complain(name, &text, change, severity));
        if arguments.has("Werror") && !changes.is_empty() {
            return Ok(1);
        }
    } else if arguments.has("output-replacements-xml") {
        output.write_all(&replacements(&changes, cursor, layout.is_incomplete))?;
    } else if !arguments.has("i") {
        if let Some(cursor) = cursor {
            writeln!(output, "{{ \"Cursor\": {cursor}, \"IncompleteFormat\": {} }}", layout.is_incomplete)?;
        }
        output.write_all(&layout.text)?;
    } else if !changes.is_empty() {
        cache::rewrite(name, &layout.text)?;
    }
    output.flush()?;
    Ok(i32::from(layout.is_incomplete && arguments.has("fail-on-incomplete-format")))
}

fn complain(name: &Path, text: &Lines, change: &Change, severity: &str) {
    let ((line, column), (excerpt, caret)) =
        (text.position(change.span.start, Unit::Utf8), text.excerpt(change.span.start));
    let place = format!("{}:{}:{}", name.display(), line + 1, column + 1);
    eprintln!("{place}: {severity}: code should be clang-formatted [-Wclang-format-violations]\n{excerpt}\n{caret}");
}

fn replacements(changes: &[Change], cursor: Option<usize>, is_incomplete: bool) -> Vec<u8> {
    let mut xml =
        format!("<?xml version='1.0'?>\n<replacements xml:space='preserve' incomplete_format='{is_incomplete}'>\n");
    xml.extend(cursor.map(|cursor| format!("<cursor>{cursor}</cursor>\n")));
    let mut xml = xml.into_bytes();
    for Change { span, text } in changes {
        xml.extend(format!("<replacement offset='{}' length='{}'>", span.start, span.end - span.start).bytes());
        for byte in text {
            xml.extend_from_slice(match byte {
                b'\n' => b"&#10;",
                b'\r' => b"&#13;",
                b'<' => b"&lt;",
                b'&' => b"&amp;",
                _ => std::slice::from_ref(byte),
            });
        }
        xml.extend(b"</replacement>\n");
    }
    [xml, b"</replacements>\n".into()].concat()
}
