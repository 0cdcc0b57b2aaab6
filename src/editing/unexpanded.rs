//! A source file as it is written, made fit for the lexer of preprocessed text. Offsets stay as they are.

use crate::text::{self, Span};

pub struct Unexpanded {
    /// The file's tokens and line ends. Comments and splices are blank.
    pub tokens: Vec<u8>,
    pub directives: Vec<Span>,
}

impl Unexpanded {
    pub fn new(file: &[u8]) -> Self {
        let mut spliced = file.to_vec();
        if file.starts_with(b"\xef\xbb\xbf") {
            spliced[..3].fill(b' ');
        }
        for at in memchr::memchr_iter(b'\\', file) {
            let blanks = file[at + 1..].iter().take_while(|byte| b" \t\r".contains(byte)).count();
            if file.get(at + 1 + blanks) == Some(&b'\n') {
                spliced[at..at + blanks + 2].fill(b' ');
            }
        }
        let mut tokens = vec![b' '; file.len()];
        let mut done = 0;
        for span in token_spans(&spliced).into_iter().chain([Span::at(file.len())]) {
            copy_line_ends(&spliced[done..span.start], &mut tokens[done..span.start]);
            tokens[span.start..span.end].copy_from_slice(&spliced[span.start..span.end]);
            done = span.end;
        }
        Self { directives: text::lex(&tokens).1, tokens }
    }

    /// What each `#define` stands for.
    pub fn macro_bodies(&self) -> impl Iterator<Item = Span> {
        self.directives.iter().filter_map(|line| {
            let rest = self.tokens[line.start + 1..line.end].trim_ascii_start().strip_prefix(b"define")?;
            let rest = rest.trim_ascii_start();
            let name =
                rest.iter().take_while(|it| it.is_ascii_alphanumeric() || **it == b'_' || !it.is_ascii()).count();
            let head = if rest.get(name) == Some(&b'(') { memchr::memchr(b')', rest)? + 1 } else { name };
            Some(Span::new(line.end - rest.len() + head, line.end))
        })
    }

    /// The file without its directives.
    pub fn code(&self) -> Vec<u8> {
        let mut code = self.tokens.clone();
        self.directives.iter().for_each(|line| code[line.start..line.end].fill(b' '));
        code
    }

    /// Where the bytes of the tokens in code and macros are. Formatting changes only what lies between them.
    pub fn significant_offsets(&self) -> Vec<usize> {
        let mut text = self.code();
        self.macro_bodies().for_each(|it| text[it.start..it.end].copy_from_slice(&self.tokens[it.start..it.end]));
        token_spans(&text).into_iter().flat_map(|span| span.start..span.end).collect()
    }
}

/// Those in directives too.
fn token_spans(text: &[u8]) -> Vec<Span> {
    text::lex(&without_directives(text)).0.iter().map(|token| token.span()).collect()
}

pub fn without_directives(text: &[u8]) -> Vec<u8> {
    text.iter().map(|&byte| if byte == b'#' { b'@' } else { byte }).collect()
}

/// A line end inside a block comment ends no directive.
fn copy_line_ends(gap: &[u8], copy: &mut [u8]) {
    let mut at = 0;
    while at < gap.len() {
        let rest = &gap[at..];
        at += match rest {
            [b'/', b'*', inside @ ..] => memchr::memmem::find(inside, b"*/").map_or(rest.len(), |length| length + 4),
            [b'/', b'/', ..] => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            [b'\n', ..] => {
                copy[at] = b'\n';
                1
            }
            _ => 1,
        };
    }
}
