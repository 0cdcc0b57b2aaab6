//! What a watch set must know beyond the code: names that are the same in every file, and the
//! declarations that the code uses without showing it.

use super::{Class, Field, Function, Type, Variable};
use crate::text::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Each table has every entity of its kind in the model, by address.
#[derive(Default)]
pub struct Symbols {
    pub classes: FxHashMap<*const Class, ClassSymbol>,
    pub variables: FxHashMap<*const Variable, VariableSymbol>,
    pub fields: FxHashMap<*const Field, FieldSymbol>,
    pub functions: FxHashMap<*const Function, FunctionSymbol>,
    /// The classes that tracked code defines, outside templates.
    pub layouts: FxHashMap<*const Class, Layout>,
    /// What each initializer outside a block is for.
    pub initializers: FxHashMap<Span, Declared>,
    /// The names of functions, and of what outlives a block, also where they are no expression of the model.
    pub references: FxHashMap<Span, Declared>,
    /// The types that templates name, or are given.
    pub generic_types: Vec<(Span, Rc<Type>)>,
}

#[derive(Clone)]
pub enum Declared {
    Variable(Rc<Variable>),
    Field(Rc<Field>),
    Function(Rc<Function>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClassKind {
    /// Tracked code defines it and all its bases, and none is a template.
    Concrete,
    /// This file only declares it.
    Incomplete,
    /// It or a base is a template, or another library's.
    Generic,
    Standard,
    Closure,
}

pub struct ClassSymbol {
    pub name: Rc<str>,
    pub kind: ClassKind,
    /// Of a standard class: its type arguments, and those of the classes around it.
    pub arguments: Vec<Rc<Type>>,
}

pub enum Home {
    Block,
    Parameter(Rc<Function>, usize),
    /// A global, or a static member of this class.
    Program(Rc<str>, Option<Rc<Class>>),
}

pub struct VariableSymbol {
    pub home: Home,
    /// Code that does not name it as tracked code does may reach it: that of a template, of a library, or of C.
    pub is_open: bool,
}

pub struct FieldSymbol {
    pub name: Rc<str>,
    /// The outermost union whose storage it shares.
    pub union: Option<Rc<str>>,
    pub owner: Option<Rc<Class>>,
    pub declared_type: Rc<Type>,
}

pub struct FunctionSymbol {
    /// Overloads share it.
    pub name: Rc<str>,
    pub is_templated: bool,
    pub is_pure: bool,
    /// It has C linkage, or a library declares it.
    pub is_open: bool,
    /// It is in `<hcpp.h>`.
    pub is_ours: bool,
}

pub struct Layout {
    pub class: Rc<Class>,
    pub offset: usize,
    pub bases: Vec<Rc<Type>>,
    pub fields: Vec<Rc<Field>>,
    /// Its nested classes and aliases.
    pub member_types: Vec<Rc<Type>>,
    pub is_union: bool,
    pub has_constructors: bool,
    pub has_virtual_functions: bool,
}
