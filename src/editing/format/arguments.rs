//! A command line of clang-format.

use crate::driver::response_file;
use crate::editing::lines::{Lines, Unit};
use crate::editing::tool::{is_on, option};
use crate::text::Span;
use anyhow::{Context, Result, bail, ensure};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

const WITH_VALUE: &str =
    "assume-filename cursor fallback-style ferror-limit files length lines offset qualifier-alignment style Wno-error";

#[derive(Default)]
pub struct Arguments {
    /// None for standard input.
    pub files: Vec<PathBuf>,
    /// All others but `--files`, each as one word.
    pub options: Vec<OsString>,
}

impl Arguments {
    pub fn parse(words: &[OsString]) -> Result<Self> {
        let mut arguments = Self::default();
        let mut words = response_file::expand(words, Path::new(""))?.into_iter();
        while let Some(mut word) = words.next() {
            if word == "--" {
                arguments.files.extend(words.by_ref().map(PathBuf::from));
                break;
            }
            if option(&word).is_some_and(|(name, value)| value.is_none() && WITH_VALUE.split(' ').any(|it| it == name))
            {
                let value = words.next().with_context(|| format!("{} needs a value", word.display()))?;
                word.extend(["=".into(), value]);
            }
            match option(&word) {
                Some(("files", Some(list))) => {
                    let names = fs::read_to_string(list).with_context(|| format!("cannot read {list}"))?;
                    arguments.files.extend(names.lines().filter(|it| !it.is_empty()).map(PathBuf::from));
                }
                Some(_) => arguments.options.push(word),
                None => arguments.files.push(word.into()),
            }
        }
        Ok(arguments)
    }

    pub fn values<'a>(&'a self, name: &'a str) -> impl DoubleEndedIterator<Item = &'a str> {
        self.options.iter().filter_map(option).filter(move |it| it.0 == name).map(|it| it.1.unwrap_or_default())
    }

    pub fn has(&self, name: &str) -> bool {
        self.values(name).next_back().is_some_and(|value| is_on(Some(value)))
    }

    pub fn number(&self, name: &str) -> Result<Option<usize>> {
        self.values(name).next_back().map(|value| number(name, value)).transpose()
    }

    /// All but the options that say what to format and what to print. The real tool refuses any that it does not know.
    pub fn style_options(&self) -> Vec<OsString> {
        let ours = "assume-filename cursor dry-run fail-on-incomplete-format ferror-limit i length lines n offset \
                    output-replacements-xml verbose";
        let is_ours = |word: &&OsString| option(word).is_some_and(|(name, _)| ours.split(' ').any(|it| it == name));
        self.options.iter().filter(|word| !is_ours(word)).cloned().collect()
    }

    pub fn ranges(&self, text: &Lines) -> Result<Vec<Span>> {
        let numbers = |name| self.values(name).map(|value| number(name, value)).collect::<Result<Vec<_>>>();
        let (mut offsets, lengths) = (numbers("offset")?, numbers("length")?);
        if offsets.is_empty() && !lengths.is_empty() {
            offsets.push(0);
        }
        ensure!(
            offsets.len() == lengths.len() || offsets.len() + lengths.len() == 1,
            "--offset and --length must come in pairs"
        );
        let mut ranges = Vec::new();
        for (index, &start) in offsets.iter().enumerate() {
            let end = lengths.get(index).map_or(text.text.len(), |length| start.saturating_add(*length));
            ensure!(
                start < text.text.len() && end <= text.text.len(),
                "the range at offset {start} is outside the file"
            );
            ranges.push(Span::new(start, end));
        }
        for lines in self.values("lines") {
            let pair = lines.split_once(':').and_then(|(first, last)| first.parse().ok().zip(last.parse().ok()));
            let Some((first, last)): Option<(usize, usize)> = pair.filter(|(first, last)| (1..=*last).contains(first))
            else {
                bail!("--lines={lines} is no range; write FIRST:LAST, from 1 on")
            };
            ensure!(offsets.is_empty(), "--lines does not go with --offset or --length");
            ranges
                .push(Span::new(text.offset(first - 1, 0, Unit::Utf8), text.offset(last - 1, usize::MAX, Unit::Utf8)));
        }
        ensure!(ranges.is_empty() || self.files.len() < 2, "a range can be given for only one file");
        Ok(ranges)
    }
}

fn number(name: &str, value: &str) -> Result<usize> {
    value.parse().with_context(|| format!("--{name} needs a number, not '{value}'"))
}
