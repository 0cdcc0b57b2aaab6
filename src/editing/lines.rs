//! A text, with the way between its offsets and its lines and columns.

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    /// A character counts at its first byte.
    fn width(self, byte: u8) -> usize {
        match (self, byte) {
            (Self::Utf8, _) => 1,
            (_, 0x80..0xc0) => 0,
            (Self::Utf16, 0xf0..) => 2,
            _ => 1,
        }
    }
}

pub struct Lines {
    pub text: Vec<u8>,
    starts: Vec<usize>,
}

/// Lines and columns start at 0. What lies past an end is taken for that end.
impl Lines {
    pub fn new(text: Vec<u8>) -> Self {
        Self { starts: [0].into_iter().chain(memchr::memchr_iter(b'\n', &text).map(|at| at + 1)).collect(), text }
    }

    /// Without its line end.
    pub fn line(&self, line: usize) -> &[u8] {
        let start = self.starts.get(line).copied().unwrap_or(self.text.len());
        let text = &self.text[start..self.starts.get(line + 1).map_or(self.text.len(), |next| next - 1)];
        text.strip_suffix(b"\r").unwrap_or(text)
    }

    pub fn offset(&self, line: usize, column: usize, unit: Unit) -> usize {
        let Some(start) = self.starts.get(line) else { return self.text.len() };
        let mut counted = 0;
        let is_before = |byte: &&u8| {
            counted += unit.width(**byte);
            counted <= column
        };
        start + self.line(line).iter().take_while(is_before).count()
    }

    pub fn position(&self, offset: usize, unit: Unit) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line, self.text[self.starts[line]..offset].iter().map(|&byte| unit.width(byte)).sum())
    }

    /// The line of `offset`, and under it a caret.
    pub fn excerpt(&self, offset: usize) -> (String, String) {
        let (line, column) = self.position(offset, Unit::Utf8);
        let text = self.line(line);
        let shown = |text: &[u8]| String::from_utf8_lossy(text).replace('\t', "    ");
        let margin = unicode_width::UnicodeWidthStr::width(&*shown(&text[..column.min(text.len())]));
        (shown(text), " ".repeat(margin) + "^")
    }
}
