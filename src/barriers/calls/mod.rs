//! Barriers for the storage that a call hands to code which may have none of its own.

mod arguments;
mod clues;
mod exposure;
mod objects;
mod open_objects;
mod positions;
mod unresolved;

use super::walk::{Use, Walker};
use super::{Barrier, CallId, Effect};
use crate::library;
use crate::model::{Call, CallForm, Function, Node, Origin, Type};

/// Whether a caller in another file may have anything to examine after a call.
pub fn is_handed_anything(function: &Function) -> bool {
    let can_write = |it: &Type| {
        it.is_mutable_reference() || it.referent().is_mutable_pointer() || library::may_lead_on(it.referent())
    };
    (function.is_method && !function.is_const)
        || function.is_variadic
        || function.parameters.iter().any(|it| can_write(&it.declared_type))
}

/// All that the call runs is in this file, and has barriers.
fn is_tracked(call: &Call, callee: &Function) -> bool {
    callee.origin == Origin::Tracked && !call.is_dynamic
}

impl Walker<'_> {
    pub fn call(&mut self, node: &Node, call: &Call, usage: Use) {
        // A write by any other function is no business of the one that gets its result.
        let receiver = self.expression.receiver.take_if(|_| !call.is_standard() || usage != Use::Passed);
        let known = self.barriers.len();
        self.resolve_call(node, call, usage);
        self.bound_arguments(node, known);
        self.keep_template_known(node, call, known);
        self.expression.receiver = self.expression.receiver.or(receiver);
    }

    /// In `object.get<T>()`, a guard hides that the object is of the template's own class.
    fn keep_template_known(&mut self, node: &Node, call: &Call, known: usize) {
        let name = self.source.token_from(call.name_span.start);
        let object = call.object(node).filter(|_| matches!(call.form, CallForm::Method { .. }));
        if object.is_some_and(|it| it.any(&Node::is_dependent))
            && self.barriers.len() > known
            && self.source.is(name + 1, "<")
            && !self.source.is_any(name - 1, &["template"])
            && !self.source.is_any(name, &["operator", "~"])
        {
            self.barriers.push(Barrier::TemplateName(call.name_span));
        }
    }

    fn resolve_call(&mut self, node: &Node, call: &Call, usage: Use) {
        let Some(callee) = call.callee.as_deref() else { return self.unresolved_call(node, call, usage) };
        let is_named = callee.origin == Origin::Elsewhere && !call.is_dynamic && is_handed_anything(callee);
        let id = CallId { unless_tracked: is_named.then_some(callee.identity), ..self.next_call() };
        match call.object(node) {
            Some(target) if call.name == "operator=" && call.form == CallForm::Operator => {
                self.store(node, target, |walker, joins| walker.assignment(node, target, callee, joins))
            }
            _ => self.object(node, call, callee, usage, id),
        }
        if call.form == CallForm::Function {
            self.visit_all(node.children.first(), Use::Read);
        }
        self.arguments(node, call, callee, usage, id);
    }

    /// An assignment to an object counts whole, whoever wrote the operator.
    fn assignment(&mut self, node: &Node, target: &Node, operator: &Function, joins: bool) {
        if !self.is_handable(target) || self.facts.locals.is_private(target) {
            return;
        }
        // A guard comes to the same, and takes the back end much longer.
        let is_plain = operator.origin == Origin::Defaulted
            && target.bare().value_type.class().is_some_and(|it| it.is_trivially_copyable)
            && !joins;
        if is_plain
            && self.is_whole_expression(node)
            && !self.expression.has_suspension
            && self.can_be_plain_store(target)
        {
            return self.plain_store(node, target);
        }
        let effect = match operator.origin {
            _ if joins => Effect::Joined,
            Origin::Defaulted => Effect::Copied,
            _ => Effect::Assigned,
        };
        let id = self.next_call();
        self.hand_object(target, effect, id);
    }
}
