//! Diagnostics as text: `file:line:column: error: message`, the source line and a caret.

use super::command_line::CommandLine;
use super::report::{Message, Report};
use crate::diagnostic::{Diagnostic, Location, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use std::fs;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// Follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
pub fn terminal_wants_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// The last colour flag decides, or else the terminal.
pub fn wants_colour(line: &CommandLine) -> bool {
    let asked = line.flags().rev().find_map(|flag| match &*flag.name() {
        "-fdiagnostics-color" | "-fdiagnostics-color=always" | "-fcolor-diagnostics" => Some(true),
        "-fno-diagnostics-color" | "-fdiagnostics-color=never" | "-fno-color-diagnostics" => Some(false),
        _ => None,
    });
    asked.unwrap_or_else(terminal_wants_colour)
}

/// Writes `report` to standard error.
pub fn print(report: &Report, line: &CommandLine) {
    let colour = wants_colour(line);
    for message in &report.messages {
        // A closed standard error is no reason to fail.
        let _ = match message {
            Message::Ours(it) => io::stderr().write_all(&diagnostic(it, &line.directory, colour)),
            Message::Plain(severity, text) => io::stderr().write_all(plain(*severity, text, colour).as_bytes()),
            Message::BackEnd(text) => io::stderr().write_all(text),
        };
    }
}

/// A message that belongs to no source file.
pub fn plain(severity: Severity, message: &str, colour: bool) -> String {
    format!("hcpp: {} {message}\n", label(severity, colour))
}

fn label(severity: Severity, colour: bool) -> String {
    let (name, hue) = match severity {
        Severity::Error => ("error", AnsiColor::Red),
        Severity::Warning => ("warning", AnsiColor::Yellow),
        Severity::Note => ("note", AnsiColor::Cyan),
    };
    let style = if colour { hue.on_default().bold() } else { Style::new() };
    format!("{style}{name}:{style:#}")
}

/// `diagnostic` and its notes. Relative paths start from `directory`.
pub fn diagnostic(diagnostic: &Diagnostic, directory: &Path, colour: bool) -> Vec<u8> {
    let Diagnostic { severity, location, message, notes } = diagnostic;
    let mut text = location.file.as_os_str().as_bytes().to_vec();
    if location.line > 0 {
        text.extend(format!(":{}:{}", location.line, location.column).bytes());
    }
    text.extend(format!(": {} {message}\n", label(*severity, colour)).bytes());
    text.extend(excerpt(*severity, location, directory, colour).unwrap_or_default().bytes());
    for note in notes {
        text.extend(self::diagnostic(note, directory, colour));
    }
    text
}

fn excerpt(severity: Severity, location: &Location, directory: &Path, colour: bool) -> Option<String> {
    // Reading a pipe or a terminal again would wait for ever.
    let path = Some(directory.join(&location.file)).filter(|path| path.is_file())?;
    let source = fs::read(path).ok()?;
    let source = source.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&source);
    let line = source.split(|&byte| byte == b'\n').nth((location.line as usize).checked_sub(1)?)?;
    let line = line.strip_suffix(b"\r").unwrap_or(line);

    let start = (location.column as usize).saturating_sub(1).min(line.len());
    let end = (start + location.width.max(1) as usize).min(line.len());
    let (shown, start, end) = match str::from_utf8(line) {
        Ok(line) => {
            let boundary = |from| (from..line.len()).find(|&it| line.is_char_boundary(it)).unwrap_or(line.len());
            (line.to_owned(), boundary(start), boundary(end))
        }
        Err(_) => (latin1(line), latin1(&line[..start]).len(), latin1(&line[..end]).len()),
    };
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let snippet =
        Snippet::source(&shown).line_start(location.line as usize).annotation(AnnotationKind::Primary.span(start..end));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let drawn = renderer.render(&[Group::with_level(level).element(snippet)]);
    // The first line is an empty gutter, which compilers do not print.
    Some(drawn.lines().skip(1).flat_map(|line| ["  ", line, "\n"]).collect())
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(source: &[u8], line: u32, column: u32, width: u32) -> String {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.cpp"), source).unwrap();
        let location = Location { file: "a.cpp".into(), line, column, width };
        let error = Diagnostic { severity: Severity::Error, location, message: "bad".into(), notes: vec![] };
        String::from_utf8(diagnostic(&error, folder.path(), false)).unwrap()
    }

    #[test]
    fn the_caret_is_under_the_place_in_any_encoding() {
        let expected = "  1 | /*é*/ xy := 1;\n    |       ^^\n";
        assert_eq!(rendered(b"/*\xe9*/ xy := 1;\r\n", 1, 7, 2), format!("a.cpp:1:7: error: bad\n{expected}"));
        assert_eq!(
            rendered("\u{feff}/*é*/ xy := 1;".as_bytes(), 1, 8, 2),
            format!("a.cpp:1:8: error: bad\n{expected}")
        );
    }

    #[test]
    fn tabs_keep_the_caret_in_line() {
        assert_eq!(rendered(b"\n\tx;\n", 2, 2, 1), "a.cpp:2:2: error: bad\n  2 |     x;\n    |     ^\n");
    }

    #[test]
    fn a_place_outside_the_file_is_still_reported() {
        assert_eq!(rendered(b"x\n", 9, 1, 1), "a.cpp:9:1: error: bad\n");
        assert!(rendered("é".as_bytes(), 1, 2, 70).contains("1 | é"));
        assert!(rendered(b"\n", 1, 70, 0).starts_with("a.cpp:1:70: error: bad\n"));
    }
}
