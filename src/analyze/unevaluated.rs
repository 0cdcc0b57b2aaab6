//! Operands that are never evaluated, and the lambdas in them, which may well be called.

use super::Analyzer;
use super::cursor::Cursor;
use crate::text::{Source, Span, TokenKind};
use clang::EntityKind;
use clang::source::File;

const KEYWORDS: &[&str] = &[
    "decltype",
    "noexcept",
    "typeof",
    "__typeof",
    "__typeof__",
    "__decltype",
    "alignas",
    "static_assert",
    "__attribute__",
    "__builtin_constant_p",
    "__builtin_object_size",
    "__builtin_dynamic_object_size",
    "explicit",
];

fn spans_in(source: &Source, text: Span) -> Vec<Span> {
    let tokens = source.tokens_in(text);
    let (mut spans, mut index) = (Vec::new(), tokens.start);
    while index < tokens.end {
        if source.kind(index + 1) == TokenKind::Open(b'(') && source.is_any(index, KEYWORDS) {
            spans.push(source.span_of(index + 1, source.after(index + 1)));
            index = source.after(index + 1);
        } else {
            index += 1;
        }
    }
    spans
}

/// The operands of `decltype` and its like, in tracked code. They write and involve nothing.
pub fn spans(source: &Source) -> Vec<Span> {
    source.origins.tracked_spans().flat_map(|tracked| spans_in(source, tracked)).collect()
}

/// Whether the token may open a lambda. It may also be a subscript whose element is called.
fn may_open_lambda(source: &Source, index: usize) -> bool {
    let previous = index.wrapping_sub(1);
    source.kind(index) == TokenKind::Open(b'[')
        && !source.is(index + 1, "[")
        && source.kind(previous) != TokenKind::Word
        && !source.is_any(previous, &["]", ")", "["])
        && source.is_any(source.after(index), &["(", "{", "<", "[", "->", "mutable", "noexcept", "constexpr", "static"])
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn is_unevaluated(&self, span: Span) -> bool {
        let index = self.unevaluated.partition_point(|it| it.end <= span.start);
        self.unevaluated.get(index).is_some_and(|it| it.contains(span))
    }

    /// Reads the lambdas that no walk of declarations and statements meets: those in types.
    pub(super) fn read_stray_lambdas(&mut self, file: File<'tu>) {
        let source = self.source;
        for index in source.origins.tracked_spans().flat_map(|span| source.tokens_in(span)) {
            let start = source.token_span(index).start;
            if !may_open_lambda(source, index) || self.lambdas_read.contains(&start) {
                continue;
            }
            let location = self.marked.marked_offset(start).map(|offset| file.get_offset_location(offset as u32));
            let Some(lambda) = location.and_then(|it| it.get_entity()).filter(|it| it.is(EntityKind::LambdaExpr))
            else {
                continue;
            };
            if let Some(span) = self.span(lambda).filter(|span| span.start == start) {
                let outer = std::mem::replace(&mut self.unevaluated, spans_in(source, span));
                let code = self.read_code(lambda).into_iter().collect();
                self.add_body(None, code, false);
                self.unevaluated = outer;
            }
        }
    }
}
