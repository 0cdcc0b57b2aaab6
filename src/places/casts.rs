//! Conversions, written or not. Those that change what a pointer is taken to point to are effects.

use super::{Effect, Lowering, Path, Place, Value, dependent_type, unqualified};
use crate::library::may_manage_storage;
use crate::model::{Node, Origin, Shape, Type};
use crate::text::Span;
use std::rc::Rc;

/// A number that may hold an address.
fn is_wide_integer(value: &Type) -> bool {
    matches!(value.shape, Shape::Integer { size: 4.., .. })
}

fn is_untyped(target: &Type) -> bool {
    target.is_void() || target.without_bounds().is_byte()
}

impl Lowering<'_> {
    fn convert(&mut self, from: Rc<Place>, to: &Rc<Type>) {
        self.effect(Effect::Convert { from, to: to.clone(), is_for_library: self.is_for_library });
    }

    /// Whether a pointer to one can stand for a pointer to the other without a change of meaning.
    fn are_alike(&self, one: &Type, other: &Type) -> bool {
        match (&one.without_bounds().shape, &other.without_bounds().shape) {
            // No user can name the standard library's own bases, such as `__shared_ptr`.
            (Shape::Class(one), Shape::Class(other)) => {
                Rc::ptr_eq(one, other)
                    || self.symbols.are_related(one, other)
                    || (other.is_standard && other.name.starts_with('_'))
            }
            (Shape::Integer { size, is_byte, is_char, .. }, Shape::Integer { size: a, is_byte: b, is_char: c, .. }) => {
                (size, is_byte, is_char) == (a, b, c)
            }
            (Shape::Floating { size }, Shape::Floating { size: other }) => size == other,
            (Shape::Dependent, _) => false,
            (one, other) => std::mem::discriminant(one) == std::mem::discriminant(other),
        }
    }

    /// The storage at `place`, seen as another type.
    fn viewed_as(&mut self, place: Rc<Place>, seen: &Rc<Type>, as_type: &Rc<Type>) -> Rc<Place> {
        if self.are_alike(seen, as_type) && self.are_alike(&place.value_type, as_type) {
            let is_same = place.value_type.class().zip(as_type.class()).is_none_or(|(a, b)| {
                std::ptr::eq(a, b)
                    || b.is_standard
                    || self.symbols.class(b).ancestors.iter().all(|it| it.name != a.name)
            });
            return if is_same { place } else { Place::anywhere(as_type) };
        }
        // A null pointer has no type of its own.
        if !matches!(place.path, Path::Temporary) {
            self.convert(place.clone(), as_type);
        }
        if is_untyped(as_type) && !place.value_type.is_void() {
            return place;
        }
        self.borrow(&place);
        Place::anywhere(as_type)
    }

    pub(super) fn implicit_conversion(&mut self, node: &Node, operand: &Node) -> Value {
        let (value, to) = (self.expression(operand), &node.value_type);
        let from = &operand.value_type;
        match (&from.shape, &to.shape) {
            (Shape::Array { .. }, Shape::Pointer(_)) => Value::pointing(value.target(), to),
            (Shape::Class(one), Shape::Class(other)) if !Rc::ptr_eq(one, other) && value.at.is_some() => {
                Value::named(self.viewed_as(value.place(), from, to), to)
            }
            // A reference to const is bound through a conversion that keeps the qualifier, and a load drops it.
            _ if !to.is_scalar() || ((to.is_const || to.is_volatile) && !value.is_loaded) => value,
            (Shape::Pointer(seen), Shape::Pointer(target)) => {
                let place = if Rc::ptr_eq(seen, target) {
                    value.target()
                } else {
                    self.viewed_as(value.target(), seen, target)
                };
                Value { to: Some(place), is_loaded: true, value_type: to.clone(), ..value }
            }
            (_, Shape::Pointer(target)) => Value::pointing(Place::new(Path::Temporary, target), to),
            _ => Value { to: None, is_loaded: true, value_type: to.clone(), ..value },
        }
    }

    pub(super) fn cast(&mut self, node: &Node, operand: &Node, to_reference: bool) -> Value {
        let (value, to) = (self.expression(operand), &node.value_type);
        let from = &operand.value_type;
        if from.is_dependent() || to.is_dependent() || to.pointee().is_some_and(|it| it.is_dependent()) {
            return self.cast_in_template(node, operand, &value);
        }
        match (from.pointee(), to.pointee()) {
            // In a template, a cast of a number may lack the conversion that shows it to be a copy.
            _ if to_reference
                && (self.are_alike(from, to)
                    || !to.is_number()
                    || self.source.has_token(Span::new(node.span.start, operand.span.start), &["&", "&&"])) =>
            {
                let place = self.viewed_as(value.place(), from, to);
                Value::named(place, to)
            }
            (Some(seen), Some(target)) if self.is_allocation(operand) && seen.is_void() => {
                Value::pointing(Place::anywhere(target), to)
            }
            (Some(seen), Some(target)) => Value::pointing(self.viewed_as(value.target(), seen, target), to),
            (Some(_), None) if !is_wide_integer(to) => Value::of_type(to),
            (None, None) if to.is_scalar() || to.is_void() => Value::of_type(to),
            (None, None) => value,
            _ => self.reinterpret(&value, to),
        }
    }

    /// A call such as `malloc(n)`, whose result no other pointer shows as another type.
    fn is_allocation(&self, node: &Node) -> bool {
        let node = node.bare();
        node.call().is_some_and(|call| {
            let is_library =
                call.callee.as_ref().is_some_and(|it| it.origin == Origin::Foreign && !may_manage_storage(it));
            is_library && call.object(node).is_none() && call.arguments(node).iter().all(|it| it.value_type.is_number())
        })
    }

    /// The bits of `value` become a value of another type, either of which may be a pointer or a number.
    pub(super) fn reinterpret(&mut self, value: &Value, to: &Rc<Type>) -> Value {
        let untyped = unqualified(Shape::Void);
        let is_pointer = value.value_type.pointee().is_some() || value.value_type.is_array();
        let from = if is_pointer { value.target() } else { Place::anywhere(&untyped) };
        self.convert(from, to.pointee().unwrap_or(&untyped));
        for object in [&value.value_type, to].into_iter().filter(|it| it.class().is_some()) {
            self.effect(Effect::Initialize(object.clone()));
        }
        self.let_out(value);
        Value::named(Place::anywhere(to), to)
    }

    /// Only the words of the cast show whether it can change what a pointer points to.
    fn cast_in_template(&mut self, node: &Node, operand: &Node, value: &Value) -> Value {
        let (from, to) = (&operand.value_type, &node.value_type);
        let written = Span::new(node.span.start, operand.span.start);
        let is_checked = self.source.has_token(written, &["static_cast", "dynamic_cast", "const_cast"]);
        let is_untyped_pointer = |it: &Type| it.pointee().is_some_and(|it| it.is_void());
        let may_reinterpret = self.source.has_token(written, &["reinterpret_cast", "*", "&"]) && !is_checked;
        if may_reinterpret || is_untyped_pointer(from) || is_untyped_pointer(to) {
            let is_reference = self.source.has_token(written, &["&"]);
            let source = match from.is_number() {
                _ if is_reference => value.place(),
                true => Place::anywhere(&unqualified(Shape::Void)),
                false => value.target(),
            };
            let untyped = if to.is_number() && !is_reference { unqualified(Shape::Void) } else { to.clone() };
            self.convert(source, to.pointee().filter(|_| !is_reference).unwrap_or(&untyped));
        } else if to.is_dependent() {
            // `T(a)` may initialize an aggregate.
            self.effect(Effect::Initialize(to.clone()));
        }
        self.let_out(value);
        Value::named(Place::anywhere(to), to)
    }

    /// In a template, the conversion of a pointer to a `void*` is not yet in the tree.
    pub(super) fn convert_in_template(&mut self, value: &Value, declared: &Type) {
        let untyped = declared.referent().pointee().filter(|it| it.is_void());
        let from = &value.value_type;
        if let Some(untyped) = untyped.filter(|_| from.pointee().is_none_or(|it| !it.is_void())) {
            let is_pointer = from.pointee().is_some() || from.is_array();
            if is_pointer || from.is_dependent() {
                self.convert(if is_pointer { value.target() } else { Place::anywhere(&dependent_type()) }, untyped);
            }
        }
    }
}
