//! Expressions and statements, as one kind of tree.

use super::{Field, Function, Origin, Shape, Type, Variable};
use crate::text::Span;
use std::rc::Rc;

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
