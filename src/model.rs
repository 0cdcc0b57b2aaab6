//! The tracked code of one file, typed, as plain data. `analyze` makes it; later stages only read it.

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

// ---- Types ----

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

// ---- Declarations ----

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

// ---- Code ----

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
    /// Never a reference.
    pub value_type: Rc<Type>,
    /// The type as the user would write it. Known inside constructs only.
    pub type_name: Option<Box<str>>,
    pub children: Vec<Node>,
}

#[derive(Debug)]
pub enum Kind {
    Name(Rc<Variable>),
    /// The name of a function or overload set.
    FunctionName {
        is_internal: bool,
    },
    /// Such as `T::count`, which may be a variable, a constant or a function.
    DependentName,
    /// A literal, an enumerator, `sizeof`, or another expression that evaluates nothing.
    Constant,
    This,
    /// Without a child, the object is an implicit `this`.
    Member {
        field: Rc<Field>,
        arrow: bool,
    },
    Subscript,
    Prefix(&'static str),
    Postfix(&'static str),
    Binary(&'static str),
    Conditional,
    Parenthesized,
    /// A conversion or temporary that is not written.
    Implicit,
    Cast {
        to_reference: bool,
    },
    Call(Call),
    Lambda,
    New {
        placement: bool,
    },
    Delete {
        array: bool,
    },
    Braces,
    OtherExpression,

    /// Its child, if any, is the initializer.
    Declaration(Rc<Variable>),
    /// `auto [a, b] = ...`, with the span of the closing bracket.
    Decomposition(Span),
    Return,
    /// Its children are the parts that are written, and then the body.
    For,
    /// The variable, the range, and the body.
    RangeFor,
    While,
    Switch,
    Case,
    /// A block, `if`, `try`, `break` and the like.
    Statement,
    /// A statement that cannot be written twice, or does what we cannot see: a label, `asm`, a class.
    Opaque,
    /// The index of a `mark::Written`, and the class or function that it is in.
    Construct(usize, Rc<str>),
}

#[derive(Debug)]
pub struct Call {
    pub form: CallForm,
    /// Such as `sort` or `operator[]`; a class's for a constructor. Empty if an expression is called.
    pub name: String,
    pub name_span: Span,
    /// None if only an instantiation, or the running program, knows.
    pub callee: Option<Rc<Function>>,
    /// No function that the name can mean is foreign.
    pub is_surely_tracked: bool,
    /// In a template: every function in sight that the name can mean is the standard library's.
    pub is_surely_standard: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallForm {
    /// The first child is what is called.
    Function,
    /// The first child is the object.
    Method {
        arrow: bool,
    },
    /// On an implicit `this`. The children are the arguments.
    OwnMethod,
    /// An overloaded operator. If it is a method, the first child is the object.
    Operator,
    Constructor,
}

pub fn is_assignment(operator: &str) -> bool {
    operator.ends_with('=') && !matches!(operator, "==" | "!=" | "<=" | ">=")
}

pub fn is_increment(operator: &str) -> bool {
    matches!(operator, "++" | "--")
}

impl Call {
    pub fn operator(&self) -> Option<&str> {
        self.name.strip_prefix("operator").filter(|_| self.form == CallForm::Operator)
    }

    pub fn origin(&self) -> Option<Origin> {
        self.callee.as_ref().map(|callee| callee.origin)
    }

    pub fn is_standard(&self) -> bool {
        self.callee.as_ref().is_some_and(|callee| callee.is_standard)
    }

    fn has_written_object(&self) -> bool {
        match self.form {
            CallForm::Method { .. } => true,
            CallForm::Operator => self.callee.as_ref().is_some_and(|callee| callee.is_method),
            _ => false,
        }
    }

    pub fn object<'a>(&self, node: &'a Node) -> Option<&'a Node> {
        node.children.first().filter(|_| self.has_written_object())
    }

    pub fn arguments<'a>(&self, node: &'a Node) -> &'a [Node] {
        let skipped = usize::from(self.has_written_object() || self.form == CallForm::Function);
        node.children.get(skipped..).unwrap_or_default()
    }
}

impl Node {
    /// Without parentheses and implicit conversions.
    pub fn bare(&self) -> &Node {
        match (&self.kind, &self.children[..]) {
            (Kind::Parenthesized | Kind::Implicit, [child]) => child.bare(),
            _ => self,
        }
    }

    pub fn is_statement(&self) -> bool {
        use Kind::*;
        matches!(
            self.kind,
            Declaration(_)
                | Decomposition(_)
                | Return
                | For
                | RangeFor
                | While
                | Switch
                | Case
                | Statement
                | Opaque
                | Construct(..)
        )
    }

    /// A variable or a member.
    pub fn is_named(&self) -> bool {
        matches!(self.bare().kind, Kind::Name(_) | Kind::Member { .. })
    }

    pub fn call(&self) -> Option<&Call> {
        if let Kind::Call(call) = &self.kind { Some(call) } else { None }
    }

    pub fn variable(&self) -> Option<&Rc<Variable>> {
        if let Kind::Name(variable) = &self.bare().kind { Some(variable) } else { None }
    }

    /// The operand that is written, if this is an assignment, `++` or `--`, overloaded or not.
    pub fn written_operand(&self) -> Option<&Node> {
        let operator = match &self.kind {
            Kind::Binary(operator) | Kind::Prefix(operator) | Kind::Postfix(operator) => operator,
            Kind::Call(call) => call.operator()?,
            _ => return None,
        };
        self.children.first().filter(|_| is_assignment(operator) || is_increment(operator))
    }

    /// The object that this is a member or an array element of, without going through a pointer.
    pub fn whole(&self) -> Option<&Node> {
        let node = self.bare();
        let base = node.children.first()?.bare();
        match &node.kind {
            Kind::Member { field, arrow: false } if !field.is_reference && field.is_resolved => Some(base),
            Kind::Subscript if base.value_type.is_array() || matches!(base.value_type.shape, Shape::Packed) => {
                Some(base)
            }
            _ => None,
        }
    }

    /// The outermost object that this is a part of.
    pub fn root(&self) -> &Node {
        self.whole().map_or(self.bare(), Node::root)
    }

    /// Whether it names storage. In a template, whether it may.
    pub fn is_lvalue(&self) -> bool {
        let node = self.bare();
        match &node.kind {
            Kind::Name(_) | Kind::DependentName | Kind::Prefix("*" | "++" | "--") | Kind::Binary("->*") => true,
            Kind::Member { field, arrow } => {
                *arrow || field.is_reference || node.children.first().is_none_or(Node::is_lvalue)
            }
            Kind::Subscript => node.whole().is_none_or(Node::is_lvalue),
            Kind::Binary(".*") => node.children[0].is_lvalue(),
            Kind::Binary(",") => node.children[1].is_lvalue(),
            Kind::Binary(operator) => is_assignment(operator),
            Kind::Cast { to_reference } => *to_reference && node.children.last().is_some_and(Node::is_lvalue),
            Kind::Conditional => {
                let keeps_type = |branch: &Node| Rc::ptr_eq(&branch.bare().value_type, &node.value_type);
                let is_read = |branch: &Node| matches!(branch.kind, Kind::Implicit) && branch.value_type.is_scalar();
                node.children.iter().skip(1).all(|it| {
                    it.is_lvalue()
                        && !is_read(it)
                        && (keeps_type(it) || node.value_type.is_dependent() || node.value_type.is_const)
                })
            }
            Kind::Call(call) => match &call.callee {
                _ if call.form == CallForm::Constructor => false,
                Some(callee) => {
                    matches!(callee.result.shape, Shape::Reference { is_rvalue: false, .. } | Shape::Dependent)
                }
                None => node.value_type.is_dependent(),
            },
            _ => false,
        }
    }

    /// This node and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        for child in &self.children {
            child.walk(visit);
        }
    }

    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children.iter().any(|child| child.any(test))
    }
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
