//! What a call involves, and when its result is an l-value.

use super::Term;
use super::builder::{Builder, Found, written};
use super::places::{Base, Place, is_foreign_or_unknown};
use super::warnings::unfollowed_library_call;
use crate::model::{Call, CallForm, Kind, Node, Shape};
use std::rc::Rc;

/// These return one of their arguments, which are involved in their own right.
const SELECTORS: &[&str] = &["min", "max", "clamp", "move", "forward"];

/// These need an element to return.
const END_ACCESSORS: &[&str] = &["front", "back", "top", "value"];

/// A temporary of these leads to storage that outlives it.
const VIEWS: &[&str] = &["span", "basic_string_view", "reference_wrapper", "shared_ptr"];

/// Whether the reference that a call returns may be to a temporary of the same expression.
fn may_return_temporary(node: &Node, call: &Call) -> bool {
    let is_lasting = |object: &Node| {
        object.is_lvalue()
            || call.form == (CallForm::Method { arrow: true })
            || call.operator() == Some("*")
            || object.value_type.is_iterator()
            || object.value_type.is_standard(VIEWS)
    };
    let parameters = call.callee.iter().flat_map(|callee| &callee.parameters);
    let is_returnable = |argument: &Node| {
        let (given, result) = (&argument.value_type, &node.value_type);
        (given.class().is_some() && !given.is_standard(&["basic_string", "basic_string_view"]))
            || (std::mem::discriminant(&given.shape) == std::mem::discriminant(&result.shape) && result.is_const)
    };
    (call.form == CallForm::Function && call.is_surely_standard() && SELECTORS.contains(&call.name.as_str()))
        || call.object(node).is_some_and(|object| !is_lasting(object))
        || (call.form == CallForm::Function
            && call.arguments(node).iter().zip(parameters).any(|(argument, parameter)| {
                parameter.declared_type.is_reference() && !argument.is_lvalue() && is_returnable(argument)
            }))
}

fn may_insert(subscript: &Call) -> bool {
    subscript.callee.as_ref().is_some_and(|it| !it.is_const && it.class.as_ref().is_some_and(|it| it.is_searchable))
}

impl Builder<'_> {
    /// Reads a call whose result is not followed.
    pub fn call(&mut self, node: &Node, call: &Call, found: &mut Found) {
        if let Some(function) = call.remembering() {
            return self.remembered(node, function, found);
        }
        if call.is_followed() {
            return self.followed_call(node, call, found);
        }
        self.problems.extend(unfollowed_library_call(self.source, node));
        let needs_object = call.callee.as_ref().is_none_or(|callee| callee.is_method);
        match (call.form, &node.children[..]) {
            // `bits[i]` is a proxy, but it has a bound all the same.
            (CallForm::Operator, [container, index])
                if call.operator() == Some("[]") && (call.is_standard() || may_insert(call)) =>
            {
                let (term, redefiners) = self.term(container);
                let indexed = self.indexed(Base { term, redefiners, through: Vec::new() }, index, false);
                found.lvalues.extend(indexed.redefiners);
                return found.parts.push((node.span, indexed.term));
            }
            (CallForm::OwnMethod, _) if needs_object => found.lvalues.extend(self.watch_whole(self.own_object(node)).1),
            (CallForm::Method { arrow: true }, [pointer, ..]) if needs_object => self.object_behind(pointer, found),
            (CallForm::Function, [callee, ..]) => self.callee(callee, call, found),
            _ => call.object(node).into_iter().for_each(|object| self.whole(object, found)),
        }
        call.arguments(node).iter().for_each(|argument| self.value(argument, found));
    }

    fn object_behind(&mut self, pointer: &Node, found: &mut Found) {
        let Some(place) = self.nested(pointer.span, |builder| Some(builder.pointee(pointer))) else { return };
        let (term, lvalue) = self.watch_whole(place);
        found.lvalues.extend(lvalue);
        found.parts.push((pointer.span, Rc::new(Term::Address(term))));
    }

    fn callee(&mut self, callee: &Node, call: &Call, found: &mut Found) {
        let pointer = match (&callee.bare().kind, &callee.bare().children[..]) {
            _ if !call.name.is_empty() => return,
            (Kind::Binary(".*"), [object, member]) => {
                self.whole(object, found);
                member
            }
            (Kind::Binary("->*"), [pointer, member]) => {
                self.object_behind(pointer, found);
                member
            }
            (Kind::Prefix("*"), [pointer]) if pointer.value_type.pointee().is_some() => pointer,
            _ if callee.bare().value_type.pointee().is_some() => callee,
            _ => return self.whole(callee, found),
        };
        let (term, lvalues) = self.term(pointer);
        found.lvalues.extend(lvalues);
        found.parts.push((pointer.span, Rc::new(Term::Through(term))));
    }

    /// The container of `v.at(i)` or `p->front()`.
    fn container(&mut self, object: &Node, arrow: bool) -> Base {
        if !arrow {
            return self.base(object);
        }
        let place = self.pointee(object);
        self.watch_base(place)
    }

    /// The l-value that a call returns, if it does.
    pub fn returned(&mut self, node: &Node, call: &Call) -> Option<Place> {
        let is_lvalue = node.is_lvalue() && !matches!(node.value_type.shape, Shape::Void);
        if !is_lvalue || call.remembering().is_some() || may_return_temporary(node, call) {
            return None;
        }
        let is_container = call.callee.as_ref().and_then(|it| it.class.as_ref()).is_some_and(|it| it.is_iterable);
        let is_library = is_foreign_or_unknown(call.origin()) || is_container || may_insert(call);
        let base = match (call.form, call.name.as_str(), &node.children[..]) {
            (CallForm::Operator, "operator*", [pointer]) => return Some(self.dereference(node, pointer)),
            (CallForm::Operator, "operator[]", [base, index]) if is_library => return self.element(node, base, index),
            (CallForm::Method { arrow }, "at", [object, index]) if call.is_standard() || is_container => {
                let container = self.container(object, arrow);
                self.indexed(container, index, true)
            }
            (CallForm::Method { arrow }, name, [object])
                if (call.is_standard() && END_ACCESSORS.contains(&name))
                    || (is_container && matches!(name, "front" | "back")) =>
            {
                let container = self.container(object, arrow);
                let filled = Rc::new(Term::Filled(container.term));
                let replacement = if arrow { Rc::new(Term::Address(filled)) } else { filled };
                Base { term: written(node.span, vec![(object.span, replacement)]), ..container }
            }
            (CallForm::Method { arrow: false }, name, [object, rest @ ..]) if call.callee.is_none() => {
                self.dependent_accessor(node, name, object, rest)
            }
            _ => {
                let mut found = Found::default();
                self.call(node, call, &mut found);
                Base { term: written(node.span, found.parts), redefiners: found.lvalues, through: Vec::new() }
            }
        };
        Some(self.movable(node, base))
    }

    /// In a template the method may be anyone's and return anything, so its whole object is watched.
    fn dependent_accessor(&mut self, node: &Node, name: &str, object: &Node, arguments: &[Node]) -> Base {
        let (term, redefiners) = self.term(object);
        let base = Base { term, redefiners, through: Vec::new() };
        if let ("at", [index]) = (name, arguments) {
            return self.indexed(base, index, true);
        }
        let needs_element = arguments.is_empty() && END_ACCESSORS.contains(&name);
        let term = if needs_element { Rc::new(Term::Filled(base.term)) } else { base.term };
        let mut found = Found { lvalues: base.redefiners, parts: vec![(object.span, term)] };
        arguments.iter().for_each(|argument| self.value(argument, &mut found));
        Base { term: written(node.span, found.parts), redefiners: found.lvalues, through: Vec::new() }
    }
}
