//! Compiles an analyzed unit, and decides whose diagnostics the user sees.
//!
//! Preprocessed text draws other warnings than its source does: macros and comments are gone. So
//! whenever there is something to say about a file that the back end can read, the back end says it
//! about the original.

use super::command_line::{CommandLine, Kind, Watches};
use super::flags::Role;
use super::process::{self, Finished, Unfinished};
use super::reading::{Reading, Text};
use super::renewal::{self, Renewal};
use super::report::{Message, Report};
use super::unit::{Analysis, Unit};
use super::worker::Worker;
use super::{backend, cache, false_alarms, link, precompiled};
use crate::abridge;
use crate::diagnostic::{Diagnostic, Severity, Warning};
use crate::translate::Translation;
use anyhow::Result;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// What to make of a unit.
#[derive(Clone, Default)]
pub struct Goal {
    /// `-c` or the like, and flags that go with it.
    pub flags: Vec<OsString>,
    /// `None` to check only.
    pub output: Option<PathBuf>,
    /// What the names of side files, such as `.gcno`, begin with when not with the output's.
    pub side_file_prefix: Option<OsString>,
}

impl Goal {
    pub fn check() -> Self {
        Self { flags: vec!["-fsyntax-only".into()], ..Self::default() }
    }

    fn arguments(&self) -> Vec<OsString> {
        let mut words = Vec::new();
        if let Some(output) = &self.output {
            words.extend(["-o".into(), output.into()]);
        }
        if let Some(prefix) = &self.side_file_prefix {
            words.extend(["-dumpdir".into(), prefix.clone()]);
        }
        words.extend(self.flags.iter().cloned());
        words
    }
}

impl Unit<'_> {
    /// The whole way from source to `goal`.
    pub fn process(&self, goal: &Goal, write_depfile: bool) -> Result<Report> {
        let reading = self.current_reading()?;
        let renewal = reading.as_ref().map(|it| Renewal::of(self, it, goal)).transpose()?.flatten();
        if let Some((reading, renewal)) = reading.as_ref().zip(renewal.as_ref())
            && renewal.renew()?
        {
            return self.write_depfile(reading).map(|()| Report::default());
        }
        let (worker, text) = self.text(reading, write_depfile)?;
        if text.preprocessed.status != 0 {
            return Ok(text.preprocessed.into());
        }
        let report = self.compile(&self.analyze(worker, text, false)?, goal)?;
        renewal.iter().filter(|_| !report.failed()).for_each(Renewal::save);
        Ok(report)
    }

    /// With a worker that is ready for it.
    pub(super) fn text(&self, reading: Option<Reading>, write_depfile: bool) -> Result<(Worker, Text)> {
        match reading.map(|it| self.handed_over(it, write_depfile)).transpose()?.flatten() {
            Some(text) => Ok((Worker::start_lightly()?, text)),
            // Loading libclang takes about as long as preprocessing does.
            None => Ok((Worker::start()?, self.preprocess(write_depfile)?.into())),
        }
    }

    /// The translation for a reader, and what there is to say of the file.
    pub fn inspect(&self) -> Result<(Report, Translation)> {
        let worker = Worker::start()?;
        let preprocessed = self.preprocess(false)?;
        if preprocessed.status != 0 {
            return Ok((preprocessed.into(), Translation::default()));
        }
        let analysis = self.analyze(worker, preprocessed.into(), true)?;
        let report = if let Some(refusal) = self.refusal(&analysis) {
            refusal
        } else if analysis.translation.unparsed.is_empty() {
            let mut report = Report::default();
            report.add(self.warnings(&analysis, true));
            report
        } else {
            // Only the back end can tell whether the code is wrong.
            self.process(&Goal::check(), false)?
        };
        Ok((report, analysis.translation))
    }

    pub fn compile(&self, analysis: &Analysis, goal: &Goal) -> Result<Report> {
        let output = goal.output.as_ref().filter(|path| *path != Path::new("-"));
        let output = output.map(|path| Unfinished::new(self.line.directory.join(path)));
        let report = match self.refusal(analysis) {
            Some(refusal) => self.errors_without_set(analysis)?.unwrap_or(refusal),
            None => {
                let mut report = self.run_back_end(analysis, goal)?;
                report.add(self.warnings(analysis, !report.failed()));
                report
            }
        };
        if let Some(output) = output.filter(|_| !report.failed()) {
            let object = goal.output.as_ref().filter(|_| self.input.kind() != Kind::Header);
            if let Some((object, digest)) = object.zip(analysis.deferred_digest) {
                renewal::write_digest(&self.line.directory.join(object), digest)?;
            }
            output.keep();
        }
        Ok(report)
    }

    /// Code that libclang rejects may seem to need a wider set. Only the back end can tell whether it is wrong.
    pub(super) fn errors_without_set(&self, analysis: &Analysis) -> Result<Option<Report>> {
        if analysis.translation.unparsed.is_empty() || self.line.watches == Watches::Without {
            return Ok(None);
        }
        let line = CommandLine { watches: Watches::Without, ..self.line.clone() };
        Ok(Some(self.with_line(&line)?.process(&Goal::check(), false)?).filter(Report::failed))
    }

    /// The translator's errors, if it has any.
    pub fn refusal(&self, analysis: &Analysis) -> Option<Report> {
        let translation = &analysis.translation;
        if let Some(obstacle) = analysis.obstacle.as_ref().filter(|_| translation.has_constructs) {
            return Some(self.rejection(analysis, vec![self.remark(Severity::Error, obstacle.error())]));
        }
        translation.diagnostics.iter().find(|it| it.severity == Severity::Error)?;
        let mut all: Vec<Diagnostic> = translation.diagnostics.iter().chain(&translation.unparsed).cloned().collect();
        all.retain(|it| it.severity == Severity::Error || !self.line.has("-w"));
        let files: Vec<PathBuf> = all.iter().map(|it| it.location.file.clone()).collect();
        all.sort_by_cached_key(|Diagnostic { location, .. }| {
            (files.iter().position(|file| *file == location.file), location.line, location.column)
        });
        all.dedup();
        Some(self.rejection(analysis, all))
    }

    fn rejection(&self, analysis: &Analysis, diagnostics: Vec<Diagnostic>) -> Report {
        let said = Message::BackEnd(analysis.preprocessor_said.clone());
        let mut report = Report { status: 1, messages: vec![said] };
        report.add(diagnostics);
        report
    }

    /// Our own warnings. Code that the back end rejects needs none about being untracked.
    pub fn warnings(&self, analysis: &Analysis, is_valid: bool) -> Vec<Diagnostic> {
        if self.line.has("-w") {
            return Vec::new();
        }
        let mut warnings = analysis.translation.diagnostics.clone();
        if self.line.silenced.contains(&Warning::Untracked) {
            warnings.retain(|it| !it.message.ends_with(&Warning::Untracked.tagged("")));
            return warnings;
        }
        if !is_valid {
            return warnings;
        }
        if let Some(obstacle) = analysis.obstacle.as_ref().filter(|_| !self.is_foreign()) {
            warnings.push(self.remark(Severity::Warning, Warning::Untracked.tagged(&obstacle.warning())));
        }
        warnings.extend(analysis.translation.unparsed.first().map(|place| {
            Diagnostic {
                severity: Severity::Warning,
                location: place.location.clone(),
                message: Warning::Untracked
                    .tagged(&format!("libclang cannot parse this, so writes here are not tracked: {}", place.message)),
                notes: Vec::new(),
            }
        }));
        warnings
    }

    fn run_back_end(&self, analysis: &Analysis, goal: &Goal) -> Result<Report> {
        let is_header = self.input.kind() == Kind::Header;
        if self.input.is_assembly() && goal.output.is_none() {
            // An assembler has no mode that only checks.
            return Ok(Report::default());
        }
        match (&analysis.generated, analysis.translation.has_constructs) {
            (Some(code), true) if is_header => self.precompile_hybrid(analysis, code, goal),
            (Some(code), true) => self.compile_hybrid(analysis, code, goal),
            (Some(code), false) if !is_header && goal.output.is_some() => self.compile_plain(analysis, code, goal),
            _ => match &analysis.unedited {
                Some(text) if !is_header && goal.output.is_some() && !self.needs_original()? => {
                    self.compile_plain(analysis, text, goal)
                }
                _ => Ok(self.compile_original(analysis, goal)?.into()),
            },
        }
    }

    /// Whether the command does more with a source than its preprocessed text allows: it may have a precompiled
    /// header, or record macros. A launcher gets only files with edits.
    fn needs_original(&self) -> Result<bool> {
        const FLAGS: [&str; 8] =
            ["-include", "-Xclang", "-Winvalid-pch", "-g3", "-ggdb3", "-save-temps", "-fcoverage-mapping", "-flto"];
        let is_given = self.line.flags().any(|flag| FLAGS.iter().any(|it| flag.name().starts_with(it)));
        Ok(is_given || !backend::launcher()?.is_empty())
    }

    /// What makes up for the weight of barriers, with g++. A value of the user's wins.
    fn flags_for_barriers(&self) -> Vec<String> {
        let mut flags = Vec::new();
        let level = self.line.flags().rev().find(|it| it.name().starts_with("-O"));
        // g++ weighs a function with its barriers, though many go once it is inlined.
        if level.is_some_and(|it| matches!(&*it.name(), "-O" | "-O1" | "-O2")) {
            flags.push("--param=max-inline-insns-single=140".into());
        }
        // Nearly every function with a barrier would get a cold part, with unwind tables of its own and long jumps to it.
        if !self.line.flags().any(|it| it.name().starts_with("-fprofile-use")) {
            flags.push("-fno-reorder-blocks-and-partition".into());
        }
        flags
    }

    fn compile_original(&self, analysis: &Analysis, goal: &Goal) -> Result<Finished> {
        let mut arguments = goal.arguments();
        arguments.extend(self.line.words(&[Role::Any, Role::Preprocessor]).cloned());
        if analysis.has_our_pragma {
            arguments.push("-Wno-unknown-pragmas".into());
        }
        let is_lto = self.line.flags().any(|flag| flag.name().starts_with("-flto"));
        let is_unedited = analysis.is_tracked && analysis.generated.is_none() && self.input.kind() == Kind::Source;
        if let Some(record) = analysis.translation.record.as_ref().filter(|_| is_unedited) {
            let text = format!("#pragma GCC system_header\n{record}");
            arguments
                .extend(["-include".into(), self.back_end.cache.file_with("hcpp-record.h", text.as_bytes())?.into()]);
        } else if is_lto && is_unedited {
            arguments.extend(link::mark_for_unedited_file(self.back_end)?);
        }
        process::run(&mut self.on_original(arguments)?)
    }

    /// Abridging goes by tokens alone. If the back end finds fault with the result, it gets the whole text.
    fn compile_generated(
        &self,
        analysis: &Analysis,
        code: &Path,
        goal: &Goal,
        more_flags: &[String],
    ) -> Result<Finished> {
        const KEEP_UNUSED: [&str; 3] = ["-fkeep-", "-fno-eliminate-unused", "-femit-"];
        let keeps_unused = self.line.flags().any(|flag| KEEP_UNUSED.iter().any(|it| flag.name().starts_with(it)));
        if self.line.keep_barriers || keeps_unused || goal.output.as_deref() == Some(Path::new("-")) {
            return self.compile_text(analysis, code, goal, more_flags);
        }
        let whole = fs::read(code)?;
        fs::write(code, abridge::for_back_end(&whole))?;
        let abridged = self.compile_text(analysis, code, goal, more_flags);
        fs::write(code, whole)?;
        match abridged? {
            failed if failed.status == 1 => self.compile_text(analysis, code, goal, more_flags),
            finished => Ok(finished),
        }
    }

    fn compile_text(&self, analysis: &Analysis, code: &Path, goal: &Goal, more_flags: &[String]) -> Result<Finished> {
        let mut arguments = goal.arguments();
        if !self.back_end.traits.is_clang && analysis.generated.is_some() {
            arguments.extend(self.flags_for_barriers().into_iter().map(OsString::from));
        }
        let flags = self
            .line
            .flags()
            .filter(|flag| flag.role == Role::Any && flag.value_of("-Xclang").is_none_or(|it| it != "-emit-pch"));
        arguments.extend(flags.flat_map(|flag| flag.words.clone()));
        arguments.extend(self.flags_that_outlast_preprocessing());
        if self.back_end.traits.is_clang {
            // clang++ expands `linux` and `unix` even in preprocessed text, and finds its own line
            // markers pedantic. The preprocessing run has reported unknown warning flags.
            arguments
                .extend(["-Xclang", "-undef", "-Wno-unknown-warning-option", "-Wno-gnu-line-marker"].map(Into::into));
            // Barriers add brackets. Of the user's own, the original has been checked or libclang has.
            arguments.push("-fbracket-depth=65000".into());
            // Flags such as `-stdlib=` have had their use by now. Linker flags really are unused.
            if self.line.words(&[Role::Linker]).next().is_none() {
                arguments.push("-Qunused-arguments".into());
            }
        }
        arguments.push("-Wno-trigraphs".into());
        arguments.extend(more_flags.iter().map(OsString::from));
        arguments.push(code.into());
        let launcher = if goal.output.is_some() { backend::launcher()? } else { Vec::new() };
        let mut command = self.back_end.launched_by(&launcher, arguments, &self.line.directory, &self.scratch)?;
        process::run(command.stderr(Stdio::piped()))
    }

    /// The assembler searches the include folders, and built-ins give file names. For preprocessed text,
    /// clang++ takes the flags for these only past its driver.
    fn flags_that_outlast_preprocessing(&self) -> Vec<OsString> {
        let is_clang = self.back_end.traits.is_clang;
        let mut words = Vec::new();
        for flag in self.line.flags() {
            let searched: &[&str] = if is_clang { &["-I", "-iquote", "-isystem"] } else { &["-I"] };
            if searched.iter().any(|name| flag.value_of(name).is_some_and(|folder| folder != "-")) {
                words.extend_from_slice(&flag.words);
            }
            let map = flag.value_of("-ffile-prefix-map=").or_else(|| flag.value_of("-fmacro-prefix-map="));
            words
                .extend(map.filter(|_| is_clang).map(|map| OsString::from_iter(["-fmacro-prefix-map=".as_ref(), map])));
        }
        if is_clang {
            words = words.into_iter().flat_map(|word| ["-Xclang".into(), word]).collect();
        }
        // Whoever maps paths wants the same object from any home folder, and <hcpp.h> lies in one.
        if self.line.flags().any(|flag| flag.name().contains("-prefix-map=")) {
            words.push(self.back_end.cache.prefix_map());
        }
        words
    }

    /// A file with writes to track but no construct.
    fn compile_plain(&self, analysis: &Analysis, code: &Path, goal: &Goal) -> Result<Report> {
        let mut generated = self.compile_generated(analysis, code, goal, &[])?;
        let translation = &analysis.translation;
        let is_quiet = generated.stderr.is_empty() && analysis.preprocessor_said.is_empty();
        if generated.status == 0 && is_quiet && !translation.may_warn && translation.unparsed.is_empty() {
            return Ok(Report::default());
        }
        let aside = Goal { output: Some(self.scratch.path().join("original")), side_file_prefix: None, ..goal.clone() };
        // After a failure the output is free, and may itself be the cause.
        let is_free = generated.status != 0 && goal.output.as_deref() != Some(Path::new("-"));
        let original = self.compile_original(analysis, if is_free { goal } else { &aside })?;
        if original.status == 0 && generated.status != 0 {
            generated = self.compile_generated(analysis, code, goal, &["-w".into()])?;
        }
        if original.status != 0 || generated.status == 0 {
            return Ok(original.into());
        }
        let cause =
            if backend::launcher()?.is_empty() { "a fault in hcpp" } else { "a fault in HCPP_LAUNCHER or hcpp" };
        let message = format!(
            "this file is valid, but does not compile once its writes are tracked, which is {cause}; {}",
            self.advice_to_untrack()
        );
        let mut report = Report::from(generated);
        report.add([self.remark(Severity::Error, message)]);
        Ok(report)
    }

    /// A file with constructs, which the back end can read only as we translate it.
    fn compile_hybrid(&self, analysis: &Analysis, code: &Path, goal: &Goal) -> Result<Report> {
        let mut generated = self.compile_generated(analysis, code, goal, &[])?;
        let silencers = false_alarms::silencers(&generated.stderr, code, &self.line.directory);
        if !silencers.is_empty() {
            generated = self.compile_generated(analysis, code, goal, &silencers)?;
        }
        if generated.status != 0 && !analysis.translation.unparsed.is_empty() {
            return Ok(self.rejection(analysis, analysis.translation.unparsed.clone()));
        }
        // Both runs complain of the same flags.
        let is_repeated = |line: &[u8]| {
            line.starts_with(b"cc1plus") && generated.stderr.split_inclusive(|&it| it == b'\n').any(|it| it == line)
        };
        let earlier = analysis.preprocessor_said.split_inclusive(|&byte| byte == b'\n');
        let earlier: Vec<u8> = earlier.filter(|line| !is_repeated(line)).flatten().copied().collect();
        generated.stderr.splice(..0, earlier);
        Ok(generated.into())
    }

    fn precompile_hybrid(&self, analysis: &Analysis, code: &Path, goal: &Goal) -> Result<Report> {
        let report = self.compile_hybrid(analysis, code, &Goal::check())?;
        if let Some(output) = goal.output.as_ref().filter(|_| !report.failed()) {
            let header = self.line.directory.join(&self.input.path);
            let output = self.line.directory.join(output);
            if !output.exists() || output.is_file() {
                cache::write_atomically(&output, &precompiled::stand_in(&header))?;
            }
        }
        Ok(report)
    }
}
