//! One source file of a batch.

use crate::driver::backend::BackEnd;
use crate::driver::command_line::{CommandLine, Input, Stage};
use crate::driver::compile::Goal;
use crate::driver::flags::Role;
use crate::driver::report::Report;
use crate::driver::stamp::Stamp;
use crate::driver::unit::{Analysis, Unit};
use crate::driver::worker::Worker;
use crate::driver::{cache, watch_set, wrapper};
use crate::follow::{Calls, Suspect};
use anyhow::{Context, Result};
use std::fs;
use std::path::PathBuf;

pub struct Job<'a> {
    pub back_end: &'a BackEnd,
    pub line: &'a CommandLine,
    pub input: &'a Input,
}

/// A job that has passed its check, and whose output is out of date.
pub struct Ready<'a> {
    pub unit: Unit<'a>,
    analysis: Analysis,
    goal: Goal,
    stamp: Stamp,
}

impl<'a> Job<'a> {
    /// Where the object of a command that also links is kept between builds.
    pub fn kept_object(&self) -> PathBuf {
        let line = self.line;
        let key = format!("{:?}", (&line.directory, &line.output, &self.input.path));
        let folder = self.back_end.cache.root.join("objects").join(cache::digest([key]));
        folder.join(self.input.named(".o"))
    }

    /// With `is_summarized`, it also tells what the file's functions read.
    pub fn check(&self, is_summarized: bool) -> Result<(Report, (Calls, Vec<Suspect>))> {
        let line = CommandLine { is_summarized, ..self.line.clone() };
        let (unit, worker) = (Unit::new(self.back_end, &line, self.input)?, Worker::start()?);
        let preprocessed = unit.preprocess(false)?;
        if preprocessed.status != 0 {
            return Ok((preprocessed.into(), Default::default()));
        }
        let analysis = unit.analyze(worker, preprocessed.into(), false)?;
        Ok((unit.compile(&analysis, &Goal::check())?, analysis.translation.calls))
    }

    /// Checks the file, unless its output is up to date.
    pub fn prepare(&self) -> Result<(Report, Option<Ready<'a>>)> {
        let unit = Unit::new(self.back_end, self.line, self.input)?;
        let handed = unit.current_reading()?.map(|it| unit.handed_over(it, false)).transpose()?.flatten();
        let text = handed.map_or_else(|| unit.preprocess(false).map(Into::into), Ok)?;
        if text.preprocessed.status != 0 {
            return Ok((text.preprocessed.into(), None));
        }
        let mut goal = wrapper::goal_of(&unit);
        if self.line.stage == Stage::Link {
            goal.output = Some(self.kept_object());
        }
        let output = goal.output.as_ref().context("the command makes nothing to build")?;
        // Assembly has no preprocessed form.
        let source = fs::read(unit.source()).with_context(|| format!("cannot read {}", self.input.path.display()))?;
        let own_line = self.line.with_inputs(|_| None);
        let set = watch_set::identity(self.line);
        let stamp =
            Stamp::new(self.back_end, &own_line, output, &[&text.preprocessed.stdout, &source, set.as_bytes()])?;
        if stamp.is_current() {
            return Ok((Report::default(), None));
        }
        let analysis = unit.analyze(Worker::start_lightly()?, text, false)?;
        let report = unit.compile(&analysis, &Goal::check())?;
        Ok((report, Some(Ready { unit, analysis, goal, stamp })))
    }
}

impl Ready<'_> {
    pub fn build(&self) -> Result<Report> {
        let line = self.unit.line;
        if let Some(output) = &self.goal.output {
            let folder = line.directory.join(output).with_file_name("");
            fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        }
        if line.words(&[Role::Depfile]).next().is_some() {
            let preprocessed = self.unit.preprocess(true)?;
            if preprocessed.status != 0 {
                return Ok(preprocessed.into());
            }
        }
        let report = self.unit.compile(&self.analysis, &self.goal)?;
        if !report.failed() {
            self.stamp.save()?;
        }
        Ok(report)
    }
}
