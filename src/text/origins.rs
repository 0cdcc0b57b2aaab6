//! Reads line markers and `#pragma hcpp`: which file and line each byte is from, and whether it is foreign.

use super::Span;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    /// A line marker that enters an included file.
    Enter,
    /// One that returns from it.
    Leave,
    Line,
    Pragma,
    /// A well-formed `#pragma hcpp`.
    OurPragma,
    MalformedPragma,
    /// Such as the `#define` lines of `-g3`.
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub span: Span,
}

/// What holds from one line marker or pragma to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stretch {
    pub start: usize,
    pub line: usize,
    /// The file's name in quotes, and the flags that stay in force, as the marker has them.
    pub quoted_name: Span,
    pub system_flags: &'static str,
    pub include_depth: usize,
    /// In a file that was included as a system header.
    pub in_system_header: bool,
    pub foreign: bool,
}

pub struct Origins {
    pub directives: Vec<Directive>,
    stretches: Vec<Stretch>,
    newlines: Vec<u32>,
    /// The foreign text, with neighbours joined.
    foreign: Vec<Span>,
}

/// An open file. Its tokens are foreign by where the file lies: g++ also flags the tokens
/// of a system macro that the user's code expands.
#[derive(Clone, Copy, Default)]
struct Inclusion {
    system: bool,
    foreign_file: bool,
    open_pragmas: usize,
}

struct Marker {
    line: usize,
    quoted_name: Span,
    flags: [bool; 5],
}

fn parse_marker(bytes: &[u8], span: Span) -> Option<Marker> {
    let text = &bytes[span.start..span.end];
    let (open, close) = (text.iter().position(|&it| it == b'"')?, text.iter().rposition(|&it| it == b'"')?);
    let number = str::from_utf8(&text[1..open]).ok()?.trim().trim_start_matches("line").trim();
    let line = number.parse().ok().filter(|_| open < close)?;
    let flags = std::array::from_fn(|flag| text[close..].contains(&(b'0' + flag as u8)));
    Some(Marker { line, quoted_name: Span::new(span.start + open, span.start + close + 1), flags })
}

pub fn unquote(quoted: &[u8]) -> PathBuf {
    let mut rest = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    let mut name = Vec::new();
    while let Some((byte, length)) = match *rest {
        [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
            Some(((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), 4))
        }
        [b'\\', b'n', ..] => Some((b'\n', 2)),
        [b'\\', b't', ..] => Some((b'\t', 2)),
        [b'\\', escaped, ..] => Some((escaped, 2)),
        [byte, ..] => Some((byte, 1)),
        [] => None,
    } {
        name.push(byte);
        rest = &rest[length..];
    }
    PathBuf::from(OsStr::from_bytes(&name))
}

fn read_pragma(text: &[u8], file: &mut Inclusion) -> DirectiveKind {
    let words: Vec<&[u8]> = text[1..].split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(5).collect();
    match words[..] {
        [b"pragma", b"hcpp", b"foreign"] => file.foreign_file = true,
        [b"pragma", b"hcpp", b"foreign", b"begin"] => file.open_pragmas += 1,
        [b"pragma", b"hcpp", b"foreign", b"end"] if file.open_pragmas > 0 => file.open_pragmas -= 1,
        [b"pragma", b"hcpp", ..] => return DirectiveKind::MalformedPragma,
        [b"pragma", ..] => return DirectiveKind::Pragma,
        _ => return DirectiveKind::Other,
    }
    DirectiveKind::OurPragma
}

impl Origins {
    pub(super) fn new(bytes: &[u8], lines: &[Span], directory: &Path, foreign_paths: &[PathBuf]) -> Self {
        let resolve = |path: &Path| directory.join(path).canonicalize().ok();
        let foreign_paths: Vec<PathBuf> = foreign_paths.iter().filter_map(|path| resolve(path)).collect();
        let is_listed = |name: Span| {
            !foreign_paths.is_empty()
                && resolve(&unquote(&bytes[name.start..name.end]))
                    .is_some_and(|file| foreign_paths.iter().any(|path| file.starts_with(path)))
        };
        let mut origins = Self {
            directives: Vec::with_capacity(lines.len()),
            stretches: vec![Stretch { line: 1, ..Stretch::default() }],
            newlines: memchr::memchr_iter(b'\n', bytes).map(|at| at as u32).collect(),
            foreign: Vec::new(),
        };
        let mut outer_files = Vec::new();
        let mut file = Inclusion::default();
        for &span in lines {
            let mut stretch = *origins.stretch_at(span.start);
            let kind = if let Some(marker) = parse_marker(bytes, span) {
                stretch.line = marker.line;
                stretch.quoted_name = marker.quoted_name;
                stretch.system_flags = match marker.flags {
                    [.., true, true] => " 3 4",
                    [.., true, false] => " 3",
                    _ => "",
                };
                if marker.flags[1] {
                    let foreign_file = file.open_pragmas > 0 || is_listed(marker.quoted_name);
                    outer_files.push(file);
                    let open_pragmas = usize::from(file.open_pragmas > 0);
                    file = Inclusion { system: marker.flags[3], foreign_file, open_pragmas };
                    DirectiveKind::Enter
                } else if marker.flags[2] {
                    file = outer_files.pop().unwrap_or_default();
                    DirectiveKind::Leave
                } else {
                    file.foreign_file |= origins.stretches.len() == 1 && is_listed(marker.quoted_name);
                    DirectiveKind::Line
                }
            } else {
                stretch.line = origins.line_at(span.start) + 1;
                read_pragma(&bytes[span.start..span.end], &mut file)
            };
            origins.directives.push(Directive { kind, span });
            if !matches!(kind, DirectiveKind::Pragma | DirectiveKind::Other | DirectiveKind::MalformedPragma) {
                stretch.start = span.end + 1;
                stretch.include_depth = outer_files.len();
                stretch.in_system_header = file.system;
                stretch.foreign = file.system || file.foreign_file || file.open_pragmas > 0;
                origins.push(stretch, bytes.len());
            }
        }
        origins
    }

    fn push(&mut self, stretch: Stretch, text_end: usize) {
        let was_foreign = self.stretches.last().is_some_and(|last| last.foreign);
        match (was_foreign, stretch.foreign, self.foreign.last_mut()) {
            (false, true, _) => self.foreign.push(Span::new(stretch.start, text_end + 1)),
            (true, false, Some(last)) => last.end = stretch.start,
            _ => {}
        }
        self.stretches.push(stretch);
    }

    pub fn stretch_at(&self, offset: usize) -> &Stretch {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.start <= offset) - 1]
    }

    pub fn line_at(&self, offset: usize) -> usize {
        let stretch = self.stretch_at(offset);
        let newlines_before = |offset: usize| self.newlines.partition_point(|&at| (at as usize) < offset);
        stretch.line + newlines_before(offset) - newlines_before(stretch.start)
    }

    pub fn file_at(&self, bytes: &[u8], offset: usize) -> PathBuf {
        let name = self.stretch_at(offset).quoted_name;
        unquote(&bytes[name.start..name.end])
    }

    pub fn is_foreign(&self, offset: usize) -> bool {
        self.is_all_foreign(Span::new(offset, offset + 1))
    }

    pub fn is_all_foreign(&self, span: Span) -> bool {
        let index = self.foreign.partition_point(|foreign| foreign.end <= span.start);
        self.foreign.get(index).is_some_and(|foreign| foreign.contains(span))
    }

    pub fn foreign_spans(&self) -> &[Span] {
        &self.foreign
    }

    pub fn tracked_spans(&self) -> impl Iterator<Item = Span> {
        let starts = [0].into_iter().chain(self.foreign.iter().map(|span| span.end));
        let ends = self.foreign.iter().map(|span| span.start).chain([usize::MAX]);
        starts.zip(ends).map(|(start, end)| Span::new(start, end))
    }

    pub fn directives_in(&self, span: Span) -> &[Directive] {
        let from = |offset: usize| self.directives.partition_point(|directive| directive.span.start < offset);
        &self.directives[from(span.start)..from(span.end.max(span.start))]
    }

    /// Whether `span` can be dropped or copied: it has no directive that depends on its place.
    pub fn is_movable(&self, span: Span) -> bool {
        self.directives_in(span).iter().all(|directive| directive.kind == DirectiveKind::Line)
    }
}
