//! A program's constructs and l-values in the user's own words: what `hcpp graph` shows.

mod focus;
mod merge;

pub use focus::{Arrow, Link};
pub use merge::Merger;

use crate::diagnostic::Location;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    /// Each distinct l-value once, after those inside it.
    pub lvalues: Vec<Lvalue>,
    /// In source order.
    pub constructs: Vec<Construct>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Lvalue {
    pub text: String,
    pub type_name: String,
    /// The class or function that the names in `text` belong to; empty at namespace scope.
    pub scope: String,
    /// The l-values that redefine this one directly, as indices into [`Outline::lvalues`].
    pub redefined_by: Vec<usize>,
    /// The l-values that contain it, as `v` does `v.x`.
    pub part_of: Vec<usize>,
    /// For `p.ratio`, the `ratio` that the constructs of its class name.
    pub instance_of: Option<usize>,
    pub identity: Identity,
}

/// What [`Merger`] goes by. Each text is the same in every file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Identity {
    pub key: String,
    /// The keys of the objects around it.
    pub wholes: Vec<String>,
    /// Where its member is declared, if it is written as one.
    pub member: Option<String>,
    /// The bare name of the class that it is taken from.
    pub class: String,
    /// It is that member of `*this`.
    pub is_own_member: bool,
    /// Then what its construct says holds only for objects of `class`, and not of the class that declares it.
    pub is_inherited: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Constraint,
    Monitor,
    Precondition,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Construct {
    pub kind: Kind,
    /// The construct on one line, without the statement of a monitor or precondition.
    pub text: String,
    pub location: Location,
    /// The enclosing class or function; empty at namespace scope.
    pub scope: String,
    /// The l-value that a constraint assigns.
    pub target: Option<usize>,
    /// The l-values whose modification runs the construct.
    pub sources: Vec<usize>,
    /// The l-value to which a link assigns its target.
    pub model: Option<usize>,
    pub owner: Option<String>,
    /// The followed functions that it calls by name.
    pub follows: Vec<String>,
    /// The arguments of `hcpp::changed` and `hcpp::became`.
    pub remembers: Vec<String>,
}
