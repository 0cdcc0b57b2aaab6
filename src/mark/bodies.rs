//! Finds the function bodies of foreign code that no type or constant depends on.

use crate::text::braces::{Scope, ends_lambda_introducer, scope_opened_by};
use crate::text::{Source, Span, TokenKind};

/// A body is needed for its value or its return type, or is no function's at all.
const KEEPS_BODY: &[&str] = &["constexpr", "consteval", "constinit", "auto", "concept", "requires", "enum"];
const ENDS_SIGNATURE: &[&str] = &[")", "}", "const", "noexcept", "override", "final", "&", "&&"];

/// Whether foreign code may have a lambda outside the namespaces that are reserved for the standard library.
pub fn has_third_party_lambda(source: &Source) -> bool {
    let is_reserved = |name: usize| source.is(name, "std") || source.spelling(name).starts_with(b"__");
    let mut index = 0;
    for tokens in source.origins.foreign_spans().iter().map(|&it| source.tokens_in(it)) {
        index = index.max(tokens.start);
        while index + 1 < tokens.end {
            if source.is(index, "namespace") && is_reserved(index + 1) {
                index = (index..tokens.end)
                    .find(|&it| source.is_any(it, &["{", ";"]))
                    .map_or(tokens.end, |it| source.after(it));
            } else if ends_lambda_introducer(source, index) && source.is_any(index + 1, &["(", "{", "<"]) {
                return true;
            } else {
                index += 1;
            }
        }
    }
    false
}

pub fn foreign_bodies(source: &Source) -> Vec<Span> {
    let mut bodies = Vec::new();
    for &foreign in source.origins.foreign_spans() {
        let tokens = source.tokens_in(foreign);
        let (mut has_parameters, mut is_needed) = (false, false);
        let mut index = tokens.start;
        while index < tokens.end {
            let previous = index.wrapping_sub(1);
            let mut next = source.after(index);
            let mut ends_declaration = false;
            match source.kind(index) {
                TokenKind::Word => is_needed |= source.is_any(index, KEEPS_BODY),
                TokenKind::Open(b'(') => {
                    has_parameters = true;
                    // A cast before a compound literal, a lambda, or `decltype(auto)`.
                    is_needed |= source.is(index + 1, "auto")
                        || (source.is_any(previous, &["=", "]"])
                            && !source.is_any(index.wrapping_sub(2), &["operator", "["]));
                }
                TokenKind::Open(b'{') if scope_opened_by(source, index) != Scope::Block => {
                    next = index + 1;
                    ends_declaration = true;
                }
                TokenKind::Open(b'{') => {
                    // Otherwise it may be a member's initializer, with the body still to come.
                    ends_declaration = !source.is_any(next, &[",", "{", "..."]);
                    let inside = Span::new(source.token_span(index).end, source.token_span(next - 1).start);
                    if has_parameters
                        && !is_needed
                        && source.is_any(previous, ENDS_SIGNATURE)
                        && !inside.is_empty()
                        && foreign.contains(inside)
                        && source.origins.is_movable(inside)
                    {
                        bodies.push(inside);
                    }
                }
                TokenKind::Close(_) => ends_declaration = true,
                _ => ends_declaration = source.is(index, ";"),
            }
            if ends_declaration {
                (has_parameters, is_needed) = (false, false);
            }
            index = next;
        }
    }
    bodies
}
