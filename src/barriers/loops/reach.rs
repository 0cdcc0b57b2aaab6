//! How far each store of a closed loop can reach, and the test that covers it.

use super::closed::{Alias, Effects, Survey};
use super::{AliasClass, Test};
use crate::model::{Call, CallForm, Kind, Node, Shape, Variable};
use crate::text::Span;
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
    /// Some member or element.
    Parts,
    Anywhere,
}

const OWNERS: &[&str] = &["vector", "array", "basic_string", "deque", "valarray", "list"];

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
    let (place, is_part) = match resolve(survey, callee, reach)? {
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

struct Loop<'s, 'a> {
    survey: &'s Survey<'a>,
    node: &'a Node,
    effects: &'s Effects<'a>,
}

impl Loop<'_, '_> {
    /// It names the same storage before the loop as in it, and naming it reads nothing.
    fn is_stable(&self, node: &Node) -> bool {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            _ if node.value_type.is_variably_sized() => false,
            (Kind::Name(variable), []) => !self.effects.span.has(variable.offset) && !variable.is_binding,
            (Kind::Member { field, .. }, _) if field.is_unbindable => false,
            (Kind::Member { arrow: false, .. }, [object]) => self.is_stable(object),
            _ => is_own_member(node),
        }
    }

    /// The pointer cannot leave its array in the loop.
    fn stays_in_array(&self, pointer: &Node) -> bool {
        let may_store_pointer = |class| matches!(class, AliasClass::Pointer | AliasClass::Bytes | AliasClass::Other);
        let is_unexposed = pointer.variable().is_some_and(|it| self.survey.locals.is_unexposed(it));
        // A template's stores through a subscript are of numbers, or its tests fail.
        let is_number = |reach| matches!(reach, Reach::Whole(it) if it.value_type.is_dependent() && !it.is_named());
        self.is_stable(pointer)
            && !pointer.root().variable().is_some_and(|it| self.effects.assigned.contains(&it.offset))
            && (is_unexposed
                || self.effects.stores.iter().all(|store| !may_store_pointer(store.class) || is_number(store.reach)))
    }

    fn is_unwritten(&self, variable: &Variable) -> bool {
        !self.effects.assigned.contains(&variable.offset) && !self.effects.stepped.contains(&variable.offset)
    }

    /// A number that can be computed before the loop, and does not change in it.
    fn is_invariant(&self, node: &Node) -> bool {
        let bare = node.bare();
        matches!(bare.value_type.shape, Shape::Integer { .. })
            && match &bare.kind {
                Kind::Constant => true,
                Kind::Name(variable) => {
                    let is_fixed = self.survey.locals.is_unexposed(variable) || variable.declared_type.is_const;
                    is_fixed && self.is_stable(bare) && self.is_unwritten(variable)
                }
                Kind::Binary("+" | "-" | "*") => bare.children.iter().all(|it| self.is_invariant(it)),
                Kind::Call(call) => {
                    call.name == "size"
                        && matches!(&bare.children[..], [it] if it.value_type.is_standard(OWNERS) && self.is_stable(it))
                }
                _ => false,
            }
    }

    /// `from` and `to` of `for (T index = from; index < to; ++index)`.
    fn bounds_of(&self, index: &Node) -> Option<(Span, Span)> {
        let counter = index.variable().filter(|it| self.survey.locals.is_unexposed(it))?;
        let is_counter = |node: &Node| node.variable().is_some_and(|it| Rc::ptr_eq(it, counter));
        let (Kind::For, [start, condition, step, body]) = (&self.node.kind, &self.node.children[..]) else {
            return None;
        };
        let ([declaration], [tested, to]) = (&start.children[..], &condition.bare().children[..]) else { return None };
        let (Kind::Declaration(declared), [from]) = (&declaration.kind, &declaration.children[..]) else { return None };
        let is_counting = Rc::ptr_eq(declared, counter)
            && matches!(counter.declared_type.shape, Shape::Integer { size: 4.., .. })
            && matches!(condition.bare().kind, Kind::Binary("<"))
            && is_counter(tested)
            && matches!(step.bare().kind, Kind::Prefix("++") | Kind::Postfix("++"))
            && step.bare().written_operand().is_some_and(is_counter)
            && !self.effects.assigned.contains(&counter.offset)
            && !body.any(&|node| node.written_operand().is_some_and(is_counter));
        (is_counting && self.is_invariant(from) && self.is_invariant(to)).then_some((from.span, to.span))
    }

    fn test(&self, class: AliasClass, reach: Reach) -> Test {
        match reach {
            Reach::Whole(node) if self.is_stable(node) => Test::Object(node.span),
            Reach::Part(node)
                if self.is_stable(node) && (!node.value_type.is_array() || node.value_type.is_bounded_array()) =>
            {
                Test::PartOf(class, node.span)
            }
            Reach::Elements(container) if self.is_stable(container) => Test::Elements(class, container.span),
            Reach::Array(base, _)
                if base.value_type.pointee().map_or(&base.value_type, |it| it).is_dependent()
                    && self.stays_in_array(base) =>
            {
                Test::Subscripted(base.span)
            }
            Reach::Array(pointer, index) if self.stays_in_array(pointer) => {
                let is_fixed = pointer.value_type.pointee().is_some()
                    && pointer.root().variable().is_none_or(|it| self.is_unwritten(it));
                match index.filter(|_| is_fixed).and_then(|index| self.bounds_of(index)) {
                    Some((from, to)) => Test::Stretch { class, pointer: pointer.span, from, to },
                    None => Test::Array(class, pointer.span),
                }
            }
            Reach::Part(_) | Reach::Elements(_) | Reach::Parts => Test::Parts(class),
            _ => Test::Everywhere(class),
        }
    }
}

pub fn tests<'a>(survey: &Survey<'a>, node: &'a Node, effects: &Effects<'a>) -> Vec<Test> {
    let hoisted = Loop { survey, node, effects };
    let stores = effects
        .stores
        .iter()
        .filter_map(|store| Some(hoisted.test(store.class, resolve(survey, effects, store.reach)?)));
    effects.requirements.iter().copied().chain(stores).collect()
}
