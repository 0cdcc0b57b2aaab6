//! Decides where tracked code must tell the runtime of a write.

mod anchors;
mod calls;
mod coroutines;
mod crowds;
mod escape;
mod extents;
mod guards;
mod loops;
mod members;
mod pragmas;
mod relevance;
mod smart_pointers;
mod stores;
#[cfg(test)]
mod tests;
mod walk;

pub use anchors::{Anchor, Anchored, Part, can_be_anchored};
pub use extents::{Extent, Operand, Run};
pub use loops::{AliasClass, Hoist, QuietCall, Shift, Test, Twin};
pub use relevance::{Relevance, note_needs};

use crate::model::{Model, Node};
use crate::text::{Source, Span};
use std::collections::BTreeSet;
use std::num::NonZeroU32;

/// What an expression may do to storage that it is handed. `effects.h` says what each means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    Assigned,
    Changed,
    Resized,
    Examined,
    Shaped,
    Accessed,
    Dispatched,
    Pointed,
    First,
    Last,
    Counted,
    Hinted,
    Addressed,
    Pointee,
    Found,
    Copied,
    Joined,
    AssignedObject,
    UpdatedObject,
    Updated,
    Subscripted,
    IndexedForWrite,
    Moved,
    Led,
    Passed,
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
    /// It is a call that may be on an implicit `this`.
    This,
    /// It is a count or a pointer, taken by value.
    Value,
    /// Likewise, and converted to `size_t`.
    Size,
    /// It may be a temporary or a constant, which must stay as it is. Its `decltype` tells.
    Probed,
    /// Likewise, where `decltype` cannot take it.
    Overloaded,
    /// Its type has a variable size, so a copy of it gives its address.
    Repeated,
    /// A copy of this part of it is the object.
    Beside(Span),
    /// It is an iterator of the user's, which the algorithm at `call` gets in an adaptor. See `iterators.h`.
    Adapted {
        call: Span,
        other_end: Option<Span>,
    },
    /// Nothing can give the address of what it writes.
    Unknown,
}

/// Tells the runtime which arguments belong together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CallId {
    pub number: u32,
    /// The identity of a callee that another file may have compiled with barriers of its own.
    pub unless_tracked: Option<u64>,
    /// In a template: where a local is called that may turn out to be a lambda with barriers of its own.
    pub unless_closure: Option<NonZeroU32>,
    pub extent: Option<Extent>,
    pub run: Option<Run>,
}

/// A barrier that looks at storage when the full expression ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub span: Span,
    pub route: Route,
    pub effect: Effect,
    /// In a template: the effect if the class turns out to be none of the standard library's.
    pub otherwise: Option<Effect>,
    /// The callee takes it by reference, so its type may be incomplete and its elements may be written.
    pub is_argument: bool,
    /// It must leave `noexcept` of the expression as it was.
    pub is_calm: bool,
    /// The expression suspends, so nothing that is known before the end holds then.
    pub is_late: bool,
    /// In a template: by the watch set, it is needed only if the type turns out to be no number.
    pub is_for_classes: bool,
    pub call: CallId,
    pub clue: Option<Clue>,
}

/// What shows the one element that a call adds to the guard's container, or removes from it. See `clues.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Result(Span),
    Argument(Span),
}

/// The barrier at the opening brace of a member function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub brace: Span,
    pub wrapping: u8,
    pub is_derived: bool,
    /// A base may start anywhere in the object.
    pub is_scattered: bool,
    pub role: Role,
    pub is_coroutine: bool,
}

/// See `hcpp_scope_flag`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Writes,
    ReadOnly,
    /// Likewise, and it is const.
    Const,
    Lends,
    Destroys,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The span is the awaiter, which may turn out to be ready.
    IfSuspended,
    /// The span is the operand.
    After,
    /// Likewise, where that may have no address.
    AfterValue,
    /// The span is the whole suspension.
    Before,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Barrier {
    /// An assignment, or a prefix `++` or `--`, of a scalar or a plain object.
    Store(Span),
    /// Likewise in a template, where more of the expression follows.
    OpenStore(Span),
    /// The left side of a store that may overwrite what its own address was computed from.
    Pin(Span),
    PostfixStep {
        span: Span,
        operand: Span,
        increments: bool,
    },
    Guard(Guard),
    /// The name of a member template, which needs the keyword once its object has a guard.
    TemplateName(Span),
    /// A `new` of a class that may be deleted through a base.
    Allocation(Span),
    /// A `delete` expression.
    Release {
        span: Span,
        operand: Span,
        is_array: bool,
    },
    /// The function by which a `shared_ptr` destroys an object in place, and the one that gives its address.
    Disposal {
        brace: Span,
        object: &'static str,
    },
    /// The argument of `free`.
    Free(Span),
    Scope(Scope),
    /// An expression of a member function that writes what its object keeps behind a pointer.
    Reach(Span),
    /// A statement that does, and cannot be edited.
    ReachBefore(Span),
    /// Where a member function that is a coroutine leaves its scope, for a `co_await` or `co_yield`.
    Pause(Span, Pause),
    /// The value of one, with which the scope is entered again.
    ResumeWith(Span),
    /// The last token of a statement, after which it is entered again.
    ResumeAfter(Span),
    /// The opening brace of a function that calls `setjmp`.
    JumpMark(Span),
    /// A call of `setjmp`.
    Landing(Span),
    /// A range-based `for`, whose call of a foreign `begin` is not in the text.
    Traversal {
        span: Span,
        range: Span,
        body: Span,
        writes: bool,
    },
    /// A statement that writes these variables where no barrier can go.
    Aftermath {
        span: Span,
        variables: Vec<Span>,
    },
}

#[derive(Debug, Default)]
pub struct Plan {
    /// Of two on the same text, the outer comes first.
    pub barriers: Vec<Barrier>,
    pub anchors: Vec<Anchor>,
    /// The spans of the barriers that have no inline test.
    pub crowded: BTreeSet<Span>,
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
    /// On private locals, and on a template's calls of names that only tracked functions have.
    pub drops_barriers: bool,
    pub hoists: bool,
    pub strict_aliasing: bool,
    /// The back end crashes on a temporary whose destructor may throw, in an expression that suspends.
    pub suspends_calmly: bool,
}

/// What holds for the whole file.
struct Facts<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    constructs: &'a [crate::mark::Written],
    locals: escape::Locals,
    lenders: members::Lenders,
    drops_barriers: bool,
    optimizes: bool,
    suspends_calmly: bool,
    /// Tracked code makes one, so a template's `*it` may be an r-value.
    has_move_iterators: bool,
    /// A library other than the standard one has a lambda, which a template may be given.
    has_foreign_lambdas: bool,
}

fn makes_move_iterator(node: &Node) -> bool {
    let makers = ["make_move_iterator", "as_rvalue"];
    node.value_type.is_standard(&["move_iterator"])
        || node.call().is_some_and(|call| makers.contains(&&*call.name))
        || node.variable().is_some_and(|it| it.standard_name.as_deref().is_some_and(|name| makers.contains(&name)))
}

/// With a watch set, `relevance` tells where a barrier can meet a construct.
pub fn plan(
    source: &Source,
    model: &Model,
    constructs: &[crate::mark::Written],
    settings: Settings,
    relevance: Option<&Relevance>,
) -> Plan {
    let mut plan = Plan::default();
    let locals = escape::Locals::find(source, model, settings.drops_barriers);
    let lenders = members::Lenders::find(model);
    let has_move_iterators = model.bodies.iter().flat_map(|body| &body.code).any(|code| code.any(&makes_move_iterator));
    let facts = Facts {
        source,
        model,
        constructs,
        locals,
        lenders,
        drops_barriers: settings.drops_barriers,
        optimizes: settings.hoists,
        suspends_calmly: settings.suspends_calmly,
        has_move_iterators,
        has_foreign_lambdas: crate::mark::has_third_party_lambda(source),
    };
    for body in &model.bodies {
        let mut barriers = walk::barriers_of(&facts, body);
        if let Some(definition) = &body.definition {
            plan.barriers.append(&mut members::barriers_of(&facts, definition, body, !barriers.is_empty()));
            plan.barriers.append(&mut members::friends::barriers_of(&facts, definition, body));
            let is_relevant = relevance.is_none_or(|it| it.is_handed_watched(definition));
            if is_relevant && definition.is_exported && calls::is_handed_anything(&definition.function) {
                plan.tracked_functions.insert(definition.function.identity);
            }
        }
        plan.barriers.append(&mut barriers);
    }
    relevance.inspect(|it| it.drop_others(model, &mut plan.barriers));
    if relevance.is_none_or(Relevance::may_release) && smart_pointers::are_used(source, model) {
        plan.barriers.append(&mut smart_pointers::barriers(source));
    }
    if settings.hoists {
        plan.crowded = crowds::find(model, &plan);
        anchors::add(source, model, &facts.locals, &mut plan);
        loops::hoist(source, model, &facts.locals, settings.strict_aliasing, relevance, &mut plan);
    }
    plan
}
