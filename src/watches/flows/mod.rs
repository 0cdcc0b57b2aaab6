//! Follows addresses through one file, whatever the order of its statements, and states what it finds as rules.
//!
//! A member of a class of the user's is known by its declaration, and an object of such a class by its type. Only
//! the addresses of other storage are followed: through variables, members, parameters and results.
//! Whatever is not understood, such as a template or another library, is one *unknown* that may do anything
//! with what it gets.

mod calls;
mod casts;
mod classes;
mod declarations;
mod expressions;
mod library;
mod spots;
mod statements;
mod types;
mod watched;

use super::key::Kind;
use super::relevance::Uses;
use super::rules::{Fact, Rules};
use crate::mark::Written;
use crate::model::{Class, Model, Node, Symbols, Type, Variable};
use crate::text::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use spots::{Place, Spot};
use std::rc::Rc;

struct Flows<'a> {
    source: &'a Source<'a>,
    symbols: &'a Symbols,
    constructs: &'a [Written],
    followed: &'a [Span],
    rules: Rules,
    uses: Uses,
    /// Where the rules that are now added come from.
    offset: usize,

    shared_facts: FxHashMap<(Kind, Rc<str>), Fact>,
    shared_holders: FxHashMap<Rc<str>, Spot>,
    classes: FxHashMap<*const Class, Spot>,
    variables: FxHashMap<*const Variable, Place>,
    reaches: FxHashMap<*const Type, Rc<types::Reach>>,
    /// The references of `Symbols` that are expressions of the model.
    followed_references: FxHashSet<Span>,
    /// By `Function::identity`.
    noted_callees: FxHashSet<u64>,

    /// What the full expression being read may write. None between full expressions.
    touched: Option<Vec<Fact>>,
    /// In a statement whose directive may write what it only reads.
    is_directed: bool,
    destination: statements::Destination,
    /// The expressions of the constructs being read.
    watched_parts: Vec<*const Node>,
    /// In one of those, or in a followed function: the span of the outermost function or lambda around here, or an
    /// empty one.
    watching: Option<Span>,
}

pub fn read(source: &Source, model: &Model, constructs: &[Written]) -> (Rules, Uses) {
    let mut flows = Flows {
        source,
        symbols: &model.symbols,
        constructs,
        followed: &model.followed,
        rules: Rules::default(),
        uses: Uses::default(),
        offset: 0,
        shared_facts: FxHashMap::default(),
        shared_holders: FxHashMap::default(),
        classes: FxHashMap::default(),
        variables: FxHashMap::default(),
        reaches: FxHashMap::default(),
        followed_references: FxHashSet::default(),
        noted_callees: FxHashSet::default(),
        touched: None,
        is_directed: false,
        destination: statements::Destination::default(),
        watched_parts: Vec::new(),
        watching: None,
    };
    model.bodies.iter().for_each(|body| flows.body(body));
    let mut layouts: Vec<_> = model.symbols.layouts.values().collect();
    layouts.sort_by_key(|it| it.offset);
    layouts.into_iter().for_each(|it| flows.layout(it));
    flows.what_templates_name();
    flows.what_smart_pointers_own();
    (flows.rules, flows.uses)
}
