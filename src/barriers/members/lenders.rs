//! Finds the accessors whose result a caller can write without any watch of the object seeing it.

use super::paths::{Path, Paths, is_handle};
use crate::model::{Body, Function, Kind, Model, Node, Origin};
use rustc_hash::FxHashSet;

/// The member functions that return a way to write what their object keeps behind a pointer.
pub struct Lenders {
    /// By `Function::definition`.
    defined: FxHashSet<usize>,
}

fn may_lend(method: &Function) -> bool {
    let is_container = method.class.as_ref().is_some_and(|it| it.is_indirect && !it.is_iterator);
    method.is_method && !method.is_const && is_container && is_handle(&method.result)
}

impl Lenders {
    pub fn find(model: &Model) -> Self {
        let lender = |body: &Body| {
            let function = &body.definition.as_ref().filter(|it| may_lend(&it.function))?.function;
            let paths = Paths::of(body);
            let leads_behind = |value: &Node| {
                let is_reference = function.result.is_reference() || function.result.is_dependent();
                let wraps_this = value.value_type.class().is_some()
                    && !value.is_glvalue()
                    && value.any(&|it| matches!(it.kind, Kind::This));
                wraps_this
                    || (is_reference && paths.storage(value) == Path::Behind)
                    || (!function.result.is_reference() && paths.target(value) == Path::Behind)
            };
            let lends = |node: &Node| matches!(node.kind, Kind::Return) && node.children.iter().any(leads_behind);
            body.code.iter().any(|code| code.any(&lends)).then_some(function.definition?)
        };
        Self { defined: model.bodies.iter().filter_map(lender).collect() }
    }

    pub fn lends(&self, method: &Function) -> bool {
        match method.definition.filter(|_| method.origin == Origin::Tracked) {
            Some(definition) => self.defined.contains(&definition) && may_lend(method),
            None => {
                may_lend(method) && (method.has_const_twin || method.name.starts_with("operator") || !is_fluent(method))
            }
        }
    }
}

/// It returns a reference to its own class, which most likely is `*this`.
fn is_fluent(method: &Function) -> bool {
    let returned = method.result.referent().class().filter(|_| method.result.is_reference());
    returned.zip(method.class.as_deref()).is_some_and(|(one, other)| std::ptr::eq(one, other))
}
