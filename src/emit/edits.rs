//! Replacements of spans of text. They nest, and may repeat or reorder what they replace.

use super::output::Output;
use crate::text::Span;
use std::cmp::Reverse;

#[derive(Clone, Debug)]
pub enum Piece {
    /// Generated text, on one line.
    Text(String),
    /// Where a reader would want a new line, at this depth.
    Break(usize),
    /// The user's text, with the edits inside it.
    Tracked(Span),
    /// The user's text, with its calls sent to twins, and no barriers.
    Quiet(Span),
    Plain(Span),
    /// What follows belongs to the line of this offset.
    At(usize),
    /// A second copy, about which the back end must not warn again.
    Silent(Vec<Piece>),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// A list of pieces, from anything that converts to one.
macro_rules! pieces {
    ($($piece:expr),* $(,)?) => { vec![$($crate::emit::edits::Piece::from($piece)),*] };
}
pub(super) use pieces;

struct Edit {
    span: Span,
    pieces: Vec<Piece>,
}

#[derive(Default)]
pub struct Edits {
    tracked: Vec<Edit>,
    quiet: Vec<Edit>,
}

/// For each list, the first edit that is not already around the text being written.
#[derive(Clone, Copy, Default)]
struct Inside {
    tracked: usize,
    quiet: usize,
}

impl Edits {
    /// Of two edits of one span, the earlier is the outer.
    pub fn replace(&mut self, span: Span, pieces: Vec<Piece>) {
        self.tracked.push(Edit { span, pieces });
    }

    pub fn replace_when_quiet(&mut self, span: Span, pieces: Vec<Piece>) {
        self.quiet.push(Edit { span, pieces });
    }

    pub fn wrap(&mut self, span: Span, before: impl Into<Piece>, after: impl Into<Piece>) {
        self.replace(span, vec![before.into(), Piece::Tracked(span), after.into()]);
    }

    pub fn sort(&mut self) {
        self.tracked.sort_by_key(|edit| (edit.span.start, Reverse(edit.span.end)));
        self.quiet.sort_by_key(|edit| (edit.span.start, Reverse(edit.span.end)));
        // Each loop around a call asks for the same edit.
        self.quiet.dedup_by_key(|edit| edit.span);
    }

    pub fn write(&self, span: Span, output: &mut impl Output) {
        self.write_span(span, false, Inside::default(), output);
    }

    fn write_span(&self, span: Span, is_quiet: bool, inside: Inside, output: &mut impl Output) {
        let (edits, mut index) = if is_quiet { (&self.quiet, inside.quiet) } else { (&self.tracked, inside.tracked) };
        let mut done = span.start;
        loop {
            index = index.max(edits.partition_point(|edit| edit.span.start < done));
            let Some(edit) = edits.get(index).filter(|edit| edit.span.start < span.end) else { break };
            index += 1;
            if edit.span.end <= span.end {
                output.copy(Span::new(done, edit.span.start));
                output.go_to(edit.span.start);
                let inside =
                    if is_quiet { Inside { quiet: index, ..inside } } else { Inside { tracked: index, ..inside } };
                self.write_pieces(&edit.pieces, output.indentation(), inside, output);
                done = edit.span.end;
            }
        }
        output.copy(Span::new(done, span.end));
    }

    fn write_pieces(&self, pieces: &[Piece], indentation: usize, inside: Inside, output: &mut impl Output) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => output.text(text),
                Piece::Break(depth) => output.line_break(indentation + 4 * depth),
                Piece::Tracked(span) => self.write_span(*span, false, inside, output),
                Piece::Quiet(span) => self.write_span(*span, true, inside, output),
                Piece::Plain(span) => output.copy(*span),
                Piece::At(offset) => output.go_to(*offset),
                Piece::Silent(pieces) => {
                    let was_silent = output.set_silent(true);
                    self.write_pieces(pieces, indentation, inside, output);
                    output.set_silent(was_silent);
                }
            }
        }
    }
}

/// A C++ string literal. Only printable ASCII stands for itself, so any text stays text.
pub fn literal(text: &[u8]) -> String {
    let mut quoted = String::from('"');
    for (index, &byte) in text.iter().enumerate() {
        let ends_trigraph_start = byte == b'?' && index > 0 && text[index - 1] == b'?';
        match byte {
            _ if ends_trigraph_start || byte == b'"' || byte == b'\\' => quoted.extend(['\\', char::from(byte)]),
            b' '..=b'~' => quoted.push(char::from(byte)),
            _ => quoted.push_str(&format!("\\{byte:03o}")),
        }
    }
    quoted + "\""
}
