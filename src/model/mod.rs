//! The tracked code of one file, typed, as plain data. `analyze` makes it; later stages only read it.

mod code;
mod entities;
mod shared;
mod symbols;
mod types;

pub use code::*;
pub use entities::*;
pub use symbols::*;
pub use types::*;

use crate::text::{Problem, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Default, Serialize, Deserialize)]
pub struct Model {
    pub bodies: Vec<Body>,
    pub classes: Vec<ClassDefinition>,
    /// What libclang rejected in tracked code.
    pub errors: Vec<Problem>,
    /// libclang gave a warning that a barrier could hide from the back end.
    pub may_warn: bool,
    /// What shows that libclang cannot parse the standard library in use.
    pub unparsed_library: Option<Problem>,
    /// For each name that a template leaves open. Constructors are under the empty name.
    pub meanings: FxHashMap<String, Meanings>,
    /// Read only if the text of some template cannot decide without them.
    pub instantiations: Instantiations,
    /// Some barrier would need them, and they were not read.
    pub lacks_instantiations: bool,
    /// Read only for a watch set's rules.
    #[serde(skip)]
    pub symbols: Symbols,
    /// The definitions of followed functions, the lambdas that are marked so, and those in constructs' expressions.
    pub followed: Vec<Span>,
    /// The offsets of the `[[hcpp::follow]]` attributes that belong to a function, a class or a lambda.
    pub follow_marks: FxHashSet<usize>,
    /// The constructs of polymorphic classes that call a member function of their object, or let `this` out.
    pub dispatching: FxHashSet<usize>,
    /// The tracked functions that constructs and followed functions call, at any depth.
    pub callees: Vec<Callee>,
}

/// For a template, this is one instantiation.
#[derive(Debug, Serialize, Deserialize)]
pub struct Callee {
    #[serde(with = "shared")]
    pub function: Rc<Function>,
    /// The unified names of the functions that it overrides, at any depth.
    pub overridden: Vec<String>,
    #[serde(with = "shared")]
    pub parameters: Vec<Rc<Variable>>,
    pub code: Node,
    /// It is a lambda that captures by reference.
    pub shares_captures: bool,
}

impl Model {
    /// Without the symbols.
    pub fn to_bytes(&self) -> postcard::Result<Vec<u8>> {
        shared::apart(|| postcard::to_stdvec(self))
    }

    pub fn from_bytes(bytes: &[u8]) -> postcard::Result<Self> {
        shared::apart(|| postcard::from_bytes(bytes))
    }

    pub fn is_followed(&self, offset: usize) -> bool {
        self.followed.iter().any(|it| it.has(offset))
    }

    /// By `Function::definition`.
    pub fn definitions(&self) -> FxHashMap<usize, &Body> {
        self.bodies.iter().filter_map(|body| Some((body.definition.as_ref()?.function.definition?, body))).collect()
    }

    /// What a call may run, as far as this file declares it.
    pub fn candidates<'a>(&'a self, call: &'a Call) -> Vec<&'a Rc<Function>> {
        match (&call.callee, self.meanings.get(&call.name)) {
            (Some(callee), _) => vec![callee],
            (None, Some(meanings)) if call.overloads.is_empty() && !call.name.is_empty() => {
                meanings.functions.iter().map(|it| &it.function).collect()
            }
            (None, _) => call.overloads.iter().collect(),
        }
    }

    /// For a structured binding, how many hidden members each class has that it is known to decompose.
    pub fn hidden_members(&self, decomposition: &Node) -> impl Iterator<Item = usize> {
        let Kind::Decomposition(bracket, _) = decomposition.kind else { return Vec::new().into_iter() };
        let found = self.instantiations.decomposed.get(&bracket.start).into_iter().flatten();
        let written = Some(&decomposition.value_type).filter(|it| !it.is_dependent());
        let counts = found.chain(written).map(|it| it.referent().class().map_or(0, |class| class.constructs));
        counts.collect::<Vec<_>>().into_iter()
    }
}

/// What the instantiations that this file makes have at a place in a template's text.
#[derive(Default, Serialize, Deserialize)]
pub struct Instantiations {
    /// By the span of a call.
    #[serde(with = "shared")]
    pub callees: FxHashMap<Span, Vec<Rc<Function>>>,
    /// By the start of the closing bracket of `auto [a, b]`.
    #[serde(with = "shared")]
    pub decomposed: FxHashMap<usize, Vec<Rc<Type>>>,
}

/// A function with its initializers, or the initializer of one variable, member or parameter.
#[derive(Debug, Serialize, Deserialize)]
pub struct Body {
    pub definition: Option<Definition>,
    pub code: Vec<Node>,
    /// A default argument or a member's default initializer: `noexcept` looks into it.
    pub is_default: bool,
}

impl Body {
    /// The expression of a function whose only statement returns it.
    pub fn returned(&self) -> Option<&Node> {
        let [block] = &self.code[..] else { return None };
        let [statement] = &block.children[..] else { return None };
        let is_return = matches!((&block.kind, &statement.kind), (Kind::Statement, Kind::Return));
        statement.children.first().filter(|_| is_return)
    }

    /// For a getter such as `{ return a.b; }`, which gives a reference or a scalar: the members `a` and `b`.
    pub fn returned_members(&self) -> Option<Vec<Rc<Field>>> {
        let definition = self.definition.as_ref().filter(|it| !it.is_templated && !it.is_weak && !it.is_coroutine)?;
        let function = &definition.function;
        let is_getter = (function.result.is_reference() || function.result.is_scalar()) && !function.is_virtual;
        let mut node = self.returned().filter(|_| is_getter)?.bare();
        let mut fields = Vec::new();
        while let Kind::Member { field, arrow } = &node.kind {
            fields.insert(0, field.clone());
            match node.children.first().map(Node::bare) {
                None | Some(Node { kind: Kind::This, .. }) => return Some(fields),
                Some(object) if !arrow => node = object,
                Some(_) => break,
            }
        }
        None
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Definition {
    #[serde(with = "shared")]
    pub function: Rc<Function>,
    pub span: Span,
    pub name_span: Span,
    /// The braces.
    pub body: Span,
    #[serde(with = "shared")]
    pub parameters: Vec<Rc<Variable>>,
    /// For a member defined outside its class: its declaration, and the name in that.
    pub declaration: Option<(Span, Span)>,
    /// Such as `::geometry::`.
    pub namespace: String,
    /// For a member function that has a `this`, other than a constructor.
    #[serde(with = "shared")]
    pub owner: Option<Rc<Class>>,
    /// A member of a class, static or not.
    pub is_member: bool,
    /// It is a template, or is in one.
    pub is_templated: bool,
    /// Another file can call it without seeing this definition.
    pub is_exported: bool,
    /// Inline or internal, and with no attribute: a copy under another name does the same.
    pub is_copyable: bool,
    /// Another file's definition may take its place.
    pub is_weak: bool,
    pub is_coroutine: bool,
}

/// How the body of a class can name one of its bases.
#[derive(Debug, Serialize, Deserialize)]
pub enum BaseName {
    Written(Span),
    /// A member hides a name in the text, so the base goes by its own name, as a member of the class.
    Injected(String),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ClassDefinition {
    pub closing_brace: usize,
    pub bases: Vec<BaseName>,
    /// The fields that may own storage.
    pub fields: Vec<String>,
    /// It is neither local nor in an `extern "C"` block.
    pub allows_templates: bool,
    /// It is a container that keeps its elements behind pointers.
    pub shows_elements: bool,
    /// No `operator=` of its own has barriers, or takes a lock.
    pub is_assigned_by_members: bool,
    /// A base has a construct that is `dispatching`.
    pub announces_itself: bool,
}
