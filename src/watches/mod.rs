//! The watch set: what a whole program's constructs can reach, so that all other code needs no barrier.
//!
//! Each file yields [`Rules`], which say how one [`Key`] follows from another. A set is what follows
//! from the rules of all files. A file can check alone that nothing more follows from its own.

mod aliases;
mod closure;
mod flows;
mod foreign_text;
mod key;
pub mod record;
mod relevance;
mod rules;
mod set;
#[cfg(test)]
mod tests;

pub use closure::{Widening, collect};
pub use key::Key;
pub use relevance::Relevance;
pub use rules::Rules;
pub use set::{Damage, WatchSet};

use crate::mark::Written;
use crate::model::Model;
use crate::text::{Problem, Source, Span};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A watch set, and the file that it was read from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NamedSet {
    #[serde(with = "crate::path_bytes")]
    pub path: PathBuf,
    pub set: WatchSet,
}

/// What a translation has to do with a watch set.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Mode {
    #[default]
    Without,
    /// Finds the file's rules, and emits nothing.
    Collects,
    Against(NamedSet),
}

/// How to make the set at `path` again.
pub fn refresh_advice(path: &std::path::Path) -> String {
    let path = path.to_string_lossy();
    let path = shlex::try_quote(&path).unwrap_or(path.clone());
    format!(
        "run 'hcpp watches FILE... -o {path}' on all the program's files, or 'hcpp watches -p DATABASE -o {path}', \
         or build CMake's target hcpp_watches"
    )
}

/// One file, as far as a watch set is concerned.
pub struct Survey {
    rules: Rules,
    uses: relevance::Uses,
}

impl Survey {
    /// `is_complete`: libclang has understood all tracked code.
    pub fn of(
        source: &Source,
        model: &Model,
        constructs: &[Written],
        is_complete: bool,
        strict_aliasing: bool,
    ) -> Self {
        let (mut rules, uses) = flows::read(source, model, constructs);
        if !is_complete {
            rules.add(rules::ALWAYS, rules::EVERYTHING, 0);
        }
        if let Some(offset) = aliases::find(source) {
            rules.add(rules::ALWAYS, rules::EVERYTHING, offset);
        }
        if !strict_aliasing {
            rules.add(rules::INDIRECT, rules::EVERYTHING, 0);
        }
        foreign_text::note_names(source, false, &mut rules);
        Self { rules, uses }
    }

    /// For a file that gets no barriers at all. It may still pass on what it names.
    pub fn of_untracked(source: &Source) -> Self {
        let mut rules = Rules::default();
        foreign_text::note_names(source, true, &mut rules);
        Self { rules, uses: relevance::Uses::default() }
    }

    pub fn into_rules(self, source: &Source) -> Rules {
        self.rules.located(source)
    }

    /// Fails if the set is stale for this file.
    pub fn check(&self, named: &NamedSet) -> Result<Relevance, Problem> {
        match closure::check(&self.rules, &named.set) {
            Ok(holds) => Ok(self.uses.relevance(&holds)),
            Err((key, offset)) => {
                let (path, advice) = (named.path.display(), refresh_advice(&named.path));
                let message = format!("the watch set {path} is stale: this needs '{key}', which it lacks; {advice}");
                Err(Problem::error(Span::at(offset), message))
            }
        }
    }
}
