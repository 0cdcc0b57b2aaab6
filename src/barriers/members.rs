//! The barrier on a member function, which makes constructs on its whole object wait.

use super::Barrier;
use crate::model::{Body, Definition, Kind, Node};
use crate::text::{Source, TokenKind};

/// Whether code with no barrier of its own could still lead to a write.
fn calls_out(node: &Node) -> bool {
    match &node.kind {
        Kind::Call(call) => {
            !(call.is_standard() && super::library::gives_access(&call.name)
                || call.is_standard() && call.name == "operator[]")
        }
        Kind::Construct(..) | Kind::New { .. } => true,
        Kind::Declaration(variable) => !variable.declared_type.is_inert() && !variable.is_reference(),
        _ => false,
    }
}

pub fn scope(source: &Source, definition: &Definition, body: &Body, has_barriers: bool) -> Option<Barrier> {
    let (owner, function) = (definition.owner?, &definition.function);
    let may_write = has_barriers || body.code.iter().any(|code| code.any(&calls_out));
    let is_read_only = !may_write || (function.is_const && !owner.has_mutable);
    // A virtual function of a derived class shows how large a watched object is.
    if is_read_only && !(function.is_virtual && owner.has_bases) {
        return None;
    }
    let parameters = source
        .tokens_in(definition.span)
        .find(|&index| source.is(index, "(") && source.token_span(index).start > definition.name_span.start)?;
    // A coroutine is not running while it is suspended.
    if source.is(parameters + 1, "this")
        || source.has_token(definition.body, &["co_await", "co_yield", "co_return", "musttail"])
    {
        return None;
    }
    let brace = source.tokens_in(definition.body).find(|&index| source.kind(index) == TokenKind::Open(b'{'))?;
    Some(Barrier::Scope {
        brace: source.token_span(brace),
        wrapping: owner.wrapping,
        is_derived: owner.has_bases,
        is_read_only,
    })
}
