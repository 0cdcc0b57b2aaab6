//! A lambda in a construct's expression involves the outer variables that it names. The rest of what it
//! reads is followed.

use super::Term;
use super::builder::{Builder, Found};
use crate::model::{CallForm, Kind, Node};
use crate::text::Span;
use std::rc::Rc;

/// A variable declared outside `lambda`, or a member of one or of `this`.
pub fn is_outer_name(node: &Node, lambda: Span) -> bool {
    let node = node.bare();
    match (&node.kind, node.children.first()) {
        (Kind::Name(variable), _) => !lambda.has(variable.offset),
        (Kind::Member { .. }, None) => true,
        (Kind::Member { arrow: true, .. }, Some(object)) => matches!(object.bare().kind, Kind::This),
        (Kind::Member { .. }, Some(object)) => is_outer_name(object, lambda),
        _ => false,
    }
}

impl Builder<'_> {
    pub fn lambda(&mut self, lambda: &Node, found: &mut Found) {
        found.parts.push((lambda.span, Rc::new(Term::Lambda(lambda.span))));
        lambda.children.iter().for_each(|child| self.outer_names(child, lambda.span, found));
    }

    fn outer_names(&mut self, node: &Node, lambda: Span, found: &mut Found) {
        if is_outer_name(node, lambda) {
            let place = self.place(node);
            return found.lvalues.extend(place.and_then(|place| self.watch_whole(place).1));
        }
        if node.call().is_some_and(|call| call.form == CallForm::OwnMethod) {
            found.lvalues.extend(self.watch_whole(self.own_object(node)).1);
        }
        // Neither what the lambda overwrites nor the name of a function is a source.
        let is_overwritten = matches!(node.kind, Kind::Binary("=")) && is_outer_name(&node.children[0], lambda);
        let is_named_call = node.call().is_some_and(|call| call.form == CallForm::Function && !call.name.is_empty());
        for child in node.children.iter().skip(usize::from(is_overwritten || is_named_call)) {
            self.outer_names(child, lambda, found);
        }
    }
}
