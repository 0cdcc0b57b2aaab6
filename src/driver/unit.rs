//! One input, from its source to its translation.

use super::backend::{BackEnd, Traits};
use super::command_line::{CommandLine, Flag, Input, Kind, Stage};
use super::flags::Role;
use super::process::{self, Finished, Scratch};
use super::reading::Text;
use super::survey::Survey;
use super::untracked::Obstacle;
use super::worker::{Death, Worker};
use super::{depfile, pragmas, precompiled, renewal, watch_set};
use crate::diagnostic::{Diagnostic, Location, Severity, Warning};
use crate::runtime;
use crate::translate::{self, Options, Translation};
use crate::watches::Mode;
use anyhow::{Context, Result};
use memchr::memmem;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Unit<'a> {
    pub back_end: &'a BackEnd,
    pub line: &'a CommandLine,
    pub input: Input,
    pub scratch: Scratch,
    /// A copy of an input that can be read only once.
    piped: Option<PathBuf>,
}

/// What the translator made of a unit.
#[derive(Default)]
pub struct Analysis {
    /// Keeps its `code` only if that is for a reader: a large batch could not hold it all in memory.
    pub translation: Translation,
    /// The file that holds the generated C++, if the unit needs edits.
    pub generated: Option<PathBuf>,
    /// The preprocessed text of a unit that needs none, if `hcpp watches` has left that.
    pub(super) unedited: Option<PathBuf>,
    pub(super) obstacle: Option<Obstacle>,
    /// The translator has been through it.
    pub(super) is_tracked: bool,
    /// That of the watch set, which the object has yet to get.
    pub(super) deferred_digest: Option<u64>,
    pub(super) has_our_pragma: bool,
    pub(super) preprocessor_said: Vec<u8>,
}

impl<'a> Unit<'a> {
    pub fn new(back_end: &'a BackEnd, line: &'a CommandLine, input: &Input) -> Result<Self> {
        let mut unit = Self { back_end, line, input: input.clone(), scratch: Scratch::new()?, piped: None };
        let path = line.directory.join(&input.path);
        let text = if input.path == Path::new("-") {
            let mut text = Vec::new();
            io::copy(&mut io::stdin(), &mut text).context("cannot read standard input")?;
            text
        } else if input.language.is_some() && fs::metadata(&path).is_ok_and(|it| it.file_type().is_fifo()) {
            unit.input.path = "-".into();
            fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?
        } else {
            return Ok(unit);
        };
        unit.piped = Some(unit.scratch.write("input", &text)?);
        Ok(unit)
    }

    /// The same input under another command.
    pub(super) fn with_line<'b>(&'b self, line: &'b CommandLine) -> Result<Unit<'b>> {
        let (input, piped) = (self.input.clone(), self.piped.clone());
        Ok(Unit { back_end: self.back_end, line, input, scratch: Scratch::new()?, piped })
    }

    /// Where the user's text can be read.
    pub fn source(&self) -> PathBuf {
        self.piped.clone().unwrap_or_else(|| self.line.directory.join(&self.input.path))
    }

    /// Where the back end alone would put this unit's result.
    pub fn output(&self) -> PathBuf {
        if let Some(output) = &self.line.output {
            return output.clone();
        }
        if self.input.kind() == Kind::Header {
            let mut name = self.input.path.clone().into_os_string();
            name.push(if self.back_end.traits.is_clang { ".pch" } else { ".gch" });
            return name.into();
        }
        self.input.named(match (self.line.stage, self.line.has("-emit-llvm")) {
            _ if self.line.stage_flags.iter().any(|it| it == "--precompile") => ".pcm",
            (Stage::Assembly, false) => ".s",
            (Stage::Assembly, true) => ".ll",
            (_, true) => ".bc",
            _ => ".o",
        })
    }

    /// The standard in force, as `-std=` takes it.
    fn standard(&self, traits: &Traits) -> String {
        let given = self.line.flags().rev().find_map(|flag| match &*flag.name() {
            "-ansi" => Some("c++98".to_owned()),
            name => name.strip_prefix("-std=").filter(|it| it.contains("++")).map(str::to_owned),
        });
        given.unwrap_or_else(|| traits.default_standard.clone())
    }

    /// A run of the back end with `arguments` on the user's own text.
    pub(super) fn on_original(&self, mut arguments: Vec<OsString>) -> Result<Command> {
        if matches!(self.input.kind(), Kind::Source | Kind::Header) {
            arguments.extend(self.back_end.hybrid_flags());
        }
        if let Some(language) = &self.input.language {
            arguments.extend(["-x".into(), language.clone()]);
        }
        arguments.push(self.input.path.clone().into());
        let mut command = self.back_end.command(arguments, &self.line.directory, &self.scratch)?;
        if let Some(piped) = &self.piped {
            command.stdin(File::open(piped)?);
        }
        command.stderr(Stdio::piped());
        Ok(command)
    }

    /// The flags that make `-E` write the depfile that the whole command would.
    fn depfile_flags(&self) -> Vec<OsString> {
        let line = self.line;
        let mut words: Vec<OsString> = line.words(&[Role::Depfile]).cloned().collect();
        let is_given = |name| line.values_of(name).next().is_some();
        let is_direct = line.has("-MD") || line.has("-MMD");
        if is_direct && !is_given("-MF") {
            let file = line.output.as_ref().map_or_else(|| self.input.named(".d"), |it| it.with_extension("d"));
            words.extend(["-MF".into(), file.into()]);
        }
        // clang++ takes `-Wp,-MD,FILE` for `-MD -MF FILE`; g++ does not look inside.
        let names_output = is_direct || (self.back_end.traits.is_clang && !words.is_empty());
        if let Some(output) = line.output.as_ref().filter(|_| names_output && !is_given("-MT") && !is_given("-MQ")) {
            words.extend(["-MQ".into(), output.into()]);
        }
        words
    }

    /// The words of each flag that a run of the preprocessor gets.
    pub(super) fn preprocessor_flags(&self) -> Result<Vec<Flag>> {
        let mut flags = Vec::new();
        for flag in self.line.flags().filter(|flag| matches!(flag.role, Role::Any | Role::Preprocessor)) {
            let words = match &*flag.name() {
                // At level 3, g++ leaves each `#define` in its output.
                "-g3" | "-ggdb3" => vec!["-g".into()],
                "-Xclang" if flag.words[1] == "-emit-pch" => continue,
                _ => precompiled::as_text(flag, &self.line.directory, self.back_end)?
                    .unwrap_or_else(|| flag.words.clone()),
            };
            flags.push(Flag { words, ..*flag });
        }
        Ok(flags)
    }

    /// The text is the result's `stdout`.
    pub fn preprocess(&self, write_depfile: bool) -> Result<Finished> {
        let finished = self.preprocess_with(if write_depfile { self.depfile_flags() } else { Vec::new() })?;
        // A precompiled header is made from the original, whatever the set.
        let has_set = write_depfile && finished.status == 0 && matches!(self.input.kind(), Kind::Source);
        if let Some(path) = depfile::path_of(self.line, &self.input).filter(|_| has_set) {
            depfile::add_watch_set(&path, self.line)?;
        }
        Ok(finished)
    }

    pub(super) fn preprocess_with(&self, depfile_flags: Vec<OsString>) -> Result<Finished> {
        if self.input.kind() == Kind::Preprocessed {
            let stdout =
                fs::read(self.source()).with_context(|| format!("cannot read {}", self.input.path.display()))?;
            return Ok(Finished { status: 0, stdout, stderr: Vec::new() });
        }
        let mut arguments: Vec<OsString> = vec!["-E".into()];
        arguments.extend(self.preprocessor_flags()?.into_iter().flat_map(|it| it.words));
        // `??(` may begin a pre-conditional statement's body.
        arguments.push("-Wno-trigraphs".into());
        if self.back_end.traits.is_clang {
            arguments.push("-Qunused-arguments".into());
        }
        let run_with = |more: Vec<OsString>| {
            process::run(self.on_original([arguments.clone(), more].concat())?.stdout(Stdio::piped()))
        };
        let mut finished = run_with(depfile_flags)?;
        if self.back_end.traits.is_clang && finished.status == 0 && pragmas::may_hold_macros(&finished.stdout) {
            let expanded = run_with(pragmas::EXPANDING_FLAGS.map(OsString::from).into())?.stdout;
            finished.stdout = pragmas::with_those_of(&finished.stdout, &expanded)
                .with_context(|| format!("cannot preprocess {}", self.input.path.display()))?;
        }
        Ok(finished)
    }

    /// Translates what [`Self::preprocess`] gave. `readable` asks for code to show, not to compile.
    pub fn analyze(&self, worker: Worker, text: Text, readable: bool) -> Result<Analysis> {
        let Text { preprocessed, parse } = text;
        let is_handed_over = parse.is_some();
        let text = &preprocessed.stdout;
        let contains = |wanted: &str| memmem::find(text, wanted.as_bytes()).is_some();
        let is_our_output = self.input.kind() == Kind::Preprocessed && contains(runtime::VERSION_MARK);
        if is_our_output || self.input.kind() == Kind::Other {
            return Ok(Analysis::default());
        }
        let traits = self.back_end.traits_under(self.line)?;
        let standard = self.standard(&traits);
        let options = match watch_set::mode(self.line)? {
            Ok(watches) => self.options(&traits, readable, watches),
            Err(damage) => {
                let translation = Translation { diagnostics: vec![damage], ..Translation::default() };
                return Ok(Analysis { translation, ..Analysis::default() });
            }
        };
        if let Mode::Against(named) = &options.watches {
            watch_set::remember(&self.back_end.cache, &named.set)?;
        }
        let deferred_digest = match &options.watches {
            Mode::Against(named) if options.defers_digest => Some(named.set.digest()),
            _ => None,
        };
        let untracked = || translate::leave_untracked(text, &options);
        let obstacle = Obstacle::find(&standard, self.line, text);
        let has_our_pragma = contains("#pragma hcpp");
        let has_foreign_marks = has_our_pragma || !self.line.foreign_paths.is_empty();
        let mut is_tracked = false;
        let mut translation = match obstacle {
            Some(_) => Translation { has_constructs: translate::has_constructs(text), ..untracked() },
            None if has_foreign_marks && Survey::of(text, self.line).is_all_foreign() => untracked(),
            None => match worker.translate(text, parse, options.clone()) {
                Ok(translation) => {
                    is_tracked = true;
                    translation
                }
                Err(error) => {
                    let failure = || format!("cannot translate {}", self.input.path.display());
                    let death = error.downcast().with_context(failure)?;
                    let mut translation = untracked();
                    translation.diagnostics.insert(0, self.explain(&death, text));
                    translation
                }
            },
        };
        translation.diagnostics.extend(watch_set::note_on_format(&options.watches));
        let with_record = |record: &String| [text, &b"\n# 1 \"<hcpp>\" 3\n"[..], record.as_bytes()].concat();
        // Preprocessed text takes no `-include`.
        if let Some(record) = translation.record.take_if(|_| self.input.kind() == Kind::Preprocessed && !readable) {
            translation.code = Some(with_record(&record));
        }
        let unedited = translation.record.as_ref().filter(|_| is_handed_over && !translation.may_warn);
        let unedited = unedited.map(|it| self.scratch.write(self.input.named(".ii"), &with_record(it))).transpose()?;
        let generated =
            translation.code.take_if(|_| !readable).map(|code| self.scratch.write(self.input.named(".ii"), &code));
        Ok(Analysis {
            translation,
            generated: generated.transpose()?,
            unedited,
            obstacle,
            is_tracked,
            deferred_digest,
            has_our_pragma,
            preprocessor_said: preprocessed.stderr,
        })
    }

    fn explain(&self, death: &Death, preprocessed: &[u8]) -> Diagnostic {
        let survey = Survey::of(preprocessed, self.line);
        if survey.is_hybrid {
            let advice = "if it happens again, move the code that causes it to a file without constructs or <hcpp.h>, \
                          and mark that with --hcpp-foreign=FILE or '#pragma hcpp foreign'";
            self.remark(Severity::Error, format!("{death}; {advice}"))
        } else if survey.is_source_foreign {
            // The user has taken the advice below, and the file must now compile.
            let message = format!("writes in the headers of this foreign file are not tracked: {death}");
            self.remark(Severity::Warning, Warning::Untracked.tagged(&message))
        } else {
            self.remark(Severity::Error, format!("{death}; {}", self.advice_to_untrack()))
        }
    }

    pub(super) fn advice_to_untrack(&self) -> String {
        let file = self.input.path.display();
        format!("to leave the file untracked, use --hcpp-foreign={file} or '#pragma hcpp foreign'")
    }

    fn options(&self, traits: &Traits, readable: bool, watches: Mode) -> Options {
        let flags = self
            .line
            .flags()
            .filter(|flag| matches!(flag.role, Role::Any | Role::Preprocessor) && flag.value_of("-std=").is_none());
        let words = flags.flat_map(|flag| &flag.words).map(|word| word.to_string_lossy().into_owned());
        let target = (!traits.target.is_empty()).then(|| format!("--target={}", traits.target));
        let major = traits.version.split('.').next().and_then(|it| it.parse().ok());
        Options {
            gcc: (!traits.is_clang).then(|| major.unwrap_or_default()),
            flags: target.into_iter().chain(words).chain([format!("-std={}", self.standard(traits))]).collect(),
            directory: self.line.directory.clone(),
            foreign_paths: self.line.foreign_paths.clone(),
            keep_barriers: self.line.keep_barriers,
            readable,
            watches,
            defers_digest: !readable && renewal::defers_digest(self.line),
            silenced: self.line.silenced.clone(),
            is_summarized: self.line.is_summarized,
        }
    }

    /// Whether `--hcpp-foreign` covers the source file.
    pub(super) fn is_foreign(&self) -> bool {
        let real = |path: &PathBuf| fs::canonicalize(self.line.directory.join(path)).ok();
        let mut foreign = self.line.foreign_paths.iter().filter_map(real);
        real(&self.input.path).is_some_and(|source| foreign.any(|path| source.starts_with(path)))
    }

    /// A diagnostic about the whole file.
    pub(super) fn remark(&self, severity: Severity, message: String) -> Diagnostic {
        let file = if self.piped.is_some() { "<stdin>".into() } else { self.input.path.clone() };
        let location = Location { file, line: 0, column: 0, width: 0 };
        Diagnostic { severity, location, message, notes: Vec::new() }
    }
}
