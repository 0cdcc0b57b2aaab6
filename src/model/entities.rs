//! What a name refers to: a variable, a field or a function.

use super::{Class, Type, shared};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Debug, Serialize, Deserialize)]
pub struct Variable {
    /// Where it is first declared, which also tells it from any other.
    pub offset: usize,
    #[serde(with = "shared")]
    pub declared_type: Rc<Type>,
    /// A parameter, or a local that is not `static`.
    pub is_automatic: bool,
    pub is_thread_local: bool,
    /// A structured binding.
    pub is_binding: bool,
    /// A structured binding that names a bit-field or a packed member, or may.
    pub is_unbindable: bool,
    /// The variable of a range-based `for`, made from each element by a function.
    pub is_converted: bool,
    pub is_pack: bool,
    pub is_internal: bool,
    /// The same in every file. Only in a file with constructs, and for a variable that other files can name.
    pub unified_name: Option<String>,
    /// Such as `cout`, or `sort` for `std::ranges::sort`.
    pub standard_name: Option<String>,
    /// The class or function that declares it; empty at namespace scope.
    pub scope: Rc<str>,
}

impl Variable {
    pub fn is_reference(&self) -> bool {
        self.is_binding || self.declared_type.is_reference()
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    /// Where it is declared. The instantiations of a template share it.
    pub offset: usize,
    pub is_reference: bool,
    /// A bit-field, or a member of a packed class: no reference can be bound to it.
    pub is_unbindable: bool,
    pub is_in_union: bool,
    /// Only its class and that one's friends can name it.
    pub is_hidden: bool,
    /// False in a template, where the class is not known.
    pub is_resolved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    /// Its body is in this file, and has barriers.
    Tracked,
    Foreign,
    /// The user declares it, and another file defines it.
    Elsewhere,
    /// A special member that the compiler writes.
    Defaulted,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Parameter {
    #[serde(with = "shared")]
    pub declared_type: Rc<Type>,
    /// A template's `T&&`, which says nothing of whether the function writes.
    pub is_forwarding: bool,
}

/// The functions of `<hcpp.h>` that only a pre-conditional statement can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Remembering {
    Changed,
    Became,
    Previous,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Function {
    /// Such as `sort` or `operator[]`. Empty for a constructor.
    pub name: String,
    pub origin: Origin,
    /// Where its definition names it, if that is in this file.
    pub definition: Option<usize>,
    /// The same in every file.
    pub identity: u64,
    /// Likewise, and also for an instantiation. Empty for a foreign one.
    pub unified_name: String,
    /// The class that it is a member of.
    #[serde(with = "shared")]
    pub class: Option<Rc<Class>>,
    pub parameters: Vec<Parameter>,
    /// It takes any number of further arguments, by `...` or by a pack.
    pub is_variadic: bool,
    #[serde(with = "shared")]
    pub result: Rc<Type>,
    pub is_standard: bool,
    /// Its name alone identifies it: it has C linkage, or is built in.
    pub is_c: bool,
    /// It has a `this`.
    pub is_method: bool,
    pub is_const: bool,
    pub is_virtual: bool,
    pub is_pure: bool,
    pub is_followed: bool,
    pub remembering: Option<Remembering>,
    /// Its class has a const overload with as many parameters, as an accessor does.
    pub has_const_twin: bool,
}

impl Function {
    pub fn is_constructor(&self) -> bool {
        self.name.is_empty()
    }

    /// Code outside the standard library that has no barriers.
    pub fn is_third_party(&self) -> bool {
        self.origin == Origin::Foreign && !self.is_standard
    }
}

/// A function that a call in a template may turn out to mean.
#[derive(Debug, Serialize, Deserialize)]
pub struct Candidate {
    #[serde(with = "shared")]
    pub function: Rc<Function>,
    /// How many parameters have no default.
    pub required: usize,
}

impl Candidate {
    pub fn accepts(&self, count: usize) -> bool {
        self.required <= count && (count <= self.function.parameters.len() || self.function.is_variadic)
    }
}

/// All that one name stands for in a file, in any class or namespace. The preprocessed file has
/// every declaration that an instantiation can find.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Meanings {
    pub functions: Vec<Candidate>,
    /// A field or a variable.
    pub has_object: bool,
    /// One of those in foreign code.
    pub has_foreign_object: bool,
    /// One of those that a call of a member may find, and that may be callable.
    pub has_callable: bool,
    /// A field that no reference can name.
    pub has_unbindable: bool,
}
