//! Has clang-format lay out a text with constructs.

use super::changes;
use super::disguise::Disguise;
use crate::driver::process::{self, Scratch};
use crate::editing::Tool;
use crate::editing::lines::Lines;
use crate::editing::sketch::Sketches;
use crate::text::Span;
use anyhow::{Context, Result, ensure};
use serde_norway::{Mapping, Value};
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The options that add, remove or move tokens, and the values that turn them off. A lost brace would end a construct.
const TOKENS_STAY: &str = "{BreakStringLiterals: false, EnumTrailingComma: Leave, InsertBraces: false,
    InsertTrailingCommas: None, IntegerLiteralSeparator: {Binary: 0, Decimal: 0, Hex: 0},
    NumericLiteralCase: {Prefix: Leave}, QualifierAlignment: Leave, RawStringFormats: [], RemoveBracesLLVM: false,
    RemoveParentheses: Leave, RemoveSemicolon: false, SortUsingDeclarations: false}";

/// A lead is as wide as its head was in the pass before, and clang-format itself does not always settle in one.
const MOST_PASSES: usize = 8;

pub fn has_split_operator(text: &[u8]) -> bool {
    let operators = |text: &[u8]| Sketches::of(text).constructs.iter().map(|it| it.kind).collect::<Vec<_>>();
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let joined = || lines.flat_map(|line| line.trim_ascii_end().strip_suffix(b"\\").unwrap_or(line)).copied();
    [b":\\", b"=\\", b"?\\"].iter().any(|it| memchr::memmem::find(text, *it).is_some())
        && operators(&joined().collect::<Vec<_>>()) != operators(text)
}

pub struct Layout {
    pub text: Vec<u8>,
    /// clang-format has met a syntax error.
    pub is_incomplete: bool,
}

pub struct Formatter {
    tool: PathBuf,
    file_option: OsString,
    scratch: Scratch,
    style: PathBuf,
}

impl Formatter {
    /// `options` are those of clang-format that choose the style for `file`.
    pub fn new(file: &Path, options: &[OsString]) -> Result<Self> {
        let (tool, scratch) = (Tool::FORMAT.find()?, Scratch::new()?);
        let file_option = OsString::from_iter(["--assume-filename=".as_ref(), file.as_os_str()]);
        let mut question = Command::new(&tool);
        let answer =
            process::output_of(question.args(options).arg(&file_option).arg("--dump-config").stdin(Stdio::null()))?;
        let mut style: Mapping = serde_norway::from_slice(&answer).context("cannot read clang-format's style")?;
        // An older clang-format refuses an option that it does not know.
        for (option, value) in serde_norway::from_str::<Mapping>(TOKENS_STAY)? {
            style.get_mut(&option).into_iter().for_each(|it: &mut Value| it.clone_from(&value));
        }
        // It may take a header for Objective-C.
        style.remove("Language");
        let style = scratch.write("style.yaml", serde_norway::to_string(&style)?.as_bytes())?;
        Ok(Self { tool, file_option, scratch, style })
    }

    /// With no `ranges`, all of `text` is formatted.
    pub fn lay_out(&self, text: &[u8], ranges: &[Span]) -> Result<Layout> {
        ensure!(!has_split_operator(text), "a backslash splits the operator of a construct; write that on one line");
        let (mut layout, mut ranges) = (Layout { text: text.to_vec(), is_incomplete: false }, ranges.to_vec());
        for _ in 0..MOST_PASSES {
            let (before, sketches) = (Lines::new(layout.text.clone()), Sketches::of(&layout.text));
            let disguise = Disguise::new(&before, &sketches, &ranges);
            let formatted = self.run(&disguise, &ranges)?;
            layout = Layout { text: disguise.undo(&formatted.text)?, ..formatted };
            let changes = changes::between(&before.text, &layout.text)?;
            let kinds = |sketches: &Sketches| sketches.constructs.iter().map(|it| it.kind).collect::<Vec<_>>();
            ensure!(kinds(&Sketches::of(&layout.text)) == kinds(&sketches), "formatting would change a construct");
            if changes.is_empty() {
                break;
            }
            for range in &mut ranges {
                *range = Span::new(changes::shifted(&changes, range.start), changes::shifted(&changes, range.end));
            }
        }
        Ok(layout)
    }

    fn run(&self, disguise: &Disguise, ranges: &[Span]) -> Result<Layout> {
        let mut command = Command::new(&self.tool);
        // With a cursor, it says whether it could parse the text.
        command.arg("--cursor=0").arg(&self.file_option);
        command.arg(OsString::from_iter(["--style=file:".as_ref(), self.style.as_os_str()]));
        for range in ranges {
            let start = disguise.offset_of(range.start).min(disguise.text.len().saturating_sub(1));
            command.args([format!("--offset={start}"), format!("--length={}", disguise.offset_of(range.end) - start)]);
        }
        let output = process::output_of(command.stdin(File::open(self.scratch.write("input", &disguise.text)?)?))?;
        let (header, text) = output.split_at(memchr::memchr(b'\n', &output).context("clang-format gave no text")? + 1);
        let header: serde_json::Value = serde_json::from_slice(header).context("cannot read clang-format's answer")?;
        Ok(Layout { text: text.to_vec(), is_incomplete: header["IncompleteFormat"] == true })
    }
}
