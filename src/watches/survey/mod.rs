//! Turns the constructs and the places of one file into rules.
//!
//! A variable or a member is known by its declaration. All other storage, and whatever a pointer of unknown origin
//! leads to, is known by its type alone. So nothing here can spread further than one type at a time.

mod classes;
mod constructs;
mod effects;
mod places;
mod types;

use super::involvement::Involved;
use super::key::{Key, Kind};
use super::rules::{Cause, Fact, Need, Rule, Rules, Subject};
use super::{aliases, foreign_text};
use crate::model::{Class, Field, Model, Symbols, Type, Variable};
use crate::places::Lowered;
use crate::text::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Survey<'a> {
    source: &'a Source<'a>,
    symbols: &'a Symbols,
    pub lowered: &'a Lowered,
    strict_aliasing: bool,
    rules: Rules,
    /// Where the rules that are now added come from.
    offset: usize,
    cause: Cause,
    known_rules: FxHashSet<(Fact, Fact)>,
    facts: FxHashMap<Subject, Fact>,
    variables: FxHashMap<*const Variable, places::Home>,
    fields: FxHashMap<*const Field, places::Home>,
    class_names: FxHashMap<*const Class, Rc<str>>,
    /// The names of the members whose type depends on a template's parameter.
    generic_fields: FxHashSet<Rc<str>>,
    /// See `Symbols::template_arguments`.
    template_arguments: Vec<Rc<Type>>,
    /// What has been done to the members of which types, so that it is done once.
    opened: FxHashSet<Rc<str>>,
}

impl<'a> Survey<'a> {
    /// `is_complete`: libclang has understood all tracked code.
    pub fn of(
        source: &'a Source<'a>,
        model: &'a Model,
        lowered: &'a Lowered,
        involved: &[Involved],
        is_complete: bool,
        strict_aliasing: bool,
    ) -> Self {
        let generic = model.symbols.fields.values().filter(|it| it.declared_type.mentions_dependent());
        let mut survey = Self {
            source,
            symbols: &model.symbols,
            lowered,
            strict_aliasing,
            rules: Rules::default(),
            offset: 0,
            cause: Cause::Construct,
            known_rules: FxHashSet::default(),
            facts: FxHashMap::default(),
            variables: FxHashMap::default(),
            fields: FxHashMap::default(),
            class_names: FxHashMap::default(),
            generic_fields: generic.map(|it| it.name.clone()).collect(),
            template_arguments: model.symbols.template_arguments(),
            opened: FxHashSet::default(),
        };
        involved.iter().for_each(|it| survey.involve(it));
        lowered.effects.iter().for_each(|(offset, effect)| survey.effect(*offset, effect));
        model.symbols.all_classes().into_iter().for_each(|it| survey.layout(it));
        survey.borrow_what_foreign_code_may_name();
        // A statement that libclang has dropped may take the address of anything that it names.
        foreign_text::note_names(source, !is_complete, &mut survey.rules);
        survey.rules.spelled.extend(aliases::find(source));
        survey
    }

    /// The code at `span` needs its barriers if any of the `facts` holds.
    pub fn need(&mut self, span: Span, mut facts: Vec<Fact>) {
        facts.sort_unstable();
        facts.dedup();
        self.rules.needs.push(Need { span, facts });
    }

    pub fn into_rules(self) -> Rules {
        self.rules.located(self.source)
    }

    fn new_fact(&mut self, subject: Subject) -> Fact {
        self.rules.facts.push(subject);
        self.rules.facts.len() as Fact - 1
    }

    /// With whether it is new.
    fn find_fact(&mut self, subject: Subject) -> (Fact, bool) {
        if let Some(&known) = self.facts.get(&subject) {
            return (known, false);
        }
        let fact = self.new_fact(subject.clone());
        self.facts.insert(subject, fact);
        (fact, true)
    }

    fn key(&mut self, kind: Kind, name: impl Into<String>) -> Fact {
        self.find_fact(Subject::Shared(Key::new(kind, name))).0
    }

    /// Each of the `premises` is enough for all the `conclusions`.
    fn imply(&mut self, premises: &[Fact], conclusions: &[Fact]) {
        for &premise in premises {
            for &conclusion in conclusions.iter().filter(|&&it| it != premise) {
                if self.known_rules.insert((premise, conclusion)) {
                    self.rules.rules.push(Rule { premise, conclusion, cause: self.cause, offset: self.offset as u32 });
                }
            }
        }
    }

    /// For a rule that holds wherever its facts do, whatever is being read.
    fn imply_always(&mut self, premises: &[Fact], conclusions: &[Fact], cause: Cause, offset: usize) {
        let outer = (std::mem::replace(&mut self.cause, cause), std::mem::replace(&mut self.offset, offset));
        self.imply(premises, conclusions);
        (self.cause, self.offset) = outer;
    }
}
