//! The watch set: what a whole program's constructs can reach, so that all other code needs no barrier.
//!
//! Each file yields [`Rules`], which say how one [`Key`] follows from another. A set is what follows
//! from the rules of all files. A file can check alone that nothing more follows from its own.

mod aliases;
mod closure;
mod explain;
mod foreign_text;
pub(crate) mod involvement;
mod key;
pub mod record;
mod rules;
mod set;
mod survey;
#[cfg(test)]
mod tests;

pub use closure::collect;
pub use explain::{Explanation, Step, explain};
pub use key::Key;
pub use rules::{Fact, Rules};
pub use set::{Damage, WatchSet};
pub(crate) use survey::Survey;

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

/// Some code that keeps its barriers.
#[derive(Serialize)]
pub struct Kept {
    pub span: Span,
    /// It has a dependent type, and needs none where that turns out to be a number.
    pub is_for_classes: bool,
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

impl Rules {
    /// For a file that gets no barriers at all. It may still pass on what it names.
    pub(crate) fn of_untracked(source: &Source) -> Self {
        let mut rules = Self::default();
        foreign_text::note_names(source, true, &mut rules);
        rules.located(source)
    }

    /// The code that needs its barriers, in order. Fails if the set is stale for this file.
    pub(crate) fn check(&self, named: &NamedSet) -> Result<Vec<Kept>, Problem> {
        let holds = match named.set.is_format_1() {
            true => self.named.iter().find(|it| !named.set.has(&it.0)).cloned().map_or(Ok(None), Err),
            false => closure::check(self, &named.set).map(Some),
        };
        let holds = holds.map_err(|(key, offset)| {
            let (path, advice) = (named.path.display(), refresh_advice(&named.path));
            let message = format!("the watch set {path} is stale: this needs '{key}', which it lacks; {advice}");
            Problem::error(Span::at(offset as usize), message)
        })?;
        let kept = |need: &rules::Need| {
            let Some(holds) = &holds else { return Some(Kept { span: need.span, is_for_classes: false }) };
            let mut reasons = need.facts.iter().filter(|&&it| holds[it as usize]).peekable();
            reasons.peek()?;
            Some(Kept {
                span: need.span,
                is_for_classes: reasons.all(|&it| self.facts[it as usize].is_about_classes()),
            })
        };
        Ok(self.needs.iter().filter_map(kept).collect())
    }
}
