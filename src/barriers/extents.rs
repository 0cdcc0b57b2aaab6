//! Finds the calls whose guards can rule out all that the call writes by one test, without the runtime.
//!
//! Where a known function's pointers and counts say how far it writes, its guards gather them in a *run*. For any other,
//! a copy of each argument goes into the test, so the arguments must mean the same when they are evaluated again.

use super::guards::as_written;
use super::walk::Walker;
use super::{Barrier, CallId, Effect, Guard, Route};
use crate::model::{Kind, Node, Shape};
use crate::text::{Span, TokenKind};
use std::collections::BTreeSet;

/// See `runs.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    /// The opening brace of the function that has its variable.
    pub brace: Span,
    /// With the call's number, this tells it from the function's other runs.
    pub place: usize,
    pub operands: usize,
    /// The call's result is its other end.
    pub ends_at_result: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub span: Span,
    pub is_scalar: bool,
}

/// See `extents.h`. It has no operands if the call has one position, whose guard makes the test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub operands: [Option<Operand>; 4],
}

fn is_accessor(node: &Node) -> bool {
    const OWNERS: &[&str] = &["vector", "array", "basic_string", "basic_string_view", "span"];
    let Some(callee) = node.call().and_then(|it| it.callee.as_deref()).filter(|it| it.is_standard) else {
        return false;
    };
    let object = node.children.first().map(|it| &*it.bare().value_type);
    match callee.name.as_str() {
        "begin" | "end" | "cbegin" | "cend" | "data" | "size" | "length" | "operator[]" => {
            callee.is_method && object.is_some_and(|it| it.is_standard(OWNERS))
        }
        "" | "operator+" | "operator-" => {
            object.is_some_and(|it| it.is_standard(&["__normal_iterator", "__wrap_iter"]))
        }
        _ => false,
    }
}

/// Evaluating `node` itself runs no code of the user's, and writes nothing.
fn is_pure(node: &Node) -> bool {
    let has_plain_operands = || node.children.iter().all(|it| !it.is_dependent());
    !node.value_type.is_volatile
        && !node.value_type.is_variably_sized()
        && match &node.kind {
            Kind::Name(variable) => {
                !variable.is_pack && !variable.is_unbindable && (variable.is_automatic || !node.is_dependent())
            }
            Kind::Constant | Kind::This | Kind::Parenthesized | Kind::Implicit => true,
            Kind::Member { field, .. } => {
                let is_smart = |it: &Node| {
                    it.value_type.class().is_some() && matches!(node.kind, Kind::Member { arrow: true, .. })
                };
                field.is_resolved && !field.is_unbindable && !node.children.iter().any(is_smart)
            }
            Kind::Cast { .. } if node.is_dependent() => false,
            Kind::Binary(",") => false,
            Kind::Subscript | Kind::Cast { .. } | Kind::Prefix(_) | Kind::Binary(_) | Kind::Conditional => {
                node.written_operand().is_none() && has_plain_operands()
            }
            Kind::Call(_) => is_accessor(node),
            _ => false,
        }
}

fn leads_somewhere(guard: &Guard) -> bool {
    use Effect::*;
    matches!(guard.effect, Pointed | Addressed | First | Last | Counted | Hinted | Led | Passed)
}

impl Walker<'_> {
    /// `call` is the whole call. Another argument must not change what these are computed from.
    fn operand(&self, call: &Node, node: &Node) -> Option<Operand> {
        let node = as_written(node);
        let is_written = |variable: &Node| {
            let names_it =
                |it: &Node| it.root().variable().zip(variable.variable()).is_some_and(|(a, b)| a.offset == b.offset);
            call.any(&|it| it.written_operand().is_some_and(names_it))
        };
        let runs_code = |it: &Node| it.call().is_some() && !is_accessor(it) || it.written_operand().is_some();
        let others_run_code = call.children.iter().any(|argument| argument.any(&runs_code));
        let is_steady = |part: &Node| match part.kind {
            Kind::Name(_) if self.facts.locals.is_out_of_reach(part) => !is_written(part),
            Kind::Name(_) | Kind::Member { .. } | Kind::Subscript | Kind::Prefix("*") | Kind::Call(_) => {
                !others_run_code || part.value_type.is_constant()
            }
            _ => true,
        };
        let is_known = !matches!(node.value_type.shape, Shape::Other | Shape::Function(_) | Shape::Void);
        (is_known && self.source.origins.is_movable(node.span) && !node.any(&|it| !is_pure(it) || !is_steady(it)))
            .then_some(Operand { span: node.span, is_scalar: node.value_type.is_scalar() })
    }

    fn extent(&self, call: &Node, nodes: &[&Node]) -> Option<Extent> {
        let mut operands = [None; 4];
        for (index, node) in nodes.iter().enumerate() {
            let operand = self.operand(call, node);
            if operand.is_none() && nodes.len() > 1 {
                return None;
            }
            *operands.get_mut(index)? = operand;
        }
        Some(Extent { operands })
    }

    /// Its variable serves one evaluation of the call at a time, so no pack may repeat the call and no threads share it.
    fn run(&self, call: &Node, operands: usize, ends_at_result: bool) -> Option<Run> {
        let brace = self.source.token_from(self.function_body()?.start);
        let is_single = !self.is_directed && !self.source.has_token(self.expression.span, &["..."]);
        (self.source.kind(brace) == TokenKind::Open(b'{') && is_single).then(|| Run {
            brace: self.source.token_span(brace),
            place: self.source.token_from(call.span.start) - brace,
            operands,
            ends_at_result,
        })
    }

    /// What the guards of one call or range can share.
    fn bound(&self, call: &Node, group: &[&Guard]) -> Option<CallId> {
        use Effect::*;
        let argument = |guard: &&Guard| {
            // A conversion to `size_t` may be the user's.
            let is_as_guarded = |it: &&Node| match guard.route {
                Route::Size => as_written(it).value_type.is_scalar() || it.is_dependent(),
                route => matches!(route, Route::Itself | Route::Value | Route::Probed),
            };
            let mut arguments = call.children.iter();
            arguments.find(|it| it.span == guard.span || as_written(it).span == guard.span).filter(is_as_guarded)
        };
        let nodes: Vec<&Node> = group.iter().filter_map(argument).collect();
        let ends_at_result = group.iter().any(|it| it.span == call.span && it.route == Route::Overloaded);
        let count = |effects: &[Effect]| group.iter().filter(|it| effects.contains(&it.effect)).count();
        let has_two_ends = group.len() == 2 && count(&[First]) == 1 && count(&[Last]) == 1;
        let has_counts = group.len() > 1 && count(&[Pointed, Addressed]) == 1 && count(&[Counted]) == group.len() - 1;
        let id = group[0].call;
        if nodes.is_empty()
            || nodes.len() + usize::from(ends_at_result) != group.len()
            || group.iter().any(|it| it.is_calm)
        {
            Option::None
        } else if has_two_ends || has_counts {
            Some(CallId { run: self.run(call, group.len(), ends_at_result), ..id })
        } else if count(&[Pointed, Led, Passed, Hinted]) == nodes.len() && !ends_at_result {
            let converts = |it: &&Guard| it.route == Route::Size && argument(it).is_some_and(Node::is_dependent);
            Some(CallId { extent: self.extent(call, &nodes).filter(|_| !group.iter().any(converts)), ..id })
        } else {
            Option::None
        }
    }

    /// For the guards on the arguments of `call`, which are among the barriers from `first` on.
    pub fn bound_arguments(&mut self, call: &Node, first: usize) {
        let is_unbound = |it: &Guard| leads_somewhere(it) && it.call.extent.is_none() && it.call.run.is_none();
        let guards =
            self.barriers[first..].iter().filter_map(|it| if let Barrier::Guard(it) = it { Some(*it) } else { None });
        let guards: Vec<Guard> =
            guards.filter(|it| self.facts.optimizes && it.call.number != 0 && is_unbound(it)).collect();
        for number in guards.iter().map(|it| it.call.number).collect::<BTreeSet<_>>() {
            let group: Vec<&Guard> = guards.iter().filter(|it| it.call.number == number).collect();
            let Some(CallId { extent, run, .. }) = self.bound(call, &group) else { continue };
            for barrier in &mut self.barriers[first..] {
                if let Barrier::Guard(guard) = barrier
                    && guard.call.number == number
                    && is_unbound(guard)
                {
                    guard.call = CallId { extent, run, ..guard.call };
                }
            }
        }
    }
}
