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

/// The identifiers in a symbol such as `_ZN4shop5limitE`, and the symbol itself.
fn identifiers_in(symbol: &str) -> Vec<String> {
    let (mut found, mut rest) = (vec![symbol.to_owned()], symbol);
    while let Some(start) = rest.find(|it: char| it.is_ascii_digit()) {
        let name = rest[start..].trim_start_matches(|it: char| it.is_ascii_digit());
        let length = rest[start..rest.len() - name.len()].parse().unwrap_or(0);
        let (identifier, after) = name.split_at_checked(length).unwrap_or_default();
        found.push(identifier.to_owned());
        rest = after;
    }
    found
}

/// The identifiers of what tracked code gives a second name, each with an offset.
pub fn find(source: &Source) -> Vec<(String, u32)> {
    let is_alias = |&index: &usize| {
        source.kind(index + 2) == TokenKind::Literal
            && source.is(index + 1, "(")
            && ((source.is_any(index, ASSEMBLY) && is_label(source, index))
                || (source.is_any(index, ATTRIBUTES) && is_attribute(source, index)))
    };
    let aliases = source.origins.tracked_spans().flat_map(|span| source.tokens_in(span)).filter(is_alias);
    let named = aliases.flat_map(|index| {
        let literals = source.display(source.span_of(index + 2, source.after(index + 1) - 1));
        let offset = source.token_span(index).start as u32;
        identifiers_in(&literals.replace(['"', ' '], "")).into_iter().map(move |it| (it, offset))
    });
    named.collect()
}
