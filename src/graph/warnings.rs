//! Constructs that are valid, but unlikely to do what their author meant.

use super::{Graph, Lvalue, Storage};
use crate::diagnostic::Warning;
use crate::mark::{Scope, Written};
use crate::model::{Kind, Model, Node, Shape, is_assignment, is_increment};
use crate::text::{Problem, Source};
use rustc_hash::{FxHashMap, FxHashSet};

fn left_of<'a>(graph: &'a Graph) -> Option<&'a Lvalue> {
    graph.left_index.map(|index| &graph.lvalues[index])
}

/// For a call of the standard library that depends on more than it is handed.
pub fn unfollowed_library_call(source: &Source, node: &Node) -> Option<Problem> {
    unfollowed_count(source, node).or_else(|| unfollowed_projection(source, node))
}

/// The library would read the member behind each pointer, where no barrier is.
fn unfollowed_projection(source: &Source, node: &Node) -> Option<Problem> {
    let arguments = node.call().filter(|it| it.is_standard())?.arguments(node);
    let is_member = |it: &&Node| {
        matches!(it.value_type.shape, Shape::MemberPointer)
            && !matches!(it.kind, Kind::Constant)
            && !it.any(&|it| matches!(it.kind, Kind::FunctionName { .. }))
    };
    let member = arguments.iter().map(Node::bare).find(is_member)?;
    let advice =
        "is read through pointers by the library, which is not followed; write a lambda that returns the member";
    let message = || format!("'{}' {advice}", source.display(member.span));
    let has_pointers = arguments.iter().any(|it| it.bare().value_type.has_pointer_elements());
    has_pointers.then(|| Problem::warning(Warning::UnfollowedCall, member.span, message()))
}

/// For a call whose result depends on how many `shared_ptr`s there are.
fn unfollowed_count(source: &Source, node: &Node) -> Option<Problem> {
    let callee = node.call()?.callee.as_ref().filter(|it| it.is_standard)?;
    let class = callee.class.as_ref()?.name.trim_start_matches('_');
    let is_counting =
        matches!((class, &*callee.name), ("weak_ptr", "expired" | "lock") | ("weak_ptr" | "shared_ptr", "use_count"));
    let cause = "the number of an object's owners is not tracked, so nothing runs when the last one goes; \
                 follow the owning pointer, or reset this one in the object's destructor";
    let message = || format!("'{}' is not followed: {cause}", source.display(node.span));
    is_counting.then(|| Problem::warning(Warning::UnfollowedType, node.span, message()))
}

fn without_variable(model: &Model, graph: &Graph) -> Option<Problem> {
    let message = match graph.lvalues.len() {
        _ if graph.follows && !model.follow_marks.is_empty() => return None,
        0 => "this condition involves no variable, so it is never tested",
        1 if graph.is_constraint() => "this constraint involves no variable, so it is applied only once",
        _ => return None,
    };
    let advice = "name what it depends on, or mark the function that reads that [[hcpp::follow]]";
    Some(Problem::warning(Warning::NoVariable, graph.written.operator, format!("{message}; {advice}")))
}

const LISTENER_ADVICE: &str = "to have both, write 'hcpp::changed(value) ?? statement'";

fn hidden_for_good(graphs: &[Graph], problems: &mut Vec<Problem>) {
    let mut newest = FxHashMap::default();
    for graph in graphs.iter().filter(|graph| graph.written.owner.is_none()) {
        let Some(left) = left_of(graph).filter(|it| it.storage != Storage::Movable) else { continue };
        let scope = graph.written.enclosing.filter(|_| graph.written.scope != Scope::Namespace);
        let Some(hidden) = newest.insert((scope, &left.key, graph.is_monitor()), graph.written) else { continue };
        let (kind, advice) = match graph.is_monitor() {
            true => ("monitor of", LISTENER_ADVICE),
            false => ("constraint on", "remove one, or choose between their expressions with '?:'"),
        };
        let message = format!("this {kind} '{}' is hidden for good by a later one; {advice}", left.text);
        problems.push(
            Problem::warning(Warning::Hidden, hidden.operator, message)
                .with_note(graph.written.operator, "only the newest is in force"),
        );
    }
}

fn hiding_a_class_monitor(graphs: &[Graph], problems: &mut Vec<Problem>) {
    let is_of_class =
        |graph: &Graph| graph.written.scope == Scope::Class && graph.monitored_field.is_some_and(|it| it.1);
    let mut own = FxHashMap::default();
    for graph in graphs.iter().filter(|it| is_of_class(it)) {
        own.entry(graph.monitored_field.map(|it| it.0)).or_insert(graph.written);
    }
    for graph in graphs {
        let Some((left, hidden)) = left_of(graph).zip(own.get(&graph.monitored_field.map(|it| it.0))) else { continue };
        if !is_of_class(graph) || hidden.enclosing != graph.written.enclosing {
            let message = format!("this monitor of '{}' turns off the class's own; {LISTENER_ADVICE}", left.text);
            let problem = Problem::warning(Warning::HidesMonitor, graph.written.operator, message);
            problems.push(problem.with_note(hidden.operator, "this one is hidden meanwhile"));
        }
    }
}

/// Whether nothing but constructs and a plain `return` or the like follows in its block.
fn ends_block(source: &Source, written: &Written, starts: &FxHashMap<usize, &Written>) -> bool {
    let mut next = source.token_from(written.span.end);
    while let Some(later) = starts.get(&source.token_span(next).start) {
        next = source.token_from(later.span.end);
    }
    let mut rest = next..source.token_from(written.enclosing.unwrap_or_default().end).saturating_sub(1);
    let may_write = |index: usize| {
        let token = String::from_utf8_lossy(source.spelling(index));
        is_assignment(&token) || is_increment(&token) || ["(", "{", "<<", ">>", "co_await"].contains(&&*token)
    };
    rest.is_empty() || (source.is_any(next, &["return", "break", "continue"]) && !rest.any(may_write))
}

fn short_lived(source: &Source, constructs: &[Written], graphs: &[Graph], problems: &mut Vec<Problem>) {
    let starts = constructs.iter().map(|it| (it.span.start, it)).collect();
    let mut assigned_later = FxHashSet::default();
    for graph in graphs.iter().rev().filter(|it| it.written.scope == Scope::Block) {
        let written = graph.written;
        let is_triggered = graph.lvalues.iter().any(|it| assigned_later.contains(&(written.enclosing, &it.key)));
        if written.owner.is_none() && !is_triggered && ends_block(source, written, &starts) {
            let message = "this construct ends with its block, before anything can trigger it; to keep it, write \
                           [[hcpp::owner(o)]] before it, where 'o' is an hcpp::Owner, or move it to a class";
            problems.push(Problem::warning(Warning::ShortLived, written.operator, message));
        }
        assigned_later.extend(left_of(graph).filter(|_| graph.is_constraint()).map(|it| (written.enclosing, &it.key)));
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
        let message = format!(
            "'{derived}' is derived from '{own}', and still has its old value in the monitor of '{own}'; \
             to see the new one, write 'hcpp::changed({own}) ?? statement', or monitor '{derived}'"
        );
        let problem = Problem::warning(Warning::StaleRead, *span, message);
        problems.push(problem.with_note(constraint.written.operator, "it is assigned here, after the monitor"));
    }
}

pub fn warn(source: &Source, model: &Model, constructs: &[Written], graphs: &[Graph], problems: &mut Vec<Problem>) {
    problems.extend(graphs.iter().filter_map(|graph| without_variable(model, graph)));
    hidden_for_good(graphs, problems);
    hiding_a_class_monitor(graphs, problems);
    short_lived(source, constructs, graphs, problems);
    stale_reads(graphs, problems);
}
