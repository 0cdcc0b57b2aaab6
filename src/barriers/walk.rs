//! Walks one body, and keeps track of the full expression that each node is in.

use super::escape::Locals;
use super::unbindable::Names;
use super::{Barrier, CallId, Effect, Route};
use crate::mark::Written;
use crate::model::{Kind, Node};
use crate::text::{Source, Span};
use rustc_hash::FxHashSet;
use std::hash::BuildHasher;

/// The low bits of a call's number. They tell apart the calls and ranges of one full expression.
const PAIR_BITS: u32 = 4;

#[derive(Clone, Copy, Default)]
pub struct FullExpression {
    span: Span,
    /// Found when first needed.
    number: Option<u32>,
    pairs: u32,
    /// What it hands over now belongs to another thread.
    pub starts_thread: bool,
}

pub struct Walker<'a> {
    pub source: &'a Source<'a>,
    constructs: &'a [Written],
    pub tracked_names: &'a FxHashSet<String>,
    pub locals: &'a Locals,
    pub unbindable: &'a Names<'a>,
    pub expression: FullExpression,
    pub barriers: Vec<Barrier>,
}

impl<'a> Walker<'a> {
    pub fn new(
        source: &'a Source<'a>,
        constructs: &'a [Written],
        tracked_names: &'a FxHashSet<String>,
        locals: &'a Locals,
        unbindable: &'a Names<'a>,
    ) -> Self {
        Self {
            source,
            constructs,
            tracked_names,
            locals,
            unbindable,
            expression: FullExpression::default(),
            barriers: Vec::new(),
        }
    }

    /// Reads a statement, or a full expression.
    pub fn statement(&mut self, node: &Node) {
        // OpenMP takes only a few forms of statement after this.
        let is_atomic =
            |pragma: &[u8]| pragma.starts_with(b"#pragma omp atomic") || pragma.starts_with(b"#pragma acc atomic");
        let pragma = self.source.pragmas_before(node.span.start).map(|span| self.source.text(span));
        match &node.kind {
            _ if pragma.is_some_and(is_atomic) => {}
            Kind::Construct(index, _) => self.construct(node, self.constructs[*index].statement()),
            Kind::For if pragma.is_some_and(|it| it.starts_with(b"#pragma omp") || it.starts_with(b"#pragma acc")) => {
                node.children.last().into_iter().for_each(|body| self.statement(body));
            }
            _ if node.is_statement() => node.children.iter().for_each(|child| self.statement(child)),
            _ => {
                let outer = std::mem::replace(
                    &mut self.expression,
                    FullExpression { span: node.span, ..FullExpression::default() },
                );
                self.visit(node);
                self.expression = outer;
            }
        }
    }

    /// A construct's expressions write nothing, apart from the lambdas in them.
    fn construct(&mut self, node: &Node, statement: Option<Span>) {
        for child in &node.children {
            if statement.is_some_and(|it| it.contains(child.span)) || matches!(child.kind, Kind::Lambda) {
                self.statement(child);
            } else {
                self.construct(child, statement);
            }
        }
    }

    fn visit(&mut self, node: &Node) {
        match &node.kind {
            Kind::Lambda => return node.children.iter().for_each(|child| self.statement(child)),
            _ if node.is_statement() => return self.statement(node),
            Kind::Call(call) => self.call(node, call),
            Kind::Delete { array } => self.release(node, *array),
            Kind::New { placement: true } => self.placement(node),
            _ => self.operator(node),
        }
        node.children.iter().for_each(|child| self.visit(child));
    }

    /// Names one call, or one range, of the current full expression.
    pub fn next_call(&mut self) -> CallId {
        let FullExpression { span, number, pairs, .. } = &mut self.expression;
        let number = *number.get_or_insert_with(|| {
            // A suspended coroutine may resume on another thread, so its arguments stand alone.
            if self.source.has_token(*span, &["co_await", "co_yield"]) {
                return 0;
            }
            let hash = rustc_hash::FxBuildHasher
                .hash_one((self.source.origins.line_at(span.start), self.source.display(*span)));
            (hash as u32 % 60_000 + 1) << PAIR_BITS
        });
        *pairs += 1;
        CallId { number: if number == 0 { 0 } else { number | (*pairs % (1 << PAIR_BITS)) }, unless_tracked: None }
    }

    pub fn hand(&mut self, span: Span, route: Route, effect: Effect, call: CallId) {
        self.barriers.push(Barrier::Hand { span, route, effect, call });
    }

    /// Hands over an l-value, or else the nearest object around it that a reference can name.
    pub fn hand_object(&mut self, node: &Node, effect: Effect, call: CallId) {
        if self.locals.is_private(node) || node.bare().value_type.is_volatile {
            return;
        }
        let Some(part) = self.unbindable.outermost(node) else {
            return self.hand(node.bare().span, Route::Itself, effect, call);
        };
        let effect =
            if matches!(effect, Effect::Assigned | Effect::Updated) { Effect::Changed } else { Effect::Examined };
        match (&part.kind, part.children.first()) {
            (Kind::Member { arrow: true, .. }, Some(pointer)) => self.hand(pointer.span, Route::Arrow, effect, call),
            (_, Some(object)) => self.hand(object.bare().span, Route::Itself, effect, call),
            (_, None) => self.hand(part.span, Route::Own, effect, call),
        }
    }
}
