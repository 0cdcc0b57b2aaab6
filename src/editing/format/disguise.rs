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
    leads: Vec<Lead>,
}

/// Text that is put in at offset `at` of the original, and at `start` of the disguise.
struct Lead {
    at: usize,
    start: usize,
    text: String,
    gap: Gap,
}

/// What is to stand before the token that follows a lead.
enum Gap {
    AsFormatted,
    AfterComment,
    BeforeComment,
    Fixed(Vec<u8>),
}

impl Lead {
    fn span(&self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }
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

/// `ranges` are to be formatted.
fn leads_of(sketch: &Sketch, original: &Lines, tokens: &[u8], ranges: &[Span]) -> Vec<Lead> {
    let text = &original.text;
    let after_blanks = |text: &[u8], at: usize| text.len() - text[at..].trim_ascii_start().len();
    let start = after_blanks(tokens, sketch.rest.start).min(sketch.rest.end);
    let word = tokens[start..sketch.rest.end]
        .split(|it| !it.is_ascii_alphanumeric() && *it != b'_')
        .next()
        .unwrap_or_default();
    let is_among = |words: &[&str]| words.iter().any(|it| it.as_bytes() == word);
    let is_block = tokens[start..sketch.rest.end].starts_with(b"{");
    if sketch.kind == Kind::Constraint || !(is_block || is_among(&["if", "for", "while", "do", "switch", "try"])) {
        return Vec::new();
    }
    let first_line = original.line(original.position(sketch.left.start, Unit::Utf8).0);
    let (line, column) = original.position(sketch.operator.end, Unit::Utf32);
    let width = column.saturating_sub(first_line.len() - first_line.trim_ascii_start().len());
    let line_end = if memmem::find(text, b"\r\n").is_some() { "\r\n" } else { "\n" };
    let head_end = format!(" 0;{}{line_end}", if sketch.is_in_macro { "\\" } else { "" });
    let comment = format!("/*{}*/", "x".repeat(width.saturating_sub(4)));
    let lead = |at, text, gap| Lead { at, text, gap, start: 0 };
    let before_word = &text[sketch.rest.start..start];
    if is_block || before_word.contains(&b'\n') {
        let condition = "x".repeat(width.saturating_sub(5));
        return vec![lead(sketch.rest.start, format!("{head_end}if ({condition})"), Gap::AsFormatted)];
    }
    let parenthesis = after_blanks(tokens, start + word.len());
    let inside =
        (tokens.get(parenthesis) == Some(&b'(')).then(|| &text[parenthesis + 1..after_blanks(tokens, parenthesis + 1)]);
    let Some(inside) = inside.filter(|it| it.trim_ascii().is_empty() && before_word.trim_ascii().is_empty()) else {
        return vec![lead(sketch.rest.start, head_end + &comment, Gap::AfterComment)];
    };
    // clang-format keeps a short body on the line only if that starts with the keyword.
    let line_of = |offset| original.position(offset, Unit::Utf8).0;
    let is_formatted =
        ranges.is_empty() || ranges.iter().any(|it| (line_of(it.start)..=line_of(it.end)).contains(&line));
    let (first, second) = match is_formatted {
        true => (Gap::Fixed(b" ".into()), Gap::BeforeComment),
        false => (Gap::Fixed(before_word.into()), Gap::Fixed(inside.into())),
    };
    vec![lead(sketch.rest.start, head_end, first), lead(parenthesis + 1, comment, second)]
}

impl<'a> Disguise<'a> {
    pub fn new(original: &'a Lines, sketches: &'a Sketches, ranges: &[Span]) -> Self {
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
        let leads_of = |sketch| leads_of(sketch, original, &sketches.tokens, ranges);
        let mut leads: Vec<Lead> = sketches.constructs.iter().flat_map(leads_of).collect();
        let (mut text, mut done) = (Vec::new(), 0);
        for lead in &mut leads {
            text.extend_from_slice(&same_width[std::mem::replace(&mut done, lead.at)..lead.at]);
            lead.start = text.len();
            text.extend_from_slice(lead.text.as_bytes());
        }
        text.extend_from_slice(&same_width[done..]);
        Self { original, sketches, text, leads }
    }

    pub fn offset_of(&self, original: usize) -> usize {
        self.leads.iter().rfind(|it| it.at <= original).map_or(original, |it| it.span().end + original - it.at)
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
        let mut leads = self.leads.iter().peekable();
        for (from, to) in disguised.into_iter().zip(laid_out) {
            let mut gap = &formatted[std::mem::replace(&mut done, to + 1)..to];
            if leads.peek().is_some_and(|lead| lead.span().has(from)) {
                continue;
            }
            match leads.next_if(|lead| lead.span().end <= from).map(|lead| &lead.gap) {
                Some(Gap::AfterComment) => gap = memmem::find(gap, b"*/").map_or(gap, |at| &gap[at + 2..]),
                Some(Gap::BeforeComment) => gap = memmem::find(gap, b"/*").map_or(gap, |at| &gap[..at]),
                Some(Gap::Fixed(fixed)) => gap = fixed,
                Some(Gap::AsFormatted) | None => {}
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
