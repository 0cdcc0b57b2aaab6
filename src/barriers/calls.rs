//! Barriers for the storage that a call hands to code which may have none of its own.

use super::library;
use super::positions::is_position;
use super::walk::Walker;
use super::{Barrier, CallId, Effect, Route};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Parameter, Shape, Type};

/// Whether a caller in another file would have anything to examine after a call.
pub fn is_handed_anything(function: &Function) -> bool {
    let can_write = |it: &Type| it.is_mutable_reference() || it.is_mutable_pointer() || it.is_iterator();
    (function.is_method && !function.is_const) || function.parameters.iter().any(|it| can_write(&it.declared_type))
}

impl Walker<'_> {
    /// An l-value, or in a template what may be one, that is not const.
    pub fn is_handable(&self, node: &Node) -> bool {
        let bare = node.bare();
        let is_read = matches!(node.kind, Kind::Implicit) && bare.value_type.is_scalar();
        let may_be_constant = matches!(bare.kind, Kind::DependentName)
            || bare.variable().is_some_and(|it| !it.is_automatic && it.declared_type.is_const);
        !is_read
            && !may_be_constant
            && bare.is_lvalue()
            && bare.value_type.is_writable()
            && !library::is_never_watched(&bare.value_type)
    }

    pub fn is_standard_output(&self, stream: &Node) -> bool {
        let last = self.source.token_from(stream.span.end).wrapping_sub(1);
        stream.variable().is_some_and(|it| self.source.origins.is_foreign(it.offset))
            && self.source.is_any(last, &["cout", "cerr", "clog"])
    }

    pub fn call(&mut self, node: &Node, call: &Call) {
        if let (Some("="), Some(target)) = (call.operator(), node.children.first()) {
            return self.assignment(target);
        }
        if call.is_surely_tracked {
            return;
        }
        self.expression.starts_thread |= library::starts_thread(&call.name);
        if self.expression.starts_thread {
            return;
        }
        match call.callee.as_deref() {
            Some(callee) if callee.origin == Origin::Elsewhere && !is_handed_anything(callee) => {}
            Some(callee) => self.known_call(node, call, callee),
            None if call.form == CallForm::Constructor => {}
            None => self.unresolved_call(node, call),
        }
    }

    /// An assignment to an object counts whole, whoever wrote the operator.
    fn assignment(&mut self, target: &Node) {
        let id = self.next_call();
        if self.is_handable(target) {
            self.hand_object(target, Effect::Assigned, id);
        } else {
            self.proxy(target, id);
        }
    }

    /// A write to `bits[i]` is a write to `bits`.
    fn proxy(&mut self, object: &Node, id: CallId) {
        let object = object.bare();
        if let Some(call) = object.call().filter(|call| call.origin() == Some(Origin::Foreign))
            && (call.operator() == Some("[]") || library::gives_access(&call.name))
            && !object.value_type.is_iterator()
            && let Some(owner) = call.object(object)
        {
            self.hand_called_object(call.form, owner, Effect::Changed, id);
        }
    }

    pub fn hand_called_object(&mut self, form: CallForm, object: &Node, effect: Effect, id: CallId) {
        if form != (CallForm::Method { arrow: true }) {
            if self.is_handable(object) {
                self.hand_object(object, effect, id);
            }
        } else if object.value_type.pointee().is_none_or(|it| it.is_writable() && !library::is_never_watched(it))
            && self.unbindable.outermost(object).is_none()
        {
            self.hand(object.span, Route::Arrow, effect, id);
        }
    }

    pub fn hand_this(&mut self, node: &Node, call: &Call, effect: Effect, id: CallId) {
        let is_chained = |object: &Node| {
            matches!(call.operator(), Some("<<" | ">>")) && object.bare().call().is_some_and(|it| it.name == call.name)
        };
        match call.object(node) {
            Some(object) if is_chained(object) || self.is_standard_output(object) => {}
            Some(object)
                if !object.is_lvalue()
                    && object.value_type.class().is_some()
                    && call.form != (CallForm::Method { arrow: true }) =>
            {
                self.proxy(object, id);
            }
            Some(object) => self.hand_called_object(call.form, object, effect, id),
            None if call.form == CallForm::OwnMethod => self.hand(node.span, Route::Own, effect, id),
            None => {}
        }
    }

    fn known_call(&mut self, node: &Node, call: &Call, callee: &Function) {
        let name = call.name.as_str();
        if name == "~" || (callee.origin == Origin::Foreign && !callee.is_standard && library::is_magic(name)) {
            return;
        }
        let id = CallId {
            unless_tracked: (callee.origin == Origin::Elsewhere).then_some(callee.identity),
            ..self.next_call()
        };
        if let Some(effect) = effect_on_object(node, call, callee) {
            self.hand_this(node, call, effect, id);
        }
        let arguments = call.arguments(node);
        match (name, arguments) {
            ("insert_or_assign", [_, _]) if callee.is_standard => self.hand(node.span, Route::Value, Effect::Found, id),
            _ if callee.origin == Origin::Defaulted || (call.form == CallForm::Constructor && callee.is_standard) => {}
            ("free", [pointer])
                if callee.is_c && is_position(pointer) && self.unbindable.outermost(pointer).is_none() =>
            {
                self.barriers.push(Barrier::Free(pointer.bare().span));
            }
            ("move", [moved]) if callee.is_standard => {
                if self.is_handable(moved) && !moved.value_type.is_inert() {
                    self.hand_object(moved, Effect::Moved, id);
                }
            }
            _ if callee.origin == Origin::Foreign && call.form == CallForm::Function && library::only_reads(name) => {}
            _ if callee.is_standard && library::keeps_arguments(name) && !(callee.is_method && name == "get") => {}
            _ if callee.is_standard && call.form == CallForm::Function && self.algorithm(node, call) => {
                self.references(call, callee, arguments, id)
            }
            _ => {
                self.references(call, callee, arguments, id);
                self.positions(call, callee, arguments, id);
                self.wrappers(call, callee, arguments, id);
            }
        }
    }

    /// Arguments that stand for other storage: views, and what converts to one or to a `reference_wrapper`.
    fn wrappers(&mut self, call: &Call, callee: &Function, arguments: &[Node], id: CallId) {
        // The library's own members and operators only keep a wrapper, or make one of another.
        if callee.is_standard && call.form != CallForm::Function && call.operator() != Some("()") {
            return;
        }
        let is_wrapper =
            |it: &&Node| library::is_view(&it.value_type) || it.value_type.is_standard(&["reference_wrapper"]);
        for argument in arguments.iter().filter(is_wrapper).map(Node::bare) {
            let is_braced = self.source.is(self.source.token_from(argument.span.start), "{");
            match argument.children.first() {
                Some(start) if is_braced && is_position(start) => drop(self.pointer(start, true, id)),
                _ if is_braced => {}
                _ if library::is_view(&argument.value_type) => {
                    self.hand(argument.span, Route::Itself, Effect::Viewed, id)
                }
                _ if self.is_handable(argument) => self.hand_object(argument, Effect::Examined, id),
                _ => {}
            }
        }
    }

    fn references(&mut self, call: &Call, callee: &Function, arguments: &[Node], id: CallId) {
        for (argument, parameter) in arguments.iter().zip(&callee.parameters) {
            let is_chained = matches!(call.operator(), Some("<<" | ">>"))
                && argument.bare().call().is_some_and(|it| it.name == call.name);
            if parameter.declared_type.is_mutable_reference()
                && self.is_handable(argument)
                && !is_chained
                && !self.is_standard_output(argument)
            {
                self.hand_object(argument, effect_on_argument(call, parameter, argument), id);
            }
        }
    }
}

fn effect_on_object(node: &Node, call: &Call, callee: &Function) -> Option<Effect> {
    let name = call.name.as_str();
    let returns_access = matches!(callee.result.shape, Shape::Reference { .. });
    let is_map = || {
        call.object(node).is_none_or(|it| {
            it.value_type.is_standard(&["map", "unordered_map", "flat_map"]) || it.value_type.pointee().is_some()
        })
    };
    Some(match name {
        _ if !callee.is_method || callee.is_const => return None,
        _ if callee.origin == Origin::Elsewhere => Effect::Examined,
        "operator=" => Effect::Assigned,
        _ if library::gives_access(name) => return None,
        "operator[]" if callee.is_standard => return is_map().then_some(Effect::Shaped),
        // It may insert, or stop sharing its elements.
        "operator[]" => Effect::Moved,
        "operator()" if returns_access => return None,
        _ if callee.is_standard && library::resizes(name) => Effect::Resized,
        _ => Effect::Changed,
    })
}

fn effect_on_argument(call: &Call, parameter: &Parameter, argument: &Node) -> Effect {
    let is_library_object = argument.bare().value_type.class().is_some_and(|class| class.is_foreign && !class.is_plain);
    let only_relays =
        parameter.is_forwarding || call.form == CallForm::Constructor || library::relays_arguments(&call.name);
    if call.is_standard() && library::makes_inserter(&call.name) {
        Effect::Shaped
    } else if is_library_object && call.origin() == Some(Origin::Foreign) && !only_relays {
        Effect::Changed
    } else {
        Effect::Examined
    }
}
