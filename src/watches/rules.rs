//! What one file says about the watch set: "if this fact holds, so does that one".

use super::key::{Key, Kind, OTHER_TYPES, SCALARS};
use crate::text::{Source, Span};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// An index into [`Rules::facts`].
pub type Fact = u32;

pub const ALWAYS: Fact = 0;

/// Which types a template's parameter may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Among {
    AllTypes,
    /// The classes outside the standard library.
    UserClasses,
    StandardClasses,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Subject {
    Always,
    /// All files share it, so the set lists it.
    Shared(Key),
    /// It concerns what no other file can name, and follows from the set wherever that code is compiled.
    Local(Key),
    /// The set has a key of this kind, for a type that this file declares.
    Declared(Kind, Among),
}

impl Subject {
    /// It stands for a dependent type being a class that has a watched part, or a proxy for a watched container.
    pub(super) fn is_about_classes(&self) -> bool {
        matches!(self, Self::Declared(Kind::Holds, _) | Self::Declared(Kind::Some, Among::StandardClasses))
    }
}

/// Why one fact follows from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    Construct,
    Borrow,
    Aim,
    Conversion,
    Initialization,
    Library,
    Layout,
    ForeignName,
    Template,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub premise: Fact,
    pub conclusion: Fact,
    pub cause: Cause,
    /// In the preprocessed text.
    pub offset: u32,
}

/// Some code needs its barriers if any one of these facts holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Need {
    pub span: Span,
    pub facts: Vec<Fact>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rules {
    pub(super) facts: Vec<Subject>,
    pub(super) rules: Vec<Rule>,
    pub(super) needs: Vec<Need>,
    /// By an identifier: further rules, which hold if foreign code in any file spells it.
    pub(super) if_spelled: BTreeMap<String, Vec<Rule>>,
    /// The identifiers that this file's foreign code may use in any way, each with an offset.
    pub(super) spelled: BTreeMap<String, u32>,
    /// The qualified names of the user's classes, and the identifiers of foreign ones.
    pub(super) classes: BTreeSet<String>,
    pub(super) foreign_classes: BTreeSet<String>,
    /// The variables and members that constructs name and that format 1 lists under the same name.
    pub(super) named: Vec<(Key, u32)>,
    /// For each offset above, a line and an index into `files`.
    lines: BTreeMap<u32, (u32, u32)>,
    files: Vec<String>,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            facts: vec![Subject::Always],
            rules: Vec::new(),
            needs: Vec::new(),
            if_spelled: BTreeMap::new(),
            spelled: BTreeMap::new(),
            classes: BTreeSet::new(),
            foreign_classes: BTreeSet::new(),
            named: Vec::new(),
            lines: BTreeMap::new(),
            files: Vec::new(),
        }
    }
}

impl Rules {
    /// Whether a template of this file may be instantiated for the type that `key` names.
    pub(super) fn declares(&self, key: &Key, among: Among) -> bool {
        let name = key.declared_name();
        let is_standard = name.starts_with("std::") || name.starts_with("__gnu_");
        match among {
            _ if name == OTHER_TYPES => among == Among::AllTypes || !self.foreign_classes.is_empty(),
            _ if SCALARS.contains(&name) => among == Among::AllTypes && name != "void",
            Among::UserClasses if is_standard => false,
            Among::StandardClasses if !is_standard => false,
            _ => self.classes.contains(name) || self.foreign_classes.contains(key.identifier()),
        }
    }

    /// Makes the rules independent of the text.
    pub(super) fn located(mut self, source: &Source) -> Self {
        let rules = self.rules.iter().chain(self.if_spelled.values().flatten()).map(|rule| rule.offset);
        let needs = self.needs.iter().flat_map(|it| [it.span.start as u32, it.span.end as u32]);
        let mut numbers = FxHashMap::default();
        for offset in rules.chain(needs).chain(self.spelled.values().copied()) {
            let name = source.text(source.origins.stretch_at(offset as usize).quoted_name);
            let file = *numbers.entry(name).or_insert_with(|| {
                self.files.push(source.origins.file_at(source.bytes, offset as usize).to_string_lossy().into_owned());
                self.files.len() as u32 - 1
            });
            self.lines.insert(offset, (source.origins.line_at(offset as usize) as u32, file));
        }
        self
    }

    /// A file's name as the preprocessor spelled it, and a line.
    pub(super) fn line_at(&self, offset: u32) -> Option<(&str, u32)> {
        self.lines.get(&offset).map(|&(line, file)| (&*self.files[file as usize], line))
    }
}
