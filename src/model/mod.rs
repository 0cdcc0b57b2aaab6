//! The tracked code of one file, typed, as plain data. `analyze` makes it; later stages only read it.

mod code;
mod entities;
mod types;

pub use code::*;
pub use entities::*;
pub use types::*;

use crate::text::{Problem, Span};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
pub struct Model {
    pub bodies: Vec<Body>,
    pub classes: Vec<ClassDefinition>,
    /// What libclang rejected in tracked code.
    pub errors: Vec<Problem>,
    /// libclang gave a warning that a barrier could hide from the back end.
    pub may_warn: bool,
    /// Each name that, in this file, only functions with tracked bodies have.
    pub tracked_names: FxHashSet<String>,
}

/// A function with its initializers and default arguments, or the initializer of one variable.
#[derive(Debug)]
pub struct Body {
    pub definition: Option<Definition>,
    pub code: Vec<Node>,
}

#[derive(Debug)]
pub struct Definition {
    pub function: Rc<Function>,
    pub span: Span,
    pub name_span: Span,
    /// The braces.
    pub body: Span,
    pub parameters: Vec<Rc<Variable>>,
    /// For a member defined outside its class: its declaration, and the name in that.
    pub declaration: Option<(Span, Span)>,
    /// Such as `::geometry::`.
    pub namespace: String,
    /// For a member function other than a constructor or destructor.
    pub owner: Option<Owner>,
    /// A member of a class, static or not.
    pub is_member: bool,
    /// It is a template, or is in one.
    pub is_templated: bool,
    /// Another file can call it without seeing this definition.
    pub is_exported: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Owner {
    pub wrapping: u8,
    pub has_bases: bool,
    pub has_mutable: bool,
}

#[derive(Debug)]
pub struct ClassDefinition {
    pub closing_brace: usize,
    /// Each base's name, as written.
    pub bases: Vec<Span>,
    /// The fields that may own storage.
    pub fields: Vec<String>,
    /// It is neither local nor in an `extern "C"` block.
    pub allows_templates: bool,
}
