//! Hoists the barriers out of a short function that will not be inlined, as out of a loop.
//!
//! Its usual path then has one test, and needs no stack frame for the calls that the barriers may make.

use super::closed::Survey;
use super::reach::{self, Reach};
use super::{Hoist, Test, twins};
use crate::barriers::Plan;
use crate::model::{Body, Definition, Node, Shape};
use crate::text::Span;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

const MOST_TOKENS: usize = 200;
const MOST_TESTS: usize = 3;

pub fn hoist<'a>(
    survey: &mut Survey<'a>,
    body: &'a Body,
    reaches: &BTreeMap<usize, Test>,
    scopes: &FxHashSet<usize>,
    plan: &mut Plan,
) -> Option<()> {
    let (source, definition, block) = (survey.source, body.definition.as_ref()?, body.code.last()?);
    let is_suitable = (definition.is_exported || definition.function.is_virtual)
        && !definition.is_templated
        && !definition.is_coroutine
        && definition.owner.as_ref().is_some_and(|it| !it.may_have_virtual_base)
        && source.tokens_in(block.span).len() <= MOST_TOKENS
        && source.origins.is_movable(block.span)
        && reaches.range(block.span.start..block.span.end).next().is_none()
        && scopes.contains(&block.span.start)
        && !block.any(&Node::is_loop);
    let effects = is_suitable.then(|| survey.effects(block))?.filter(|it| it.has_barriers)?;
    // This one also stands for the function's scope.
    let mut tests = vec![Test::ThisUnwatched];
    for reach in effects.stores.iter().filter_map(|store| reach::resolve(survey, &effects, store.reach)) {
        let test = match reach {
            Reach::OwnPart => Test::ThisUnwatched,
            Reach::Part(node) if reach::is_own_member(node) && !node.value_type.is_array() => Test::ThisUnwatched,
            Reach::Part(node) | Reach::Whole(node) if is_parameter(definition, node) => Test::Unwatched(node.span),
            _ => return None,
        };
        let text = |it: &Test| if let Test::Unwatched(name) = it { source.text(*name) } else { b"" };
        tests.extend((!tests.iter().any(|it| text(it) == text(&test))).then_some(test));
    }
    (tests.len() <= MOST_TESTS && effects.requirements.is_empty()).then_some(())?;
    let is_named = |name: &Span| block.any(&|it| it.variable().is_some_and(|it| it.offset == name.start));
    let copied =
        definition.parameters.iter().filter(|it| it.declared_type.is_scalar() && survey.locals.is_unexposed(it));
    let copied = copied.map(|it| source.token_span(source.token_from(it.offset))).filter(is_named).collect();
    let can_be_apart = matches!(definition.function.result.shape, Shape::Void)
        && definition.function.name != "~"
        && !source.has_token(block.span, &["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__", "decltype"]);
    plan.hoists.push(Hoist { span: block.span, tests, apart: can_be_apart.then_some(copied) });
    twins::request(survey, &effects, plan);
    Some(())
}

/// One that has all its parts within its size.
fn is_parameter(definition: &Definition, node: &Node) -> bool {
    let is_compact =
        node.value_type.class().map_or(node.value_type.is_scalar(), |it| !it.is_standard && !it.may_have_virtual_base);
    is_compact && node.variable().is_some_and(|it| definition.parameters.iter().any(|own| own.offset == it.offset))
}
