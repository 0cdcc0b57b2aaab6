//! The pieces of storage that the rules tell apart, and the flow of addresses between them.

use super::Flows;
use crate::watches::key::{Key, Kind};
use crate::watches::rules::{EVERYTHING, Fact, INDIRECT, Subject};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The bytes of a variable or a member.
    Storage,
    /// All that a pointer, a reference or a container leads to, at any depth.
    Holder,
    /// All objects of a class.
    Class { takes: Fact },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spot {
    /// Some of it may be watched. This goes where its address goes.
    pub watched: Fact,
    /// All of it is. This goes back to where its address came from.
    pub source: Fact,
    pub role: Role,
}

pub const UNKNOWN: Spot = Spot { watched: INDIRECT, source: EVERYTHING, role: Role::Holder };

/// What an expression stands for.
#[derive(Clone, Default)]
pub struct Place {
    /// Where it lies, if it is an l-value.
    pub at: Vec<Spot>,
    /// Where its value leads.
    pub to: Vec<Spot>,
}

impl Place {
    pub fn unknown() -> Self {
        Self::behind(vec![UNKNOWN])
    }

    /// What a pointer to `spots` points to.
    pub fn behind(spots: Vec<Spot>) -> Self {
        Self { at: spots.clone(), to: spots }
    }

    pub fn value(to: Vec<Spot>) -> Self {
        Self { at: Vec::new(), to }
    }

    /// Where a reference to it leads.
    pub fn all(&self) -> Vec<Spot> {
        union(&self.at, &self.to)
    }

    pub fn or(&self, other: &Self) -> Self {
        Self { at: union(&self.at, &other.at), to: union(&self.to, &other.to) }
    }
}

pub fn union(one: &[Spot], other: &[Spot]) -> Vec<Spot> {
    one.iter().chain(other.iter().filter(|it| !one.contains(it))).copied().collect()
}

impl Spot {
    pub fn is_class(&self) -> bool {
        matches!(self.role, Role::Class { .. })
    }

    /// Whatever it is given ends up watched.
    pub fn takes(&self) -> Fact {
        if let Role::Class { takes } = self.role { takes } else { self.source }
    }
}

impl Flows<'_> {
    pub fn imply(&mut self, premise: Fact, conclusion: Fact) {
        self.rules.add(premise, conclusion, self.offset);
    }

    pub fn shared_fact(&mut self, kind: Kind, name: &Rc<str>) -> Fact {
        let new = || self.rules.new_fact(Subject::Shared(Key { kind, name: name.to_string() }));
        *self.shared_facts.entry((kind, name.clone())).or_insert_with(new)
    }

    /// Without a name, it is one that no other file can know.
    pub fn storage(&mut self, name: Option<&Rc<str>>) -> Spot {
        let fact = match name {
            Some(name) => self.shared_fact(Kind::Storage, name),
            None => self.rules.new_fact(Subject::Local(Kind::Storage)),
        };
        Spot { watched: fact, source: fact, role: Role::Storage }
    }

    pub fn local_holder(&mut self) -> Spot {
        let [watched, source] = [Kind::Holder, Kind::Source].map(|kind| self.rules.new_fact(Subject::Local(kind)));
        self.imply(source, watched);
        Spot { watched, source, role: Role::Holder }
    }

    pub fn shared_holder(&mut self, name: &Rc<str>) -> Spot {
        if let Some(&known) = self.shared_holders.get(name) {
            return known;
        }
        let [watched, source] = [Kind::Holder, Kind::Source].map(|kind| self.shared_fact(kind, name));
        self.imply(source, watched);
        *self.shared_holders.entry(name.clone()).or_insert(Spot { watched, source, role: Role::Holder })
    }

    /// `holder` may lead to `spot`.
    pub fn connect(&mut self, spot: Spot, holder: Spot) {
        self.imply(spot.watched, holder.watched);
        self.imply(holder.source, spot.source);
    }

    pub fn merge(&mut self, one: Spot, other: Spot) {
        self.connect(one, other);
        self.connect(other, one);
    }

    /// A value that leads to `spots` is stored in `holders`. With `is_deep`, addresses can be stored through it.
    pub fn flow(&mut self, spots: &[Spot], holders: &[Spot], is_deep: bool) {
        for &holder in holders.iter().filter(|it| it.role == Role::Holder) {
            for &spot in spots {
                match spot.role {
                    Role::Class { .. } if holder == UNKNOWN => self.open(spot),
                    // The holder's type names the class.
                    Role::Class { .. } => {}
                    Role::Holder if is_deep => self.merge(spot, holder),
                    Role::Holder | Role::Storage => self.connect(spot, holder),
                }
            }
        }
    }

    /// `holder` leads to the classes among `spots`, though its type does not name them.
    pub fn hide_classes(&mut self, spots: &[Spot], holder: Spot) {
        for &class in spots.iter().filter(|it| it.is_class()) {
            self.connect(class, holder);
            self.imply(class.takes(), holder.source);
        }
    }

    /// Unknown code can use all members of this class, and make objects of it.
    pub fn open(&mut self, class: Spot) {
        self.imply(class.watched, INDIRECT);
        self.imply(class.takes(), EVERYTHING);
    }

    pub fn let_out(&mut self, spots: &[Spot], is_deep: bool) {
        self.flow(spots, &[UNKNOWN], is_deep);
    }

    pub fn touch(&mut self, spots: &[Spot]) {
        if let Some(touched) = &mut self.touched {
            for spot in spots {
                if touched.last() != Some(&spot.watched) {
                    touched.push(spot.watched);
                }
            }
        }
    }
}
