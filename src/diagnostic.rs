//! Errors and warnings, located in the user's own files.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// What `-Wno-hcpp-NAME` and `[[hcpp::allow(NAME)]]` turn off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Warning {
    Hidden,
    HidesMonitor,
    NoVariable,
    RawBytes,
    ShortLived,
    StaleRead,
    ThreadLocal,
    UnfollowedCall,
    UnfollowedType,
    Untracked,
}

const WARNINGS: [(Warning, &str); 10] = [
    (Warning::Hidden, "hidden"),
    (Warning::HidesMonitor, "hides-monitor"),
    (Warning::NoVariable, "no-variable"),
    (Warning::RawBytes, "raw-bytes"),
    (Warning::ShortLived, "short-lived"),
    (Warning::StaleRead, "stale-read"),
    (Warning::ThreadLocal, "thread-local"),
    (Warning::UnfollowedCall, "unfollowed-call"),
    (Warning::UnfollowedType, "unfollowed-type"),
    (Warning::Untracked, "untracked"),
];

impl Warning {
    /// The error lists the names that there are.
    pub fn named(name: &str) -> Result<Self, String> {
        let found = WARNINGS.iter().find(|it| it.1 == name.replace('_', "-"));
        let names = || WARNINGS.map(|it| it.1).join(", ");
        found.map(|it| it.0).ok_or_else(|| format!("hcpp has no warning '{name}'; write one of {}", names()))
    }

    /// `message`, with the flag that controls it.
    pub fn tagged(self, message: &str) -> String {
        let name = WARNINGS.iter().find(|it| it.0 == self).map_or("", |it| it.1);
        format!("{message} [-Whcpp-{name}]")
    }
}

/// A place in a source file. Lines and columns start at 1; columns count bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Location {
    /// As the preprocessor spelled it, so possibly relative to the compiler's working directory.
    #[serde(with = "crate::path_bytes")]
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
    /// How many bytes the caret covers.
    pub width: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub location: Location,
    pub message: String,
    pub notes: Vec<Diagnostic>,
}
