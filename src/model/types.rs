//! C++ types, as far as later stages tell them apart.

use std::rc::Rc;

#[derive(Debug)]
pub struct Type {
    pub shape: Shape,
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Debug)]
pub enum Shape {
    Void,
    /// Also `bool`, characters and enumerations.
    Integer {
        size: usize,
        is_size: bool,
    },
    Floating {
        size: usize,
    },
    Pointer(Rc<Type>),
    MemberPointer,
    Reference {
        to: Rc<Type>,
        is_rvalue: bool,
    },
    Array {
        element: Rc<Type>,
        has_bound: bool,
    },
    Class(Class),
    Function,
    /// A SIMD vector or a `_Complex`: a scalar whose parts no reference can name.
    Packed,
    /// Only an instantiation knows.
    Dependent,
    Other,
}

#[derive(Debug)]
pub struct Class {
    pub name: String,
    pub is_foreign: bool,
    pub is_standard: bool,
    /// Making, copying and destroying one only moves values.
    pub is_plain: bool,
    /// See `hcpp_lvalue::wrapping`.
    pub wrapping: u8,
    /// How many constructs its own body has.
    pub constructs: usize,
}

impl Type {
    pub fn is_scalar(&self) -> bool {
        use Shape::*;
        matches!(self.shape, Integer { .. } | Floating { .. } | Pointer(_) | MemberPointer | Packed)
    }

    pub fn is_dependent(&self) -> bool {
        matches!(self.shape, Shape::Dependent)
    }

    pub fn is_array(&self) -> bool {
        matches!(self.shape, Shape::Array { .. })
    }

    pub fn is_bounded_array(&self) -> bool {
        matches!(self.shape, Shape::Array { has_bound: true, .. })
    }

    /// Const all through: no `mutable` member or owned element can change.
    pub fn is_constant(&self) -> bool {
        match &self.shape {
            Shape::Array { element, .. } => (self.is_const && element.is_inert()) || element.is_constant(),
            _ => self.is_const && !self.is_volatile && self.is_scalar(),
        }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self.shape, Shape::Reference { .. })
    }

    pub fn is_writable(&self) -> bool {
        !self.is_const && !self.is_volatile && !matches!(self.shape, Shape::Function | Shape::Other)
    }

    pub fn is_mutable_reference(&self) -> bool {
        matches!(&self.shape, Shape::Reference { to, is_rvalue: false } if to.is_writable())
    }

    pub fn is_mutable_pointer(&self) -> bool {
        self.pointee().is_some_and(|to| to.is_writable())
    }

    pub fn class(&self) -> Option<&Class> {
        if let Shape::Class(class) = &self.shape { Some(class) } else { None }
    }

    pub fn pointee(&self) -> Option<&Rc<Type>> {
        if let Shape::Pointer(pointee) = &self.shape { Some(pointee) } else { None }
    }

    pub fn is_standard(&self, names: &[&str]) -> bool {
        self.class().is_some_and(|class| class.is_standard && names.contains(&class.name.as_str()))
    }

    pub fn is_iterator(&self) -> bool {
        self.class()
            .is_some_and(|class| class.is_standard && (class.name.ends_with("iterator") || class.name == "__wrap_iter"))
    }

    /// Nothing but the code in sight can learn the address of a variable of this type.
    pub fn is_inert(&self) -> bool {
        match &self.shape {
            Shape::Array { element, .. } => element.is_inert(),
            Shape::Class(class) => class.is_plain || self.is_iterator(),
            _ => self.is_scalar(),
        }
    }
}
