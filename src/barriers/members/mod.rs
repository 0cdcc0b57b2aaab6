//! The scope of a member function, which makes constructs on its whole object wait.

pub mod friends;
mod lenders;
mod paths;
mod reaches;

pub use lenders::Lenders;

use super::{Barrier, Facts, Role, Scope, coroutines};
use crate::library::{self, Access};
use crate::model::{Body, Definition, Kind, Node};
use crate::text::{Span, TokenKind};
use paths::Paths;

/// Whether code with no barrier of its own could still lead to a write.
fn calls_out(node: &Node) -> bool {
    match &node.kind {
        Kind::Call(call) => !call.callee.as_ref().is_some_and(|it| {
            it.is_standard && it.is_method && it.name != "operator()" && library::access(it) == Access::Gives
        }),
        Kind::Construct(..) | Kind::New { .. } | Kind::Suspension { .. } | Kind::UnknownExpression => true,
        Kind::Declaration(variable) => !variable.declared_type.is_inert() && !variable.is_reference(),
        _ => false,
    }
}

fn role(facts: &Facts, definition: &Definition, body: &Body, has_barriers: bool) -> Option<Role> {
    let (owner, function) = (definition.owner.as_ref()?, &definition.function);
    let may_write = has_barriers || body.code.iter().any(|code| code.any(&calls_out));
    // A virtual function of a derived class shows how large a watched object is. One that a caller
    // cannot see shows that it has barriers.
    let is_announced = (function.is_virtual && (owner.has_bases || !function.is_const))
        || (definition.is_exported && owner.is_indirect && !function.is_const);
    match () {
        _ if function.name == "~" => owner.shows_elements().then_some(Role::Destroys),
        _ if owner.shows_elements() && facts.lenders.lends(function) => Some(Role::Lends),
        _ if may_write && (!function.is_const || owner.has_mutable) => Some(Role::Writes),
        _ => is_announced.then_some(if function.is_const { Role::Const } else { Role::ReadOnly }),
    }
}

pub(super) fn barriers_of(facts: &Facts, definition: &Definition, body: &Body, has_barriers: bool) -> Vec<Barrier> {
    let source = facts.source;
    let (Some(owner), Some(role)) = (&definition.owner, role(facts, definition, body, has_barriers)) else {
        return Vec::new();
    };
    let is_parameter_list = |&index: &usize| source.is(index, "(") && source.is(index + 1, "this");
    let has_explicit_object =
        source.tokens_in(Span::new(definition.name_span.start, definition.body.start)).any(|it| is_parameter_list(&it));
    let brace = source.tokens_in(definition.body).find(|&index| source.kind(index) == TokenKind::Open(b'{'));
    let Some(brace) = brace.filter(|_| !has_explicit_object && !source.has_token(definition.body, &["musttail"]))
    else {
        return Vec::new();
    };
    // The handlers of a function-try-block are outside it.
    let block = source.span_of(brace, source.after(brace));
    let mut inside = Vec::new();
    body.code.iter().for_each(|code| code.walk(&mut |node| inside.extend((node.span == block).then_some(node))));
    let scope = Scope {
        brace: source.token_span(brace),
        wrapping: owner.wrapping,
        is_derived: owner.has_bases,
        is_scattered: owner.may_have_scattered_bases,
        role,
        is_coroutine: definition.is_coroutine && !matches!(role, Role::ReadOnly | Role::Const),
    };
    let mut barriers = vec![Barrier::Scope(scope)];
    let Some(&block) = inside.first() else { return barriers };
    if matches!(role, Role::Writes | Role::Lends)
        && owner.is_indirect
        && !owner.is_iterator
        && !definition.function.is_const
    {
        Paths::of(body).find_reaches(facts, block, &mut barriers);
    }
    if scope.is_coroutine {
        coroutines::find_pauses(facts, block, false, &mut barriers);
    }
    barriers
}
