//! A lambda in a construct's expression involves the outer variables that it names.

use super::Term;
use super::builder::{Builder, Found};
use crate::model::{CallForm, Kind, Node};
use crate::text::{Problem, Span};
use std::rc::Rc;

/// A variable declared outside `lambda`, or a member of one or of `this`.
fn is_outer_name(node: &Node, lambda: Span) -> bool {
    let node = node.bare();
    match (&node.kind, node.children.first()) {
        (Kind::Name(variable), _) => !lambda.has(variable.offset),
        (Kind::Member { .. }, None) => true,
        (Kind::Member { arrow: true, .. }, Some(object)) => matches!(object.bare().kind, Kind::This),
        (Kind::Member { .. }, Some(object)) => is_outer_name(object, lambda),
        _ => false,
    }
}

/// The pointer that `node` goes through.
fn pointer_of(node: &Node) -> Option<&Node> {
    let first = node.children.first()?;
    let goes_through = match &node.kind {
        Kind::Member { arrow, .. } => *arrow,
        Kind::Prefix("*") => true,
        Kind::Subscript => first.bare().value_type.pointee().is_some(),
        Kind::Call(call) => {
            call.form == CallForm::Method { arrow: true } || (call.operator() == Some("*") && node.children.len() == 1)
        }
        _ => false,
    };
    (goes_through && !first.bare().value_type.is_standard(&["optional"])).then_some(first)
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
        if pointer_of(node).is_some_and(|pointer| is_outer_name(pointer, lambda)) {
            let text = self.source.display(node.span);
            let message = format!("'{text}' is not followed inside a lambda; pass it to the lambda as an argument");
            self.problems.push(Problem::warning(node.span, message));
        }
        // Neither what the lambda overwrites nor the name of a function is a source.
        let is_overwritten = matches!(node.kind, Kind::Binary("=")) && is_outer_name(&node.children[0], lambda);
        let is_named_call = node.call().is_some_and(|call| call.form == CallForm::Function && !call.name.is_empty());
        for child in node.children.iter().skip(usize::from(is_overwritten || is_named_call)) {
            self.outer_names(child, lambda, found);
        }
    }
}
