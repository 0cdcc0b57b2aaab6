//! How far each store of a closed loop can reach.

use super::closed::{Alias, Effects, Survey};
use crate::model::{Call, CallForm, Kind, Node, Shape, Variable};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Reach<'a> {
    /// The l-value itself, which may be a lone variable.
    Whole(&'a Node),
    /// A member or element inside it.
    Part(&'a Node),
    /// The elements that a standard container owns.
    Elements(&'a Node),
    /// The array that a pointer or contiguous iterator is in, perhaps at a known index.
    Array(&'a Node, Option<&'a Node>),
    /// A member of `*this` that is no array, written by another member function.
    OwnPart,
    /// Some member or element.
    Parts,
    Anywhere,
}

pub const OWNERS: &[&str] = &["vector", "array", "basic_string", "deque", "valarray", "list"];

/// The standard classes whose `[]` is that of a pointer.
pub const POINTERS: &[&str] = &["unique_ptr", "span"];

pub fn is_own_member(node: &Node) -> bool {
    matches!(node.kind, Kind::Member { .. }) && node.children.iter().all(|it| matches!(it.bare().kind, Kind::This))
}

fn elements_of(container: &Node) -> Reach<'_> {
    let container = container.bare();
    match &container.value_type {
        it if it.is_array() => Reach::Part(container),
        it if it.is_standard(OWNERS) => Reach::Elements(container),
        it if it.is_dependent() => Reach::Array(container, None),
        _ => Reach::Anywhere,
    }
}

/// Follows what a pointer was made from, as long as it stays in one array.
fn resolve_pointer<'a>(
    survey: &Survey,
    effects: &Effects<'a>,
    pointer: &'a Node,
    index: Option<&'a Node>,
) -> Option<Reach<'a>> {
    let pointer = pointer.bare();
    let is_offset = |it: &Node| matches!(it.value_type.shape, Shape::Integer { .. });
    match (&pointer.kind, &pointer.children[..]) {
        _ if pointer.value_type.is_array() => resolve(survey, effects, Reach::Part(pointer)),
        (Kind::Postfix(_) | Kind::Prefix("++" | "--"), [start]) => resolve_pointer(survey, effects, start, None),
        (Kind::Binary("+" | "-"), [start, offset]) if is_offset(offset) => {
            resolve_pointer(survey, effects, start, None)
        }
        (Kind::Call(call), [start, ..])
            if call.is_standard()
                && matches!(call.operator(), Some("++" | "--" | "+" | "-"))
                && start.value_type.is_iterator() =>
        {
            resolve_pointer(survey, effects, start, None)
        }
        (Kind::Call(call), [owner])
            if call.form == (CallForm::Method { arrow: false })
                && matches!(&*call.name, "data" | "begin" | "end")
                && call.is_standard() =>
        {
            resolve(survey, effects, elements_of(owner))
        }
        (Kind::Name(variable), _) if effects.assigned.contains(&variable.offset) => Some(Reach::Anywhere),
        (Kind::Name(variable), _) if effects.span.has(variable.offset) => match effects.aliases.get(&variable.offset) {
            Some(Alias::Of(start))
                if survey.locals.is_unexposed(variable)
                    && !start.any(&|it| it.variable().is_some_and(|it| Rc::ptr_eq(it, variable))) =>
            {
                resolve_pointer(survey, effects, start, None)
            }
            _ => Some(Reach::Anywhere),
        },
        _ => Some(Reach::Array(pointer, index)),
    }
}

/// Follows references and pointers that are declared inside. None for a variable that is itself
/// declared inside: nothing in closed code can start to watch it.
pub fn resolve<'a>(survey: &Survey, effects: &Effects<'a>, reach: Reach<'a>) -> Option<Reach<'a>> {
    let (node, is_part) = match reach {
        Reach::Whole(node) => (node.root(), node.whole().is_some()),
        Reach::Part(node) => (node.root(), true),
        Reach::Array(pointer, index) => return resolve_pointer(survey, effects, pointer, index),
        _ => return Some(reach),
    };
    let at = |node| if is_part { Reach::Part(node) } else { Reach::Whole(node) };
    let resolved = match (&node.kind, &node.children[..]) {
        (Kind::Name(variable), _) if effects.span.has(variable.offset) => match effects.aliases.get(&variable.offset) {
            _ if !variable.is_reference() => None,
            Some(Alias::Of(start)) if !start.any(&|it| it.variable().is_some_and(|it| Rc::ptr_eq(it, variable))) => {
                resolve(survey, effects, at(start))
            }
            Some(Alias::ElementOf(range)) => resolve(survey, effects, elements_of(range)),
            // A parameter, which the caller resolves.
            None if !variable.is_binding => Some(at(node)),
            _ => Some(Reach::Anywhere),
        },
        (Kind::Name(_), _) => Some(at(node)),
        (Kind::Member { field, .. }, _) if field.is_reference => Some(Reach::Anywhere),
        (Kind::Member { .. }, _) if is_own_member(node) => Some(Reach::Part(node)),
        (Kind::Member { .. }, _) => Some(Reach::Parts),
        (Kind::Subscript, [pointer, index]) => resolve_pointer(survey, effects, pointer, Some(index)),
        (Kind::Prefix("*"), [pointer]) => resolve_pointer(survey, effects, pointer, None),
        (Kind::Call(call), [object, ..])
            if call.is_standard() && object.value_type.is_iterator() && matches!(call.operator(), Some("*" | "[]")) =>
        {
            resolve_pointer(survey, effects, object, None)
        }
        (Kind::Call(call), [owner, index])
            if call.is_standard() && call.operator() == Some("[]") && owner.value_type.is_standard(POINTERS) =>
        {
            resolve_pointer(survey, effects, owner, Some(index))
        }
        (Kind::Call(call), [object, ..])
            if call.is_standard() && call.object(node).is_some() && call.form != (CallForm::Method { arrow: true }) =>
        {
            resolve(survey, effects, elements_of(object))
        }
        _ => Some(Reach::Anywhere),
    };
    resolved.map(|reach| if is_part && matches!(reach, Reach::Anywhere) { Reach::Parts } else { reach })
}

/// One of a callee's stores, in the caller's terms.
pub fn for_caller<'a>(
    survey: &Survey,
    callee: &Effects<'a>,
    reach: Reach<'a>,
    node: &'a Node,
    call: &Call,
    parameters: &[Rc<Variable>],
) -> Option<Reach<'a>> {
    let is_on_this = call.form == CallForm::OwnMethod;
    let (place, is_part) = match resolve(survey, callee, reach)? {
        Reach::Part(place) if is_on_this && is_own_member(place) && !place.value_type.is_array() => {
            return Some(Reach::OwnPart);
        }
        Reach::OwnPart => return Some(if is_on_this { Reach::OwnPart } else { Reach::Parts }),
        Reach::Whole(place) => (place, false),
        Reach::Part(place) => (place, true),
        Reach::Elements(_) | Reach::Parts => return Some(Reach::Parts),
        Reach::Array(..) | Reach::Anywhere => return Some(Reach::Anywhere),
    };
    let position = place.variable().and_then(|variable| parameters.iter().position(|it| Rc::ptr_eq(it, variable)));
    let argument = match position {
        Some(index) => call.arguments(node).get(index),
        None if is_own_member(place) && call.form != (CallForm::Method { arrow: true }) => call.object(node),
        None => None,
    };
    Some(match (argument, is_part) {
        (Some(argument), true) => Reach::Part(argument),
        (Some(argument), false) => Reach::Whole(argument),
        (None, true) => Reach::Parts,
        (None, false) => Reach::Anywhere,
    })
}
