//! Walks one body. Every kind of node is named here, so a new kind cannot pass for harmless.

use super::{Barrier, CallId, Effect, Facts};
use crate::model::{Body, Kind, Node};
use crate::text::{Source, Span, TokenKind};
use std::hash::BuildHasher;

/// The low bits of a call's number. They tell apart the calls and ranges of one full expression.
const PAIR_BITS: u32 = 4;

/// What becomes of the storage that an expression names or leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Read,
    /// A variable or a container keeps a way to it.
    Kept,
    /// It goes to code whose writes are seen in another way: tracked code, or an algorithm whose range is known.
    Lent,
    /// It goes to code that may write all of it.
    Passed,
    /// A member function that is not const is called on it.
    Modified,
    /// It is assigned, or stepped.
    Stored,
}

#[derive(Clone, Copy, Default)]
pub struct FullExpression {
    pub span: Span,
    /// Found when first needed.
    number: Option<u32>,
    pairs: u32,
    /// It may go on in another thread, and after anything has happened.
    pub suspends: bool,
    /// Likewise, but also where the part being read comes after it.
    pub has_suspension: bool,
    /// What it hands over now belongs to another thread.
    pub starts_thread: bool,
    /// The identity of the function that the argument being read goes to, if that may turn out to be tracked.
    pub receiver: Option<u64>,
    /// How many guards it has that a store must be counted together with.
    pub accessors: usize,
}

pub struct Walker<'a> {
    pub(super) facts: &'a Facts<'a>,
    pub source: &'a Source<'a>,
    pub expression: FullExpression,
    pub is_calm: bool,
    /// The function is a member of a class that has bases.
    pub has_bases: bool,
    pub is_constexpr_constructor: bool,
    /// Inside a statement that has an OpenMP directive.
    pub is_directed: bool,
    /// `this` can be named here without changing what a lambda captures.
    pub has_this: bool,
    /// The body of the innermost function or lambda, and whether it has called `setjmp`.
    function_body: Option<(Span, bool)>,
    pub barriers: Vec<Barrier>,
}

/// Of a class without constructs.
pub fn is_constexpr_constructor(source: &Source, body: &Body) -> bool {
    body.definition.as_ref().is_some_and(|it| {
        let has_constructs = it.function.class.as_ref().is_none_or(|it| it.constructs != 0);
        let head = Span::new(it.span.start, it.name_span.start);
        it.function.is_constructor() && !has_constructs && source.has_token(head, &["constexpr"])
    })
}

pub(super) fn barriers_of<'a>(facts: &'a Facts<'a>, body: &Body) -> Vec<Barrier> {
    let function = body.definition.as_ref().map(|it| &it.function);
    let mut walker = Walker {
        facts,
        source: facts.source,
        expression: FullExpression::default(),
        is_calm: body.is_default,
        has_this: function.is_some_and(|it| it.is_method || it.is_constructor()),
        // A construct in a class has no definition of its own.
        has_bases: function.is_none_or(|it| it.class.as_ref().is_some_and(|it| it.has_bases)),
        is_constexpr_constructor: is_constexpr_constructor(facts.source, body),
        is_directed: false,
        function_body: None,
        barriers: Vec::new(),
    };
    for code in &body.code {
        walker.function_body = code.is_statement().then_some((code.span, false));
        walker.full(code, Use::Kept);
    }
    walker.barriers
}

impl Walker<'_> {
    /// Reads a statement, or a full expression.
    pub fn full(&mut self, node: &Node, usage: Use) {
        if self.directed_statement(node) {
            return;
        }
        self.undirected(node, usage);
    }

    pub fn undirected(&mut self, node: &Node, usage: Use) {
        if node.is_statement() {
            return self.visit(node, usage);
        }
        let suspends = node.suspends();
        let fresh = FullExpression { span: node.span, suspends, has_suspension: suspends, ..FullExpression::default() };
        let outer = std::mem::replace(&mut self.expression, fresh);
        self.visit(node, usage);
        self.expression = outer;
    }

    pub fn is_whole_expression(&self, node: &Node) -> bool {
        self.expression.span == node.span
    }

    fn all_full(&mut self, node: &Node, usage: Use) {
        node.children.iter().for_each(|child| self.full(child, usage));
    }

    pub fn visit_all<'n>(&mut self, nodes: impl IntoIterator<Item = &'n Node>, usage: Use) {
        nodes.into_iter().for_each(|node| self.visit(node, usage));
    }

    pub fn visit(&mut self, node: &Node, usage: Use) {
        self.move_from(node);
        let children = &node.children[..];
        match &node.kind {
            Kind::Name(_) | Kind::FunctionName { .. } | Kind::DependentName(_) | Kind::Constant | Kind::This => {
                self.visit_all(children, Use::Read)
            }
            Kind::Parenthesized | Kind::Expansion | Kind::Relay => self.visit_all(children, usage),
            Kind::Implicit | Kind::Cast { .. } => self.conversion(node, usage),
            Kind::Member { arrow, .. } => {
                children.iter().for_each(|object| self.object_of_member(object, *arrow, usage))
            }
            Kind::Subscript => self.subscript(node, usage),
            Kind::Prefix(_) | Kind::Postfix(_) | Kind::Binary(_) => self.operator(node, usage),
            Kind::Conditional => {
                self.visit_all(children.first(), Use::Read);
                self.visit_all(children.iter().skip(1), usage);
            }
            Kind::Call(call) => self.call(node, call, usage),
            Kind::Braces => self.initializers(node, children, usage),
            Kind::New { placement, array } => self.allocation(node, *placement, *array),
            Kind::Delete { array } => self.release(node, *array),
            Kind::Lambda => self.lambda(node),
            Kind::Suspension(_) => self.suspension(node),
            Kind::UnknownExpression => {
                let call = self.next_call();
                for child in children {
                    self.hand_argument(child, Effect::Passed, call);
                    self.visit(child, Use::Passed);
                }
            }

            Kind::Declaration(variable) => {
                let declared = &variable.declared_type;
                let only_reads = declared.referent().is_constant() || declared.is_number();
                self.all_full(node, if only_reads { Use::Read } else { Use::Kept })
            }
            Kind::Decomposition(..) | Kind::Return => self.all_full(node, Use::Kept),
            Kind::For | Kind::While | Kind::Switch | Kind::Case | Kind::Statement | Kind::Opaque => {
                self.all_full(node, Use::Read)
            }
            Kind::RangeFor => {
                self.traversal(node);
                self.all_full(node, Use::Kept)
            }
            Kind::Assembly => self.assembly(node),
            Kind::Construct(index, _) => self.construct(node, self.facts.constructs[*index].statement()),
        }
    }

    fn conversion(&mut self, node: &Node, usage: Use) {
        let [operand] = &node.children[..] else { return self.visit_all(&node.children, usage) };
        let is_value_cast = matches!(node.kind, Kind::Cast { to_reference: false, .. });
        let pointee = node.value_type.pointee();
        let only_reads = if is_value_cast || node.is_read() {
            // What a pointer leads to is no part of where the pointer came from, unless that computed it.
            let is_loaded =
                operand.is_glvalue() && !operand.value_type.is_array() && matches!(node.kind, Kind::Implicit);
            node.value_type.is_scalar() && (is_loaded || pointee.is_none_or(|it| it.is_const))
        } else {
            node.value_type.is_const && operand.is_glvalue()
        };
        if matches!(node.kind, Kind::Cast { .. }) && node.value_type.class().is_some() && operand.is_dependent() {
            return self.initializers(node, &node.children, usage);
        }
        self.visit(operand, if only_reads { Use::Read } else { usage });
    }

    fn lambda(&mut self, lambda: &Node) {
        let Some((body, captures)) = lambda.children.split_last() else { return };
        self.visit_all(captures, Use::Kept);
        let first = self.source.token_from(lambda.span.start);
        let captures_this = self.source.has_token(self.source.span_of(first, self.source.after(first)), &["this"]);
        let outer = (self.function_body, self.is_calm, self.has_this);
        (self.function_body, self.is_calm, self.has_this) = (Some((body.span, false)), false, captures_this);
        let is_constructor = std::mem::take(&mut self.is_constexpr_constructor);
        self.full(body, Use::Read);
        self.is_constexpr_constructor = is_constructor;
        (self.function_body, self.is_calm, self.has_this) = outer;
    }

    /// A construct's expressions write nothing, apart from the lambdas in them.
    fn construct(&mut self, node: &Node, statement: Option<Span>) {
        let outer = self.function_body.take();
        for child in &node.children {
            if statement.is_some_and(|it| it.contains(child.span)) || matches!(child.kind, Kind::Lambda) {
                self.full(child, Use::Read);
            } else {
                self.construct(child, statement);
            }
        }
        self.function_body = outer;
    }

    pub fn function_body(&self) -> Option<Span> {
        self.function_body.map(|(body, _)| body)
    }

    pub fn function_has(&self, words: &[&str]) -> bool {
        self.function_body.is_some_and(|(body, _)| self.source.has_token(body, words))
    }

    /// A `longjmp` to here ends the member functions and calls that began in between.
    pub fn landing(&mut self, call: &Node) {
        let Some((body, is_marked)) = &mut self.function_body else { return };
        let first = self.source.token_from(body.start);
        if self.source.kind(first) == TokenKind::Open(b'{') {
            if !std::mem::replace(is_marked, true) {
                self.barriers.push(Barrier::JumpMark(self.source.token_span(first)));
            }
            self.barriers.push(Barrier::Landing(call.span));
        }
    }

    /// Names one call, or one range, of the current full expression.
    pub fn next_call(&mut self) -> CallId {
        let FullExpression { span, number, pairs, suspends, .. } = &mut self.expression;
        // A suspended coroutine may resume on another thread, so its arguments stand alone.
        if *suspends {
            return CallId::default();
        }
        let number = *number.get_or_insert_with(|| {
            let tokens: Vec<&[u8]> = self.source.tokens_in(*span).map(|index| self.source.spelling(index)).collect();
            let hash = rustc_hash::FxBuildHasher.hash_one((self.source.origins.line_at(span.start), tokens));
            (hash as u32 % 60_000 + 1) << PAIR_BITS
        });
        *pairs += 1;
        CallId { number: number | (*pairs % (1 << PAIR_BITS)), ..CallId::default() }
    }
}
