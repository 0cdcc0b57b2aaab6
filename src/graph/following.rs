//! A followed function tells at run time what it reads, so a call of one involves only the ways to its operands.

use super::builder::{Builder, Found};
use super::places::Place;
use super::{SmartType, Storage, Term};
use crate::model::{Call, CallForm, Kind, Node, Type};
use std::rc::Rc;

/// Whether evaluating it may run any code of the user's.
pub fn may_follow(expression: &Node) -> bool {
    const SEQUENCES: &[&str] = &["vector", "array", "deque", "span", "optional"];
    const ACCESSORS: &[&str] = &["operator[]", "at", "front", "back", "size", "empty", "operator*", "get", "operator "];
    let is_plain = |it: &Type| {
        let value = it.pointee().map_or(it, |it| it);
        value.is_scalar() || value.is_array() || value.is_standard(&["basic_string", "basic_string_view", "allocator"])
    };
    expression.any(&|node| match &node.kind {
        _ if node.is_dependent() => true,
        Kind::Lambda | Kind::UnknownExpression => true,
        Kind::Member { arrow: true, .. } => {
            node.children.iter().any(|it| it.value_type.class().is_some_and(|class| !class.is_standard))
        }
        Kind::Call(call) if call.remembering().is_some() => false,
        Kind::Call(call) if call.callee.as_ref().is_some_and(|it| it.is_standard || it.is_c) => {
            let object = call.object(node).map(|it| &it.bare().value_type);
            let only_finds = ACCESSORS.contains(&&*call.name)
                && object.is_some_and(|it| it.is_standard(SEQUENCES) || it.is_smart_pointer());
            let operands = call.object(node).into_iter().chain(call.arguments(node)).chain([node]);
            let is_library = call.origin() == Some(crate::model::Origin::Foreign);
            !is_library || (!only_finds && !operands.into_iter().all(|it| is_plain(&it.value_type)))
        }
        kind => matches!(kind, Kind::Call(_)),
    })
}

impl Builder<'_> {
    fn unread(&mut self, place: Place, found: &mut Found) -> Rc<Term> {
        if place.storage != Storage::Movable || place.through.is_empty() {
            found.lvalues.extend(place.redefiners);
            return place.term;
        }
        let (term, lvalue) = self.watch(place, SmartType::Presence);
        found.lvalues.extend(lvalue);
        term
    }

    fn lend(&mut self, operand: &Node, found: &mut Found) {
        let Some(place) = self.place(operand) else { return self.value(operand, found) };
        // A reference to a bit-field is one to a copy.
        let term = if place.is_unbindable { self.watch_whole(place).0 } else { self.unread(place, found) };
        found.parts.push((operand.bare().span, term));
    }

    pub fn followed_call(&mut self, node: &Node, call: &Call, found: &mut Found) {
        if !self.followed_calls.contains(&call.name) {
            self.followed_calls.push(call.name.clone());
        }
        match call.object(node) {
            Some(object) if object.is_own_object() => {}
            Some(pointer) if call.form == (CallForm::Method { arrow: true }) => {
                let Some(place) = self.nested(pointer.span, |builder| Some(builder.pointee(pointer))) else { return };
                let term = self.unread(place, found);
                found.parts.push((pointer.span, Rc::new(Term::Address(term))));
            }
            Some(object) => self.lend(object, found),
            None => {}
        }
        for (index, argument) in call.arguments(node).iter().enumerate() {
            match (&argument.bare().kind, &argument.bare().children[..]) {
                (Kind::Prefix("&"), [object]) => self.lend(object, found),
                _ if call.lends(index, argument) => self.lend(argument, found),
                _ => self.value(argument, found),
            }
        }
    }
}
