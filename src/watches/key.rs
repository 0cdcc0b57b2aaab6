//! One line of a watch set.

use serde::{Deserialize, Serialize};
use std::fmt;

/// `docs/watch-set.md` says what each means to a user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// A variable or a member is watched. With `[]` after its name, what it owns or points to is.
    Storage,
    /// This pointer or reference may lead to watched storage.
    Leads,
    /// Foreign code names a watched variable or member, and may pass on its address.
    Taken,
    /// A pointer to this type may lead to an object that is watched whole.
    Some,
    /// A construct reaches this type through a pointer, so any object that a pointer can lead to may be watched.
    Any,
    /// An object of this class may have a part that is watched.
    Holds,
    /// A construct waits for the member functions of this class, though only some of its members are watched.
    Scopes,
    /// A `void*` or a pointer to bytes may lead to watched storage of another type.
    Bytes,
    /// Objects of other types may be made in watched bytes.
    RawBytes,
}

const WORDS: [(Kind, &str); 9] = [
    (Kind::Storage, "storage"),
    (Kind::Leads, "leads"),
    (Kind::Taken, "taken"),
    (Kind::Some, "some"),
    (Kind::Any, "any"),
    (Kind::Holds, "holds"),
    (Kind::Scopes, "scopes"),
    (Kind::Bytes, "bytes"),
    (Kind::RawBytes, "raw-bytes"),
];

/// In place of a type's name: each type that is no class of the user's.
pub const OTHER_TYPES: &str = "(other types)";

/// Scalars are told apart as far as C++ says that they cannot alias.
pub const SCALARS: [&str; 10] =
    ["char", "bool", "short", "int", "long", "float", "double", "(wide number)", "(pointer)", "void"];

impl Kind {
    pub fn from_word(word: &str) -> Option<Self> {
        WORDS.iter().find(|it| it.1 == word).map(|it| it.0)
    }

    pub fn has_name(self) -> bool {
        !matches!(self, Self::Bytes | Self::RawBytes)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    pub kind: Kind,
    /// Qualified.
    pub name: String,
}

impl Key {
    pub fn new(kind: Kind, name: impl Into<String>) -> Self {
        Self { kind, name: name.into() }
    }

    /// That of the variable, member or class, without what may follow it, as in `p.x`, `v[]` or `Box<int>`.
    pub fn declared_name(&self) -> &str {
        self.name.split(['.', '[', '<']).next().unwrap_or_default()
    }

    /// The identifier by which other code would name it.
    pub fn identifier(&self) -> &str {
        self.declared_name().rsplit("::").next().unwrap_or_default()
    }

    /// What a set must also have if foreign code names this.
    pub fn when_taken(&self) -> Option<Self> {
        matches!(self.kind, Kind::Storage | Kind::Leads).then(|| Self::new(Kind::Taken, self.declared_name()))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let word = WORDS.iter().find(|it| it.0 == self.kind).map_or("", |it| it.1);
        if self.kind.has_name() { write!(formatter, "{word} {}", self.name) } else { write!(formatter, "{word}") }
    }
}
