//! Decides where tracked code must tell the runtime of a write.

mod calls;
mod escape;
mod library;
mod loops;
mod members;
mod positions;
mod stores;
mod unbindable;
mod unresolved;
mod walk;

pub use loops::{AliasClass, Hoist, QuietCall, Test, Twin};

use crate::model::Model;
use crate::text::{Source, Span};
use std::collections::BTreeSet;

/// What an expression may do to storage that it is handed. `handed.h` says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Assigned,
    Changed,
    Resized,
    Examined,
    Shaped,
    Pointed,
    Addressed,
    First,
    Last,
    Counted,
    Hinted,
    Updated,
    Subscripted,
    Stored,
    Moved,
    Passed,
    Pointee,
    Viewed,
    Mutated,
    Grown,
    Found,
}

/// How an expression leads to the object that is handed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Itself,
    /// A local that does not escape, unless its type turns out to be a reference.
    Local,
    /// It is the left side of `->`.
    Arrow,
    /// It starts with a member of an implicit `this`.
    Own,
    /// It is a count or an iterator, taken by value.
    Value,
    /// Likewise, and converted to `size_t`.
    Size,
}

/// Tells the runtime which arguments belong together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CallId {
    pub number: u32,
    /// The identity of a callee that another file may have compiled with barriers of its own.
    pub unless_tracked: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Barrier {
    /// An assignment, or a prefix `++` or `--`, of a scalar.
    Store(Span),
    /// The left side of a store that may overwrite what its own address was computed from.
    Pin(Span),
    PostfixStep {
        span: Span,
        operand: Span,
        increments: bool,
    },
    Hand {
        span: Span,
        route: Route,
        effect: Effect,
        call: CallId,
    },
    /// A `delete` expression.
    Release {
        span: Span,
        operand: Span,
        is_array: bool,
    },
    /// The argument of `free`.
    Free(Span),
    /// The opening brace of a member function.
    Scope {
        brace: Span,
        wrapping: u8,
        is_derived: bool,
        is_read_only: bool,
    },
}

#[derive(Debug, Default)]
pub struct Plan {
    /// Of two on the same text, the outer comes first.
    pub barriers: Vec<Barrier>,
    pub hoists: Vec<Hoist>,
    pub twins: Vec<Twin>,
    pub quiet_calls: Vec<QuietCall>,
    /// The identities of this file's functions that callers elsewhere need not examine.
    pub tracked_functions: BTreeSet<u64>,
}

impl Plan {
    pub fn is_empty(&self) -> bool {
        self.barriers.is_empty() && self.tracked_functions.is_empty()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub skips_private_locals: bool,
    pub hoists: bool,
    pub strict_aliasing: bool,
}

pub fn plan(source: &Source, model: &Model, constructs: &[crate::mark::Written], settings: Settings) -> Plan {
    let mut plan = Plan::default();
    let locals = escape::Locals::find(source, model, settings.skips_private_locals);
    let unbindable = unbindable::Names::new(source);
    for body in &model.bodies {
        let mut walker = walk::Walker::new(source, constructs, &model.tracked_names, &locals, &unbindable);
        body.code.iter().for_each(|code| walker.statement(code));
        if let Some(definition) = &body.definition {
            plan.barriers.extend(members::scope(source, definition, body, !walker.barriers.is_empty()));
            if definition.is_exported && calls::is_handed_anything(&definition.function) {
                plan.tracked_functions.insert(definition.function.identity);
            }
        }
        plan.barriers.append(&mut walker.barriers);
    }
    if settings.hoists {
        loops::hoist(source, model, &locals, settings.strict_aliasing, &mut plan);
    }
    plan
}
