//! Expressions that cannot throw, write or start anything, which is what the runtime's fast path needs.

use crate::model::{Body, Call, Kind, Node};
use crate::text::Span;
use rustc_hash::FxHashMap;

fn is_pure(node: &Node, is_pure_call: &dyn Fn(&Node, &Call) -> bool) -> bool {
    let is_plain = match &node.kind {
        Kind::Call(call) => {
            let is_math = call.is_standard() && matches!(&*call.name, "min" | "max" | "clamp" | "abs");
            let is_on_scalars = || call.arguments(node).iter().chain([node]).all(|it| it.value_type.is_scalar());
            let mut operands = call.object(node).into_iter().chain(call.arguments(node));
            return ((is_math && is_on_scalars()) || is_pure_call(node, call))
                && operands.all(|it| is_pure(it, is_pure_call));
        }
        Kind::Name(_) | Kind::This | Kind::Constant | Kind::Member { .. } | Kind::Subscript => true,
        Kind::Prefix(_) | Kind::Binary(_) => node.written_operand().is_none(),
        Kind::Conditional | Kind::Parenthesized | Kind::Implicit | Kind::Cast { .. } => true,
        _ => false,
    };
    is_plain && !node.is_dependent() && node.children.iter().all(|it| is_pure(it, is_pure_call))
}

pub fn only_computes(node: &Node) -> bool {
    is_pure(node, &|_, _| false)
}

/// It may also call followed functions that only return such an expression.
pub fn only_gets(node: &Node, definitions: &FxHashMap<usize, &Body>) -> bool {
    const MOST_NESTED_CALLS: usize = 4;
    gets_within(node, definitions, MOST_NESTED_CALLS)
}

fn gets_within(node: &Node, definitions: &FxHashMap<usize, &Body>, depth: usize) -> bool {
    is_pure(node, &|node, call| {
        let Some(callee) = call.callee.as_ref().filter(|_| !call.is_dynamic) else { return false };
        if callee.is_standard {
            let is_owner = call.object(node).is_some_and(|it| it.bare().value_type.is_standard(&["unique_ptr"]));
            return is_owner && matches!(&*call.name, "operator->" | "operator*" | "get");
        }
        // A default argument is not among the arguments.
        let is_getter = callee.is_followed
            && callee.result.is_scalar()
            && callee.parameters.len() == call.arguments(node).len()
            && call.arguments(node).iter().all(|it| it.value_type.is_scalar());
        let body = callee.definition.and_then(|it| definitions.get(&it)).filter(|_| is_getter && depth > 0);
        body.and_then(|it| it.returned()).is_some_and(|it| gets_within(it, definitions, depth - 1))
    })
}

/// The calls of getters in a condition such as `hcpp::changed(world.count() + 1)`, if it makes no other call.
///
/// A test after a write to any other member of their objects finds the value as it was, so no one can tell if it is
/// left out.
pub fn compared_getters(condition: &Node, definitions: &FxHashMap<usize, &Body>) -> Vec<Span> {
    let is_getter = |call: &Call| {
        let callee = call.callee.as_ref().filter(|it| !it.is_followed && it.parameters.is_empty());
        callee.and_then(|it| definitions.get(&it.definition?)).is_some_and(|it| it.returned_members().is_some())
    };
    let condition = condition.bare();
    let compared =
        condition.call().filter(|it| it.remembering().is_some()).and_then(|it| it.arguments(condition).first());
    let mut calls = Vec::new();
    if let Some(value) = compared.filter(|it| it.value_type.is_scalar() && is_pure(it, &|_, call| is_getter(call))) {
        value.walk(&mut |node| calls.extend(node.call().filter(|it| is_getter(it)).map(|_| node.span)));
    }
    calls
}
