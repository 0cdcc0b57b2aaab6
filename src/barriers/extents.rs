//! Finds the calls whose arguments say, before the call, how far it can write through its pointers.
//!
//! A copy of each such argument goes into one test, which spares the call's guards their tickets. So the
//! arguments must mean the same when they are evaluated again.

use super::guards::as_written;
use super::walk::Walker;
use super::{Barrier, Effect, Guard, Route};
use crate::model::{Kind, Node, Shape};
use crate::text::Span;
use std::collections::BTreeSet;

/// See `Extent` in `extents.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Between,
    AsLong,
    Elements,
    Bytes,
    Guessed,
    Lone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub span: Span,
    pub is_scalar: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub reach: Reach,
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

    fn extent(&self, call: &Node, reach: Reach, nodes: &[&Node]) -> Option<Extent> {
        let mut operands = [None; 4];
        for (index, node) in nodes.iter().enumerate() {
            *operands.get_mut(index)? = Some(self.operand(call, node)?);
        }
        Some(Extent { reach, operands })
    }

    /// Gives the guards of one call or range, from the barrier at `first` on, their extent.
    pub fn bound(&mut self, call: &Node, first: usize, number: u32, reach: Reach, nodes: &[&Node]) {
        let extent = self.extent(call, reach, nodes).filter(|_| self.facts.optimizes && number != 0 && !self.is_calm);
        for barrier in &mut self.barriers[first..] {
            if let Barrier::Guard(guard) = barrier
                && guard.call.number == number
                && leads_somewhere(guard)
            {
                guard.call.extent = extent;
            }
        }
    }

    /// For those guards on the arguments of `call`, from the barrier at `first` on, that have no extent yet.
    pub fn bound_arguments(&mut self, call: &Node, first: usize) {
        let guards =
            self.barriers[first..].iter().filter_map(|it| if let Barrier::Guard(it) = it { Some(*it) } else { None });
        let guards: Vec<Guard> = guards.filter(leads_somewhere).collect();
        let argument = |guard: &Guard| {
            // A conversion to `size_t` may be the user's.
            let is_as_guarded = |it: &&Node| match guard.route {
                Route::Size => as_written(it).value_type.is_scalar(),
                route => matches!(route, Route::Itself | Route::Value | Route::Probed),
            };
            call.children
                .iter()
                .find(|it| it.span == guard.span || as_written(it).span == guard.span)
                .filter(is_as_guarded)
        };
        let numbers = guards.iter().filter(|it| it.call.extent.is_none() && argument(it).is_some());
        for number in numbers.map(|it| it.call.number).collect::<BTreeSet<_>>() {
            let mut group: Vec<&Guard> = guards.iter().filter(|it| it.call.number == number).collect();
            group.sort_by_key(|it| it.effect == Effect::Last);
            let all = |effects: &[Effect]| group.iter().all(|it| effects.contains(&it.effect));
            let reach = match group.iter().map(|it| it.effect).collect::<Vec<_>>()[..] {
                [Effect::First, Effect::Last] => Reach::Between,
                _ if all(&[Effect::Pointed, Effect::Led, Effect::Passed, Effect::Hinted]) => Reach::Guessed,
                _ if all(&[Effect::Pointed, Effect::Counted]) => Reach::Elements,
                _ if all(&[Effect::Addressed, Effect::Counted]) => Reach::Bytes,
                _ => continue,
            };
            if let Some(nodes) = group.iter().map(|it| argument(it)).collect::<Option<Vec<_>>>() {
                // Its guard can then make the test, whatever the argument is.
                let is_lone = reach == Reach::Guessed && nodes.len() == 1 && self.operand(call, nodes[0]).is_none();
                let (reach, nodes) = if is_lone { (Reach::Lone, &[][..]) } else { (reach, &nodes[..]) };
                self.bound(call, first, number, reach, nodes);
            }
        }
    }
}
