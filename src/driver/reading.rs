//! What `hcpp watches` has read of a file, kept for its next run and for the file's compile. So a build preprocesses
//! and parses each file once, for the set and the barriers together.

use super::command_line::{Kind, Watches};
use super::depfile::{self, Request};
use super::flags::Role;
use super::process::Finished;
use super::report::Report;
use super::sources::{Moment, Sources};
use super::unit::Unit;
use super::worker::Worker;
use super::{cache, unused_flags};
use crate::translate::Parse;
use crate::watches::Rules;
use anyhow::Result;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::{env, fs};

/// These change what the preprocessor or libclang makes of a command.
const SETTINGS: [&str; 4] = ["CPATH", "CPLUS_INCLUDE_PATH", "SOURCE_DATE_EPOCH", "LIBCLANG_PATH"];

/// A text may hold `__DATE__`, so a later compile preprocesses again.
const MOST_SECONDS_FOR_A_TEXT: u64 = 3600;

#[derive(Serialize, Deserialize)]
pub struct Reading {
    /// None if they cannot vouch for the text.
    pub sources: Option<Sources>,
    pub text_digest: String,
    pub rules: Rules,
}

/// It is large and serves one compile, which removes it.
#[derive(Serialize, Deserialize)]
struct Handover {
    text_digest: String,
    #[serde(with = "serde_bytes")]
    text: Vec<u8>,
    #[serde(with = "serde_bytes")]
    model: Vec<u8>,
}

/// A unit's preprocessed text, with its parse if that is known.
pub struct Text {
    pub preprocessed: Finished,
    pub parse: Option<Parse>,
}

impl From<Finished> for Text {
    fn from(preprocessed: Finished) -> Self {
        Self { preprocessed, parse: None }
    }
}

fn load<T: DeserializeOwned>(path: &Path) -> Option<T> {
    postcard::from_bytes(&fs::read(path).ok()?).ok()
}

/// Without the entry we are only slower.
fn store(path: &Path, value: &impl Serialize) -> Result<()> {
    let _ = cache::write_atomically(path, &postcard::to_stdvec(value)?);
    Ok(())
}

impl Unit<'_> {
    /// The same for a command in a compilation database and for the build's own, which a launcher may have reordered.
    fn place_of_reading(&self) -> Result<PathBuf> {
        let mut flags = self.preprocessor_flags()?;
        flags.retain(|it| !it.name().starts_with("-fdiagnostics-") && it.name() != unused_flags::SILENCER);
        flags.sort_by_key(|it| it.role == Role::Preprocessor);
        let line = self.line;
        let command =
            (flags, &line.directory, &self.input, &line.foreign_paths, line.keep_barriers, SETTINGS.map(env::var_os));
        let name = cache::digest([format!("{command:?}"), self.back_end.toolchain_identity()?]);
        Ok(self.back_end.cache.root.join("readings").join(name))
    }

    fn is_current(&self, reading: &Reading) -> bool {
        reading.sources.as_ref().is_some_and(|it| it.are_unchanged(&self.line.directory))
    }

    /// For a compile against a set, if the files are as they were read.
    pub(super) fn current_reading(&self) -> Result<Option<Reading>> {
        if !matches!(self.line.watches, Watches::Against(_)) {
            return Ok(None);
        }
        Ok(load(&self.place_of_reading()?).filter(|it| self.is_current(it)))
    }

    /// Writes the depfile that the command asks for, from the files of `reading`.
    pub(super) fn write_depfile(&self, reading: &Reading) -> Result<()> {
        match (depfile::request(self.line, &self.input, self.output()), &reading.sources) {
            (Request::None, _) => Ok(()),
            (Request::AllFiles(rule), Some(sources)) => rule.write(&sources.files, self.line),
            _ => self.preprocess(true).map(drop),
        }
    }

    /// Takes what `hcpp watches` has left of the file, if anything.
    pub(super) fn handed_over(&self, reading: Reading, write_depfile: bool) -> Result<Option<Text>> {
        let path = self.place_of_reading()?.with_extension("text");
        let age = fs::metadata(&path).ok().and_then(|it| it.modified().ok()?.elapsed().ok());
        let handover: Option<Handover> =
            age.filter(|it| it.as_secs() < MOST_SECONDS_FOR_A_TEXT).and_then(|_| load(&path));
        let _ = fs::remove_file(path);
        let Some(Handover { text, model, .. }) = handover.filter(|it| it.text_digest == reading.text_digest) else {
            return Ok(None);
        };
        if write_depfile {
            self.write_depfile(&reading)?;
        }
        let parse = (!model.is_empty()).then_some(Parse { rules: reading.rules, model });
        Ok(Some(Text { preprocessed: Finished { status: 0, stdout: text, stderr: Vec::new() }, parse }))
    }

    /// The rules of the file. With an error in the report, they are those that it last had, if any.
    pub fn rules(&self) -> Result<(Report, Option<Rules>)> {
        let place = self.place_of_reading()?;
        let earlier = match load(&place) {
            Some(reading) if self.is_current(&reading) => return Ok((Report::default(), Some(reading.rules))),
            outdated => outdated,
        };
        let (start, rule) = (Moment::of(self.scratch.path()), self.scratch.path().join("sources.d"));
        let preprocessed = self.preprocess_with(depfile::flags_to_list_sources(&rule))?;
        if preprocessed.status != 0 {
            return Ok((preprocessed.into(), earlier.map(|it| it.rules)));
        }
        let is_file = self.input.kind() != Kind::Preprocessed && self.input.path != Path::new("-");
        let sources = fs::read(rule).ok().zip(start).filter(|_| is_file);
        let sources = sources.and_then(|(rule, start)| Sources::of(self.line, &rule, start));
        let text_digest = cache::digest([&preprocessed.stdout]);
        // A compile must show what the preprocessor has to say.
        let text = preprocessed.stderr.is_empty().then(|| preprocessed.stdout.clone());
        let Parse { rules, model } = match earlier {
            Some(Reading { text_digest: known, rules, .. }) if known == text_digest => {
                Parse { rules, model: Vec::new() }
            }
            _ => match self.parse(preprocessed)? {
                Ok(parse) => parse,
                Err(report) => return Ok((report, earlier.map(|it| it.rules))),
            },
        };
        if let Some(text) = text {
            store(&place.with_extension("text"), &Handover { text_digest: text_digest.clone(), text, model })?;
        }
        let reading = Reading { sources, text_digest, rules };
        store(&place, &reading)?;
        Ok((Report::default(), Some(reading.rules)))
    }

    fn parse(&self, preprocessed: Finished) -> Result<Result<Parse, Report>> {
        let mut analysis = self.analyze(Worker::start()?, preprocessed.into(), false)?;
        Ok(match self.errors_without_set(&analysis)?.or_else(|| self.refusal(&analysis)) {
            Some(errors) => Err(errors),
            None => Ok(analysis.translation.parse.take().unwrap_or_default()),
        })
    }
}
