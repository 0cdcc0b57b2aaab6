//! Whether a class's construct may call a virtual function of its own object, which is not whole when it starts.

use super::check::Parts;
use crate::model::{Body, Kind, Model, Node, Origin};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, Default)]
pub struct Dispatch {
    /// Its expressions may, so they are evaluated again for each derived class.
    pub is_overridable: bool,
    /// They may call a pure one, so they wait for a class that is not abstract.
    pub expressions_wait: bool,
    /// Its statement does, and does not run until then.
    pub statement_waits: bool,
}

#[derive(Default)]
struct Calls {
    seen: FxHashSet<usize>,
    has_virtual: bool,
    has_pure: bool,
    has_unknown: bool,
}

impl Calls {
    fn search(&mut self, definitions: &FxHashMap<usize, &Body>, code: &Node) {
        code.walk(&mut |node| {
            self.has_unknown |= node.lets_this_out();
            let Some(call) = node.own_call() else { return };
            let Some(callee) = &call.callee else { return self.has_unknown = true };
            self.has_virtual |= call.is_dynamic;
            self.has_pure |= call.is_dynamic && callee.is_pure;
            match callee.definition.and_then(|it| Some((it, definitions.get(&it)?))) {
                Some((at, body)) if self.seen.insert(at) => {
                    body.code.iter().for_each(|it| self.search(definitions, it))
                }
                Some(_) => {}
                None => self.has_unknown |= callee.origin != Origin::Defaulted && !callee.is_standard,
            }
        });
    }
}

impl Dispatch {
    pub fn of(model: &Model, definitions: &FxHashMap<usize, &Body>, construct: &Node, parts: &Parts) -> Self {
        if !matches!(construct.kind, Kind::Construct(index, _) if model.dispatching.contains(&index)) {
            return Self::default();
        }
        let (mut expressions, mut all) = (Calls::default(), Calls::default());
        parts.all().for_each(|part| expressions.search(definitions, part));
        all.search(definitions, construct);
        Self {
            is_overridable: expressions.has_virtual || expressions.has_unknown,
            expressions_wait: expressions.has_pure || expressions.has_unknown,
            statement_waits: all.has_pure,
        }
    }

    pub fn is_needed(self) -> bool {
        self.is_overridable || self.statement_waits
    }
}
