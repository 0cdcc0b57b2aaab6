//! The findings that clang-tidy exports, and their fixes.

use super::report::Report;
use crate::driver::cache;
use crate::driver::process::{self, Scratch};
use crate::editing::Tool;
use crate::editing::files::{Files, real};
use crate::editing::format::layout::Formatter;
use crate::editing::lines::{Lines, Unit};
use crate::editing::mask;
use crate::editing::sketch::Sketches;
use crate::text::Span;
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Stand in for `:` and `?` in operators while fixes are applied, since the clean-up after that drops a stray `:`.
const STAND_INS: [(u8, u8); 2] = [(b':', 1), (b'?', 2)];

pub struct Findings(Value);

fn items<'a>(value: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}

/// A finding's own message, then its notes.
fn messages(finding: &mut Value) -> impl Iterator<Item = &mut Value> {
    finding.as_object_mut().into_iter().flatten().flat_map(|(key, value)| match (&**key, value) {
        ("Notes", Value::Array(notes)) => notes.iter_mut().collect(),
        ("DiagnosticMessage", message) => vec![message],
        _ => Vec::new(),
    })
}

fn folder_of(finding: &Value) -> PathBuf {
    finding["BuildDirectory"].as_str().unwrap_or_default().into()
}

fn file_of(item: &Value, folder: &Path) -> PathBuf {
    real(&folder.join(item["FilePath"].as_str().unwrap_or_default()))
}

fn span_of(item: &Value, key: &str) -> Span {
    let number = |key: &str| item[key].as_u64().unwrap_or_default() as usize;
    Span::new(number(key), number(key) + number("Length"))
}

/// False if the item, whose offset is at `key`, touches generated text.
fn unmask(item: &mut Value, key: &str, folder: &Path, files: &Files) -> bool {
    let Some(mask) = files.mask(&file_of(item, folder)) else { return true };
    let span = span_of(item, key);
    let start = mask.to_original(span.start, false);
    item[key] = start.into();
    if let Some(length) = item.get_mut("Length") {
        *length = mask.to_original(span.end, true).saturating_sub(start).into();
    }
    mask.editable(span).is_some()
}

impl Findings {
    /// clang-tidy writes no file if it finds nothing.
    pub fn read(path: &Path) -> Result<Self> {
        let Ok(text) = fs::read(path) else { return Ok(Self(Value::Null)) };
        serde_norway::from_slice(&text).map(Self).context("cannot read clang-tidy's findings")
    }

    pub fn yaml(&self) -> Result<String> {
        Ok(format!("---\n{}...\n", serde_norway::to_string(&self.0)?))
    }

    fn all(&self) -> impl Iterator<Item = &Value> {
        self.0["Diagnostics"].as_array().into_iter().flatten()
    }

    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = self.all().map(folder_of).collect();
        folders.dedup();
        folders
    }

    pub fn has_compile_errors(&self) -> bool {
        self.all().any(|it| it["DiagnosticName"] == "clang-diagnostic-error")
    }

    /// A fix goes whole if a part of it touches generated text.
    pub fn unmask(&mut self, files: &Files, report: &Report) {
        let Some(findings) = self.0.get_mut("Diagnostics").and_then(Value::as_array_mut) else { return };
        findings.retain(|finding| {
            let message = &finding["DiagnosticMessage"];
            let (file, offset) = (file_of(message, &folder_of(finding)), span_of(message, "FileOffset").start);
            !report.has_dropped(&file, offset, message["Message"].as_str().unwrap_or_default())
        });
        for finding in findings {
            let folder = folder_of(finding);
            for message in messages(finding) {
                unmask(message, "FileOffset", &folder, files);
                items(message, "Ranges").for_each(|range| _ = unmask(range, "FileOffset", &folder, files));
                let is_sound = |it: &mut Value| {
                    unmask(it, "Offset", &folder, files) && !it["ReplacementText"].to_string().contains(mask::NAME)
                };
                if !items(message, "Replacements").all(is_sound) {
                    message["Replacements"] = Value::Array(Vec::new());
                }
            }
        }
    }

    /// Has `clang-apply-replacements` change copies, so that no file is written unless all fixes apply.
    pub fn apply(mut self, with_notes: bool, format_style: Option<OsString>) -> Result<()> {
        let scratch = Scratch::new()?;
        let mut copies = BTreeMap::new();
        for finding in items(&mut self.0, "Diagnostics") {
            let folder = folder_of(finding);
            if !with_notes {
                finding["Notes"] = Value::Array(Vec::new());
            }
            for replacement in messages(finding).flat_map(|message| items(message, "Replacements")) {
                let next = scratch.path().join(format!("{}.cpp", copies.len()));
                let copy = copies.entry(file_of(replacement, &folder)).or_insert(next);
                replacement["FilePath"] = copy.to_string_lossy().into();
            }
        }
        if copies.is_empty() {
            return Ok(());
        }
        for (file, copy) in &copies {
            fs::write(copy, with_stand_ins(file)?)?;
        }
        scratch.write("fixes.yaml", self.yaml()?.as_bytes())?;
        process::output_of(Command::new(Tool::APPLY.find()?).arg(scratch.path()))?;
        for (file, copy) in &copies {
            let restored = |byte: u8| STAND_INS.iter().find(|it| it.1 == byte).map_or(byte, |it| it.0);
            let mut text: Vec<u8> = fs::read(copy)?.into_iter().map(restored).collect();
            if let Some(style) = format_style.as_ref().filter(|it| *it != "none") {
                let option = OsString::from_iter(["--style=".as_ref(), &**style]);
                let ranges = new_lines(&fs::read(file)?, &text);
                if !ranges.is_empty() {
                    text = Formatter::new(file, &[option])?.lay_out(&text, &ranges)?.text;
                }
            }
            cache::rewrite(file, &text)?;
        }
        eprintln!(
            "clang-tidy's fixes were applied to {} file{}.",
            copies.len(),
            if copies.len() == 1 { "" } else { "s" }
        );
        Ok(())
    }
}

fn with_stand_ins(file: &Path) -> Result<Vec<u8>> {
    let mut text = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    ensure!(!STAND_INS.iter().any(|it| text.contains(&it.1)), "{} has a control character", file.display());
    for operator in Sketches::of(&text).constructs.iter().map(|it| it.operator) {
        for byte in &mut text[operator.start..operator.end] {
            *byte = STAND_INS.iter().find(|it| it.0 == *byte).map_or(*byte, |it| it.1);
        }
    }
    Ok(text)
}

/// The lines of `after` that `before` does not have.
fn new_lines(before: &[u8], after: &[u8]) -> Vec<Span> {
    let old: rustc_hash::FxHashSet<&[u8]> = before.split(|&byte| byte == b'\n').collect();
    let lines = Lines::new(after.to_vec());
    let new = after.split(|&byte| byte == b'\n').enumerate().filter(|(_, line)| !old.contains(line));
    new.map(|(line, _)| Span::new(lines.offset(line, 0, Unit::Utf8), lines.offset(line, usize::MAX, Unit::Utf8)))
        .collect()
}
