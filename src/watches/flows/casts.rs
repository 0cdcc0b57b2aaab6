//! Conversions, and `new`. One that shows storage as another type lets it out.

use super::Flows;
use super::expressions::Use;
use super::spots::{Place, Spot, UNKNOWN, union};
use super::types::{is_byte, without_bounds};
use crate::model::{Class, Kind, Node, Shape, Type};
use crate::watches::rules::EVERYTHING;

/// Apart from `const` and `volatile`, and from the bounds of an array.
pub fn is_same_type(one: &Type, other: &Type) -> bool {
    match (&without_bounds(one).shape, &without_bounds(other).shape) {
        (Shape::Pointer(one), Shape::Pointer(other)) => is_same_type(one, other),
        (Shape::Class(one), Shape::Class(other)) => std::rc::Rc::ptr_eq(one, other),
        (Shape::Integer { size: one, .. }, Shape::Integer { size: other, .. })
        | (Shape::Floating { size: one }, Shape::Floating { size: other }) => one == other,
        (Shape::Void, Shape::Void) | (Shape::Function(_), Shape::Function(_)) => true,
        (Shape::MemberPointer, Shape::MemberPointer) => true,
        _ => false,
    }
}

/// What a pointer points to, or an array holds.
pub fn target_of(value: &Type) -> Option<&Type> {
    match &value.shape {
        Shape::Pointer(to) | Shape::Array { element: to, .. } => Some(to),
        _ => None,
    }
}

fn is_fresh_memory(node: &Node) -> bool {
    let callee = node.bare().call().and_then(|it| it.callee.as_ref());
    callee.is_some_and(|it| it.is_c && matches!(&*it.name, "malloc" | "calloc" | "aligned_alloc"))
}

impl Flows<'_> {
    fn derives_from(&self, class: &Class, base: &Class) -> bool {
        let bases = self.symbols.layouts.get(&std::ptr::from_ref(class)).into_iter().flat_map(|it| &it.bases);
        std::ptr::eq(class, base) || bases.filter_map(|it| it.class()).any(|it| self.derives_from(it, base))
    }

    /// `place` is that of `operand`, which `node` converts.
    pub fn convert(&mut self, node: &Node, operand: &Node, place: Place) -> Place {
        let (from, to) = (&*operand.value_type, &*node.value_type);
        let is_written = matches!(node.kind, Kind::Cast { .. });
        if from.is_dependent() || to.is_dependent() {
            self.hand_out(&place, from, false);
            return self.unknown_result(to);
        }
        let keeps_storage = matches!(node.kind, Kind::Cast { to_reference: true, .. });
        if keeps_storage || (from.class().is_some() && to.class().is_some()) {
            return if self.is_related(from, to) { place } else { self.reinterpret(place.all(), from, to) };
        }
        match (target_of(from), target_of(to).filter(|_| !to.is_array())) {
            (Some(shown), Some(wanted)) => {
                let place = if from.is_array() { Place::value(place.all()) } else { place };
                if self.is_related(shown, wanted) {
                    place
                } else if is_fresh_memory(operand) {
                    Place::value(vec![self.local_holder()])
                } else {
                    Place::value(self.reinterpret(place.to, shown, wanted).to)
                }
            }
            (Some(_), None) if is_written && matches!(to.shape, Shape::Integer { size: 2.., .. }) => {
                self.let_out(&place.to, true);
                Place::default()
            }
            (None, Some(_)) if is_written && matches!(from.shape, Shape::Integer { .. }) => {
                Place::value(self.unknown_result(to).to)
            }
            _ => place,
        }
    }

    fn is_related(&self, one: &Type, other: &Type) -> bool {
        let are_kin = |(one, other): (&Class, &Class)| {
            (one.is_standard && other.is_standard) || self.derives_from(one, other) || self.derives_from(other, one)
        };
        is_same_type(one, other) || one.class().zip(other.class()).is_some_and(are_kin)
    }

    /// The storage at `spots`, which is of type `shown`, is taken for a `wanted`.
    fn reinterpret(&mut self, spots: Vec<Spot>, shown: &Type, wanted: &Type) -> Place {
        let is_void = |it: &Type| matches!(it.shape, Shape::Void);
        let (before, after) = (self.reach(shown), self.reach(wanted));
        // A `void*` is followed as deeply as what it stands for.
        let is_kept = is_void(wanted) && before.classes.is_empty();
        // What it stands for may be an address, which is then copied as numbers.
        let may_show_address = is_void(shown) && is_byte(wanted);
        if is_kept || !(before.has_addresses() || after.has_addresses() || may_show_address) {
            return Place::behind(spots);
        }
        let is_raw = is_void(shown) || is_byte(shown);
        if self.is_concrete(wanted) && !is_raw && !self.is_unknown(shown) {
            // Its members are other names for storage that has its own.
            spots.iter().chain(&after.classes).for_each(|it| self.imply(it.watched, EVERYTHING));
        }
        self.let_out(&union(&spots, &after.classes), true);
        Place::behind(union(&spots, &[UNKNOWN]))
    }

    pub fn allocation(&mut self, node: &Node, (places, initializers): (&[Node], &[Node])) -> Place {
        let Some(made) = node.value_type.pointee() else { return self.unknown_operation(node) };
        let mut spots = vec![self.local_holder()];
        for place in places {
            // Its conversion to `void*` would lose what it points to.
            let address = self.evaluate(place.bare(), Use::Value);
            let address = if place.bare().value_type.pointee().is_some() { address.to } else { address.all() };
            let storage = match target_of(&place.bare().value_type) {
                Some(shown) if self.is_related(shown, made) => address,
                Some(shown) => self.reinterpret(address, shown, made).at,
                None => {
                    self.let_out(&address, true);
                    Vec::from_iter((!place.bare().value_type.is_standard(&["nothrow_t"])).then_some(UNKNOWN))
                }
            };
            spots = union(&spots, &storage);
        }
        for initializer in initializers {
            let value = self.evaluate(initializer, Use::Value);
            self.initialize(&spots, made, &value, initializer);
        }
        Place::value(spots)
    }
}
