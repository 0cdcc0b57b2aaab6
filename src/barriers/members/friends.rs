//! A friend writes behind an object's pointers as a member function does, but has no scope to tell.

use super::paths::{Path, Paths};
use crate::barriers::{Barrier, CallId, Effect, Facts, Guard, Route};
use crate::model::{Body, Definition, Kind, Node, Variable};

fn is_indirect_object(parameter: &Variable) -> bool {
    let declared = &parameter.declared_type;
    let class = declared.referent().class().filter(|_| declared.is_mutable_reference());
    // A container's elements are watched themselves, and midway it may be in no state to be walked.
    !parameter.is_pack
        && class.is_some_and(|it| !it.is_foreign && it.is_indirect && !it.is_iterator && !it.shows_elements())
}

/// Each such write modifies the object that was handed over, as it would if the friend were foreign.
pub(in crate::barriers) fn barriers_of(facts: &Facts, definition: &Definition, body: &Body) -> Vec<Barrier> {
    let mut barriers = Vec::new();
    for parameter in definition.parameters.iter().filter(|it| is_indirect_object(it)) {
        let paths = Paths::from_parameter(body, parameter);
        let is_hidden_part = |node: &Node| {
            matches!(&node.kind, Kind::Member { field, .. } if field.is_hidden) && paths.storage(node) == Path::Inside
        };
        if !body.code.iter().any(|code| code.any(&is_hidden_part)) {
            continue;
        }
        let mut reaches = Vec::new();
        body.code.iter().for_each(|code| paths.find_reaches(facts, code, &mut reaches));
        let route = Route::Beside(facts.source.token_span(facts.source.token_from(parameter.offset)));
        for reach in reaches {
            let Barrier::Reach(span) = reach else { continue };
            barriers.push(Barrier::Guard(Guard {
                span,
                route,
                effect: Effect::Changed,
                otherwise: None,
                is_argument: false,
                is_calm: false,
                is_late: definition.is_coroutine,
                is_for_classes: false,
                call: CallId::default(),
                clue: None,
            }));
        }
    }
    barriers
}
