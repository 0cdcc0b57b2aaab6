//! Where edited text goes, and the line markers that keep it on the user's lines.

use crate::text::{DirectiveKind, Source, Span};

pub trait Output {
    fn copy(&mut self, span: Span);
    fn text(&mut self, text: &str);
    fn line_break(&mut self, indentation: usize);
    /// What follows belongs to the line of `offset`.
    fn go_to(&mut self, offset: usize);
    /// Returns the previous setting.
    fn set_silent(&mut self, silent: bool) -> bool;
    fn indentation(&self) -> usize;
}

pub struct Compilable<'a> {
    source: &'a Source<'a>,
    bytes: Vec<u8>,
    /// A place in the source on the line that the back end believes it is reading.
    position: usize,
    /// Silent text passes for a system header's.
    is_silent: bool,
    needs_marker: bool,
}

impl<'a> Compilable<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self {
            source,
            bytes: Vec::with_capacity(source.bytes.len() * 5 / 4),
            position: 0,
            is_silent: false,
            needs_marker: false,
        }
    }

    /// Writes the prelude as an included system header. Returns where the source goes on.
    pub fn begin(&mut self, prelude: &str) -> usize {
        // The first markers name the main file and, for g++, the working directory.
        let markers = self.source.origins.directives.iter().take(2).take_while(|it| it.kind == DirectiveKind::Line);
        let mut start = 0;
        for marker in markers {
            if marker.span.start == start && (start == 0 || self.source.text(marker.span).ends_with(b"//\"")) {
                start = (marker.span.end + 1).min(self.source.bytes.len());
            }
        }
        let first_line = self.source.origins.directives.first().filter(|_| start > 0);
        let name = first_line.map_or(&b"\"<stdin>\""[..], |it| {
            self.source.text(self.source.origins.stretch_at(it.span.end + 1).quoted_name)
        });
        let head = if start > 0 { self.source.text(Span::new(0, start)) } else { b"# 1 \"<stdin>\"\n" };
        // All on line 0, which has no debug information, so that a debugger steps over it.
        let prelude = prelude.replace('\n', " ");
        self.bytes.extend([head, b"# 0 \"<hcpp>\" 1 3\n", prelude.as_bytes(), b"\n# 1 ", name, b" 2\n"].concat());
        self.position = start;
        start
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.push(b'\n');
        self.bytes
    }

    fn mark_if_needed(&mut self) {
        /// Past this, a column is of no use to anyone.
        const WIDEST_MARGIN: usize = 200;
        if !std::mem::take(&mut self.needs_marker) {
            return;
        }
        let (source, position) = (self.source, self.position);
        let stretch = source.origins.stretch_at(position);
        let name = if stretch.quoted_name.is_empty() { b"\"<stdin>\"" } else { source.text(stretch.quoted_name) };
        let flags = if self.is_silent && stretch.system_flags.is_empty() { " 3" } else { stretch.system_flags };
        self.bytes.extend(
            [format!("\n# {} ", source.origins.line_at(position)).as_bytes(), name, flags.as_bytes(), b"\n"].concat(),
        );
        if source.bytes.get(position) != Some(&b'#') {
            let column =
                source.bytes[..position].iter().rev().take(WIDEST_MARGIN).take_while(|&&byte| byte != b'\n').count();
            self.bytes.resize(self.bytes.len() + column, b' ');
        }
    }
}

impl Output for Compilable<'_> {
    fn copy(&mut self, span: Span) {
        if span.is_empty() {
            return;
        }
        self.go_to(span.start);
        self.needs_marker |= self.source.bytes[span.start] == b'#' && self.bytes.last() != Some(&b'\n');
        self.mark_if_needed();
        self.bytes.extend_from_slice(self.source.text(span));
        self.position = span.end;
    }

    fn text(&mut self, text: &str) {
        self.mark_if_needed();
        // As after the label in `case 1:x = 2;`.
        if text.starts_with(':') && self.bytes.last().is_some_and(|byte| b":<%".contains(byte)) {
            self.bytes.push(b' ');
        }
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn line_break(&mut self, _indentation: usize) {
        self.bytes.push(b' ');
    }

    fn go_to(&mut self, offset: usize) {
        if offset != self.position {
            let place =
                |offset: usize| (self.source.origins.stretch_at(offset).start, self.source.origins.line_at(offset));
            self.needs_marker |= place(offset) != place(self.position);
            self.position = offset;
        }
    }

    fn set_silent(&mut self, silent: bool) -> bool {
        self.needs_marker |= silent != self.is_silent;
        std::mem::replace(&mut self.is_silent, silent)
    }

    fn indentation(&self) -> usize {
        0
    }
}
