//! Constructs as C++ of the same width, which clang-format lays out as they should be.
//!
//! An operator becomes a compound assignment, and `given` becomes `or_eq`. A statement that is no expression cannot
//! follow an assignment, so the head is ended, and a lead as wide as it stands before the statement.

use crate::editing::lines::{Lines, Unit};
use crate::editing::sketch::{Sketch, Sketches};
use crate::editing::unexpanded::{Unexpanded, without_directives};
use crate::outline::Kind;
use crate::text::{Source, Span, TokenKind};
use anyhow::{Result, ensure};
use memchr::memmem;
use std::path::Path;

pub struct Disguise<'a> {
    original: &'a Lines,
    sketches: &'a Sketches,
    pub text: Vec<u8>,
    /// The offset in the original of each lead, and its span in `text`.
    leads: Vec<(usize, Span)>,
}

/// Before an assignment, clang-format takes `a * b` for a declaration.
fn hide_declarators(left: &mut [u8], tokens: &[u8]) {
    let tokens = without_directives(tokens);
    let source = Source::new(&tokens, Path::new(""), &[]);
    let mut index = 0;
    while index < source.tokens.len() {
        let follows_operand =
            matches!(source.kind(index.wrapping_sub(1)), TokenKind::Word | TokenKind::Literal | TokenKind::Close(_))
                || source.is_any(index.wrapping_sub(1), &["++", "--"]);
        let after_stars = (index + 1..).find(|&it| !source.is_any(it, &["*", "&"])).unwrap_or(index);
        let ends_type = source.is_any(after_stars, &[")", ">", ">>", ",", "const", "..."]);
        let span = source.token_span(index);
        let stand_in: &[u8] = match (source.spelling(index), follows_operand) {
            (b"[", false) => return, // a lambda, which may declare something
            _ if ends_type => b"",
            (b"*", true) if source.is(index + 1, "::") => b"/",
            (b"*", true) => b"%",
            (b"&", true) => b"|",
            (b"&&", _) => b"||",
            (b"*" | b"&", false) => b"~",
            _ => b"",
        };
        left[span.start..span.start + stand_in.len()].copy_from_slice(stand_in);
        index += 1;
    }
}

fn lead(sketch: &Sketch, original: &Lines, tokens: &[u8]) -> Option<String> {
    let statement = tokens[sketch.rest.start..sketch.rest.end].trim_ascii_start();
    let word = statement.split(|it| !it.is_ascii_alphanumeric() && *it != b'_').next()?;
    let is_block = statement.starts_with(b"{");
    let is_compound = ["if", "for", "while", "do", "switch", "try"].iter().any(|it| it.as_bytes() == word);
    if sketch.kind == Kind::Constraint || !(is_block || is_compound) {
        return None;
    }
    let first_line = original.line(original.position(sketch.left.start, Unit::Utf8).0);
    let indentation = first_line.len() - first_line.trim_ascii_start().len();
    let width = original.position(sketch.operator.end, Unit::Utf32).1.saturating_sub(indentation);
    let is_on_next_line = original.text[sketch.rest.start..sketch.rest.end - statement.len()].contains(&b'\n');
    let lead = match is_block || is_on_next_line {
        true => format!("if ({})", "x".repeat(width.saturating_sub(5))),
        false => format!("/*{}*/", "x".repeat(width.saturating_sub(4))),
    };
    let line_end = if memmem::find(&original.text, b"\r\n").is_some() { "\r\n" } else { "\n" };
    Some(format!(" 0;{}{line_end}{lead}", if sketch.is_in_macro { "\\" } else { "" }))
}

impl<'a> Disguise<'a> {
    pub fn new(original: &'a Lines, sketches: &'a Sketches) -> Self {
        let mut same_width = original.text.clone();
        for Sketch { kind, left, operator, given, .. } in &sketches.constructs {
            for side in [Some(*left), given.map(|given| Span::new(operator.end, given.start))].into_iter().flatten() {
                hide_declarators(&mut same_width[side.start..side.end], &sketches.tokens[side.start..side.end]);
            }
            same_width[operator.start..operator.end].copy_from_slice(match kind {
                Kind::Constraint => b"+=",
                Kind::Monitor => b"<<=",
                Kind::Precondition => b"|=",
            });
            given.iter().for_each(|given| same_width[given.start..given.end].copy_from_slice(b"or_eq"));
        }
        let (mut text, mut leads, mut done) = (Vec::new(), Vec::new(), 0);
        for sketch in &sketches.constructs {
            let Some(lead) = lead(sketch, original, &sketches.tokens) else { continue };
            text.extend_from_slice(&same_width[done..sketch.operator.end]);
            done = sketch.operator.end;
            leads.push((done, Span::new(text.len(), text.len() + lead.len())));
            text.extend_from_slice(lead.as_bytes());
        }
        text.extend_from_slice(&same_width[done..]);
        Self { original, sketches, text, leads }
    }

    pub fn offset_of(&self, original: usize) -> usize {
        self.leads.iter().rfind(|it| it.0 <= original).map_or(original, |(at, lead)| lead.end + original - at)
    }

    /// The original's tokens, with what lies between them in `formatted`, which is made from [`Self::text`].
    pub fn undo(&self, formatted: &[u8]) -> Result<Vec<u8>> {
        let [own, disguised, laid_out] =
            [&self.original.text, &self.text, formatted].map(|text| Unexpanded::new(text).significant_offsets());
        ensure!(
            disguised.iter().map(|&it| self.text[it]).eq(laid_out.iter().map(|&it| formatted[it])),
            "clang-format would change more than the layout"
        );
        let words = self.sketches.constructs.iter().flat_map(|it| [Some(it.operator), it.given]).flatten();
        let edges: rustc_hash::FxHashSet<usize> = words.flat_map(|it| [it.start, it.end]).collect();
        let (mut result, mut done) = (Vec::with_capacity(formatted.len()), 0);
        let (mut own, mut own_done) = (own.into_iter(), 0);
        let mut leads = self.leads.iter().map(|it| it.1).peekable();
        for (from, to) in disguised.into_iter().zip(laid_out) {
            let mut gap = &formatted[std::mem::replace(&mut done, to + 1)..to];
            if leads.peek().is_some_and(|lead| lead.has(from)) {
                continue;
            }
            if leads.next_if(|lead| lead.end <= from).is_some_and(|lead| self.text[lead.end - 1] == b'/') {
                gap = memmem::find(gap, b"*/").map_or(gap, |at| &gap[at + 2..]);
            }
            let Some(at) = own.next() else { break };
            let is_glued = gap.is_empty() && at != own_done && (edges.contains(&at) || edges.contains(&own_done));
            result.extend_from_slice(if is_glued { b" " } else { gap });
            result.push(self.original.text[at]);
            own_done = at + 1;
        }
        result.extend_from_slice(&formatted[done..]);
        Ok(result)
    }
}
