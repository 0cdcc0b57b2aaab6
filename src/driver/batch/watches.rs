//! Makes the watch set of all files of a batch.

use super::job::Job;
use super::{Batch, Outcome};
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::driver::command_line::{CommandLine, Kind, Watches};
use crate::driver::report::{Message, Report};
use crate::driver::unit::Unit;
use crate::watches::{self, Rules, WatchSet, Widening};
use anyhow::Result;
use std::path::Path;

fn rules_of(job: &Job, may_be_missing: bool) -> Result<(Report, Option<Rules>)> {
    let path = &job.input.path;
    if may_be_missing && !job.line.directory.join(path).exists() {
        let message = format!("{} does not exist yet, so the watch set leaves it out", path.display());
        return Ok((Report { status: 0, messages: vec![Message::Plain(Severity::Warning, message)] }, None));
    }
    let line = CommandLine { watches: Watches::Collected, ..job.line.clone() };
    Unit::new(job.back_end, &line, job.input)?.rules()
}

fn note(widening: Widening) -> Report {
    let message = match widening.place {
        Some((file, line)) => Message::Ours(Diagnostic {
            severity: Severity::Note,
            location: Location { file: file.into(), line, column: 1, width: 0 },
            message: widening.message,
            notes: Vec::new(),
        }),
        None => Message::Plain(Severity::Note, widening.message),
    };
    Report { status: 0, messages: vec![message] }
}

impl Batch {
    /// There is no set if a file has an error. With `may_be_missing`, a source that the build generates is left out.
    pub fn watch_set(&self, may_be_missing: bool) -> Result<(Outcome, Option<WatchSet>)> {
        let mut jobs = self.jobs();
        // What C can name has C linkage, which lets it out anyway.
        jobs.retain(|job| job.input.kind() != Kind::Other);
        let mut outcome = Outcome { files: jobs.len(), ..Outcome::default() };
        let mut files = Vec::new();
        for (job, (report, rules)) in jobs.iter().zip(self.each("reading", &jobs, |job| rules_of(job, may_be_missing))?)
        {
            outcome.findings.add(&report, &job.line.directory, self.colour);
            files.extend(rules.map(|rules| (job.line, rules)));
        }
        if outcome.findings.failed {
            return Ok((outcome, None));
        }
        let (set, widenings) = watches::collect(&files.iter().map(|(_, rules)| rules).collect::<Vec<_>>());
        for widening in widenings {
            let line = files[widening.file].0;
            if !line.has("-w") {
                outcome.findings.add(&note(widening), &line.directory, self.colour);
            }
        }
        Ok((outcome, Some(set)))
    }

    pub fn compile_against(&mut self, set: &Path) {
        self.lines.iter_mut().for_each(|line| line.watches = Watches::Against(set.to_owned()));
    }
}
