//! Tells the barriers that can meet a construct from those that cannot.
//!
//! The barriers of one full expression work together, so they stay or go together.

use super::rules::Fact;
use crate::barriers::{Barrier, Guard, Route};
use crate::text::Span;
use std::collections::BTreeMap;

/// The facts under which each piece of code needs its barriers. Any one is enough.
#[derive(Default)]
pub struct Uses {
    pub expressions: Vec<(Span, Vec<Fact>)>,
    pub functions: Vec<FunctionUses>,
    /// What the file's smart pointers own is watched, or leads to what is.
    pub owned: Vec<Fact>,
}

pub struct FunctionUses {
    pub span: Span,
    pub scope: Vec<Fact>,
    /// Its object or an argument may lead to watched storage.
    pub interface: Vec<Fact>,
}

#[derive(Clone, Copy)]
struct Function {
    end: usize,
    needs_scope: bool,
    is_handed_watched: bool,
}

pub struct Relevance {
    /// The expressions that need their barriers: in order, and apart.
    expressions: Vec<Span>,
    /// By where they start.
    functions: BTreeMap<usize, Function>,
    owns_watched: bool,
}

impl Uses {
    pub fn relevance(&self, holds: &[bool]) -> Relevance {
        let any = |facts: &[Fact]| facts.iter().any(|&fact| holds[fact as usize]);
        let mut expressions: Vec<Span> = self.expressions.iter().filter(|it| any(&it.1)).map(|it| it.0).collect();
        expressions.sort();
        expressions.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
            overlaps
        });
        let functions = self.functions.iter().map(|it| {
            let function =
                Function { end: it.span.end, needs_scope: any(&it.scope), is_handed_watched: any(&it.interface) };
            (it.span.start, function)
        });
        Relevance { expressions, functions: functions.collect(), owns_watched: any(&self.owned) }
    }
}

impl Relevance {
    /// Whether code in `span`, or an expression around it, may write watched storage.
    pub fn touches(&self, span: Span) -> bool {
        let next = self.expressions.partition_point(|it| it.end <= span.start);
        self.expressions.get(next).is_some_and(|it| it.start < span.end)
    }

    pub fn touches_anything(&self) -> bool {
        !self.expressions.is_empty() || self.functions.values().any(|it| it.needs_scope || it.is_handed_watched)
    }

    pub fn may_release(&self) -> bool {
        self.owns_watched || self.touches_anything()
    }

    fn function_around(&self, span: Span) -> Option<&Function> {
        self.functions.range(..=span.start).rev().map(|(_, it)| it).find(|it| span.end <= it.end)
    }

    /// Whether the function around `span` may be handed watched storage.
    pub fn is_handed_watched(&self, span: Span) -> bool {
        self.function_around(span).is_none_or(|it| it.is_handed_watched)
    }

    pub fn needs(&self, barrier: &Barrier) -> bool {
        use Barrier::*;
        let has_scope = |span: Span| self.function_around(span).is_none_or(|it| it.needs_scope);
        match *barrier {
            Barrier::Guard(self::Guard { span, route: Route::Beside(_), .. }) => {
                self.touches(span) || self.is_handed_watched(span)
            }
            Barrier::Guard(self::Guard { span, .. }) | Store(span) | OpenStore(span) | Pin(span) => self.touches(span),
            PostfixStep { span, .. } | Release { span, .. } | Traversal { span, .. } | Aftermath { span, .. } => {
                self.touches(span)
            }
            TemplateName(span) | Allocation(span) | Free(span) => self.touches(span),
            Scope(scope) => has_scope(scope.brace),
            Reach(span) | ReachBefore(span) | Pause(span, _) | ResumeWith(span) | ResumeAfter(span) => has_scope(span),
            // The functions that a `longjmp` leaves may be anywhere.
            JumpMark(_) | Landing(_) | Disposal { .. } => true,
        }
    }
}
