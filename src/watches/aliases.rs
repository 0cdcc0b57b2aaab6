//! Finds declarations that choose their own symbol. A set knows things by name, and these give one thing two.

use crate::text::{Source, TokenKind};

const ASSEMBLY: &[&str] = &["asm", "__asm", "__asm__"];
const ATTRIBUTES: &[&str] = &["alias", "__alias__", "weakref", "__weakref__", "ifunc", "__ifunc__"];

/// The tokens before `index` in its statement, backwards. A closing bracket stands for its group.
fn earlier<'a>(source: &'a Source, index: usize) -> impl Iterator<Item = usize> + 'a {
    let before = |&index: &usize| match source.kind(index) {
        TokenKind::Close(_) => source.partner(index)?.checked_sub(1),
        _ => index.checked_sub(1),
    };
    std::iter::successors(index.checked_sub(1), before).take_while(|&it| !source.is_any(it, &[";", "{", "}"]))
}

/// As in `int x asm("y")`, and unlike a statement or a register's variable.
fn is_label(source: &Source, index: usize) -> bool {
    let tokens: Vec<usize> = earlier(source, index).collect();
    let [last, before_last, ..] = tokens[..] else { return false };
    let is_controlled =
        source.is(last, ")") && source.is_any(before_last, &["if", "constexpr", "for", "while", "switch"]);
    !is_controlled && !source.is_any(last, &[":", "else", "do"]) && !tokens.iter().any(|&it| source.is(it, "register"))
}

fn is_attribute(source: &Source, index: usize) -> bool {
    let Some(open) = earlier(source, index).find(|&it| matches!(source.kind(it), TokenKind::Open(_))) else {
        return false;
    };
    let is_doubled = source.kind(open.wrapping_sub(1)) == source.kind(open);
    is_doubled && (source.is(open, "[") || source.is_any(open.wrapping_sub(2), &["__attribute__", "__attribute"]))
}

/// The offset of the first in tracked code.
pub fn find(source: &Source) -> Option<usize> {
    let is_alias = |&index: &usize| {
        source.kind(index + 2) == TokenKind::Literal
            && source.is(index + 1, "(")
            && ((source.is_any(index, ASSEMBLY) && is_label(source, index))
                || (source.is_any(index, ATTRIBUTES) && is_attribute(source, index)))
    };
    let mut offsets = (0..source.tokens.len()).filter(is_alias).map(|index| source.token_span(index).start);
    offsets.find(|&offset| !source.origins.is_foreign(offset))
}
