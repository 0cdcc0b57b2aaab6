//! The output of `hcpp translate`: no line markers, and system headers as `#include` lines.

use super::edits::{Edits, Piece, pieces};
use super::output::Output;
use crate::text::{DirectiveKind, Locator, Source, Span};

pub fn fold_system_headers(source: &Source, locator: &Locator, edits: &mut Edits) {
    let origins = &source.origins;
    let mut entered = None;
    for directive in &origins.directives {
        let after = origins.stretch_at(directive.span.end + 1);
        match (directive.kind, entered) {
            (DirectiveKind::Enter, None) if after.in_system_header => {
                entered = Some((directive.span.start, after.include_depth))
            }
            (DirectiveKind::Leave, Some((start, depth))) if after.include_depth < depth => {
                // The marker names the line after the `#include`. One from the command line has none.
                let lines = locator.original_lines(directive.span.end + 1);
                let line =
                    lines.get(after.line.wrapping_sub(2)).map(|line| String::from_utf8_lossy(line).trim().to_owned());
                let line = line.filter(|line| line.starts_with('#') && line.contains("include"));
                edits.replace(
                    Span::new(start, directive.span.end),
                    line.map_or(Vec::new(), |line| pieces![Piece::Break(0), line, Piece::Break(0)]),
                );
                entered = None;
            }
            _ => {}
        }
    }
}

pub struct Readable<'a> {
    source: &'a Source<'a>,
    bytes: Vec<u8>,
}

impl<'a> Readable<'a> {
    pub fn new(source: &'a Source<'a>, head: String) -> Self {
        Self { source, bytes: head.into_bytes() }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.line_break(0);
        self.bytes
    }

    fn last_line(&self) -> &[u8] {
        self.bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default()
    }

    /// The space between two tokens, which g++ breaks around the expansion of a system macro.
    fn copy_gap(&mut self, gap: Span) {
        let (source, origins) = (self.source, &self.source.origins);
        let text = source.text(gap);
        for pragma in origins.directives_in(gap).iter().filter(|it| it.kind == DirectiveKind::Pragma) {
            self.line_break(0);
            self.bytes.extend([source.text(pragma.span), b"\n"].concat());
        }
        let Some(last_newline) = text.iter().rposition(|&byte| byte == b'\n') else {
            return self.bytes.extend(text.iter().take_while(|byte| byte.is_ascii_whitespace()));
        };
        let lines = (origins.line_at(gap.start), origins.line_at(gap.end));
        let is_same_file = origins.file_at(source.bytes, gap.start) == origins.file_at(source.bytes, gap.end);
        if is_same_file && lines.0 == lines.1 && !self.last_line().is_empty() {
            return self.bytes.push(b' ');
        }
        self.line_break(0);
        if (!is_same_file || lines.1 > lines.0 + 1) && !self.bytes.ends_with(b"\n\n") {
            self.bytes.push(b'\n');
        }
        self.bytes.extend(&text[last_newline + 1..]);
    }
}

impl Output for Readable<'_> {
    fn copy(&mut self, span: Span) {
        let mut done = span.start;
        for token in self.source.tokens_in(span).map(|index| self.source.token_span(index)) {
            self.copy_gap(Span::new(done, token.start));
            self.bytes.extend(self.source.text(token));
            done = token.end;
        }
        if done < span.end {
            self.copy_gap(Span::new(done, span.end));
        }
    }

    fn text(&mut self, text: &str) {
        self.bytes.extend(text.as_bytes());
    }

    fn line_break(&mut self, indentation: usize) {
        while self.bytes.pop_if(|byte| *byte == b' ').is_some() {}
        if !self.last_line().is_empty() {
            self.bytes.push(b'\n');
        }
        self.bytes.resize(self.bytes.len() + indentation, b' ');
    }

    fn go_to(&mut self, _offset: usize) {}

    fn set_silent(&mut self, silent: bool) -> bool {
        silent
    }

    fn indentation(&self) -> usize {
        self.last_line().iter().take_while(|&&byte| byte == b' ').count()
    }
}
