//! What one file says about the watch set: "if this fact holds, so does that one".

use super::key::{Key, Kind};
use crate::text::Source;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// An index into [`Rules::facts`].
pub type Fact = u32;

pub const ALWAYS: Fact = 0;
pub const EVERYTHING: Fact = 1;
pub const INDIRECT: Fact = 2;
pub const RAW_BYTES: Fact = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Subject {
    /// All files share it, so the set lists it.
    Shared(Key),
    /// It concerns one function, and follows from the set wherever that is compiled.
    Local(Kind),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub premise: Fact,
    pub conclusion: Fact,
    /// In the preprocessed text.
    pub offset: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rules {
    pub(super) facts: Vec<Subject>,
    pub(super) rules: Vec<Rule>,
    /// The identifiers that templates or foreign code call or construct, each with an offset.
    pub(super) called: BTreeMap<String, u32>,
    /// Those that foreign code may use in any way.
    pub(super) spelled: BTreeMap<String, u32>,
    /// By `Function::identity`: further rules, which hold if no tracked file defines the function.
    pub(super) if_undefined: BTreeMap<u64, Vec<Rule>>,
    pub(super) defined: BTreeSet<u64>,
    /// The file and line of each offset that may have to be explained.
    pub(super) places: BTreeMap<u32, (String, u32)>,
}

impl Default for Rules {
    fn default() -> Self {
        let shared = [Kind::Everything, Kind::Indirect, Kind::RawBytes].map(|it| Subject::Shared(Key::unnamed(it)));
        Self {
            facts: [Subject::Local(Kind::Storage)].into_iter().chain(shared).collect(),
            rules: Vec::new(),
            called: BTreeMap::new(),
            spelled: BTreeMap::new(),
            if_undefined: BTreeMap::new(),
            defined: BTreeSet::new(),
            places: BTreeMap::new(),
        }
    }
}

impl Subject {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Shared(key) => key.kind,
            Self::Local(kind) => *kind,
        }
    }
}

impl Rules {
    pub(super) fn new_fact(&mut self, subject: Subject) -> Fact {
        self.facts.push(subject);
        self.facts.len() as Fact - 1
    }

    pub(super) fn add(&mut self, premise: Fact, conclusion: Fact, offset: usize) {
        let is_implied = premise == INDIRECT && self.facts[conclusion as usize].kind().follows_from_indirect();
        if premise != conclusion && premise != EVERYTHING && !is_implied {
            self.rules.push(Rule { premise, conclusion, offset: offset as u32 });
        }
    }

    /// Makes the rules independent of the text.
    pub(super) fn located(mut self, source: &Source) -> Self {
        let all = self.rules.iter().chain(self.if_undefined.values().flatten());
        let widening = all.filter(|rule| matches!(rule.conclusion, INDIRECT | EVERYTHING)).map(|rule| &rule.offset);
        for &offset in widening.chain(self.called.values()).chain(self.spelled.values()) {
            self.places.entry(offset).or_insert_with(|| {
                let file = source.origins.file_at(source.bytes, offset as usize);
                (file.to_string_lossy().into_owned(), source.origins.line_at(offset as usize) as u32)
            });
        }
        self
    }
}
