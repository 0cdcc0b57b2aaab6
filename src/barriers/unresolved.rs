//! Barriers for a call whose callee is not known: one in a template, or through a pointer.

use super::positions::{is_position, owner_of};
use super::walk::Walker;
use super::{CallId, Effect, library};
use crate::model::{Call, CallForm, Kind, Node};

impl Walker<'_> {
    pub fn unresolved_call(&mut self, node: &Node, call: &Call) {
        let (name, arguments) = (call.name.as_str(), call.arguments(node));
        if name == "~" || name.starts_with("__") || library::gives_access(name) {
            return;
        }
        // Whichever function the instantiation finds has barriers of its own.
        if self.tracked_names.contains(name) {
            return;
        }
        let id = self.next_call();
        // A pointer to a member function is called on an object.
        if let Some(Node { kind: Kind::Binary(operator @ (".*" | "->*")), children, .. }) =
            node.children.first().map(Node::bare)
            && call.form == CallForm::Function
            && let Some(object) = children.first().filter(|it| *operator == ".*" || it.value_type.pointee().is_some())
        {
            self.hand_called_object(CallForm::Method { arrow: *operator == "->*" }, object, Effect::Examined, id);
        }
        if call.form != CallForm::Function {
            let effect = match name {
                _ if library::resizes(name) => Effect::Grown,
                _ if library::mutates(name) => Effect::Mutated,
                _ => Effect::Examined,
            };
            // Without an object the member may be static, and the function that calls it too.
            if call.form != CallForm::OwnMethod {
                self.hand_this(node, call, effect, id);
            }
            if effect != Effect::Examined && name != "swap" {
                return;
            }
        }
        let effect = match (name, arguments) {
            _ if !call.is_surely_standard => Effect::Passed,
            ("move", [_]) => Effect::Moved,
            ("min" | "max" | "clamp", _) => return,
            _ if library::only_reads(name) || library::keeps_arguments(name) || self.algorithm(node, call) => return,
            _ if library::makes_inserter(name) => Effect::Shaped,
            _ => Effect::Passed,
        };
        arguments.iter().for_each(|argument| self.unresolved_argument(argument, effect, id));
    }

    fn unresolved_argument(&mut self, argument: &Node, effect: Effect, id: CallId) {
        // A pack's `...` stays outside the barrier.
        let argument = match (&argument.kind, &argument.children[..]) {
            (Kind::OtherExpression, [pattern]) if self.source.is(self.source.token_from(pattern.span.end), "...") => {
                pattern
            }
            _ => argument,
        };
        let bare = argument.bare();
        // A barrier would turn a temporary into a reference to one, which cannot be moved for free.
        let may_be_temporary = bare.call().is_some_and(|it| it.callee.is_none() && it.name != "forward");
        if self.is_handable(argument) && !may_be_temporary {
            return self.hand_object(argument, effect, id);
        }
        match (&bare.kind, owner_of(bare)) {
            _ if effect != Effect::Passed => {}
            _ if is_position(bare) && !bare.value_type.is_dependent() => drop(self.pointer(argument, false, id)),
            (Kind::Prefix("&"), _) if self.is_handable(&bare.children[0]) => {
                self.position(argument, Effect::Pointee, id)
            }
            (_, Some(owner)) if self.is_handable(owner) => self.hand_object(owner, Effect::Examined, id),
            _ => {}
        }
    }
}
