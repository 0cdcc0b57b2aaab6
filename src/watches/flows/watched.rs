//! What constructs watch: the facts that all others follow from.

use super::Flows;
use super::expressions::Use;
use super::spots::Place;
use super::types::{is_byte, is_smart_pointer, without_bounds};
use crate::model::{Kind, Node, Type};
use crate::text::Span;
use crate::watches::rules::{ALWAYS, EVERYTHING, Fact, RAW_BYTES};

impl Flows<'_> {
    /// What lies in a construct's lambda is involved only if it is made of outer names.
    fn is_involved(&self, node: &Node) -> bool {
        let is_inner = |lambda: Span| node.any(&|it| it.variable().is_some_and(|it| lambda.has(it.offset)));
        self.watching.is_some_and(|lambda| lambda.is_empty() || !is_inner(lambda))
    }

    pub fn watch_expression(&mut self, node: &Node, place: &Place, usage: Use) {
        let is_transparent = matches!(node.kind, Kind::Parenthesized | Kind::Implicit);
        if self.watching.is_none() || is_transparent || !node.is_glvalue() || !self.is_involved(node) {
            return;
        }
        let value = &*node.value_type;
        // A lambda involves an outer name whole.
        let is_in_lambda = self.watching.is_some_and(|lambda| !lambda.is_empty());
        if usage != Use::Base || is_in_lambda || without_bounds(value).is_dependent() {
            self.watch_whole(place, value, ALWAYS);
            if is_byte(value) && !node.is_named() {
                self.imply(ALWAYS, RAW_BYTES);
            }
        } else if !self.is_concrete(value) && !self.is_unknown(value) {
            place.at.iter().for_each(|it| self.imply(ALWAYS, it.source));
        }
    }

    /// The object of a call through `->`, or on an implicit `this`.
    pub fn watch_object(&mut self, call: &Node, object: &Place) {
        let pointer = call.call().and_then(|it| it.object(call));
        if self.watching.is_some() && pointer.is_none_or(|it| self.is_involved(it)) {
            object.all().iter().for_each(|it| self.imply(ALWAYS, it.source));
        }
    }

    /// If `premise` holds, `place` is watched with all its members and elements.
    pub fn watch_whole(&mut self, place: &Place, value: &Type, premise: Fact) {
        place.at.iter().for_each(|it| self.imply(premise, it.source));
        let inner = without_bounds(value);
        if self.is_unknown(value) {
            self.imply(premise, EVERYTHING);
        } else if inner.class().is_some() && !is_smart_pointer(inner) {
            place.to.iter().for_each(|it| self.imply(premise, it.source));
        }
        if self.has_raw_bytes(value) {
            self.imply(premise, RAW_BYTES);
        }
    }

    fn has_raw_bytes(&self, value: &Type) -> bool {
        let symbol = without_bounds(value).class().and_then(|it| self.symbols.classes.get(&std::ptr::from_ref(it)));
        let is_text = value.is_standard(&["basic_string", "basic_string_view"]);
        let holds_bytes = |it: &Type| value.is_standard(&["array", "vector", "span"]) && is_byte(it);
        let mut arguments = symbol.into_iter().flat_map(|it| &it.arguments).filter(|_| !is_text);
        (value.is_array() && is_byte(value)) || arguments.any(|it| holds_bytes(it) || self.has_raw_bytes(it))
    }
}
