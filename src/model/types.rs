//! C++ types, as far as later stages tell them apart.

use super::shared;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Debug, Serialize, Deserialize)]
pub struct Type {
    pub shape: Shape,
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Shape {
    Void,
    /// Also `bool`, characters and enumerations.
    Integer {
        size: usize,
        is_size: bool,
        /// A character or `std::byte`, through which any object may be written.
        is_byte: bool,
        /// Plain `char`, of which strings are made.
        is_char: bool,
    },
    Floating {
        size: usize,
    },
    Pointer(#[serde(with = "shared")] Rc<Type>),
    MemberPointer,
    Reference {
        #[serde(with = "shared")]
        to: Rc<Type>,
        is_rvalue: bool,
    },
    Array {
        #[serde(with = "shared")]
        element: Rc<Type>,
        bound: Bound,
    },
    Class(#[serde(with = "shared")] Rc<Class>),
    Function(Signature),
    /// A SIMD vector or a `_Complex`: a scalar whose parts no reference can name.
    Packed,
    /// Only an instantiation knows.
    Dependent,
    Other,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature {
    #[serde(with = "shared")]
    pub parameters: Vec<Rc<Type>>,
    #[serde(with = "shared")]
    pub result: Rc<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Bound {
    Constant,
    Unknown,
    /// Known only at run time. No template can take such a type.
    Variable,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Class {
    pub name: String,
    pub is_foreign: bool,
    pub is_standard: bool,
    /// Making, copying and destroying one only moves values.
    pub is_plain: bool,
    /// It is surely so. Not known of the standard library's.
    pub is_trivially_copyable: bool,
    /// See `hcpp_lvalue::wrapping`.
    pub wrapping: u8,
    /// How many hidden members a structured binding of it must name.
    pub constructs: usize,
    /// It has constructs, or a base or a member has.
    pub holds_constructs: bool,
    pub has_bases: bool,
    /// It, or one of its bases, may have several bases or a virtual one.
    pub may_have_scattered_bases: bool,
    pub may_have_virtual_base: bool,
    /// It or one of its bases is foreign, or is not known.
    pub has_foreign_part: bool,
    pub has_mutable: bool,
    /// Some of its state may lie behind a pointer that no standard container manages.
    pub is_indirect: bool,
    /// A standard range or iterator whose elements are pointers, or smart ones.
    pub has_pointer_elements: bool,
    /// These six are known only outside the standard library. It has `++` and `*`.
    pub is_iterator: bool,
    /// It has `begin` and `end`.
    pub is_iterable: bool,
    /// It has `contains`, `count`, `find` or `size`, so it can be asked for a key or an index.
    pub is_searchable: bool,
    /// It has `data`, so its `[]` finds an element and inserts none.
    pub is_dense: bool,
    /// It has `allocate` and `deallocate`.
    pub is_allocator: bool,
    /// One of Eigen's, whose accessors change nothing.
    pub is_matrix: bool,
    pub is_defined: bool,
}

impl Class {
    /// A library's class whose state no comparison of its bytes is sure to show.
    pub fn is_opaque(&self) -> bool {
        self.is_foreign && !self.is_standard && self.is_indirect
    }

    /// A container of the user's whose elements no list of its fields reaches.
    pub fn shows_elements(&self) -> bool {
        !self.is_foreign && self.is_iterable && self.is_indirect
    }
}

impl Type {
    pub fn is_scalar(&self) -> bool {
        use Shape::*;
        matches!(self.shape, Integer { .. } | Floating { .. } | Pointer(_) | MemberPointer | Packed)
    }

    pub fn is_dependent(&self) -> bool {
        matches!(self.shape, Shape::Dependent)
    }

    /// Also `T*`, `T&` and `T[2]`.
    pub fn mentions_dependent(&self) -> bool {
        match &self.shape {
            Shape::Pointer(inner) | Shape::Reference { to: inner, .. } | Shape::Array { element: inner, .. } => {
                inner.mentions_dependent()
            }
            _ => self.is_dependent(),
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self.shape, Shape::Array { .. })
    }

    /// The element of an array of any rank, or else the type itself.
    pub fn without_bounds(&self) -> &Type {
        if let Shape::Array { element, .. } = &self.shape { element.without_bounds() } else { self }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.shape, Shape::Integer { .. } | Shape::Floating { .. })
    }

    pub fn is_byte(&self) -> bool {
        matches!(self.shape, Shape::Integer { is_byte: true, .. })
    }

    pub fn is_void(&self) -> bool {
        matches!(self.shape, Shape::Void)
    }

    pub fn is_bounded_array(&self) -> bool {
        matches!(self.shape, Shape::Array { bound: Bound::Constant, .. })
    }

    pub fn is_variably_sized(&self) -> bool {
        match &self.shape {
            Shape::Array { bound: Bound::Variable, .. } => true,
            Shape::Array { element: inner, .. } | Shape::Pointer(inner) => inner.is_variably_sized(),
            _ => false,
        }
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
        !self.is_const && !self.is_volatile && !matches!(self.shape, Shape::Function(_) | Shape::Other)
    }

    pub fn is_mutable_reference(&self) -> bool {
        matches!(&self.shape, Shape::Reference { to, is_rvalue: false } if to.is_writable())
    }

    pub fn is_rvalue_reference(&self) -> bool {
        matches!(&self.shape, Shape::Reference { to, is_rvalue: true } if to.is_writable())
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

    /// Of a function, or of a pointer to one.
    pub fn signature(&self) -> Option<&Signature> {
        let function = self.pointee().map_or(self, |it| it);
        if let Shape::Function(signature) = &function.shape { Some(signature) } else { None }
    }

    pub fn is_standard(&self, names: &[&str]) -> bool {
        self.class().is_some_and(|class| class.is_standard && names.contains(&class.name.as_str()))
    }

    /// One of the standard library's.
    pub fn is_iterator(&self) -> bool {
        let is_named_so = |name: &str| name.ends_with("terator") || name == "__wrap_iter";
        self.class().is_some_and(|class| class.is_standard && is_named_so(&class.name))
    }

    /// An iterator of a standard container. An adaptor may wrap one of the user's.
    pub fn is_container_iterator(&self) -> bool {
        let is_adaptor = |name: &str| !name.starts_with('_') || name == "_Iterator" || name == "__iterator";
        self.is_iterator() && self.class().is_some_and(|class| !is_adaptor(&class.name))
    }

    pub fn is_smart_pointer(&self) -> bool {
        self.is_standard(&["unique_ptr", "shared_ptr", "__shared_ptr", "__shared_ptr_access", "weak_ptr"])
    }

    pub fn has_pointer_elements(&self) -> bool {
        match &self.shape {
            Shape::Array { element, .. } | Shape::Pointer(element) => {
                element.pointee().is_some() || element.is_smart_pointer()
            }
            _ => self.class().is_some_and(|it| it.has_pointer_elements),
        }
    }

    /// It shows contiguous elements that it does not own.
    pub fn is_span(&self) -> bool {
        self.is_standard(&["span", "basic_string_view"])
    }

    pub fn is_opaque(&self) -> bool {
        self.class().is_some_and(Class::is_opaque)
    }

    pub fn is_any_iterator(&self) -> bool {
        self.is_iterator() || self.class().is_some_and(|class| class.is_iterator)
    }

    /// An object that threads share, or that belongs to the C library. Its changes are not tracked.
    pub fn is_shared_state(&self) -> bool {
        const STANDARD: &[&str] = &["latch", "barrier", "counting_semaphore", "once_flag"];
        let Some(class) = self.class().filter(|class| class.is_foreign) else { return false };
        let name = class.name.trim_start_matches('_');
        if class.is_standard {
            name.starts_with("atomic")
                || name.starts_with("condition_variable")
                || name.ends_with("mutex")
                || STANDARD.contains(&name)
        } else {
            matches!(name, "IO_FILE" | "sem_t" | "va_list_tag" | "jmp_buf_tag") || name.starts_with("pthread_")
        }
    }

    /// What a reference refers to, or else the type itself.
    pub fn referent(&self) -> &Type {
        if let Shape::Reference { to, .. } = &self.shape { to } else { self }
    }

    /// Nothing but the code in sight can learn the address of a variable of this type.
    pub fn is_inert(&self) -> bool {
        match &self.shape {
            Shape::Array { element, .. } => element.is_inert(),
            Shape::Class(class) => class.is_plain || self.is_container_iterator(),
            _ => self.is_scalar(),
        }
    }
}
