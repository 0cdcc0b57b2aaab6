//! Constructs that are valid, but unlikely to do what their author meant.

use super::{Graph, Lvalue, Storage};
use crate::mark::Scope;
use crate::text::Problem;
use rustc_hash::{FxHashMap, FxHashSet};

fn left_of<'a>(graph: &'a Graph) -> Option<&'a Lvalue> {
    graph.left_index.map(|index| &graph.lvalues[index])
}

fn without_variable(graph: &Graph) -> Option<Problem> {
    let message = match graph.lvalues.len() {
        0 => "this condition involves no variable, so it is never tested",
        1 if graph.is_constraint() => "this constraint involves no variable, so it is applied only once",
        _ => return None,
    };
    Some(Problem::warning(graph.written.operator, format!("{message}; what a called function reads is not involved")))
}

fn hidden_for_good(graphs: &[Graph], problems: &mut Vec<Problem>) {
    let mut newest = FxHashMap::default();
    for graph in graphs.iter().filter(|graph| graph.is_constraint()) {
        let Some(target) = left_of(graph).filter(|it| it.storage != Storage::Movable) else { continue };
        let scope = graph.written.enclosing.filter(|_| graph.written.scope != Scope::Namespace);
        if let Some(hidden) = newest.insert((scope, &target.key), graph.written) {
            let message = format!("this constraint on '{}' is hidden for good by a later one", target.text);
            problems.push(
                Problem::warning(hidden.operator, message)
                    .with_note(graph.written.operator, "only the newest is in force"),
            );
        }
    }
}

/// The search is bounded, to keep compile time linear.
fn is_derived(value: &str, from: &str, constraints: &FxHashMap<&str, &Graph>) -> bool {
    const MOST_STEPS: usize = 200;
    let mut seen = FxHashSet::from_iter([value]);
    let mut todo = vec![value];
    while let Some(key) = todo.pop().filter(|_| seen.len() < MOST_STEPS) {
        for input in constraints.get(key).into_iter().flat_map(|graph| &graph.lvalues) {
            if input.key == from {
                return true;
            }
            todo.extend(seen.insert(&input.key).then_some(input.key.as_str()));
        }
    }
    false
}

fn stale_reads(graphs: &[Graph], problems: &mut Vec<Problem>) {
    let constraints = graphs.iter().filter(|graph| graph.is_constraint());
    let constraints: FxHashMap<&str, &Graph> =
        constraints.filter_map(|graph| Some((left_of(graph)?.key.as_str(), graph))).collect();
    for graph in graphs.iter().filter(|graph| graph.is_monitor()) {
        // The monitor of a constraint's target runs when all is current.
        let Some(own) = left_of(graph).filter(|it| !constraints.contains_key(it.key.as_str())) else { continue };
        let Some((key, span)) = graph.statement_reads.iter().find(|(key, _)| is_derived(key, &own.key, &constraints))
        else {
            continue;
        };
        let constraint = constraints[key.as_str()];
        if graph.written.span.contains(constraint.written.span) {
            continue;
        }
        let (derived, own) = (left_of(constraint).map_or("", |it| &it.text), &own.text);
        let message =
            format!("'{derived}' is derived from '{own}', and still has its old value in the monitor of '{own}'");
        let advice = format!("it is assigned here, after the monitor; monitor '{derived}' to see the new value");
        problems.push(Problem::warning(*span, message).with_note(constraint.written.operator, advice));
    }
}

pub fn warn(graphs: &[Graph], problems: &mut Vec<Problem>) {
    problems.extend(graphs.iter().filter_map(without_variable));
    hidden_for_good(graphs, problems);
    stale_reads(graphs, problems);
}
