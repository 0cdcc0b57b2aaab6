//! Barriers for the object of a call in a template, whose class only an instantiation knows.

use super::objects::{standard_effect, third_party_effect};
use crate::barriers::walk::{Use, Walker};
use crate::barriers::{Effect, Guard, Route};
use crate::library::{self, Access};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin};
use std::rc::Rc;

/// The one effect that covers all of `effects`. Where they disagree, a comparison decides.
fn common(effects: impl Iterator<Item = Effect>) -> Effect {
    effects
        .reduce(|one, other| match (one, other) {
            _ if one == other => one,
            (Effect::Changed, Effect::Resized) | (Effect::Resized, Effect::Changed) => Effect::Changed,
            (Effect::None, Effect::Shaped) | (Effect::Shaped, Effect::None) => Effect::Shaped,
            _ => Effect::Examined,
        })
        .unwrap_or(Effect::None)
}

fn strongest(effects: impl Iterator<Item = Effect>) -> Effect {
    const ORDER: [Effect; 5] = [Effect::None, Effect::Shaped, Effect::Examined, Effect::Changed, Effect::Accessed];
    effects.max_by_key(|effect| ORDER.iter().position(|it| it == effect)).unwrap_or(Effect::None)
}

impl Walker<'_> {
    /// The effect of a call on an object whose class is none of the standard library's.
    pub(super) fn effect_on_other_classes(&self, node: &Node, methods: &[&Function], usage: Use) -> Effect {
        let effect_of = |method: &Function| match method.origin {
            _ if !method.is_method || method.is_const => Effect::None,
            // The user's class may derive from it.
            Origin::Foreign if method.is_standard => match standard_effect(method, usage) {
                Effect::None => Effect::None,
                _ => Effect::Examined,
            },
            Origin::Foreign => third_party_effect(method, usage),
            Origin::Tracked if !method.is_virtual => self.tracked_effect(method, usage),
            _ => strongest([Effect::Examined, self.tracked_effect(method, usage)].into_iter()),
        };
        let possible = strongest(methods.iter().map(|it| effect_of(it)));
        let is_shared =
            methods.iter().any(|it| it.is_method && !it.is_standard && !it.is_const && effect_of(it) != possible);
        match self.facts.model.instantiations.callees.get(&node.span) {
            // In case one was not found, the object is still compared.
            Some(found) if possible != Effect::None => {
                strongest(found.iter().map(|it: &Rc<Function>| effect_of(it)).chain([Effect::Examined]))
            }
            // Whether the result is written is not known either, so no tracked class is taken for changed.
            None if is_shared
                && usage < Use::Modified
                && !methods.iter().any(|it| it.is_third_party() && !it.is_const) =>
            {
                Effect::Examined
            }
            _ => possible,
        }
    }

    pub(super) fn unresolved_object(
        &mut self,
        node: &Node,
        call: &Call,
        object: &Node,
        callees: Option<&[&Function]>,
        usage: Use,
    ) {
        let all: Vec<_> = self.candidates(&call.name, call.arguments(node).len()).collect();
        let methods = callees.unwrap_or(&all);
        let standard = || methods.iter().filter(|it| it.is_standard && it.is_method);
        // A const overload beside one that modifies is chosen only for a const object, which has no guard.
        let has_twin = |it: &Function| {
            standard().any(|other| {
                !other.is_const && other.class.as_ref().map(Rc::as_ptr) == it.class.as_ref().map(Rc::as_ptr)
            })
        };
        let mut effect =
            common(standard().filter(|it| !it.is_const || !has_twin(it)).map(|it| standard_effect(it, usage)));
        // Like `[]`, these give a reference, unless the elements are bits.
        if effect == Effect::Examined && matches!(&*call.name, "front" | "back" | "at") {
            effect = Effect::IndexedForWrite;
        }
        let mut otherwise = self.effect_on_other_classes(node, methods, usage);
        if callees.is_none() {
            otherwise = strongest([otherwise, Effect::Examined].into_iter());
            effect = if effect == Effect::None { Effect::Examined } else { effect };
        }
        let id = self.next_call();
        let is_argument = call.name == "assign";
        let guard = self.called_guard(node, call, effect, id);
        let guard = guard.map(|it| self.with_clue(it, node, object, &call.name, call.arguments(node)));
        self.add_for_object(guard.map(|it| Guard { otherwise: Some(otherwise), is_argument, ..it }));
        let modifies = |it: &&Function| match it.is_standard {
            true => library::access(it) > Access::Finds,
            false => it.is_method && !it.is_const && !it.has_const_twin,
        };
        let is_sure = !methods.is_empty() && methods.iter().all(modifies);
        self.visit(object, if is_sure { usage.max(Use::Modified) } else { usage });
    }

    /// A member of a dependent base, as in `Base<T>::clear()`. It may be static, and so may the caller.
    pub(super) fn unresolved_own_object(&mut self, node: &Node, call: &Call, callees: Option<&[&Function]>) {
        let all: Vec<_> = self.candidates(&call.name, call.arguments(node).len()).collect();
        let methods = callees.unwrap_or(&all);
        let has_this = self.has_this || methods.iter().all(|it| it.is_method);
        let is_qualified = node.children.first().is_some_and(|it| matches!(it.bare().kind, Kind::DependentName(_)));
        if has_this && (call.form == CallForm::OwnMethod || (is_qualified && self.has_bases)) {
            let (effect, id) = (self.effect_on_other_classes(node, methods, Use::Read), self.next_call());
            self.hand(node.span, Route::This, effect, id);
        }
    }

    pub fn subscript(&mut self, node: &Node, usage: Use) {
        let [base, index] = &node.children[..] else { return self.visit_all(&node.children, usage) };
        let is_open = base.is_dependent() || (base.value_type.class().is_some() && index.is_dependent());
        if is_open && self.is_handable(base) && self.unbindable(base).is_none() {
            let methods: Vec<_> = self.candidates("operator[]", 1).filter(|it| !it.is_standard).collect();
            let effect = if usage >= Use::Lent { Effect::IndexedForWrite } else { Effect::Subscripted };
            let otherwise = match self.effect_on_other_classes(node, &methods, usage) {
                Effect::None => effect,
                other => other,
            };
            let id = self.next_call();
            let guard = self.object_guard(base, effect, id).map(|it| self.with_clue(it, node, base, "operator[]", &[]));
            self.add_for_object(guard.map(|it| Guard { otherwise: Some(otherwise), ..it }));
        }
        self.visit(base, usage);
        self.visit(index, if index.value_type.is_number() { Use::Read } else { Use::Kept });
    }
}
