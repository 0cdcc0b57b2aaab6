//! The l-value redefinition graph of each construct, and the checks on constructs.

mod builder;
mod calls;
mod check;
mod dispatch;
mod following;
mod lambdas;
mod memories;
mod outline;
mod owners;
mod places;
mod purity;
mod raw_bytes;
#[cfg(test)]
mod tests;
mod warnings;

pub use check::Parts;
pub use dispatch::Dispatch;
pub use lambdas::is_outer_name;
pub use memories::{Memory, Previous};
pub use outline::outline;
pub use owners::Capture;
pub use warnings::unfollowed_library_call;

use crate::mark::{Form, Written};
use crate::model::{Kind, Model, Node};
use crate::text::{Problem, Source, Span};
use std::rc::Rc;

/// Whether an l-value can come to name other storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Storage {
    Fixed,
    /// Reached through a reference: it never moves, but it may be released.
    Referred,
    Movable,
}

/// The class template of `smart_types.h` that describes an l-value's storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SmartType {
    Scalar,
    Pointer,
    Array,
    Object,
    Structure,
    /// The instantiation chooses.
    Dependent,
    DependentBase,
    /// Only a followed function reads it. It is not watched, but must not have been released.
    Presence,
}

/// In a key, the offset of a variable's declaration follows this. No token has it.
const DECLARED_AT: char = '\n';

/// The other l-values that one shares storage with, by its form alone.
#[derive(Debug, Default)]
pub struct Kin {
    /// The keys of the objects around it.
    pub wholes: Vec<String>,
    /// Where its member is declared, if it is written as one.
    pub member: Option<usize>,
    /// The bare name of the class that it is then taken from.
    pub class: String,
    pub is_own_member: bool,
}

#[derive(Debug)]
pub struct Lvalue {
    /// Of the l-value, or of the pointer if `term` is a `Pointee`.
    pub span: Span,
    pub text: String,
    /// The same for equal syntax trees, in any construct.
    pub key: String,
    pub kin: Kin,
    pub type_name: String,
    /// It names something of the enclosing class or function.
    pub is_scoped: bool,
    pub smart_type: SmartType,
    pub wrapping: Option<u8>,
    pub storage: Storage,
    pub is_conditional: bool,
    pub is_redefiner: bool,
    pub is_standalone: bool,
    pub is_member: bool,
    /// Its storage, without binding the l-value itself.
    pub term: Rc<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redefinition {
    pub from: usize,
    pub to: usize,
    /// `from` is the pointer that `to` goes through.
    pub through: bool,
}

/// An expression that binds its l-values as it is evaluated, and stops where one has no storage.
#[derive(Debug)]
pub enum Term {
    /// The user's text, with some parts replaced.
    Written(Span, Vec<(Span, Rc<Term>)>),
    /// Its body is ordinary tracked code.
    Lambda(Span),
    OwnObject,
    Bound(usize, Rc<Term>),
    /// A pointer that must not be null.
    Through(Rc<Term>),
    /// A container or `optional` that must not be empty.
    Filled(Rc<Term>),
    Indexed {
        base: Rc<Term>,
        index: Rc<Term>,
        by_at: bool,
    },
    /// The object that `->` leads to.
    Pointee(Rc<Term>),
    Address(Rc<Term>),
    /// A constant, which may have no address.
    Copied(Rc<Term>),
    /// The result of `hcpp::changed` or `hcpp::became`, by its index among the memories.
    Remembered(usize),
}

/// One construct, analyzed.
#[derive(Debug)]
pub struct Graph<'a> {
    pub written: &'a Written,
    /// The enclosing class or function.
    pub scope: Rc<str>,
    /// Each after those inside it.
    pub lvalues: Vec<Lvalue>,
    /// Edges into an l-value come before the edges out of it.
    pub redefinitions: Vec<Redefinition>,
    /// The target, the monitored l-value, or the condition.
    pub left: Rc<Term>,
    /// The l-value that `left` is, for a constraint or monitor.
    pub left_index: Option<usize>,
    pub value: Option<Rc<Term>>,
    pub guard: Option<Rc<Term>>,
    /// The outermost l-values of the expression and the guard.
    pub sources: Vec<usize>,
    /// The keys of the l-values that the statement reads by name.
    pub statement_reads: Vec<(String, Span)>,
    pub names_internal: bool,
    /// A constraint on a scalar that reaches all its l-values and calls nothing, so no one can tell when or how often it runs.
    pub only_computes: bool,
    /// Likewise, or it calls only followed getters that do no more. An evaluation may be given up and begun again.
    pub is_repeatable: bool,
    /// See `purity::compared_getters`.
    pub compared_getters: Vec<Span>,
    /// Its expressions may come to call a followed function.
    pub follows: bool,
    /// Likewise its left side alone, if that is an l-value that can move.
    pub left_follows: bool,
    /// The followed functions that its expressions name.
    pub followed_calls: Vec<String>,
    pub memories: Vec<Memory>,
    pub previous: Vec<Previous>,
    /// The locals of which an owned construct keeps copies.
    pub captures: Vec<Capture>,
    pub dispatch: Dispatch,
    /// The declaration of the member that a monitor is on, and whether that is a member of its own object.
    pub monitored_field: Option<(usize, bool)>,
}

impl Graph<'_> {
    pub fn is_constraint(&self) -> bool {
        matches!(self.written.form, Form::Constraint { .. })
    }

    /// The term that binds a movable l-value.
    pub fn bound(&self, index: usize) -> Term {
        Term::Bound(index, self.lvalues[index].term.clone())
    }

    pub fn is_monitor(&self) -> bool {
        matches!(self.written.form, Form::Monitor { .. })
    }
}

/// Takes from `errors` those of libclang that concern a construct. A construct with an error has no graph.
pub fn build<'a>(
    source: &Source,
    constructs: &'a [Written],
    model: &Model,
    errors: &mut Vec<Problem>,
    problems: &mut Vec<Problem>,
) -> Vec<Graph<'a>> {
    let mut nodes: Vec<Option<(&Node, bool)>> = vec![None; constructs.len()];
    for body in &model.bodies {
        let head = body.definition.as_ref().map(|it| Span::new(it.span.start, it.name_span.start));
        let is_constexpr = head.is_some_and(|head| source.has_token(head, &["constexpr", "consteval"]));
        for code in &body.code {
            code.walk(&mut |node| {
                if let Kind::Construct(index, _) = node.kind {
                    nodes[index] = Some((node, is_constexpr));
                }
            });
        }
    }
    let file_has_errors = !errors.is_empty() || !problems.is_empty();
    let mut graphs = Vec::new();
    let definitions = if constructs.is_empty() { Default::default() } else { model.definitions() };
    let mut lost = None;
    for (written, found) in constructs.iter().zip(nodes).filter(|(it, _)| it.form != Form::Malformed) {
        let own_errors = errors.extract_if(.., |error| written.head().contains(Span::at(error.span.start))).collect();
        let parts = found.map(|(node, _)| check::Parts::find(written, node)).unwrap_or_default();
        let mut faults = check::faults(source, written, &parts, own_errors);
        if found.is_some_and(|(_, is_constexpr)| is_constexpr) {
            faults.push(Problem::error(written.operator, "a constexpr function cannot have a construct"));
        }
        if !faults.is_empty() {
            problems.extend(faults);
        } else if let Some((node, _)) = found.filter(|_| parts.is_complete(written, file_has_errors)) {
            let graph = builder::build(source, written, node, &parts, &definitions, problems);
            graphs.extend(graph.map(|graph| Graph {
                captures: owners::captures(source, written, node, &parts, problems),
                dispatch: Dispatch::of(model, &definitions, node, &parts),
                ..graph
            }));
        } else {
            lost = lost.or(Some(written.operator));
        }
    }
    if let Some(operator) = lost {
        // An error elsewhere is the cause, and the one to show.
        problems.append(errors);
        if !problems.iter().any(Problem::is_error) {
            problems.push(Problem::error(operator, "libclang cannot analyze this construct; simplify its expression"));
        }
    }
    check::decompositions(model, problems);
    memories::check_other_calls(model, constructs, problems);
    warnings::warn(source, model, constructs, &graphs, problems);
    raw_bytes::warn(source, model, problems);
    graphs
}
