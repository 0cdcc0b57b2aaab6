//! `hcpp check` and `hcpp build`: many commands at once.

pub mod database;

mod job;
mod watches;

use super::backend::BackEnd;
use super::command_line::{CommandLine, Input, Kind, Stage};
use super::findings::Findings;
use super::report::Report;
use super::stamp::Stamp;
use super::unit::Unit;
use super::{cache, link, precompiled, wrapper};
use crate::follow::Calls;
use crate::outline::{Merger, Outline};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use job::{Job, Ready};
use rayon::prelude::*;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::OsString;

pub struct Batch {
    lines: Vec<CommandLine>,
    back_ends: HashMap<Option<OsString>, BackEnd>,
    pool: rayon::ThreadPool,
    colour: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub files: usize,
    pub compiled: usize,
    pub linked: usize,
    pub findings: Findings,
}

impl Batch {
    /// With no number of `workers`, there is one for each processor.
    pub fn new(mut lines: Vec<CommandLine>, workers: Option<usize>, colour: bool) -> Result<Self> {
        let mut back_ends = HashMap::new();
        for line in &mut lines {
            let back_end = match back_ends.entry(line.back_end.clone()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(BackEnd { colour, ..BackEnd::find(line.back_end.as_deref())? }),
            };
            precompiled::do_without(line, back_end)?;
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(workers.unwrap_or(0));
        Ok(Self { lines, back_ends, pool: pool.build()?, colour })
    }

    fn job<'a>(&'a self, line: &'a CommandLine, input: &'a Input) -> Job<'a> {
        Job { back_end: &self.back_ends[&line.back_end], line, input }
    }

    fn jobs(&self) -> Vec<Job<'_>> {
        let inputs = self.lines.iter().flat_map(|line| line.inputs().map(move |input| (line, input)));
        inputs.filter(|(_, input)| input.is_compiled()).map(|(line, input)| self.job(line, input)).collect()
    }

    /// Does `work` on each item in parallel. The results keep the items' order.
    fn each<T: Sync, R: Send>(&self, verb: &str, items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
        let style = ProgressStyle::with_template("{prefix} [{bar:30}] {pos}/{len}")?.progress_chars("=> ");
        let bar = ProgressBar::new(items.len() as u64).with_style(style).with_prefix(verb.to_owned());
        bar.tick();
        let step = |item| work(item).inspect(|_| bar.inc(1));
        let results = self.pool.install(|| items.par_iter().with_max_len(1).map(step).collect());
        bar.finish_and_clear();
        results
    }

    pub fn check(&self) -> Result<Outcome> {
        let jobs = self.jobs();
        let mut outcome = Outcome { files: jobs.len(), ..Outcome::default() };
        let mut checked = self.each("checking", &jobs, |job| job.check(jobs.len() > 1))?;
        let mut calls = Calls::default();
        checked.iter_mut().for_each(|(_, (own, _))| calls.add(std::mem::take(own)));
        for (job, (mut report, (_, suspects))) in jobs.iter().zip(checked) {
            report.add(suspects.iter().filter(|_| !job.line.has("-w")).filter_map(|it| calls.warning(it)));
            outcome.findings.add(&report, &job.line.directory, self.colour);
        }
        Ok(outcome)
    }

    /// The constructs of all C++ files, those of a header once.
    pub fn outline(&self) -> Result<(Findings, Outline)> {
        let mut jobs = self.jobs();
        jobs.retain(|job| job.input.kind() != Kind::Other);
        let inspect =
            |job: &Job| Unit::new(job.back_end, job.line, job.input)?.inspect().map(|it| (it.0, it.1.outline));
        let (mut findings, mut whole) = (Findings::default(), Merger::default());
        for (job, (report, outline)) in jobs.iter().zip(self.each("reading", &jobs, inspect)?) {
            findings.add(&report, &job.line.directory, self.colour);
            whole.add(outline, &job.line.directory);
        }
        Ok((findings, whole.finish()))
    }

    /// Writes nothing unless every file passes its check.
    pub fn build(&self, earlier: Findings) -> Result<Outcome> {
        self.lines.iter().try_for_each(wrapper::check_output)?;
        let jobs = self.jobs();
        let mut outcome = Outcome { files: jobs.len(), findings: earlier, ..Outcome::default() };
        let mut outdated = Vec::new();
        for (job, (report, ready)) in jobs.iter().zip(self.each("checking", &jobs, Job::prepare)?) {
            outcome.findings.add(&report, &job.line.directory, self.colour);
            outdated.extend(ready);
        }
        // A source must not meet a half-written precompiled header.
        let (headers, sources): (Vec<_>, Vec<_>) =
            outdated.into_iter().partition(|it| it.unit.input.kind() == Kind::Header);
        for group in [headers, sources] {
            if outcome.findings.failed {
                return Ok(outcome);
            }
            for (ready, report) in group.iter().zip(self.each("compiling", &group, Ready::build)?) {
                outcome.compiled += usize::from(!report.failed());
                outcome.findings.add(&report, &ready.unit.line.directory, self.colour);
            }
        }
        for line in self.lines.iter().filter(|line| line.stage == Stage::Link) {
            if outcome.findings.failed {
                break;
            }
            if let Some(report) = self.link(line)? {
                outcome.linked += usize::from(!report.failed());
                outcome.findings.add(&report, &line.directory, self.colour);
            }
        }
        Ok(outcome)
    }

    /// `None` if the program is up to date.
    fn link(&self, line: &CommandLine) -> Result<Option<Report>> {
        let back_end = &self.back_ends[&line.back_end];
        let compiled = line.inputs().filter(|input| input.is_compiled());
        let sources = compiled.map(|input| (self.job(line, input).kept_object(), input.path.clone())).collect();
        let line = line.with_inputs(|input| match input.kind() {
            Kind::Header => None,
            _ if input.is_compiled() => Some(Input { path: self.job(line, input).kept_object(), language: None }),
            _ => Some(input.clone()),
        });
        let files = link::input_files(&line);
        let identities = files.iter().map(|file| cache::file_identity(file)).collect::<Result<String>>()?;
        let stamp = Stamp::new(back_end, &line, &link::output(&line), &[identities.as_bytes()])?;
        if stamp.is_current() {
            return Ok(None);
        }
        let report = link::link(back_end, &line, &sources)?;
        if !report.failed() {
            stamp.save()?;
        }
        Ok(Some(report))
    }
}
