//! What a name refers to: a variable, a field or a function.

use super::Type;
use std::rc::Rc;

#[derive(Debug)]
pub struct Variable {
    /// Where it is first declared, which also tells it from any other.
    pub offset: usize,
    pub declared_type: Rc<Type>,
    /// A parameter, or a local that is not `static`.
    pub is_automatic: bool,
    /// A structured binding.
    pub is_binding: bool,
    pub is_pack: bool,
    pub is_internal: bool,
    /// The class or function that declares it; empty at namespace scope.
    pub scope: Rc<str>,
}

impl Variable {
    pub fn is_reference(&self) -> bool {
        self.is_binding || self.declared_type.is_reference()
    }
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub is_reference: bool,
    /// A bit-field, or a member of a packed class: no reference can be bound to it.
    pub is_unbindable: bool,
    pub is_in_union: bool,
    /// False in a template, where the class is not known.
    pub is_resolved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Its body is in this file, and has barriers.
    Tracked,
    Foreign,
    /// The user declares it, and another file defines it.
    Elsewhere,
    /// A special member that the compiler writes.
    Defaulted,
}

#[derive(Debug)]
pub struct Parameter {
    pub declared_type: Rc<Type>,
    /// A template's `T&&`, which says nothing of whether the function writes.
    pub is_forwarding: bool,
}

#[derive(Debug)]
pub struct Function {
    pub origin: Origin,
    /// Where its definition names it, if that is in this file.
    pub definition: Option<usize>,
    /// The same in every file.
    pub identity: u64,
    pub parameters: Vec<Parameter>,
    pub result: Rc<Type>,
    pub is_standard: bool,
    pub is_c: bool,
    /// It has a `this`.
    pub is_method: bool,
    pub is_const: bool,
    pub is_virtual: bool,
}
