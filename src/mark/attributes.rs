//! The attributes in the namespace `hcpp`, found by their tokens.

use super::statements::statement_end;
use crate::diagnostic::Warning;
use crate::text::braces::{continues_after, opens_attributes};
use crate::text::{Problem, Source, Span, TokenKind};
use memchr::memmem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Follow,
    TwoWay,
    /// With the span of the owner.
    Owner(Span),
    Allow(Vec<Warning>),
    /// Already reported.
    Malformed,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub meaning: Meaning,
    pub span: Span,
    /// From `[[` to `]]`.
    pub list: Span,
    /// The list has no attribute of anyone else's.
    pub is_ours_alone: bool,
    /// It follows a lambda's brackets or a list of parameters, so it belongs to no declaration.
    pub is_trailing: bool,
    /// The statement or declaration that it starts.
    pub subject: Span,
}

impl Attribute {
    /// What no other compiler may see.
    pub fn removed(&self) -> Span {
        if self.is_ours_alone { self.list } else { self.span }
    }
}

/// The first `[` of the list that token `index` is directly in.
fn list_around(source: &Source, mut index: usize) -> Option<usize> {
    loop {
        index = index.checked_sub(1)?;
        match source.kind(index) {
            TokenKind::Open(_) => return index.checked_sub(1).filter(|&it| opens_attributes(source, it)),
            TokenKind::Close(_) => index = source.partner(index)?,
            _ if source.is(index, ";") => return None,
            _ => {}
        }
    }
}

fn is_trailing(source: &Source, open: usize) -> bool {
    let previous = open.wrapping_sub(1);
    let Some(partner) = source.partner(previous) else {
        return source.is_any(previous, &["mutable", "noexcept", "const", "override", "final"]);
    };
    match source.kind(previous) {
        TokenKind::Close(b'[') => !opens_attributes(source, partner) || is_trailing(source, partner),
        TokenKind::Close(b'(') => !source.is_any(partner.wrapping_sub(1), &["__attribute__", "alignas", "requires"]),
        _ => false,
    }
}

fn subject_end(source: &Source, mut index: usize) -> usize {
    if source.is_any(index, &["if", "for", "while", "do", "switch", "try"]) {
        return statement_end(source, index).unwrap_or(index);
    }
    while !matches!(source.kind(index), TokenKind::Close(_) | TokenKind::End) && !source.is(index, ";") {
        let next = source.after(index);
        if source.kind(index) == TokenKind::Open(b'{') && !continues_after(source, next - 1) {
            return next;
        }
        index = next;
    }
    index
}

fn meaning(source: &Source, name: usize, end: usize) -> Result<Meaning, String> {
    let has_arguments = source.kind(name + 1) == TokenKind::Open(b'(') && source.after(name + 1) == end;
    let arguments = has_arguments.then(|| source.span_of(name + 2, end - 1)).filter(|it| !it.is_empty());
    let word = source.display(source.token_span(name));
    match (word.as_str(), arguments) {
        ("follow", _) if end == name + 1 => Ok(Meaning::Follow),
        ("two_way", _) if end == name + 1 => Ok(Meaning::TwoWay),
        ("follow" | "two_way", _) => Err(format!("this attribute takes no arguments; write [[hcpp::{word}]]")),
        ("owner", Some(owner)) => Ok(Meaning::Owner(owner)),
        ("owner", None) => Err("name the hcpp::Owner that keeps the construct, as in [[hcpp::owner(layout)]]".into()),
        ("allow", Some(names)) => {
            let names = source.display(names).replace([' ', '"'], "");
            names.split(',').map(Warning::named).collect::<Result<_, _>>().map(Meaning::Allow)
        }
        ("allow", None) => Err("name the warning to turn off, as in [[hcpp::allow(unfollowed-call)]]".into()),
        _ => Err(format!(
            "there is no attribute 'hcpp::{word}'; write hcpp::follow, hcpp::two_way, hcpp::owner or hcpp::allow"
        )),
    }
}

fn read_list(source: &Source, open: usize, found: &mut Vec<Attribute>, problems: &mut Vec<Problem>) {
    let Some(close) = source.partner(open + 1) else { return };
    let has_prefix = source.is(open + 2, "using") && source.is(open + 3, "hcpp");
    let (mut start, known, mut is_ours_alone) = (open + if has_prefix { 5 } else { 2 }, found.len(), true);
    while start < close {
        let mut end = start;
        while end < close && !source.is(end, ",") {
            end = source.after(end);
        }
        let is_qualified = source.is(start, "hcpp") && source.is(start + 1, "::");
        if end > start && (has_prefix || is_qualified) {
            let span = source.span_of(start, end);
            let meaning = meaning(source, start + if has_prefix { 0 } else { 2 }, end).unwrap_or_else(|message| {
                problems.push(Problem::error(span, message));
                Meaning::Malformed
            });
            let (list, subject) =
                (source.span_of(open, close + 2), source.span_of(open, subject_end(source, close + 2)));
            let is_trailing = is_trailing(source, open);
            found.push(Attribute { meaning, span, list, is_ours_alone, is_trailing, subject });
        } else {
            is_ours_alone &= end == start;
        }
        start = end + 1;
    }
    found[known..].iter_mut().for_each(|it| it.is_ours_alone = is_ours_alone);
}

/// In source order.
pub fn find_attributes(source: &Source, problems: &mut Vec<Problem>) -> Vec<Attribute> {
    let names = memmem::find_iter(source.bytes, "hcpp").map(|offset| source.token_from(offset));
    let names = names.filter(|&it| source.is(it, "hcpp") && source.is_any(it.wrapping_sub(1), &["[", ",", "using"]));
    let mut lists: Vec<usize> = names.filter_map(|name| list_around(source, name)).collect();
    lists.sort_unstable();
    lists.dedup();
    let mut found = Vec::new();
    lists.into_iter().for_each(|open| read_list(source, open, &mut found, problems));
    for attribute in found.iter_mut().filter(|it| it.meaning == Meaning::Follow) {
        if source.origins.is_foreign(attribute.span.start) {
            let message = "[[hcpp::follow]] is in a system header or in code marked as foreign, whose reads are not \
                           tracked; include its folder with -I rather than -isystem";
            problems.push(Problem::error(attribute.span, message));
            attribute.meaning = Meaning::Malformed;
        }
    }
    found
}
