//! Brings an object up to date with a new watch set without the back end, if the set leaves its barriers as they were.
//!
//! All else that an object has of its set is the digest, which is text. So it is compiled with a placeholder, and the
//! digest is written over that, or over an earlier one.

use super::command_line::{CommandLine, Kind, Stage, Watches};
use super::compile::Goal;
use super::reading::Reading;
use super::stamp::Stamp;
use super::unit::Unit;
use super::{cache, watch_set};
use crate::watches::{Mode, record};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// An object that can be renewed.
pub struct Renewal {
    object: PathBuf,
    digest: u64,
    stamp: Stamp,
}

/// Whether the command makes plain objects. Code for link-time optimization is compressed.
pub fn defers_digest(line: &CommandLine) -> bool {
    let is_file = |path: &PathBuf| {
        path != Path::new("-") && fs::metadata(line.directory.join(path)).ok().is_none_or(|it| it.is_file())
    };
    matches!(line.watches, Watches::Against(_))
        && (line.stage == Stage::Link || (line.stage == Stage::Object && line.output.iter().all(is_file)))
        && !line
            .flags()
            .any(|it| ["-flto", "-emit-llvm", "-fembed-bitcode"].iter().any(|name| it.name().starts_with(name)))
}

/// Writes the object anew, unless it has the digest already. One of untracked code has none.
pub fn write_digest(object: &Path, digest: u64) -> Result<bool> {
    let mut bytes = fs::read(object).with_context(|| format!("cannot read {}", object.display()))?;
    let lacks_it = record::find_all(&bytes).iter().all(|it| it.digest != digest);
    if lacks_it {
        record::replace_digest(&mut bytes, digest);
        cache::rewrite(object, &bytes)?;
    }
    Ok(lacks_it)
}

impl Renewal {
    /// None for any other goal, and if the set is stale.
    pub fn of(unit: &Unit, reading: &Reading, goal: &Goal) -> Result<Option<Self>> {
        let line = unit.line;
        let is_object = defers_digest(line) && line.stage == Stage::Object && unit.input.kind() == Kind::Source;
        let (Some(output), Ok(Mode::Against(named))) =
            (goal.output.as_ref().filter(|_| is_object), watch_set::mode(line)?)
        else {
            return Ok(None);
        };
        let Ok(kept) = reading.rules.check(&named) else { return Ok(None) };
        watch_set::remember(&unit.back_end.cache, &named.set)?;
        let origin = postcard::to_stdvec(&(&reading.sources, &reading.text_digest, kept, named.set.is_format_1()))?;
        let stamp = Stamp::new(unit.back_end, line, output, &[&origin])?;
        Ok(Some(Self { object: line.directory.join(output), digest: named.set.digest(), stamp }))
    }

    /// False if the object must be compiled. So must one that has this set already: its build has some other reason.
    pub fn renew(&self) -> Result<bool> {
        let is_renewed = self.stamp.is_current() && write_digest(&self.object, self.digest)?;
        if is_renewed {
            self.save();
        }
        Ok(is_renewed)
    }

    /// Call once the object is made. Without the stamp we are only slower.
    pub fn save(&self) {
        let _ = self.stamp.save();
    }
}
