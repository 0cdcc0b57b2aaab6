//! One line of a watch set.

use serde::{Deserialize, Serialize};
use std::fmt;

/// `docs/watch-set.md` says what each means to a user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// Any storage may be watched.
    Everything,
    /// Any pointer, reference, template or class may lead to watched storage.
    Indirect,
    /// Some watched bytes could be the storage of other objects.
    RawBytes,
    /// A variable or a member is watched.
    Storage,
    /// An object of a class is watched whole.
    Whole,
    /// A pointer, reference or container may lead to watched storage.
    Holder,
    /// Whatever it is made to lead to is watched.
    Source,
    /// A class contains or leads to watched storage, or a function returns a way to it.
    Shows,
    /// A class or a function keeps an address that it is given, and what lies there is watched.
    Takes,
}

const WORDS: [(Kind, &str); 9] = [
    (Kind::Everything, "everything"),
    (Kind::Indirect, "indirect"),
    (Kind::RawBytes, "raw-bytes"),
    (Kind::Storage, "storage"),
    (Kind::Whole, "whole"),
    (Kind::Holder, "holder"),
    (Kind::Source, "source"),
    (Kind::Shows, "shows"),
    (Kind::Takes, "takes"),
];

impl Kind {
    pub fn from_word(word: &str) -> Option<Self> {
        WORDS.iter().find(|it| it.1 == word).map(|it| it.0)
    }

    pub fn has_name(self) -> bool {
        !matches!(self, Self::Everything | Self::Indirect | Self::RawBytes)
    }

    pub fn follows_from_indirect(self) -> bool {
        matches!(self, Self::Holder | Self::Shows)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    pub kind: Kind,
    /// Qualified. A parameter's ends in `#` and its number.
    pub name: String,
}

impl Key {
    pub fn unnamed(kind: Kind) -> Self {
        Self { kind, name: String::new() }
    }

    /// That of the variable, member, class or function.
    pub fn declared_name(&self) -> &str {
        self.name.split('#').next().unwrap_or_default()
    }

    /// The identifier by which other code would name it.
    pub fn identifier(&self) -> &str {
        self.declared_name().rsplit("::").next().unwrap_or_default()
    }

    /// It says only that a function may be handed watched storage.
    pub fn is_plain_parameter(&self) -> bool {
        self.kind == Kind::Holder && self.name.contains('#') && !self.name.ends_with("#result")
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let word = WORDS.iter().find(|it| it.0 == self.kind).map_or("", |it| it.1);
        if self.kind.has_name() { write!(formatter, "{word} {}", self.name) } else { write!(formatter, "{word}") }
    }
}
