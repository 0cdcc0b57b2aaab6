//! Applies the same random operations to the real runtime and to a naive model, and compares the
//! values and the reactions after each.

#![cfg(test)]

mod naive;
mod operations;
mod real;

use operations::{Event, Operation, POINTERS, VARIABLES};

#[allow(clippy::all, non_camel_case_types, non_upper_case_globals, dead_code)]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

/// The contract leaves the order of independent constraints open, and ties that of the monitors to it.
fn in_order_of(expected: &[Event], actual: &[Event]) -> Vec<Event> {
    let position = |variable: usize| {
        actual.iter().position(|it| matches!(it, Event::Applied { target, .. } if *target == variable))
    };
    let mut events = expected.to_vec();
    for step in events.chunk_by_mut(|a, b| a.step() == b.step()) {
        step.sort_by_key(|event| match *event {
            Event::Applied { target, .. } | Event::Changed { target, .. } => position(target),
            _ => None,
        });
    }
    events
}

#[test]
fn the_runtime_agrees_with_the_model() {
    let (mut reactions, mut throws) = (0, 0);
    for seed in 0..6000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut model, mut runtime) = (naive::Model::default(), real::Runtime::default());
        let mut history = Vec::new();
        // Every third program mostly repeats one kind of write.
        let (favourite, count) = (random.usize(..VARIABLES + POINTERS), if seed % 3 == 0 { 900 } else { 120 });
        for id in 0..count {
            let operation = match seed % 3 == 0 && id > 30 && random.u32(..15) > 0 {
                true => Operation::random_write(&mut random, favourite),
                false => Operation::random(&mut random, id, &model.live()),
            };
            history.push(operation);
            let (expected, actual) = (model.apply(operation), runtime.apply(operation));
            let (first, second) = expected.events.split_at(expected.events.len() - expected.undoing);
            let (actual_first, actual_second) = actual.events.split_at(first.len().min(actual.events.len()));
            let events = [in_order_of(first, actual_first), in_order_of(second, actual_second)].concat();
            assert_eq!(actual.events, events, "seed {seed}: {history:?}");
            assert_eq!((actual.values, actual.threw), (expected.values, expected.threw), "seed {seed}: {history:?}");
            reactions += actual.events.len();
            throws += usize::from(actual.threw);
        }
    }
    assert!(reactions > 100_000 && throws > 1000, "only {reactions} reactions and {throws} exceptions");
}

/// The way back and the end of an owner are several propagations, so only the values are compared.
#[test]
fn links_and_owners_agree_with_the_model() {
    let (mut edits_of_views, mut clearings) = (0, 0);
    for seed in 0..2000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut model, mut runtime) = (naive::Model::default(), real::Runtime::default());
        let mut history = Vec::new();
        for id in 0..120 {
            let linked = model.linked();
            let operation = Operation::random_with_links(&mut random, id, &model.live(), &linked);
            history.push(operation);
            assert_eq!(runtime.apply(operation).values, model.apply(operation).values, "seed {seed}: {history:?}");
            edits_of_views += usize::from(matches!(operation, Operation::Write(view, _) if linked.contains(&view)));
            clearings += usize::from(matches!(operation, Operation::ClearOwner));
        }
    }
    assert!(edits_of_views > 10_000 && clearings > 1000, "only {edits_of_views} edits and {clearings} clearings");
}
