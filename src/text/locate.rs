//! Turns an offset in preprocessed text into a place in the user's file.
//!
//! The preprocessor keeps lines but not columns, so the column is found in the original line.

use super::{Source, Span, lexer};
use crate::diagnostic::{Diagnostic, Location, Severity};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

type Lines = Rc<Vec<Vec<u8>>>;

pub struct Locator<'a> {
    source: &'a Source<'a>,
    directory: &'a Path,
    files: RefCell<FxHashMap<PathBuf, Lines>>,
}

fn read_lines(path: &Path) -> Lines {
    // A `#line` may name anything, such as a pipe that would block.
    let text = if path.is_file() { std::fs::read(path).unwrap_or_default() } else { Vec::new() };
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text);
    Rc::new(text.split(|&byte| byte == b'\n').map(|line| line.trim_ascii_end().to_vec()).collect())
}

impl<'a> Locator<'a> {
    pub fn new(source: &'a Source<'a>, directory: &'a Path) -> Self {
        Self { source, directory, files: RefCell::default() }
    }

    /// The lines of the original file that `offset` is from. None if it cannot be read.
    pub fn original_lines(&self, offset: usize) -> Lines {
        let file = self.source.origins.file_at(self.source.bytes, offset);
        self.files.borrow_mut().entry(file).or_insert_with_key(|file| read_lines(&self.directory.join(file))).clone()
    }

    pub fn real_path(&self, file: &Path) -> PathBuf {
        let path = self.directory.join(file);
        path.canonicalize().unwrap_or(path)
    }

    /// How many tokens with the same spelling come before token `index` on its line.
    fn earlier_twins(&self, index: usize) -> usize {
        let source = self.source;
        let line = source.origins.line_at(source.token_span(index).start);
        (0..index)
            .rev()
            .take_while(|&other| source.origins.line_at(source.token_span(other).start) == line)
            .filter(|&other| source.spelling(other) == source.spelling(index))
            .count()
    }

    /// The original line, and the token's place in it. None for a token that a macro made.
    fn find_token(&self, index: usize) -> Option<(usize, Span)> {
        let start = self.source.token_span(index).start;
        let wanted = lexer::decode_name(self.source.spelling(index));
        let lines = self.original_lines(start);
        let mut to_skip = self.earlier_twins(index);
        for number in self.source.origins.line_at(start).max(1).. {
            let line = lines.get(number - 1)?;
            for token in lexer::lex(line).0 {
                if lexer::decode_name(&line[token.span().start..token.span().end]) == wanted {
                    if to_skip == 0 {
                        return Some((number, token.span()));
                    }
                    to_skip -= 1;
                }
            }
            if !line.ends_with(b"\\") {
                break;
            }
        }
        None
    }

    pub fn locate(&self, span: Span) -> Location {
        let source = self.source;
        let is_directive = !source.origins.directives_in(Span::new(span.start, span.start + 1)).is_empty();
        let mut first = source.token_from(span.start);
        // A missing token is reported just after the one before it.
        let is_after = !is_directive && first > 0 && source.token_span(first).start != span.start;
        first -= usize::from(is_after);
        let start = if is_directive { span.start } else { source.token_span(first).start };
        let found = (!is_directive).then(|| self.find_token(first)).flatten();
        let (line, mut place) = found.unwrap_or_else(|| {
            let line = source.origins.line_at(start);
            let lines = self.original_lines(start);
            let indent = lines.get(line.wrapping_sub(1)).map_or(0, |text| text.len() - text.trim_ascii_start().len());
            (line, Span::new(indent, indent + 1))
        });
        if is_after && found.is_some() {
            place = Span::new(place.end, place.end + 1);
        } else if found.is_some()
            && source.token_from(span.end) > first + 1
            && let Some((last_line, last)) = self.find_token(source.token_from(span.end) - 1)
            && last_line == line
        {
            place.end = place.end.max(last.end);
        }
        Location {
            file: source.origins.file_at(source.bytes, start),
            line: line as u32,
            column: place.start as u32 + 1,
            width: (place.end - place.start) as u32,
        }
    }

    pub fn diagnostic(&self, problem: &super::Problem) -> Diagnostic {
        let note = |(span, message): &(Span, String)| Diagnostic {
            severity: Severity::Note,
            location: self.locate(*span),
            message: message.clone(),
            notes: Vec::new(),
        };
        Diagnostic {
            severity: problem.severity,
            location: self.locate(problem.span),
            message: problem.message.clone(),
            notes: problem.notes.iter().map(note).collect(),
        }
    }
}
