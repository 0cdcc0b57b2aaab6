//! What clang-tidy prints, at the user's own positions and without what concerns generated text.

use crate::editing::files::{Files, real};
use crate::editing::lines::Unit;
use crate::editing::mask::{self, Mask};
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Report {
    pub text: Vec<u8>,
    pub errors: usize,
    pub dropped_errors: usize,
    /// The findings that are left out: their file, offset and message.
    pub dropped: FxHashSet<(PathBuf, usize, String)>,
}

/// `FILE:LINE:COLUMN: SEVERITY: MESSAGE`, and the lines of source below it.
struct Message<'a> {
    file: PathBuf,
    real: PathBuf,
    severity: &'static str,
    text: String,
    /// With the offset in the masked text.
    place: Option<(Arc<Mask>, usize)>,
    lines: Vec<&'a [u8]>,
}

impl<'a> Message<'a> {
    fn parse(line: &'a [u8], files: &Files, folders: &[PathBuf]) -> Option<Self> {
        let plain = anstream::adapter::strip_str(&String::from_utf8_lossy(line)).to_string();
        let (severity, (place, text)) = ["error", "warning", "note", "remark"]
            .into_iter()
            .filter_map(|it| Some((it, plain.split_once(&format!(": {it}: "))?)))
            .min_by_key(|it| it.1.0.len())?;
        let mut parts = place.rsplitn(3, ':');
        let mut number = || parts.next()?.parse::<usize>().ok()?.checked_sub(1);
        let (column, row, file) =
            (number()?, number()?, PathBuf::from(parts.next().filter(|it| !it.starts_with(' '))?));
        let path = real(&folders.iter().map(|it| it.join(&file)).find(|it| it.is_file()).unwrap_or(file.clone()));
        let place = files.mask(&path).map(|mask| (mask.clone(), mask.masked.offset(row, column, Unit::Utf8)));
        Some(Self { file, real: path, severity, text: text.trim_end().into(), place, lines: vec![line] })
    }

    fn is_generated(&self) -> bool {
        self.place.as_ref().is_some_and(|(mask, offset)| mask.is_generated(*offset)) || self.text.contains(mask::NAME)
    }

    fn print(&self, output: &mut Vec<u8>) {
        let Some((mask, offset)) = &self.place else { return output.extend(self.lines.concat()) };
        let (masked_line, _) = mask.masked.position(*offset, Unit::Utf8);
        let offset = mask.to_original(*offset, false);
        let (line, column) = mask.original.position(offset, Unit::Utf8);
        let is_excerpt_true =
            (0..self.lines.len()).all(|it| mask.original.line(line + it) == mask.masked.line(masked_line + it));
        if is_excerpt_true && line == masked_line {
            return output.extend(self.lines.concat());
        }
        let (excerpt, caret) = mask.original.excerpt(offset);
        let place = format!("{}:{}:{}", self.file.display(), line + 1, column + 1);
        output.extend(
            format!("{place}: {}: {}\n{:>5} | {excerpt}\n      | {caret}\n", self.severity, self.text, line + 1)
                .bytes(),
        );
    }
}

impl Report {
    /// Relative paths start at one of `folders`.
    pub fn new(printed: &[u8], files: &Files, folders: &[PathBuf]) -> Self {
        let mut report = Self::default();
        let mut finding: Vec<Message> = Vec::new();
        for line in printed.split_inclusive(|&byte| byte == b'\n') {
            let message = Message::parse(line, files, folders);
            // One without a place starts with its severity.
            let is_placeless = [&b"error: "[..], b"warning: "].iter().any(|it| line.starts_with(it));
            if is_placeless || message.as_ref().is_some_and(|it| it.severity != "note") {
                report.add(std::mem::take(&mut finding));
            }
            report.errors += usize::from(line.starts_with(b"error: "));
            match (message, finding.last_mut()) {
                (Some(message), _) => finding.push(message),
                (None, Some(last)) => last.lines.push(line),
                (None, None) => report.text.extend_from_slice(line),
            }
        }
        report.add(finding);
        report
    }

    fn add(&mut self, finding: Vec<Message>) {
        let Some((first, notes)) = finding.split_first() else { return };
        let is_from_generated_macro =
            notes.iter().rfind(|it| it.text.starts_with("expanded from")).is_some_and(Message::is_generated);
        let is_false = first.is_generated() || is_from_generated_macro || first.text.contains(mask::FALSE_ALARM);
        let is_error = usize::from(first.severity == "error");
        if is_false && !first.text.ends_with("[clang-diagnostic-error]") {
            self.dropped_errors += is_error;
            let message = first.text.rsplit_once(" [").map_or(&*first.text, |it| it.0);
            self.dropped.insert((first.real.clone(), first.place.as_ref().map_or(0, |it| it.1), message.to_owned()));
            return;
        }
        self.errors += is_error;
        first.print(&mut self.text);
        notes.iter().filter(|it| !it.is_generated()).for_each(|it| it.print(&mut self.text));
    }

    /// `offset` counts only in a masked file.
    pub fn has_dropped(&self, file: &Path, offset: usize, message: &str) -> bool {
        [offset, 0].iter().any(|&offset| self.dropped.contains(&(file.to_owned(), offset, message.to_owned())))
    }

    /// clang-tidy's standard error, with the count of errors put right.
    pub fn summary(&self, said: &[u8]) -> Vec<u8> {
        let corrected = |line: &[u8]| {
            let text = String::from_utf8_lossy(line);
            let count =
                text.split_once(' ').filter(|it| it.1.contains("treated as error")).and_then(|it| it.0.parse().ok());
            match count.map(|count: usize| count.saturating_sub(self.dropped_errors)) {
                None => line.to_vec(),
                Some(0) => Vec::new(),
                Some(1) => b"1 warning treated as error\n".to_vec(),
                Some(count) => format!("{count} warnings treated as errors\n").into_bytes(),
            }
        };
        said.split_inclusive(|&byte| byte == b'\n').flat_map(corrected).collect()
    }
}
