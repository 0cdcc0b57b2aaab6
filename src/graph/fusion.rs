//! Finds the constraints that can run as one function: plain arithmetic on named variables, in one namespace.

use super::Graph;
use crate::mark::Scope;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The runtime keeps one bit for each.
const LARGEST_GROUP: usize = 64;
const SMALLEST_GROUP: usize = 4;

/// Leaves out those on a cycle, and what depends on them.
fn in_dependency_order(graphs: &[Graph], members: &[usize]) -> Vec<usize> {
    let key = |member: usize, lvalue: usize| graphs[member].lvalues[lvalue].key.as_str();
    let writers: FxHashMap<&str, usize> =
        members.iter().filter_map(|&it| Some((key(it, graphs[it].left_index?), it))).collect();
    let mut readers: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    let mut waiting: FxHashMap<usize, usize> = FxHashMap::default();
    for &member in members {
        for writer in graphs[member].sources.iter().filter_map(|&source| writers.get(key(member, source))) {
            readers.entry(*writer).or_default().push(member);
            *waiting.entry(member).or_default() += 1;
        }
    }
    // Depth first, so that connected constraints end up in one group.
    let mut ready: Vec<usize> = members.iter().rev().copied().filter(|member| !waiting.contains_key(member)).collect();
    let mut order = Vec::new();
    while let Some(member) = ready.pop() {
        order.push(member);
        for &reader in readers.get(&member).into_iter().flatten().rev() {
            let inputs = waiting.entry(reader).or_default();
            *inputs -= 1;
            ready.extend((*inputs == 0).then_some(reader));
        }
    }
    order
}

/// Each group lists indices into `graphs`, in dependency order.
pub fn fused_groups(graphs: &[Graph]) -> Vec<Vec<usize>> {
    let mut by_namespace: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, graph) in
        graphs.iter().enumerate().filter(|(_, it)| it.is_arithmetic && it.written.scope == Scope::Namespace)
    {
        by_namespace.entry(graph.written.enclosing).or_default().push(index);
    }
    let split = |order: Vec<usize>| order.chunks(LARGEST_GROUP).map(<[usize]>::to_vec).collect::<Vec<_>>();
    let groups = by_namespace.values().flat_map(|members| split(in_dependency_order(graphs, members)));
    groups.filter(|group| group.len() >= SMALLEST_GROUP).collect()
}
