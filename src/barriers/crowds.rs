//! Finds the barriers of very long functions, whose inline tests would take the back end too long to optimize.
//! Those in a loop keep theirs, as they may run often.

use super::{Barrier, Plan};
use crate::model::{Kind, Model, Node};
use crate::text::Span;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

const MOST_INLINE_TESTS: usize = 64;

fn outside_loops(node: &Node, barriers: &FxHashSet<Span>, found: &mut BTreeSet<Span>) {
    found.extend(barriers.get(&node.span));
    if !node.is_loop() && !matches!(node.kind, Kind::Lambda) {
        node.children.iter().for_each(|child| outside_loops(child, barriers, found));
    }
}

pub fn find(model: &Model, plan: &Plan) -> BTreeSet<Span> {
    let barriers = plan.barriers.iter().filter_map(|barrier| match *barrier {
        Barrier::Store(span) => Some(span),
        Barrier::Guard(guard) => Some(guard.span),
        _ => None,
    });
    let (barriers, mut crowded) = (barriers.collect(), BTreeSet::new());
    let mut add = |function: &Node| {
        let mut found = BTreeSet::new();
        outside_loops(function, &barriers, &mut found);
        if found.len() > MOST_INLINE_TESTS {
            crowded.extend(found);
        }
    };
    for code in model.bodies.iter().flat_map(|body| &body.code) {
        add(code);
        code.walk(&mut |node| {
            node.children.last().filter(|_| matches!(node.kind, Kind::Lambda)).into_iter().for_each(&mut add)
        });
    }
    crowded
}
