//! With a watch set, tells the barriers that can meet a construct from those that cannot.
//!
//! The barriers of one full expression work together, so they stay or go together.

use super::{Barrier, Effect, Guard, Plan, Route};
use crate::model::{Body, Definition, Kind, Model, Node};
use crate::places::{Path, Place, Value, class_type};
use crate::text::{Source, Span};
use crate::watches::{Fact, Kept, Survey};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Stands for the releases in the standard smart pointers, which are in no tracked code.
const SMART_POINTERS: Span = Span { start: 0, end: 0 };

/// The text that stands for a barrier. None for one that always stays.
fn span_of(barrier: &Barrier) -> Option<Span> {
    use Barrier::*;
    match *barrier {
        Barrier::Guard(self::Guard { span, .. }) | Store(span) | OpenStore(span) | Pin(span) => Some(span),
        PostfixStep { span, .. } | Release { span, .. } | Aftermath { span, .. } => Some(span),
        TemplateName(span) | Allocation(span) | Free(span) | Traversal { range: span, .. } => Some(span),
        Scope(scope) => Some(scope.brace),
        Reach(span) | ReachBefore(span) | Pause(span, _) | ResumeWith(span) | ResumeAfter(span) => Some(span),
        // The functions that a `longjmp` leaves may be anywhere.
        JumpMark(_) | Landing(_) | Disposal { .. } => None,
    }
}

fn needs_scope(barrier: &Barrier) -> bool {
    use Barrier::*;
    matches!(barrier, Scope(_) | Reach(_) | ReachBefore(_) | Pause(..) | ResumeWith(_) | ResumeAfter(_))
}

fn add_full_expressions(node: &Node, is_inside: bool, spans: &mut Vec<Span>) {
    spans.extend((!is_inside && !node.is_statement()).then_some(node.span));
    let is_inside = !node.is_statement() && !matches!(node.kind, Kind::Lambda);
    node.children.iter().for_each(|child| add_full_expressions(child, is_inside, spans));
}

/// The pieces of code whose barriers stay or go together.
struct Groups<'a> {
    /// By where each starts, and those around it first.
    expressions: Vec<Span>,
    definitions: Vec<&'a Definition>,
}

impl<'a> Groups<'a> {
    fn of(bodies: &'a [Body]) -> Self {
        let mut expressions = Vec::new();
        bodies.iter().flat_map(|it| &it.code).for_each(|code| add_full_expressions(code, false, &mut expressions));
        expressions.sort_by_key(|it| (it.start, std::cmp::Reverse(it.end)));
        let mut definitions: Vec<_> = bodies.iter().filter_map(|it| it.definition.as_ref()).collect();
        definitions.sort_by_key(|it| it.span.start);
        Self { expressions, definitions }
    }

    fn definition_around(&self, span: Span) -> Option<&'a Definition> {
        let earlier = &self.definitions[..self.definitions.partition_point(|it| it.span.start <= span.start)];
        earlier.iter().rev().find(|it| span.end <= it.span.end).copied()
    }

    /// A function's scope goes by the start of its body, and any other barrier by its full expression.
    fn group_of(&self, barrier: &Barrier) -> Option<Span> {
        let span = span_of(barrier)?;
        if needs_scope(barrier) {
            return self.definition_around(span).map(|it| Span::at(it.body.start));
        }
        if matches!(barrier, Barrier::Aftermath { .. }) {
            return Some(span);
        }
        let earlier = &self.expressions[..self.expressions.partition_point(|it| it.start <= span.start)];
        Some(earlier.iter().rev().find(|it| span.end <= it.end).copied().unwrap_or(span))
    }
}

struct Needs<'s, 'a> {
    survey: &'s mut Survey<'a>,
    facts: Vec<Fact>,
}

impl<'a> Needs<'_, 'a> {
    fn values_at(&mut self, span: Span) -> &'a [Value] {
        let values = self.survey.lowered.values.get(&span).map_or(&[][..], Vec::as_slice);
        if values.is_empty() {
            self.anything_in(span);
        }
        values
    }

    fn anything_in(&mut self, span: Span) {
        self.written(&Place::anywhere(&crate::places::dependent_type()));
        let inside = self.survey.lowered.values.range(Span::at(span.start)..Span::at(span.end));
        inside.flat_map(|it| it.1).filter_map(|it| it.at.as_ref()).for_each(|place| self.written(place));
    }

    fn written(&mut self, place: &std::rc::Rc<Place>) {
        self.facts.extend(self.survey.if_written(place));
    }

    fn itself(&mut self, span: Span) {
        for value in self.values_at(span) {
            value.at.iter().for_each(|place| self.written(place));
            self.facts.extend(self.survey.if_proxy(&value.value_type));
        }
    }

    /// What the pointer, iterator or view at `span` leads to. Unless `is_one_object`, so much may follow it.
    fn targets(&mut self, span: Span, is_one_object: bool) {
        // The conversions that are not written come last, and the guard goes inside them.
        let Some(value) = self.values_at(span).first() else { return };
        if value.value_type.pointee().is_none() && !value.value_type.is_array() {
            return self.facts.extend(self.survey.if_written_through(&value.value_type));
        }
        for target in value.target().choices() {
            self.written(&target);
            let mut part = &target;
            while let Path::Element(array) = &part.path {
                part = array;
            }
            // As in `memset(&first, 0, size)`, which may clear the members that follow.
            if let Path::Member(object, _) = &part.path
                && !is_one_object
            {
                self.written(object);
            }
        }
    }

    fn guard(&mut self, guard: &Guard, groups: &Groups) {
        use Effect::*;
        let span = guard.span;
        match (guard.route, guard.effect) {
            (_, Counted | Hinted) => {}
            (Route::Unknown, _) => self.anything_in(span),
            (Route::Own | Route::This, _) => self.written(&self.survey.lowered.own_object(span.start)),
            (Route::Beside(object), _) if span.contains(object) => self.itself(object),
            (Route::Beside(_), _) => groups.definition_around(span).into_iter().for_each(|it| self.interface(it)),
            (Route::Arrow, _) => {
                self.targets(span, true);
                // An `optional` has its object in itself, and a class of the user's may lead anywhere.
                for value in self.values_at(span).iter().filter(|it| it.value_type.pointee().is_none()) {
                    value.at.iter().for_each(|place| self.written(place));
                    if value.value_type.class().is_some_and(|it| !it.is_standard) {
                        self.facts.extend(self.survey.if_anything());
                    }
                }
            }
            (_, effect @ (Pointed | Addressed | First | Last | Pointee | Found | Led | Passed)) => {
                self.targets(span, effect == Pointee);
                let may_be_exposed = |it: &Value| it.value_type.pointee().is_none() || effect == Passed;
                if self.values_at(span).first().is_some_and(may_be_exposed) {
                    self.itself(span);
                }
            }
            _ => self.itself(span),
        }
    }

    /// Its object or an argument may lead to watched storage.
    fn interface(&mut self, definition: &Definition) {
        let function = &definition.function;
        function.class.iter().for_each(|it| self.written(&Place::anywhere(&class_type(it))));
        for parameter in function.parameters.iter().map(|it| &it.declared_type) {
            self.facts.extend(self.survey.if_written_through(parameter));
            self.facts.extend(self.survey.if_written_through(parameter.referent()));
        }
        if function.is_variadic {
            self.facts.extend(self.survey.if_anything());
        }
    }

    fn barrier(&mut self, barrier: &Barrier, groups: &Groups) {
        match *barrier {
            Barrier::Store(span) | Barrier::OpenStore(span) | Barrier::PostfixStep { operand: span, .. } => {
                self.itself(span)
            }
            Barrier::Traversal { range, .. } => self.itself(range),
            Barrier::Guard(ref guard) => self.guard(guard, groups),
            // A construct also learns of a release by its pointer to the block.
            Barrier::Release { operand: span, .. } | Barrier::Free(span) => {
                self.targets(span, true);
                self.itself(span);
            }
            Barrier::Allocation(span) => self.targets(span, true),
            Barrier::Aftermath { ref variables, .. } => variables.iter().for_each(|&it| self.itself(it)),
            Barrier::Scope(scope) => {
                let owner = groups.definition_around(scope.brace).and_then(|it| it.owner.as_ref());
                self.facts.extend(owner.map_or(Vec::new(), |it| self.survey.if_whole(&class_type(it))));
            }
            // The others only go with one of those.
            _ => {}
        }
    }
}

/// Tells the survey under which facts each group of the plan's barriers is needed.
pub fn note_needs(source: &Source, model: &Model, plan: &Plan, survey: &mut Survey) {
    let groups = Groups::of(&model.bodies);
    let mut all: BTreeMap<Span, Vec<Fact>> = BTreeMap::new();
    let mut needs = Needs { survey, facts: Vec::new() };
    for barrier in &plan.barriers {
        let is_tracked = span_of(barrier).is_some_and(|it| !source.origins.is_foreign(it.start));
        if let Some(group) = groups.group_of(barrier).filter(|_| is_tracked) {
            needs.barrier(barrier, &groups);
            all.entry(group).or_default().append(&mut needs.facts);
        }
    }
    for definition in groups.definitions.iter().filter(|it| plan.tracked_functions.contains(&it.function.identity)) {
        needs.interface(definition);
        all.entry(Span::at(definition.name_span.start)).or_default().append(&mut needs.facts);
    }
    all.insert(SMART_POINTERS, needs.survey.if_anything());
    all.into_iter().for_each(|(span, facts)| survey.need(span, facts));
}

/// Which groups of barriers a watch set keeps.
pub struct Relevance {
    /// Each with `Kept::is_for_classes`.
    kept: FxHashMap<Span, bool>,
    /// The expressions among them: in order, and apart.
    expressions: Vec<Span>,
}

impl Relevance {
    /// `kept` are spans that `note_needs` gave the survey, in order.
    pub fn new(kept: Vec<Kept>) -> Self {
        let mut expressions: Vec<Span> = kept.iter().map(|it| it.span).filter(|it| !it.is_empty()).collect();
        expressions.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
            overlaps
        });
        Self { kept: kept.iter().map(|it| (it.span, it.is_for_classes)).collect(), expressions }
    }

    /// Whether code in `span`, or an expression around it, may write watched storage.
    pub fn touches(&self, span: Span) -> bool {
        let next = self.expressions.partition_point(|it| it.end <= span.start);
        self.expressions.get(next).is_some_and(|it| it.start < span.end)
    }

    pub fn touches_anything(&self) -> bool {
        self.kept.keys().any(|&it| it != SMART_POINTERS)
    }

    pub(super) fn may_release(&self) -> bool {
        self.kept.contains_key(&SMART_POINTERS)
    }

    /// Whether callers in other files may hand the function watched storage.
    pub(super) fn is_handed_watched(&self, definition: &Definition) -> bool {
        self.kept.contains_key(&Span::at(definition.name_span.start))
    }

    pub(super) fn drop_others(&self, model: &Model, barriers: &mut Vec<Barrier>) {
        let groups = Groups::of(&model.bodies);
        barriers.retain_mut(|barrier| {
            let kept = groups.group_of(barrier).map_or(Some(&false), |it| self.kept.get(&it));
            if let (Barrier::Guard(guard), Some(true)) = (barrier, kept) {
                guard.is_for_classes = true;
            }
            kept.is_some()
        });
    }
}
