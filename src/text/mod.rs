//! Preprocessed text: its tokens, and where each came from.

pub mod braces;
mod lexer;
mod locate;
mod origins;

pub use lexer::{Token, TokenKind, decode_name, lex};
pub use locate::Locator;
pub use origins::{Directive, DirectiveKind, Origins};

use crate::diagnostic::{Severity, Warning};
use std::path::{Path, PathBuf};

/// A range of bytes in the preprocessed text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn has(self, offset: usize) -> bool {
        self.start <= offset && offset < self.end
    }
}

/// A diagnostic that is still located in the preprocessed text.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Problem {
    pub severity: Severity,
    pub warning: Option<Warning>,
    pub span: Span,
    pub message: String,
    pub notes: Vec<(Span, String)>,
}

impl Problem {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, warning: None, span, message: message.into(), notes: Vec::new() }
    }

    pub fn warning(warning: Warning, span: Span, message: impl AsRef<str>) -> Self {
        Self {
            severity: Severity::Warning,
            warning: Some(warning),
            ..Self::error(span, warning.tagged(message.as_ref()))
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn with_note(mut self, span: Span, message: impl Into<String>) -> Self {
        self.notes.push((span, message.into()));
        self
    }
}

/// The back end's `-E` output. It is bytes, since string literals may be in any encoding.
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub tokens: Vec<Token>,
    pub origins: Origins,
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8], directory: &Path, foreign_paths: &[PathBuf]) -> Self {
        let (tokens, directives) = lexer::lex(bytes);
        let origins = Origins::new(bytes, &directives, directory, foreign_paths);
        Self { bytes, tokens, origins }
    }

    pub fn text(&self, span: Span) -> &'a [u8] {
        &self.bytes[span.start..span.end]
    }

    /// The text of token `index`; empty past either end.
    pub fn spelling(&self, index: usize) -> &'a [u8] {
        self.tokens.get(index).map_or(b"", |token| self.text(token.span()))
    }

    pub fn is(&self, index: usize, text: &str) -> bool {
        self.spelling(index) == text.as_bytes()
    }

    pub fn is_any(&self, index: usize, texts: &[&str]) -> bool {
        let spelling = self.spelling(index);
        texts.iter().any(|text| spelling == text.as_bytes())
    }

    pub fn kind(&self, index: usize) -> TokenKind {
        self.tokens.get(index).map_or(TokenKind::End, |token| token.kind)
    }

    /// The bracket that matches token `index`.
    pub fn partner(&self, index: usize) -> Option<usize> {
        self.tokens.get(index)?.partner()
    }

    /// The token after `index`, or after the group that it opens.
    pub fn after(&self, index: usize) -> usize {
        match self.kind(index) {
            TokenKind::Open(_) => self.partner(index).map_or(self.tokens.len(), |close| close + 1),
            _ => index + 1,
        }
    }

    /// The first token that starts at or after `offset`.
    pub fn token_from(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span().start < offset)
    }

    pub fn tokens_in(&self, span: Span) -> std::ops::Range<usize> {
        self.token_from(span.start)..self.token_from(span.end)
    }

    /// The span of token `index`; empty past the end.
    pub fn token_span(&self, index: usize) -> Span {
        self.tokens.get(index).map_or(Span::at(self.bytes.len()), Token::span)
    }

    /// From the start of token `first` to the end of the one before `end`.
    pub fn span_of(&self, first: usize, end: usize) -> Span {
        let start = self.token_span(first).start;
        Span::new(start, if end > first { self.token_span(end - 1).end } else { start })
    }

    /// The pragmas between the token at `offset` and the one before it.
    pub fn pragmas_before(&self, offset: usize) -> Option<Span> {
        let previous = self.token_from(offset).checked_sub(1).map_or(0, |index| self.token_span(index).end);
        let directives = self.origins.directives_in(Span::new(previous, offset));
        let mut pragmas = directives.iter().filter(|it| it.kind == DirectiveKind::Pragma).map(|it| it.span);
        let first = pragmas.next()?;
        Some(Span::new(first.start, pragmas.next_back().unwrap_or(first).end))
    }

    /// Whether `offset` is in the standard library's `<type_traits>`.
    pub fn is_in_standard_traits(&self, offset: usize) -> bool {
        let name = self.text(self.origins.stretch_at(offset).quoted_name);
        name.split(|byte| b"/\"".contains(byte)).any(|part| part == b"type_traits" || part == b"__type_traits")
    }

    /// The name that is declared at `offset`.
    pub fn name_at(&self, offset: usize) -> String {
        self.display(self.token_span(self.token_from(offset)))
    }

    pub fn has_token(&self, span: Span, texts: &[&str]) -> bool {
        self.tokens_in(span).any(|index| self.is_any(index, texts))
    }

    /// The tokens of `span` on one line, for a person to read.
    pub fn display(&self, span: Span) -> String {
        let mut line = String::new();
        let mut previous_end = None;
        for index in self.tokens_in(span) {
            let token = self.token_span(index);
            if previous_end.is_some_and(|end| end != token.start) {
                line.push(' ');
            }
            previous_end = Some(token.end);
            match self.kind(index) {
                TokenKind::Word => line.push_str(&lexer::decode_name(self.text(token))),
                _ => line.push_str(&String::from_utf8_lossy(self.text(token)).replace(['\r', '\n'], " ")),
            }
        }
        line
    }
}
