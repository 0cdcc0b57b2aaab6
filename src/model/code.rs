//! Expressions and statements, as one kind of tree.

use super::{Field, Function, Origin, Remembering, Shape, Type, Variable, shared};
use crate::text::Span;
use serde::{Deserialize, Deserializer, Serialize};
use std::rc::Rc;

#[derive(Debug, Serialize, Deserialize)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
    /// Never a reference.
    #[serde(with = "shared")]
    pub value_type: Rc<Type>,
    /// The type as the user would write it. Known inside constructs only.
    pub type_name: Option<Box<str>>,
    pub children: Vec<Node>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Kind {
    Name(#[serde(with = "shared")] Rc<Variable>),
    /// The name of a function or overload set.
    FunctionName {
        is_internal: bool,
        /// If it is tracked, and no overload set.
        #[serde(with = "shared")]
        function: Option<Rc<Function>>,
    },
    /// Such as `T::count`, which may be a variable, a constant or a function.
    DependentName(String),
    /// A literal, an enumerator, `sizeof`, or another expression that evaluates nothing.
    Constant,
    This,
    /// Without a child, the object is an implicit `this`.
    Member {
        #[serde(with = "shared")]
        field: Rc<Field>,
        arrow: bool,
    },
    Subscript,
    Prefix(#[serde(deserialize_with = "read_operator")] Operator),
    Postfix(#[serde(deserialize_with = "read_operator")] Operator),
    Binary(#[serde(deserialize_with = "read_operator")] Operator),
    Conditional,
    Parenthesized,
    /// A built-in conversion, or a temporary, that is not written.
    Implicit,
    Cast {
        to_reference: bool,
        /// The reference may be an r-value reference.
        may_move: bool,
    },
    Call(Call),
    /// Its children are the initializers of its captures, and then its body.
    Lambda,
    /// Its first children are the placement arguments.
    New {
        placement: usize,
        array: bool,
    },
    Delete {
        array: bool,
    },
    /// A list of initializers, in braces or parentheses.
    Braces,
    /// `co_await` or `co_yield`.
    Suspension(Operand),
    /// A pattern and its `...`.
    Expansion,
    /// It evaluates its children, may yield one, and writes nothing: `throw`, `a ?: b`, `.m = 1`, `({ })`.
    Relay,
    /// None of the above, so it may do anything with its children.
    UnknownExpression,

    /// Its child, if any, is the initializer.
    Declaration(#[serde(with = "shared")] Rc<Variable>),
    /// `auto [a, b] = ...`, with the span of the closing bracket.
    Decomposition(Span, #[serde(with = "shared")] Vec<Rc<Variable>>),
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
    /// Its children are the operands.
    Assembly,
    /// A statement that cannot be written twice, or changes what names mean: a label, a class, a `using`.
    Opaque,
    /// The index of a `mark::Written`, and the class or function that it is in.
    Construct(usize, Rc<str>),
}

type Operator = &'static str;

/// The process that reads a model ends with it.
fn read_operator<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Operator, D::Error> {
    Ok(String::deserialize(deserializer)?.leak())
}

/// What a suspension does with its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operand {
    Awaited,
    /// It goes to `yield_value`, `await_transform` or `operator co_await`.
    Passed,
    /// Only an instantiation knows.
    Open,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Call {
    pub form: CallForm,
    /// Such as `sort` or `operator[]`. Empty for a constructor, or if an expression is called.
    pub name: String,
    pub name_span: Span,
    /// None if only an instantiation, or the running program, knows.
    #[serde(with = "shared")]
    pub callee: Option<Rc<Function>>,
    /// The running program chooses among the overrides.
    pub is_dynamic: bool,
    /// In a template, what a qualified name can mean. For any other, see `Model::meanings`.
    #[serde(with = "shared")]
    pub overloads: Vec<Rc<Function>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    /// The tracked functions that foreign code is handed by name, and so may call.
    pub fn callbacks<'a>(&self, node: &'a Node) -> impl Iterator<Item = &'a Rc<Function>> + use<'a> {
        let arguments = if self.origin() == Some(Origin::Foreign) { self.arguments(node) } else { &[] };
        arguments.iter().filter_map(|argument| {
            let named = match (&argument.bare().kind, &argument.bare().children[..]) {
                (Kind::Prefix("&"), [operand]) => operand.bare(),
                _ => argument.bare(),
            };
            if let Kind::FunctionName { function, .. } = &named.kind { function.as_ref() } else { None }
        })
    }

    pub fn operator(&self) -> Option<&str> {
        self.name.strip_prefix("operator").filter(|_| self.form == CallForm::Operator)
    }

    pub fn origin(&self) -> Option<Origin> {
        self.callee.as_ref().map(|callee| callee.origin)
    }

    pub fn is_standard(&self) -> bool {
        self.callee.as_ref().is_some_and(|callee| callee.is_standard)
    }

    /// It is the standard library's, or in a template can be no other.
    pub fn is_surely_standard(&self) -> bool {
        self.is_standard() || (!self.overloads.is_empty() && self.overloads.iter().all(|it| it.is_standard))
    }

    pub fn is_followed(&self) -> bool {
        self.callee.as_ref().is_some_and(|it| it.is_followed)
    }

    pub fn remembering(&self) -> Option<Remembering> {
        self.callee.iter().chain(&self.overloads).find_map(|it| it.remembering)
    }

    /// Whether the callee takes an argument by a reference to that itself, and not to a converted copy.
    pub fn lends(&self, index: usize, argument: &Node) -> bool {
        let parameter = self.callee.as_ref().and_then(|it| it.parameters.get(index));
        let is_converted = matches!((&argument.kind, &argument.children[..]), (Kind::Implicit, [inner]) if matches!(inner.kind, Kind::Implicit));
        parameter.is_some_and(|it| it.declared_type.is_reference())
            && !(is_converted && argument.value_type.is_scalar())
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
                | Decomposition(..)
                | Return
                | For
                | RangeFor
                | While
                | Switch
                | Case
                | Statement
                | Assembly
                | Opaque
                | Construct(..)
        )
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.kind, Kind::For | Kind::RangeFor | Kind::While)
    }

    /// A variable or a member.
    pub fn is_named(&self) -> bool {
        matches!(self.bare().kind, Kind::Name(_) | Kind::Member { .. })
    }

    /// `this` or `*this`.
    pub fn is_own_object(&self) -> bool {
        match (&self.bare().kind, &self.bare().children[..]) {
            (Kind::Prefix("*"), [pointer]) => matches!(pointer.bare().kind, Kind::This),
            (kind, _) => matches!(kind, Kind::This),
        }
    }

    /// A call of a member function on the enclosing class's own object.
    pub fn own_call(&self) -> Option<&Call> {
        self.call().filter(|call| match call.form {
            CallForm::OwnMethod => call.callee.as_ref().is_none_or(|it| it.is_method),
            _ => call.object(self).is_some_and(Node::is_own_object),
        })
    }

    /// One of its operands is the own object, and is there for more than a member.
    pub fn lets_this_out(&self) -> bool {
        let operands = match (&self.kind, self.own_call()) {
            (Kind::Member { .. } | Kind::Parenthesized | Kind::Implicit | Kind::Prefix("*"), _) => return false,
            (_, Some(call)) => call.arguments(self),
            _ => &self.children,
        };
        operands.iter().any(Node::is_own_object)
    }

    pub fn call(&self) -> Option<&Call> {
        if let Kind::Call(call) = &self.kind { Some(call) } else { None }
    }

    pub fn variable(&self) -> Option<&Rc<Variable>> {
        if let Kind::Name(variable) = &self.bare().kind { Some(variable) } else { None }
    }

    /// Evaluating it a second time changes nothing.
    pub fn is_repeatable(&self) -> bool {
        let is_pure = |node: &Node| match node.kind {
            Kind::Name(_) | Kind::Constant | Kind::This | Kind::Parenthesized | Kind::Implicit => true,
            Kind::Member { .. } | Kind::Subscript | Kind::Cast { .. } | Kind::Prefix(_) | Kind::Binary(_) => {
                node.written_operand().is_none() && node.children.iter().all(|it| !it.is_dependent())
            }
            _ => false,
        };
        !self.any(&|node| !is_pure(node))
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
            Kind::Name(_) | Kind::DependentName(_) | Kind::Prefix("*" | "++" | "--") | Kind::Binary("->*") => true,
            Kind::Member { field, arrow } => {
                *arrow || field.is_reference || node.children.first().is_none_or(Node::is_lvalue)
            }
            Kind::Subscript => node.whole().is_none_or(Node::is_lvalue),
            Kind::Binary(".*") => node.children[0].is_lvalue(),
            Kind::Binary(",") => node.children[1].is_lvalue(),
            Kind::Binary(operator) => is_assignment(operator),
            Kind::Cast { to_reference, .. } => *to_reference && node.children.last().is_some_and(Node::is_lvalue),
            Kind::Conditional => {
                let keeps_type = |branch: &Node| Rc::ptr_eq(&branch.bare().value_type, &node.value_type);
                node.children.iter().skip(1).all(|it| {
                    it.is_lvalue()
                        && !it.is_read()
                        && (keeps_type(it) || node.value_type.is_dependent() || node.value_type.is_const)
                })
            }
            Kind::Call(call) => match &call.callee {
                _ if call.form == CallForm::Constructor => false,
                Some(callee) => {
                    matches!(callee.result.shape, Shape::Reference { is_rvalue: false, .. } | Shape::Dependent)
                }
                None => node.value_type.is_dependent() || node.result_of_pointer().is_some_and(Type::is_reference),
            },
            _ => false,
        }
    }

    /// What a call through a pointer to a function is declared to return.
    fn result_of_pointer(&self) -> Option<&Type> {
        let callee = self.children.first().filter(|_| self.call().is_some_and(|it| it.form == CallForm::Function))?;
        callee.value_type.signature().map(|it| &*it.result)
    }

    /// Whether it names storage that outlives it, to be moved from or not. In a template, whether it may.
    pub fn is_glvalue(&self) -> bool {
        let node = self.bare();
        match (&node.kind, &node.children[..]) {
            _ if node.is_lvalue() => true,
            (Kind::Call(call), _) => call.callee.as_ref().is_some_and(|it| it.result.is_reference()),
            (Kind::Cast { to_reference: true, .. } | Kind::Binary(","), [.., last]) => last.is_glvalue(),
            (Kind::Member { .. } | Kind::Subscript | Kind::Binary(".*"), [whole, ..]) => whole.is_glvalue(),
            (Kind::Conditional, [_, branches @ ..]) => branches.iter().all(|it| it.is_glvalue() && !it.is_read()),
            _ => false,
        }
    }

    /// It takes the value of a scalar. A reference to const is bound through a conversion that looks the same.
    pub fn is_read(&self) -> bool {
        match (&self.kind, &self.children[..]) {
            (Kind::Parenthesized, [child]) => child.is_read(),
            (Kind::Implicit, [_]) => self.value_type.is_scalar(),
            _ => false,
        }
    }

    /// Only an instantiation knows its type.
    pub fn is_dependent(&self) -> bool {
        self.value_type.is_dependent()
    }

    /// Whether this code itself suspends. A lambda in it is a coroutine of its own.
    pub fn suspends(&self) -> bool {
        match self.kind {
            Kind::Suspension { .. } => true,
            Kind::Lambda => false,
            _ => self.children.iter().any(Node::suspends),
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
