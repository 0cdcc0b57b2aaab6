//! What a watch set must know beyond the code: names that are the same in every file, what classes are made
//! of, and the declarations that the code uses without showing it.

use super::{Class, Field, Type, Variable};
use crate::text::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Each of the first three tables has every entity of its kind in the model, by address.
#[derive(Default)]
pub struct Symbols {
    pub classes: FxHashMap<*const Class, ClassSymbol>,
    pub variables: FxHashMap<*const Variable, VariableSymbol>,
    pub fields: FxHashMap<*const Field, FieldSymbol>,
    /// What each initializer outside a block is for.
    pub initializers: FxHashMap<Span, Declared>,
    /// The names of what outlives a block, also where they are no expression of the model, as in `f<x>`.
    pub references: FxHashMap<Span, Declared>,
    /// The class templates that other templates instantiate, so that `classes` may lack some of their instances.
    pub open_templates: FxHashSet<Rc<str>>,
    /// The type arguments and parameter types of the instances of the user's function templates.
    pub function_arguments: Vec<Rc<Type>>,
}

#[derive(Clone)]
pub enum Declared {
    Variable(Rc<Variable>),
    Field(Rc<Field>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClassKind {
    Ordinary,
    /// A template as it is written, or a class inside one.
    Template,
    /// An instantiation or a specialization of a template, or a class inside one.
    Instance,
    Closure,
}

pub struct ClassSymbol {
    pub class: Rc<Class>,
    /// Qualified, without template arguments.
    pub name: Rc<str>,
    pub kind: ClassKind,
    pub span: Span,
    /// Its type arguments, and those of the classes around it.
    pub arguments: Vec<Rc<Type>>,
    /// Its bases, at any depth.
    pub ancestors: Vec<Rc<Class>>,
    /// One of them depends on a template's parameter.
    pub has_dependent_base: bool,
    /// Empty for a foreign class.
    pub fields: Vec<Rc<Field>>,
    pub has_constructors: bool,
    /// What its `begin`, `data` and `operator->` return, and what `*` gives for an iterator among those.
    pub positions: Vec<Rc<Type>>,
}

pub struct VariableSymbol {
    pub variable: Rc<Variable>,
    pub identifier: String,
    /// Qualified. None if no other file can name it.
    pub name: Option<Rc<str>>,
    pub is_parameter: bool,
    /// Code that does not name it as tracked code does may reach it: that of a template, of a library, or of C.
    pub is_open: bool,
    /// It may be another variable under a second name.
    pub is_alias: bool,
}

pub struct FieldSymbol {
    pub field: Rc<Field>,
    pub name: Rc<str>,
    /// The outermost union whose storage it shares.
    pub union: Option<Rc<str>>,
    pub owner: Option<Rc<Class>>,
    pub declared_type: Rc<Type>,
}

impl Symbols {
    pub fn class(&self, class: &Class) -> &ClassSymbol {
        &self.classes[&std::ptr::from_ref(class)]
    }

    pub fn variable(&self, variable: &Variable) -> &VariableSymbol {
        &self.variables[&std::ptr::from_ref(variable)]
    }

    pub fn field(&self, field: &Field) -> &FieldSymbol {
        &self.fields[&std::ptr::from_ref(field)]
    }

    /// In an order that is the same in every run.
    pub fn all_classes(&self) -> Vec<&ClassSymbol> {
        let mut classes: Vec<_> = self.classes.values().collect();
        classes.sort_by_key(|it| (it.span, &it.name));
        classes
    }

    pub fn all_variables(&self) -> Vec<&VariableSymbol> {
        let mut variables: Vec<_> = self.variables.values().collect();
        variables.sort_by_key(|it| it.variable.offset);
        variables
    }
}
