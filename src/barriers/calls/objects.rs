//! Barriers for the object of a member function.

use super::is_tracked;
use crate::barriers::walk::{Use, Walker};
use crate::barriers::{Barrier, CallId, Effect, Guard, Route};
use crate::library::{self, Access};
use crate::mark::statement_end;
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Shape, Type};

/// Whether a write through a function's result may reach its object.
fn leads_back(result: &Type) -> bool {
    match &result.shape {
        Shape::Reference { to, .. } | Shape::Pointer(to) => !to.is_const,
        Shape::Class(_) | Shape::Dependent => true,
        _ => false,
    }
}

/// The effect of an accessor whose result is written where no watch of the object may see it.
fn effect_of_access(usage: Use) -> Effect {
    if usage == Use::Stored { Effect::Accessed } else { Effect::Changed }
}

pub fn standard_effect(method: &Function, usage: Use) -> Effect {
    let result = &method.result;
    let is_proxy = result.class().is_some() && !result.is_iterator() && !library::is_view(result);
    match library::access(method) {
        Access::Gives if method.is_const || result.is_reference() => Effect::None,
        Access::Gives if is_proxy && usage >= Use::Modified => Effect::Changed,
        // Nothing else says how far a pointer or an iterator into it reaches.
        Access::Gives if usage == Use::Passed || (is_proxy && usage == Use::Lent) => Effect::Examined,
        Access::Gives => Effect::None,
        Access::Finds => Effect::Shaped,
        Access::Resizes => Effect::Resized,
        Access::Changes => Effect::Changed,
    }
}

/// A call that is not const modifies a foreign object, unless it is known only to give access.
pub fn third_party_effect(method: &Function, usage: Use) -> Effect {
    let Some(class) = method.class.as_ref().filter(|_| !method.is_const) else { return Effect::None };
    let is_accessor = method.has_const_twin && leads_back(&method.result);
    let may_insert = method.name == "operator[]" && !class.is_dense;
    match usage {
        // Its elements are watched with it, so a write to one is seen.
        _ if is_accessor && class.is_matrix && (usage <= Use::Kept || method.result.is_reference()) => Effect::None,
        // It may stop sharing its elements.
        Use::Read if is_accessor && !may_insert => Effect::Shaped,
        _ if leads_back(&method.result) => effect_of_access(usage),
        _ => Effect::Changed,
    }
}

impl Walker<'_> {
    /// A tracked function has barriers, but they do not see what its caller does with the result.
    pub(super) fn tracked_effect(&self, method: &Function, usage: Use) -> Effect {
        if usage >= Use::Lent && self.facts.lenders.lends(method) { effect_of_access(usage) } else { Effect::None }
    }

    fn effect_on_object(&self, call: &Call, callee: &Function, usage: Use) -> Effect {
        let is_indirect = call.is_dynamic || callee.class.as_ref().is_some_and(|it| it.is_indirect);
        match callee.origin {
            _ if callee.is_const || callee.name == "~" => Effect::None,
            Origin::Foreign if callee.is_standard => standard_effect(callee, usage),
            Origin::Foreign => third_party_effect(callee, usage),
            _ if callee.name == "operator=" => Effect::Assigned,
            Origin::Defaulted => Effect::Examined,
            Origin::Tracked | Origin::Elsewhere => match self.tracked_effect(callee, usage) {
                Effect::None if is_tracked(call, callee) => Effect::None,
                Effect::None if is_indirect => Effect::Dispatched,
                Effect::None => Effect::Examined,
                effect => effect,
            },
        }
    }

    /// For the object of a call, however that is written.
    pub(super) fn called_guard(&self, node: &Node, call: &Call, effect: Effect, id: CallId) -> Option<Guard> {
        match call.object(node) {
            Some(pointer) if call.form == (CallForm::Method { arrow: true }) => self.pointee_guard(pointer, effect, id),
            Some(object) => self.is_handable(object).then(|| self.object_guard(object, effect, id)).flatten(),
            None => Some(self.guard(node.span, Route::This, effect, id)),
        }
    }

    pub(super) fn add_for_object(&mut self, guard: Option<Guard>) {
        let is_accessor = |it: Guard| it.effect == Effect::Accessed || it.otherwise == Some(Effect::Accessed);
        self.expression.accessors += usize::from(guard.is_some_and(is_accessor));
        self.add(guard);
    }

    pub(super) fn object(&mut self, node: &Node, call: &Call, callee: &Function, usage: Use, id: CallId) {
        let object = call.object(node);
        let is_chained = matches!(call.operator(), Some("<<" | ">>"))
            && object.is_some_and(|it| it.bare().call().is_some_and(|it| it.name == call.name));
        let effect = if callee.is_method { self.effect_on_object(call, callee, usage) } else { Effect::None };
        if !is_chained && effect != Effect::None {
            let is_always = matches!(effect, Effect::Accessed | Effect::Changed | Effect::Assigned);
            let callee_id = if callee.is_standard && effect == Effect::Examined {
                self.expression.receiver
            } else {
                id.unless_tracked
            };
            let id = CallId { unless_tracked: callee_id.filter(|_| !is_always), ..id };
            // These overwrite a list's elements in place.
            let is_argument = callee.is_standard && call.name == "assign";
            let guard = self.called_guard(node, call, effect, id).map(|it| Guard { is_argument, ..it });
            self.add_for_object(guard.map(|guard| match object {
                Some(object) if callee.is_standard => {
                    self.with_clue(guard, node, object, &call.name, call.arguments(node))
                }
                _ => guard,
            }));
        }
        let Some(object) = object else { return };
        let gives_access = match callee.origin {
            _ if callee.is_const => true,
            Origin::Foreign if callee.is_standard => library::access(callee) <= Access::Finds,
            _ => callee.has_const_twin && leads_back(&callee.result),
        };
        let object_usage = match call.name.as_str() {
            _ if node.written_operand().is_some() => Use::Stored,
            "operator()" if !object.is_glvalue() => Use::Passed,
            _ if !callee.is_method => Use::Read,
            _ if !gives_access => usage.max(Use::Modified),
            _ if leads_back(&callee.result) || matches!(callee.result.shape, Shape::Void) => usage,
            _ => Use::Read,
        };
        self.object_of_member(object, call.form == CallForm::Method { arrow: true }, object_usage);
    }

    /// The `operator->` of a smart pointer is not in the model. A foreign one may stop sharing its object.
    pub fn object_of_member(&mut self, object: &Node, arrow: bool, usage: Use) {
        let is_unknown_pointer = object.value_type.class().is_some_and(|it| !it.is_standard && !it.is_iterator);
        if arrow && is_unknown_pointer && usage >= Use::Passed && self.is_handable(object) {
            let id = self.next_call();
            self.add_for_object(self.object_guard(object, effect_of_access(usage), id));
        }
        self.visit(object, usage);
    }

    /// A range-based `for` calls `begin`, which may make a foreign container stop sharing its elements.
    pub fn traversal(&mut self, node: &Node) {
        let [variable, range, body] = &node.children[..] else { return };
        let range = range.bare();
        let is_foreign = match range.value_type.class() {
            Some(class) => class.is_foreign && !class.is_standard && !class.is_matrix && class.is_iterable,
            None => range.is_dependent() && self.candidates("begin", 0).any(|it| it.is_third_party() && !it.is_const),
        };
        // With an init-statement, the node starts inside the parentheses.
        let close = self.source.token_from(body.span.start) - 1;
        let first = self.source.partner(close).unwrap_or(close) - 1;
        let end = statement_end(self.source, first).filter(|_| self.source.is(first, "for"));
        let is_plain = self.source.pragmas_before(self.source.token_span(first).start).is_none() && !range.suspends();
        if let Some(end) = end.filter(|_| is_foreign && is_plain && range.is_named() && self.is_handable(range))
            && self.unbindable(range).is_none()
        {
            let writes = match &variable.kind {
                Kind::Declaration(it) => {
                    it.declared_type.is_mutable_reference() || it.declared_type.is_rvalue_reference()
                }
                _ => !variable.value_type.is_const && self.source.has_token(variable.span, &["&", "&&"]),
            };
            let (span, body) =
                (self.source.span_of(first, end), self.source.span_of(self.source.token_from(body.span.start), end));
            self.barriers.push(Barrier::Traversal { span, range: range.span, body, writes });
        }
    }
}
