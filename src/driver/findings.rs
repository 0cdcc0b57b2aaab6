//! The diagnostics of a whole batch, each once, whoever reported it and however many files saw it.

use crate::diagnostic::{Diagnostic, Severity};
use crate::driver::render;
use crate::driver::report::{Message, Report};
use serde::Serialize;
use std::collections::HashMap;
use std::fs;
use std::path::Path;

/// Its fields are those of `--format json`.
#[derive(Serialize)]
pub struct Finding {
    pub severity: Severity,
    /// Absolute, since commands run in different folders.
    pub file: Option<String>,
    pub line: Option<u32>,
    column: Option<u32>,
    pub message: String,
    notes: Vec<Finding>,
    /// As shown to a person, with context and notes.
    #[serde(skip)]
    pub text: Vec<u8>,
    #[serde(skip)]
    is_ours: bool,
}

#[derive(Default)]
pub struct Findings {
    pub all: Vec<Finding>,
    /// Indices into `all`.
    by_line: HashMap<(Option<String>, Option<u32>), Vec<usize>>,
    pub failed: bool,
}

impl Findings {
    pub fn add(&mut self, report: &Report, directory: &Path, colour: bool) {
        self.failed |= report.failed();
        let mut found = Vec::new();
        for message in &report.messages {
            match message {
                Message::Ours(diagnostic) => found.push(Finding {
                    text: render::diagnostic(diagnostic, directory, colour),
                    ..Finding::of(diagnostic, directory)
                }),
                Message::Plain(severity, message) => found.push(Finding {
                    text: render::plain(*severity, message, colour).into_bytes(),
                    ..Finding::unplaced(*severity, message)
                }),
                Message::BackEnd(text) => found.extend(parse(text, directory, report.failed())),
            }
        }
        if report.failed() && found.iter().all(|it| it.severity != Severity::Error) {
            let message = format!("the back end failed with status {}", report.status);
            let text = render::plain(Severity::Error, &message, colour).into_bytes();
            found.push(Finding { text, ..Finding::unplaced(Severity::Error, &message) });
        }
        for finding in found {
            let neighbours = self.by_line.entry((finding.file.clone(), finding.line)).or_default();
            let is_same = |&index: &usize| self.all[index].is_same_as(&finding);
            if !neighbours.iter().any(is_same) {
                neighbours.push(self.all.len());
                self.all.push(finding);
            }
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.all.iter().filter(|it| it.severity == severity).count()
    }
}

impl Finding {
    fn unplaced(severity: Severity, message: &str) -> Self {
        let (message, notes, text) = (message.to_owned(), Vec::new(), Vec::new());
        Self { severity, file: None, line: None, column: None, message, notes, text, is_ours: false }
    }

    fn of(diagnostic: &Diagnostic, directory: &Path) -> Self {
        let location = &diagnostic.location;
        Self {
            file: Some(absolute(&location.file, directory)),
            line: (location.line > 0).then_some(location.line),
            column: (location.line > 0).then_some(location.column),
            notes: diagnostic.notes.iter().map(|note| Self::of(note, directory)).collect(),
            is_ours: true,
            ..Self::unplaced(diagnostic.severity, &diagnostic.message)
        }
    }

    /// For two findings on one line. libclang and the back end word the same error differently.
    fn is_same_as(&self, other: &Self) -> bool {
        let is_one_error = self.severity == Severity::Error && self.line.is_some() && self.is_ours != other.is_ours;
        self.severity == other.severity
            && (is_one_error || (self.column, &self.message) == (other.column, &other.message))
    }
}

fn absolute(file: &Path, directory: &Path) -> String {
    let path = directory.join(file);
    fs::canonicalize(&path).unwrap_or(path).to_string_lossy().into_owned()
}

/// Cuts the back end's output into diagnostics. Each has the context above it, and the source
/// excerpts and notes below it.
pub fn parse(output: &[u8], directory: &Path, has_failed: bool) -> Vec<Finding> {
    let mut found: Vec<Finding> = Vec::new();
    let mut context = Vec::new();
    for raw in output.split_inclusive(|&byte| byte == b'\n') {
        let line = anstream::adapter::strip_bytes(raw).into_vec();
        let line = String::from_utf8_lossy(&line);
        if is_tally(line.trim_end()) {
            continue;
        }
        let is_excerpt = line.starts_with(' ') || line.split_once(" | ").is_some_and(|it| it.0.parse::<u32>().is_ok());
        let heading = (!is_excerpt).then(|| heading(line.trim_end(), directory)).flatten();
        let continues = is_excerpt && context.is_empty();
        context.extend(raw);
        match (heading, found.last_mut()) {
            (Some(note), Some(last)) if note.severity == Severity::Note => {
                last.notes.push(note);
                last.text.append(&mut context);
            }
            (Some(finding), _) => found.push(Finding { text: std::mem::take(&mut context), ..finding }),
            (None, Some(last)) if continues => last.text.append(&mut context),
            (None, _) => {}
        }
    }
    // The rest has no form that we know: another language, or a linker's words.
    if !context.is_empty() {
        let is_cause = has_failed && found.iter().all(|it| it.severity != Severity::Error);
        let severity = if is_cause { Severity::Error } else { Severity::Note };
        found.push(Finding { text: context, ..Finding::unplaced(severity, "") });
    }
    for finding in found.iter_mut().filter(|it| it.file.is_none()) {
        let text = anstream::adapter::strip_bytes(&finding.text).into_vec();
        String::from_utf8_lossy(&text).trim().clone_into(&mut finding.message);
    }
    found
}

/// A closing line that is true of one file only.
fn is_tally(line: &str) -> bool {
    line == "compilation terminated."
        || line.ends_with("warnings being treated as errors")
        || (line.ends_with(" generated.") && line.starts_with(|it: char| it.is_ascii_digit()))
}

/// Reads `file:line:column: error: message`, or `tool: error: message`.
fn heading(line: &str, directory: &Path) -> Option<Finding> {
    let labels = [
        (": error: ", Severity::Error),
        (": fatal error: ", Severity::Error),
        (": warning: ", Severity::Warning),
        (": note: ", Severity::Note),
    ];
    let splits = labels.iter().filter_map(|(label, severity)| Some((line.split_once(label)?, *severity)));
    let ((place, message), severity) = splits.min_by_key(|((place, _), _)| place.len())?;
    let finding = Finding::unplaced(severity, message);
    let Some((rest, last)) = split_number(place) else {
        return Some(finding);
    };
    let (file, line, column) = match split_number(rest) {
        Some((file, line)) => (file, line, Some(last)),
        None => (rest, last, None),
    };
    Some(Finding { file: Some(absolute(file.as_ref(), directory)), line: Some(line), column, ..finding })
}

fn split_number(place: &str) -> Option<(&str, u32)> {
    let (rest, number) = place.rsplit_once(':')?;
    Some((rest, number.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn context_excerpts_and_notes_stay_with_their_diagnostic() {
        let first = "In file included from a.cpp:1:\n/x/b c.h:2:5: \x1b[01;31merror: \x1b[mbad: note: x\n    \
                     2 | f(\": error: \");\n/x/d.h:7: note: here\n";
        let second = "a.cpp: In function 'main':\n/x/a.cpp:3:1: warning: odd\n";
        let found = parse(format!("{first}{second}1 error generated.\n").as_bytes(), Path::new("/"), true);
        assert_eq!(found.iter().map(|it| &it.text[..]).collect::<Vec<_>>(), [first.as_bytes(), second.as_bytes()]);
        assert_eq!(
            serde_json::to_value(&found[0]).unwrap(),
            serde_json::json!({
                "severity": "error", "file": "/x/b c.h", "line": 2, "column": 5, "message": "bad: note: x",
                "notes": [{"severity": "note", "file": "/x/d.h", "line": 7, "column": null, "message": "here", "notes": []}]
            })
        );
    }

    #[test]
    fn unknown_output_is_kept() {
        let found = parse(b"a.cpp:1:1: Fehler: kaputt\n", Path::new("/"), true);
        assert_eq!((found[0].severity, &*found[0].message), (Severity::Error, "a.cpp:1:1: Fehler: kaputt"));
    }
}
