//! Finds the constructs of a file that is not preprocessed, and may be half typed.

use super::unexpanded::{Unexpanded, without_directives};
use crate::mark::{self, Attribute, Form, Scope};
use crate::outline::Kind;
use crate::text::{Source, Span, TokenKind};
use memchr::memmem;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    In(Scope),
    /// Directly in a macro's body, so in whatever scope that is used.
    Anywhere,
    /// Between parentheses or brackets, as an argument of a macro.
    Argument,
}

#[derive(Clone, Debug)]
pub struct Sketch {
    pub kind: Kind,
    pub left: Span,
    pub operator: Span,
    pub given: Option<Span>,
    /// All after the operator, with its `;`.
    pub rest: Span,
    pub place: Place,
    pub is_in_macro: bool,
    /// It has its end. If not, it is taken to end with its line or its macro.
    pub is_complete: bool,
}

impl Sketch {
    /// All but the statement.
    pub fn head(&self) -> Span {
        Span::new(self.left.start, if self.kind == Kind::Constraint { self.rest.end } else { self.operator.end })
    }
}

#[derive(Default)]
pub struct Sketches {
    /// The file's tokens, with all else blank.
    pub tokens: Vec<u8>,
    /// In the order of their operators.
    pub constructs: Vec<Sketch>,
    pub attributes: Vec<Attribute>,
}

impl Sketches {
    pub fn of(file: &[u8]) -> Self {
        let mut found = Self::default();
        if ![":=", "??", "hcpp"].iter().any(|it| memmem::find(file, it.as_bytes()).is_some()) {
            return found;
        }
        let text = Unexpanded::new(file);
        found.search(file, &text.code(), 0, false);
        for body in text.macro_bodies() {
            found.search(file, &text.tokens[body.start..body.end], body.start, true);
        }
        found.constructs.sort_by_key(|it| it.operator);
        Self { tokens: text.tokens, ..found }
    }

    /// `piece` starts at `base` in `file`.
    fn search(&mut self, file: &[u8], piece: &[u8], base: usize, is_in_macro: bool) {
        let piece = without_directives(piece);
        let source = &Source::new(&piece, Path::new(""), &[]);
        let moved = |span: Span| Span::new(base + span.start, base + span.end);
        for mut attribute in mark::find_attributes(source, &mut Vec::new()) {
            (attribute.span, attribute.list) = (moved(attribute.span), moved(attribute.list));
            if let mark::Meaning::Owner(owner) = &mut attribute.meaning {
                *owner = moved(*owner);
            }
            self.attributes.push(attribute);
        }
        let search = Search { source, file: &file[base..], is_in_macro };
        let (mut open, mut floor) = (Vec::new(), 0);
        for (index, token) in source.tokens.iter().enumerate() {
            match token.kind {
                // A parenthesis that is never closed is still being typed.
                TokenKind::Open(bracket) if bracket == b'{' || token.partner().is_some() => open.push(index),
                TokenKind::Close(bracket) => {
                    open.pop_if(|it| source.kind(*it) == TokenKind::Open(bracket));
                }
                TokenKind::Construct => {
                    let it = search.sketch(index, open.last().copied(), floor);
                    if !it.is_complete && it.kind == Kind::Constraint {
                        floor = source.token_from(it.rest.end);
                    }
                    let (left, operator, rest) = (moved(it.left), moved(it.operator), moved(it.rest));
                    self.constructs.push(Sketch { left, operator, rest, given: it.given.map(moved), ..it });
                }
                _ => {}
            }
        }
    }
}

struct Search<'a> {
    source: &'a Source<'a>,
    file: &'a [u8],
    is_in_macro: bool,
}

impl Search<'_> {
    fn starts_line(&self, index: usize) -> bool {
        let gap = self.source.token_span(index.wrapping_sub(1)).end..self.source.token_span(index).start;
        self.file.get(gap).is_some_and(|gap| gap.contains(&b'\n'))
    }

    /// Passes over attributes, and over lines such as `Q_OBJECT`, which are macros that need no `;`.
    fn first_of_left(&self, mut first: usize, operator: usize) -> usize {
        let source = self.source;
        while first < operator {
            let name = source.spelling(first);
            let next = if source.is(first + 1, "(") { source.after(first + 1) } else { first + 1 };
            let is_macro = source.kind(first) == TokenKind::Word
                && self.starts_line(next)
                && match source.kind(next) {
                    TokenKind::Word => !source.is_any(next, &["and", "or", "xor", "bitand", "bitor", "not_eq"]),
                    _ => !name.iter().any(u8::is_ascii_lowercase) && source.is_any(next, &["*", "(", "[", "::", "!"]),
                };
            first = match mark::opens_attributes(source, first) {
                true => source.after(first),
                false if is_macro => next,
                false => break,
            };
        }
        first.min(operator)
    }

    /// For a construct that has no end yet. The blanks after it count, since the cursor may be there.
    fn likely_end(&self, operator: usize) -> usize {
        let source = self.source;
        let mut next = operator + 1;
        while !matches!(source.kind(next), TokenKind::End | TokenKind::Close(_))
            && (self.is_in_macro || !self.starts_line(next))
            && !source.is(next - 1, ";")
        {
            next = source.partner(next).unwrap_or(next) + 1;
        }
        let end = source.token_span(next - 1).end;
        end + self.file[end..].iter().take_while(|byte| b" \t".contains(byte)).count()
    }

    /// No token before `floor` is part of it.
    fn sketch(&self, operator: usize, enclosing: Option<usize>, floor: usize) -> Sketch {
        let source = self.source;
        let (start, parsed) = mark::extent_around(source, operator);
        let first = self.first_of_left(start.max(floor), operator);
        let end = parsed.map_or_else(|| self.likely_end(operator), |(_, end)| source.token_span(end - 1).end);
        let kind = match source.spelling(operator) {
            b":=" => Kind::Constraint,
            b":=:" => Kind::Monitor,
            _ => Kind::Precondition,
        };
        let given = match parsed {
            Some((Form::Constraint { value, guard: Some(_) }, _)) => Some(source.token_from(value.end)),
            None if kind == Kind::Constraint => self.likely_given(operator, end),
            _ => None,
        };
        Sketch {
            kind,
            left: source.span_of(first, operator),
            operator: source.token_span(operator),
            given: given.map(|it| source.token_span(it)),
            rest: Span::new(source.token_span(operator).end, end),
            place: match enclosing {
                Some(brace) if source.is(brace, "{") => Place::In(mark::scope_opened_by(source, brace)),
                Some(_) => Place::Argument,
                None if self.is_in_macro => Place::Anywhere,
                None => Place::In(Scope::Namespace),
            },
            is_in_macro: self.is_in_macro,
            is_complete: parsed.is_some(),
        }
    }

    fn likely_given(&self, operator: usize, end: usize) -> Option<usize> {
        let source = self.source;
        let ends_operand = |it| matches!(source.kind(it), TokenKind::Word | TokenKind::Literal | TokenKind::Close(_));
        (operator + 2..source.token_from(end)).find(|&it| source.is(it, "given") && ends_operand(it - 1))
    }
}
