//! Stands in for the arithmetic types that g++ has built in and clang has not.

use crate::text::braces::{Scope, scope_opened_by};
use crate::text::{Source, Span, TokenKind};
use memchr::memmem;
use std::collections::BTreeSet;

const FLOAT_TYPES: &str = "#define _Float32 float\n#define _Float64 double\n#define _Float32x double\n\
    #define _Float64x long double\n#define _Float128 long double\n";

/// The ends of their literals, and those that stand in.
const SUFFIXES: &[(&str, &str)] =
    &[("bf16", ""), ("f32", "f"), ("f64", ""), ("f128", "L"), ("f32x", ""), ("f64x", "L")];

/// Returns literals to overwrite with as many bytes, so that an expression that ends in one keeps its end.
pub fn replace_floats(source: &Source, edits: &mut Vec<(Span, String)>) -> Vec<(usize, String)> {
    // The C library declares them for a compiler that lacks them.
    if memmem::find(source.bytes, b"typedef float _Float32").is_some() {
        return Vec::new();
    }
    edits.insert(0, (Span::at(0), FLOAT_TYPES.to_owned()));
    edits.extend(duplicate_declarations(source).map(|span| (span, String::new())));
    let spans = source.tokens.iter().map(|token| token.span());
    let numbers = spans.filter(|it| it.end - it.start > 4 && matches!(source.bytes[it.start], b'0'..=b'9' | b'.'));
    let literals = numbers.filter_map(|span| {
        let literal = String::from_utf8_lossy(source.text(span)).to_ascii_lowercase();
        let plain = plain_literal(&literal)?;
        edits.extend(literal.ends_with("bf16").then(|| (Span::at(span.start), "(__bf16)".to_owned())));
        Some((span.start, plain))
    });
    literals.collect()
}

/// A library's overloads and specializations for these types would clash with those for the types that stand in.
fn duplicate_declarations(source: &Source) -> impl Iterator<Item = Span> {
    let offsets = memmem::find_iter(source.bytes, b"_Float").filter(|&offset| source.origins.is_foreign(offset));
    let names = ["_Float32", "_Float64", "_Float128", "_Float32x", "_Float64x"];
    let mentions = offsets.map(|offset| source.token_from(offset)).filter(move |&index| source.is_any(index, &names));
    mentions.filter_map(|mention| {
        let mut first = (0..mention).rev().find(|&index| source.is_any(index, &[";", "{", "}"]))? + 1;
        if source.is_any(first, &["public", "protected", "private"]) {
            first += 2;
        }
        let head = first + usize::from(source.is(first, "__extension__"));
        let mut last = head;
        let mut is_parameter = false;
        while last < source.tokens.len() && !source.is_any(last, &[";", "{", "}"]) {
            is_parameter |= source.is(last, "(") && (last..source.after(last)).contains(&mention);
            last = source.after(last);
        }
        let is_specialization = source.is(head, "template") && source.is(head + 2, ">");
        let is_overload = is_parameter
            && !source.is_any(head, &["template", "typedef", "using", "extern", "static_assert"])
            && !is_in_function(source, first);
        let end = source.after(last) + usize::from(source.is(last, "{") && source.is(source.after(last), ";"));
        ((is_specialization || is_overload) && !source.is(last, "}")).then(|| source.span_of(first, end))
    })
}

/// Whether the statement or declaration that starts at token `first` is in a function's body.
fn is_in_function(source: &Source, first: usize) -> bool {
    let mut index = first;
    while let Some(previous) = index.checked_sub(1) {
        match source.kind(previous) {
            TokenKind::Open(b'{') => return scope_opened_by(source, previous) == Scope::Block,
            TokenKind::Close(_) => index = source.partner(previous).unwrap_or(previous),
            _ => index = previous,
        }
    }
    false
}

fn plain_literal(literal: &str) -> Option<String> {
    let (number, suffix) = SUFFIXES.iter().find_map(|(ours, theirs)| Some((literal.strip_suffix(ours)?, *theirs)))?;
    let (base, digits) = number.split_at(if number.starts_with("0x") { 2 } else { 0 });
    let marks: &[char] = if base.is_empty() { &['.', 'e'] } else { &['p'] };
    let zeros = "0".repeat(literal.len() - number.len() - suffix.len());
    (digits.contains(marks) && !digits.contains('_')).then(|| [base, &zeros, digits, suffix].concat())
}

/// g++'s `<arm_neon.h>` names types such as `__Int8x16_t`, and gets their tuples, such as `int8x16x2_t`, by a pragma.
pub fn declare_arm_vectors(source: &Source, edits: &mut Vec<(Span, String)>) {
    if memmem::find(source.bytes, b"typedef __Int8x8_t").is_none() {
        return;
    }
    let has_tuples = memmem::find(source.bytes, b"#pragma GCC aarch64 \"arm_neon.h\"").is_some();
    let words = (0..source.tokens.len()).map(|index| source.spelling(index));
    let names: BTreeSet<&[u8]> = words.filter(|word| word.starts_with(b"__") && word.ends_with(b"_t")).collect();
    let declarations = names.into_iter().filter_map(|name| arm_vector(str::from_utf8(name).ok()?, has_tuples));
    edits.insert(0, (Span::at(0), declarations.collect::<String>() + "\n"));
}

fn arm_vector(name: &str, has_tuples: bool) -> Option<String> {
    let bare = name.strip_prefix("__")?.strip_suffix("_t")?;
    let (family, shape) = bare.split_at(bare.find(|it: char| it.is_ascii_digit())?);
    let (bits, count) = shape.split_once('x').map_or((shape, None), |(bits, count)| (bits, Some(count)));
    let integer = ["8", "16", "32", "64", "128"].iter().position(|it| *it == bits)?;
    let integer = ["char", "short", "int", "long", "__int128"][integer];
    let element = match (family, bits) {
        ("Int", _) => format!("signed {integer}"),
        ("Uint" | "Poly", _) => format!("unsigned {integer}"),
        ("Float", "16") => "__fp16".to_owned(),
        ("Float", "32") => "float".to_owned(),
        ("Float", "64") => "double".to_owned(),
        ("Bfloat", _) => "__bf16".to_owned(),
        _ => return None,
    };
    let Some(count) = count else { return Some(format!("typedef {element} {name};")) };
    let tuple = |size| format!("struct {}x{size}_t {{ {name} val[{size}]; }};", bare.to_lowercase());
    let tuples: String = (2..=4).filter(|_| has_tuples).map(tuple).collect();
    Some(format!("typedef {element} {name} __attribute__((vector_size({bits} / 8 * {count})));{tuples}"))
}

#[cfg(test)]
mod tests {
    use super::plain_literal;

    #[test]
    fn only_floating_literals_lose_their_suffix() {
        assert_eq!(plain_literal("1.5f32").unwrap(), "001.5f");
        assert_eq!(plain_literal("0x1p3f128").unwrap(), "0x0001p3L");
        assert_eq!(plain_literal("0.0bf16").unwrap(), "00000.0");
        for literal in ["0xef32", "0x1bf16", "1.0_f32", "12f32"] {
            assert_eq!(plain_literal(literal), None, "{literal}");
        }
    }
}
