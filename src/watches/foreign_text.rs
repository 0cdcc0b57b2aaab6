//! Finds the names of tracked code that foreign code may use. It is not parsed, so every word counts.

use super::rules::Rules;
use crate::text::{Source, Span, TokenKind, decode_name};

/// The name that follows `class`, `struct` or `union` at `keyword`, or else that of the `typedef` around it.
fn class_name(source: &Source, keyword: usize) -> Option<usize> {
    let head = std::iter::successors(Some(keyword + 1), |&index| Some(source.after(index))).take(8);
    let mut words = head.take_while(|&it| !source.is_any(it, &[";", ":", "<", ",", ">", "="]));
    let is_name = |&index: &usize| source.kind(index) == TokenKind::Word && !source.is(index + 1, "(");
    words.find(is_name)
}

/// With `is_all_foreign`, the user's own text counts too.
pub fn note_names(source: &Source, is_all_foreign: bool, rules: &mut Rules) {
    let whole = [Span::new(0, source.bytes.len())];
    for &span in if is_all_foreign { &whole[..] } else { source.origins.foreign_spans() } {
        for index in source.tokens_in(span).filter(|&it| source.kind(it) == TokenKind::Word) {
            let offset = source.token_span(index).start;
            if source.is_any(index, &["class", "struct", "union"]) {
                rules.foreign_classes.extend(class_name(source, index).map(|it| decode_name(source.spelling(it))));
            }
            // A system header knows nothing of the program.
            if !source.origins.stretch_at(offset).in_system_header {
                rules.spelled.entry(decode_name(source.spelling(index))).or_insert(offset as u32);
            }
        }
    }
}
