//! Libraries that act as allocators. One that is given bytes to keep, as `std::pmr::monotonic_buffer_resource` is, may
//! make objects in them, and tracked code meets those wherever a library hands out a pointer.

use super::{Effect, Lowering, Value};
use crate::library::{self, Treatment};
use crate::model::{Call, Function, Node, Shape, Type};
use std::rc::Rc;

/// What a library can point at through a value of this type that it fills in.
fn pointees(value: &Type) -> Vec<Rc<Type>> {
    match &value.shape {
        Shape::Pointer(to) | Shape::Reference { to, .. } => match &to.shape {
            Shape::Function(callback) => callback.parameters.iter().flat_map(|it| pointees(it)).collect(),
            _ => [to.clone()].into_iter().chain(pointees(to)).collect(),
        },
        _ => Vec::new(),
    }
}

impl Lowering<'_> {
    /// `value` comes from a library.
    pub(super) fn receive(&mut self, value: &Type) {
        pointees(value).into_iter().for_each(|it| self.effect(Effect::Allocate(it)));
    }

    /// `value` is the argument at `index` of the call at `node`.
    pub(super) fn lend(&mut self, node: &Node, callee: &Function, index: usize, value: &Value) {
        // `make_unique` and `emplace` pass it on to a constructor that is not in sight.
        let is_relayed = library::treatment(callee, callee.parameters.len()) == Treatment::Constructs;
        let is_address = value.value_type.is_array() || value.value_type.pointee().is_some_and(|it| !it.is_const);
        if is_relayed && is_address && !value.value_type.is_const && !self.symbols.is_self_contained(&node.value_type) {
            return self.effect(Effect::Lend(value.target()));
        }
        let declared = callee.parameters.get(index).map_or(&value.value_type, |it| &it.declared_type);
        let (Shape::Pointer(to) | Shape::Reference { to, .. }) = &declared.shape else { return };
        if !library::may_manage_storage(callee) || to.is_const {
            return;
        }
        if to.is_void() || (to.is_byte() && !callee.is_standard && declared.pointee().is_some()) {
            self.effect(Effect::Lend(value.target()));
        }
        // It may store a pointer there, or call back with one.
        self.receive(if to.signature().is_some() { declared } else { to });
    }

    pub(super) fn receive_result(&mut self, node: &Node, call: &Call, callee: &Function) {
        let has_allocator = call.arguments(node).iter().any(|it| library::is_custom_allocator(&it.value_type));
        if has_allocator || library::may_manage_storage(callee) {
            self.receive(&callee.result);
            let is_holder = |it: &&Rc<Type>| it.is_smart_pointer();
            let held = Some(&node.value_type).filter(is_holder).map_or(Vec::new(), |it| self.symbols.targets_of(it));
            held.into_iter().for_each(|it| self.effect(Effect::Allocate(it)));
        }
    }
}
