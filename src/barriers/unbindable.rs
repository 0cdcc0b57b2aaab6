//! The names of bit-fields and packed members. In a template a member's class is not known, and a
//! barrier that bound a reference to one of these would not compile.

use crate::model::{Kind, Node};
use crate::text::{Source, TokenKind};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

pub struct Names<'a> {
    source: &'a Source<'a>,
    names: OnceCell<FxHashSet<&'a [u8]>>,
}

/// Takes some labels and ranges for bit-fields too, which is harmless.
fn is_bit_field(source: &Source, name: usize) -> bool {
    let previous = name.wrapping_sub(1);
    let follows_type = source.kind(previous) == TokenKind::Word || source.is_any(previous, &[",", ">", ")"]);
    let is_range = || (name + 2..).map(|index| source.spelling(index)).take(3).any(|it| it == b")");
    source.is(name + 1, ":")
        && follows_type
        && !source.is_any(previous, &["case", "class", "struct", "enum", "union"])
        && (source.is(name + 2, "(") || source.is(name + 2, "sizeof") || !is_range())
}

/// The braces of the class that the `packed` at token `index` belongs to, or else its own declaration.
fn packed_tokens(source: &Source, index: usize) -> std::ops::Range<usize> {
    const REACH: usize = 12;
    let before = (index.saturating_sub(REACH)..index).rev().find(|&it| source.is_any(it, &["}", ";", "{"]));
    if let Some(close) = before.filter(|&it| source.is(it, "}") && source.is(it + 1, "__attribute__")) {
        return source.partner(close).unwrap_or(close)..close;
    }
    match (index..index + REACH).find(|&it| source.is_any(it, &["{", ";"])) {
        Some(open) if source.is(open, "{") => open..source.after(open),
        _ => before.unwrap_or(index)..index,
    }
}

impl<'a> Names<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { source, names: OnceCell::new() }
    }

    fn scan(&self) -> FxHashSet<&'a [u8]> {
        let source = self.source;
        let mut names = FxHashSet::default();
        for index in (0..source.tokens.len()).filter(|&index| source.kind(index) == TokenKind::Word) {
            if is_bit_field(source, index) {
                names.insert(source.spelling(index));
            } else if source.is_any(index, &["packed", "__packed__"])
                && source.is_any(index.wrapping_sub(1), &["(", ",", "::"])
            {
                let members = packed_tokens(source, index)
                    .filter(|&it| source.is_any(it + 1, &[";", ",", "[", "=", "__attribute__"]));
                names.extend(members.map(|it| source.spelling(it)));
            }
        }
        names
    }

    /// The outermost member on the way to `node` that no reference can name.
    pub fn outermost<'n>(&self, node: &'n Node) -> Option<&'n Node> {
        let node = node.bare();
        let (is_unbindable, outer) = match &node.kind {
            Kind::Member { field, arrow } if !field.is_resolved => {
                let is_listed = self.names.get_or_init(|| self.scan()).contains(field.name.as_bytes());
                (is_listed, node.children.first().filter(|_| !arrow))
            }
            Kind::Member { field, .. } => (field.is_unbindable, node.whole()),
            Kind::Subscript => (node.whole().is_some_and(|it| !it.value_type.is_array()), node.whole()),
            Kind::Prefix("__real__" | "__imag__") => (true, node.children.first()),
            _ => (false, None),
        };
        outer.and_then(|outer| self.outermost(outer)).or(is_unbindable.then_some(node))
    }
}
