//! Tells from the tokens around a brace what it opens.

use super::{Source, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Namespace,
    Class,
    /// Also any brace that is neither of the others.
    Block,
}

const ATTRIBUTE_WORDS: &[&str] = &["__attribute__", "__attribute", "alignas", "__declspec", "decltype"];

pub fn opens_attributes(source: &Source, index: usize) -> bool {
    source.kind(index) == TokenKind::Open(b'[') && source.kind(index + 1) == TokenKind::Open(b'[')
}

/// The tokens of the declaration that brace `open` ends, the last first, without bracketed ones.
fn head_tokens<'a>(source: &'a Source, open: usize) -> impl Iterator<Item = usize> + 'a {
    let before = move |&index: &usize| {
        let previous = index.checked_sub(1)?;
        match source.kind(previous) {
            TokenKind::Open(_) | TokenKind::Close(b'{') | TokenKind::Construct => None,
            TokenKind::Close(_) => source.partner(previous),
            _ => (!source.is(previous, ";")).then_some(previous),
        }
    };
    std::iter::successors(before(&open), before)
}

/// Whether only a name and attributes stand between a class key and its bases or body.
fn heads_class(source: &Source, key: usize, open: usize) -> bool {
    let mut angles = 0_i32;
    let mut index = key + 1;
    while index < open {
        match source.spelling(index) {
            b"<" => angles += 1,
            b">" => angles -= 1,
            b">>" => angles -= 2,
            _ if angles > 0 => {}
            b":" => return true,
            b"(" if !source.is_any(index - 1, ATTRIBUTE_WORDS) => return false,
            b"::" | b"(" | b"[" => {}
            _ if source.kind(index) == TokenKind::Word => {}
            _ => return false,
        }
        if angles < 0 {
            return false;
        }
        index = source.after(index);
    }
    true
}

/// The `class`, `struct` or `union` whose body brace `open` opens.
pub fn class_key(source: &Source, open: usize) -> Option<usize> {
    head_tokens(source, open).find(|&index| {
        source.is_any(index, &["class", "struct", "union"])
            && !source.is(index.wrapping_sub(1), "enum")
            && heads_class(source, index, open)
    })
}

pub fn scope_opened_by(source: &Source, open: usize) -> Scope {
    let is_linkage =
        source.kind(open.wrapping_sub(1)) == TokenKind::Literal && source.is(open.wrapping_sub(2), "extern");
    if is_linkage || head_tokens(source, open).any(|index| source.is(index, "namespace")) {
        Scope::Namespace
    } else if class_key(source, open).is_some() {
        Scope::Class
    } else {
        Scope::Block
    }
}

pub fn ends_lambda_introducer(source: &Source, index: usize) -> bool {
    let is_subscript = |open: usize| match source.kind(open.wrapping_sub(1)) {
        TokenKind::Word => {
            !source.is_any(open - 1, &["return", "co_return", "co_yield", "throw", "given", "else", "do"])
        }
        kind => matches!(kind, TokenKind::Close(b'(' | b'[') | TokenKind::Literal),
    };
    source.kind(index) == TokenKind::Close(b'[')
        && source.kind(index.wrapping_sub(1)) != TokenKind::Close(b'[')
        && source.partner(index).is_some_and(|open| !is_subscript(open))
}

/// Whether brace `open` follows a type's name, as in `Point{1, 2}`, or starts a lambda's body.
fn opens_expression(source: &Source, open: usize) -> bool {
    const ENDS_A_HEAD: &[&str] = &["else", "do", "try", "const", "volatile", "noexcept", "override", "final"];
    let previous = open.wrapping_sub(1);
    if head_tokens(source, open).any(|index| source.partner(index).is_some_and(|it| ends_lambda_introducer(source, it)))
        && !head_tokens(source, open).any(|index| source.is_any(index, &["case", "operator"]))
    {
        return true;
    }
    let is_type = (source.kind(previous) == TokenKind::Word && !source.is_any(previous, ENDS_A_HEAD))
        || source.is_any(previous, &[">", ">>"]);
    let follows_signature = |index: usize| {
        source.is(index, "requires")
            || (source.is(index, "->") && (source.is(index - 1, ")") || source.is_any(index - 1, ENDS_A_HEAD)))
    };
    is_type
        && scope_opened_by(source, open) == Scope::Block
        && !head_tokens(source, open).any(|index| index > 0 && follows_signature(index))
}

/// Whether the expression or declaration that brace `close` is in goes on after it.
pub fn continues_after(source: &Source, close: usize) -> bool {
    let next = close + 1;
    match source.kind(next) {
        TokenKind::Word => source.is_any(next, &["and", "or", "xor", "bitand", "bitor", "not_eq"]),
        TokenKind::Literal | TokenKind::Open(b'{') => false,
        _ if source.is_any(next, &["::", "!", "~", "++", "--"]) || opens_attributes(source, next) => false,
        _ if source.is_any(next, &["*", "&", "+", "-", "(", "["]) || source.kind(next) == TokenKind::Construct => {
            source.partner(close).is_some_and(|open| opens_expression(source, open))
        }
        _ => true,
    }
}
