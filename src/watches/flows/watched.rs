//! What constructs watch: the facts that all others follow from.

use super::Flows;
use super::expressions::Use;
use super::spots::Place;
use super::types::{is_byte, is_smart_pointer, without_bounds};
use crate::graph::is_outer_name;
use crate::model::{Call, ClassKind, Kind, Node, Type, Variable};
use crate::text::Span;
use crate::watches::rules::{ALWAYS, EVERYTHING, Fact, RAW_BYTES};

impl Flows<'_> {
    /// A followed function's own locals are not.
    fn is_involved(&self, node: &Node) -> bool {
        let is_own = |function: Span, it: &Variable| {
            function.has(it.offset) && it.is_automatic && !it.is_reference() && it.declared_type.is_scalar()
        };
        self.watching.is_some_and(|function| !node.variable().is_some_and(|it| is_own(function, it)))
    }

    pub fn what_smart_pointers_own(&mut self) {
        let pointers =
            self.symbols.classes.values().filter(|it| it.name.ends_with("_ptr") && it.kind == ClassKind::Standard);
        for owned in pointers.filter_map(|it| it.arguments.first()) {
            let classes = self.reach(owned).classes.clone();
            self.uses.owned.extend(classes.iter().map(|it| it.watched));
        }
    }

    pub fn watch_expression(&mut self, node: &Node, place: &Place, usage: Use) {
        let is_transparent = matches!(node.kind, Kind::Parenthesized | Kind::Implicit);
        if self.watching.is_none() || is_transparent || !node.is_glvalue() || !self.is_involved(node) {
            return;
        }
        let value = &*node.value_type;
        // A construct's lambda involves an outer name whole.
        let is_outer =
            self.watching.is_some_and(|it| !self.watched_parts.is_empty() && !it.is_empty() && is_outer_name(node, it));
        if usage != Use::Base || is_outer || without_bounds(value).is_dependent() {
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
        if self.watching.is_some() && !call.call().is_some_and(Call::is_followed) {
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
