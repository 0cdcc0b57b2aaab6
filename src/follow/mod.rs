//! What called functions read: the barriers that tell of it in followed functions, and a warning for the others.

mod reads;
mod summaries;
mod unfollowed;

pub use reads::{Depth, Read, ReadForm};
pub use unfollowed::{Calls, Suspect};

use crate::mark::{Attribute, Meaning, Written};
use crate::model::{Body, Kind, Model, Node};
use crate::text::{Problem, Source, Span};

#[derive(Debug, Default)]
pub struct Plan {
    pub reads: Vec<Read>,
    /// The bodies that are emitted twice, so that one test spares a call outside an evaluation all the others.
    pub copied: Vec<Span>,
}

/// Whether two copies of a function's body mean what one does.
fn is_copyable(source: &Source, body: &Body, block: &Node) -> bool {
    let Some(definition) = body.definition.as_ref().filter(|it| !it.is_coroutine) else { return false };
    let is_deduced = source.has_token(Span::new(definition.span.start, block.span.start), &["auto"]);
    let is_unique = |node: &Node| match node.kind {
        Kind::Opaque | Kind::Construct(..) | Kind::Assembly => true,
        Kind::Lambda => is_deduced,
        _ => false,
    };
    source.is(source.token_from(block.span.start), "{")
        && source.origins.is_movable(block.span)
        && !source.has_token(block.span, &["static", "thread_local", "__thread"])
        && !block.any(&is_unique)
}

pub fn plan(
    source: &Source,
    model: &Model,
    constructs: &[Written],
    optimizes: bool,
    problems: &mut Vec<Problem>,
) -> Plan {
    let mut plan = Plan::default();
    for body in model.bodies.iter().filter(|_| !model.followed.is_empty()) {
        let planner = |span| reads::Planner::new(source, model, span);
        if let Some((definition, block)) =
            body.definition.as_ref().filter(|it| it.function.is_followed).zip(body.code.last())
        {
            let is_copied = optimizes && is_copyable(source, body, block);
            plan.copied.extend(is_copied.then_some(block.span));
            plan.reads.extend(planner(definition.span).function(definition, block, is_copied, problems));
        }
        for code in &body.code {
            code.walk(&mut |node| {
                if matches!(node.kind, Kind::Lambda)
                    && model.followed.contains(&node.span)
                    && is_outermost(model, constructs, node.span)
                {
                    let in_construct = constructs.iter().any(|it| it.expressions().contains(node.span));
                    plan.reads.extend(planner(node.span).lambda_alone(node, in_construct, problems));
                }
            });
        }
    }
    plan
}

/// Any other lambda is read with the followed code around it.
fn is_outermost(model: &Model, constructs: &[Written], lambda: Span) -> bool {
    let is_apart = |outer: &Span| constructs.iter().any(|it| outer.contains(it.span) && it.span.contains(lambda));
    model.followed.iter().filter(|it| **it != lambda && it.contains(lambda)).all(is_apart)
}

pub fn check_attributes(model: &Model, attributes: &[Attribute], problems: &mut Vec<Problem>) {
    let message = "[[hcpp::follow]] marks a function other than a constructor or destructor, a lambda or a class; write \
                   '[[hcpp::follow]] int f();' ahead of the definition, '[] [[hcpp::follow]] () {}' or \
                   'class [[hcpp::follow]] C {}'";
    let marks = attributes.iter().filter(|it| it.meaning == Meaning::Follow);
    problems.extend(
        marks.filter(|it| !model.follow_marks.contains(&it.span.start)).map(|it| Problem::error(it.span, message)),
    );
}
