//! A construct with an owner outlives its block, so it keeps copies of the locals that it names.

use super::check::Parts;
use crate::mark::{Form, Written};
use crate::model::{Call, Kind, Node, Variable};
use crate::text::{Problem, Source, TokenKind};

#[derive(Debug, PartialEq, Eq)]
pub struct Capture {
    pub name: String,
    /// A structured binding, which C++17 cannot capture by its name alone.
    pub is_binding: bool,
}

/// For a structured binding: whether it is declared with `auto` alone, and so names part of a local.
fn binds_copy(source: &Source, binding: &Variable) -> bool {
    let tokens = (0..source.token_from(binding.offset)).rev();
    let bracket = tokens.into_iter().find(|&index| source.kind(index) == TokenKind::Open(b'['));
    bracket.is_some_and(|it| !source.is_any(it.wrapping_sub(1), &["&", "&&"]))
}

/// The variable that `node` is, or is a member or an element of.
fn variable_around(node: &Node) -> Option<&Variable> {
    let root = node.root();
    let is_element = |call: &&Call| call.is_standard() && ["operator[]", "at", "front", "back"].contains(&&*call.name);
    let container = root.call().filter(is_element).and_then(|call| call.object(root)).filter(|it| {
        it.value_type.class().is_some()
            && !it.value_type.is_span()
            && !it.value_type.is_smart_pointer()
            && !it.value_type.is_iterator()
    });
    container.map_or(root.variable().map(|it| &**it), variable_around)
}

pub fn captures(
    source: &Source,
    written: &Written,
    node: &Node,
    parts: &Parts,
    problems: &mut Vec<Problem>,
) -> Vec<Capture> {
    if written.owner.is_none() {
        return Vec::new();
    }
    let is_copied = |it: &&Variable| {
        let is_local = if it.is_binding {
            written.outermost.is_some_and(|body| body.has(it.offset)) && binds_copy(source, it)
        } else {
            it.is_automatic && !it.is_reference()
        };
        is_local && !written.span.has(it.offset)
    };
    let left = parts.left.filter(|_| !matches!(written.form, Form::Precondition { .. }));
    let mut assigned: Vec<&Node> = left.into_iter().chain(parts.value.filter(|_| written.is_two_way)).collect();
    let mut captures = Vec::new();
    node.walk(&mut |part| {
        let is_own = part.span.end > written.left.start;
        assigned.extend(part.written_operand().filter(|it| is_own && !it.span.contains(written.left)));
        let Kind::Name(variable) = &part.kind else { return };
        let capture = Capture { name: source.name_at(variable.offset), is_binding: variable.is_binding };
        if is_own && is_copied(&&**variable) && !captures.contains(&capture) {
            captures.push(capture);
        }
    });
    for target in assigned {
        let Some(name) = variable_around(target).filter(is_copied).map(|it| source.name_at(it.offset)) else {
            continue;
        };
        let message = format!(
            "an owned construct keeps a copy of the local '{name}', so it cannot assign or monitor it; \
             make '{name}' a member, or a reference to something that outlives the owner"
        );
        problems.push(Problem::error(target.span, message));
    }
    captures
}
