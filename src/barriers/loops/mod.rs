//! Hoists barriers out of loops: `if (tests) the loop as written; else the loop with barriers`.
//!
//! A loop qualifies if it is *closed*: we know every store that it makes, and nothing in it can start
//! a watch. If the tests show that no store reaches watched storage, no reaction runs either, so the
//! answer holds until the loop ends.

mod bounds;
mod closed;
mod functions;
mod reach;
mod twins;

use super::escape::Locals;
use super::{Barrier, Guard, Plan, Relevance, Route, pragmas};
use crate::mark::statement_end;
use crate::model::{Kind, Model, Node};
use crate::text::{Directive, DirectiveKind, Source, Span};
use closed::Survey;
use std::collections::BTreeMap;

/// Stores of different classes cannot reach the same scalar. See `hcpp_alias_class`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasClass {
    Bytes,
    Int16,
    Int32,
    Int64,
    Float32,
    Float64,
    Pointer,
    Other,
}

/// One test of `loops.h`. The spans are expressions that can be evaluated before the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Everywhere(AliasClass),
    Parts(AliasClass),
    Object(Span),
    PartOf(AliasClass, Span),
    Elements(AliasClass, Span),
    Array(AliasClass, Span),
    Stretch {
        class: AliasClass,
        pointer: Span,
        from: Span,
        to: Span,
        shift: Shift,
    },
    /// The elements of a pointer that an index of one byte can name.
    ByByte(AliasClass, Span),
    Between {
        from: Span,
        to: Span,
    },
    Row {
        class: AliasClass,
        table: Span,
        row: Span,
    },
    /// In a template: the elements of whatever this turns out to be.
    Subscripted(Span),
    /// In a template: this variable is a number, or a plain sequence of numbers.
    PlainVariable(Span),
    /// This variable, which the loop assigns, is a number or a pointer, and no reference.
    ScalarVariable(Span),
    NumberType(Span),
    /// Nothing near `*this` is watched.
    ThisUnwatched,
    /// Likewise, for a named object.
    Unwatched(Span),
    /// The member function around the loop holds no watched object.
    NoScope,
}

impl Test {
    /// It fails while anything of its kind is watched, as in most programs.
    fn is_unbounded(self) -> bool {
        matches!(self, Self::Everywhere(_) | Self::Parts(_) | Self::Array(..))
    }
}

/// What is added to a loop's counter, or taken from it, to make an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    None,
    Up(Span),
    Down(Span),
}

#[derive(Debug)]
pub struct Hoist {
    /// The loop, with the pragmas that govern it.
    pub span: Span,
    pub tests: Vec<Test>,
    /// If the copy with barriers can be a function of its own: the parameters that it takes by value.
    pub apart: Option<Vec<Span>>,
}

/// A copy of a small function, without barriers, for the hoisted loops that call it.
#[derive(Debug)]
pub struct Twin {
    pub name: String,
    /// A function outside any class, which must not become a symbol of the program.
    pub needs_static: bool,
    /// The definition and its name, and likewise the declaration of a member defined outside its class.
    pub copies: Vec<(Span, Span)>,
}

/// A call that goes to a twin, where it is copied without barriers.
#[derive(Debug, PartialEq, Eq)]
pub enum QuietCall {
    Renamed { span: Span, name: String },
    Operator { span: Span, object: Span, argument: Span, name: String },
}

/// A longer loop is not worth compiling twice.
const MOST_TOKENS: usize = 1500;

fn hoistable_span(source: &Source, node: &Node) -> Option<Span> {
    let first = source.token_from(node.span.start);
    // A loop with an init-statement starts after that.
    source.is_any(first, &["for", "while", "do"]).then_some(())?;
    let end = statement_end(source, first).filter(|end| end - first <= MOST_TOKENS)?;
    let span = source.span_of(first, end);
    let pragmas = source.pragmas_before(span.start);
    let span = Span::new(pragmas.map_or(span.start, |it| it.start), span.end);
    let is_copyable = |it: &Directive| match it.kind {
        DirectiveKind::Pragma => {
            pragmas::governs_loop(source.text(it.span)) && !pragmas::has_results(source.text(it.span))
        }
        kind => kind == DirectiveKind::Line,
    };
    (source.origins.directives_in(span).iter().all(is_copyable) && !source.has_token(span, &["co_return"]))
        .then_some(span)
}

fn visit<'a>(
    survey: &mut Survey<'a>,
    node: &'a Node,
    reaches: &BTreeMap<usize, Test>,
    relevance: Option<&Relevance>,
    followed: &[Span],
    plan: &mut Plan,
) {
    let source = survey.source;
    // The copy of a loop that has no barriers would have none for reads either.
    if matches!(node.kind, Kind::Lambda) && followed.contains(&node.span) {
        return;
    }
    if node.is_loop() {
        if let Some(span) = hoistable_span(source, node)
            && relevance.is_none_or(|it| it.touches(span))
            && let Some(effects) = survey.effects(node)
            && effects.has_barriers
        {
            let mut tests = bounds::tests(survey, node, &effects);
            tests.extend(reaches.range(span.start..span.end).map(|(_, &test)| test));
            // The loops inside have tests of their own, and a third copy of them would seldom run.
            let is_left_to_inner_loops = tests.iter().any(|it| it.is_unbounded())
                && node.children.iter().any(|it| it.any(&Node::is_loop))
                && source.pragmas_before(node.span.start).is_none();
            if !is_left_to_inner_loops {
                plan.hoists.push(Hoist { span, tests, apart: None });
                twins::request(survey, &effects, plan);
            }
        }
        // OpenMP may need the loops inside to stay loops.
        if source.pragmas_before(node.span.start).is_some_and(|it| source.text(it).starts_with(b"#pragma omp")) {
            return;
        }
    }
    node.children.iter().for_each(|child| visit(survey, child, reaches, relevance, followed, plan));
}

pub fn hoist(
    source: &Source,
    model: &Model,
    locals: &Locals,
    strict_aliasing: bool,
    relevance: Option<&Relevance>,
    plan: &mut Plan,
) {
    let mut survey = Survey::new(source, model, locals, strict_aliasing);
    let reaches = plan.barriers.iter().filter_map(|barrier| match *barrier {
        Barrier::Reach(span) => Some((span.start, Test::NoScope)),
        Barrier::Guard(Guard { span, route: Route::Beside(object), .. }) => Some((span.start, Test::Object(object))),
        _ => None,
    });
    let reaches: BTreeMap<usize, Test> = reaches.collect();
    let scopes = plan
        .barriers
        .iter()
        .filter_map(|it| if let Barrier::Scope(scope) = it { Some(scope.brace.start) } else { None });
    let scopes = scopes.collect();
    // A test would keep g++ 12 from running such a constructor at compile time.
    let bodies = model.bodies.iter().filter(|body| !super::walk::is_constexpr_constructor(source, body));
    let bodies = bodies.filter(|body| !body.definition.as_ref().is_some_and(|it| it.function.is_followed));
    for body in bodies.filter(|body| relevance.is_none_or(|it| body.code.iter().any(|code| it.touches(code.span)))) {
        functions::hoist(&mut survey, body, &reaches, &scopes, plan);
        body.code.iter().for_each(|code| visit(&mut survey, code, &reaches, relevance, &model.followed, plan));
    }
}
