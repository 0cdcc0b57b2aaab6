//! Makes the watch set of all files of a batch.

use super::job::Job;
use super::{Batch, Outcome};
use crate::diagnostic::Severity;
use crate::driver::command_line::{CommandLine, Kind, Watches};
use crate::driver::report::{Message, Report};
use crate::driver::unit::Unit;
use crate::watches::{self, Explanation, Rules, WatchSet};
use anyhow::{Context, Result};
use std::fs;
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

fn rules_in<'a>(files: &'a [(&CommandLine, Rules)]) -> Vec<&'a Rules> {
    files.iter().map(|it| &it.1).collect()
}

impl Batch {
    /// The rules of each file, with its command. With `may_be_missing`, a source that the build generates is left out.
    fn all_rules(&self, may_be_missing: bool) -> Result<(Outcome, Vec<(&CommandLine, Rules)>)> {
        let mut jobs = self.jobs();
        // What C can name has C linkage, so its address counts as taken anyway.
        jobs.retain(|job| job.input.kind() != Kind::Other);
        let mut outcome = Outcome { files: jobs.len(), ..Outcome::default() };
        let mut files = Vec::new();
        for (job, (report, rules)) in jobs.iter().zip(self.each("reading", &jobs, |job| rules_of(job, may_be_missing))?)
        {
            outcome.findings.add(&report, &job.line.directory, self.colour);
            files.extend(rules.map(|rules| (job.line, rules)));
        }
        Ok((outcome, files))
    }

    /// There is no set if a file has an error.
    pub fn watch_set(&self, may_be_missing: bool) -> Result<(Outcome, Option<WatchSet>)> {
        let (outcome, files) = self.all_rules(may_be_missing)?;
        let set = (!outcome.findings.failed).then(|| watches::collect(&rules_in(&files)));
        Ok((outcome, set))
    }

    /// For a build that is to compile against the set at `path`. A file that cannot be read keeps the rules that it
    /// last had, and its own compile will say why.
    pub fn watch_set_in_build(&mut self, path: &Path) -> Result<WatchSet> {
        for line in &mut self.lines {
            if !matches!(&line.watches, Watches::Against(set) if line.directory.join(set) == path) {
                line.foreign_paths.push("/".into());
            }
        }
        Ok(watches::collect(&rules_in(&self.all_rules(true)?.1)))
    }

    /// Why the barriers on a line stay. There is no text if a file has an error.
    pub fn explain(&self, may_be_missing: bool, file: &Path, line: u32) -> Result<(Outcome, String)> {
        let wanted = fs::canonicalize(file).with_context(|| format!("cannot read {}", file.display()))?;
        let (outcome, files) = self.all_rules(may_be_missing)?;
        let is_meant =
            |unit: usize, name: &str| fs::canonicalize(files[unit].0.directory.join(name)).is_ok_and(|it| it == wanted);
        let place = format!("{}:{line}", file.display());
        let text = match watches::explain(&rules_in(&files), is_meant, line) {
            _ if outcome.findings.failed => String::new(),
            Explanation::NoBarrier => {
                format!("{place}: these files have no barrier here, with or without a watch set\n")
            }
            Explanation::Dropped => {
                format!("{place}: no construct can reach what this line writes, so its barriers go\n")
            }
            Explanation::Kept(steps) => {
                steps.iter().map(|it| format!("{}:{}: {}\n", it.file, it.line, it.text)).collect()
            }
        };
        Ok((outcome, text))
    }

    pub fn compile_against(&mut self, set: &Path) {
        self.lines.iter_mut().for_each(|line| line.watches = Watches::Against(set.to_owned()));
    }
}
