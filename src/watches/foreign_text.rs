//! Finds the names of tracked code that foreign code may use. It is not parsed, so every word counts.

use super::rules::Rules;
use crate::text::{Source, Span, TokenKind};

/// The standard library calls only what `flows::library` expects of it.
fn end_of_standard_namespace(source: &Source, index: usize) -> Option<usize> {
    (source.is(index, "namespace") && source.is_any(index + 1, &["std", "__gnu_cxx"])).then_some(())?;
    let rest = std::iter::successors(Some(index + 2), |&index| Some(source.after(index)));
    let brace = rest.take(8).find(|&index| source.is_any(index, &["{", ";"]))?;
    Some(source.after(brace))
}

/// With `is_all_foreign`, the user's own text counts too.
pub fn note_names(source: &Source, is_all_foreign: bool, rules: &mut Rules) {
    let whole = [Span::new(0, source.bytes.len())];
    for &span in if is_all_foreign { &whole[..] } else { source.origins.foreign_spans() } {
        let tokens = source.tokens_in(span);
        let mut index = tokens.start;
        while index < tokens.end {
            let offset = source.token_span(index).start;
            let is_word = source.kind(index) == TokenKind::Word;
            // A system header knows nothing of the program, but its templates may find functions in it.
            let is_system = is_word && source.origins.stretch_at(offset).in_system_header;
            if is_word && (!is_system || source.is(index + 1, "(")) {
                let names = if is_system { &mut rules.called } else { &mut rules.spelled };
                let word = crate::text::decode_name(source.spelling(index));
                names.entry(word).or_insert(offset as u32);
            }
            index = end_of_standard_namespace(source, index).filter(|_| is_system).unwrap_or(index + 1);
        }
    }
}
