//! Finds where a statement ends, by its tokens.

use crate::text::{Source, TokenKind};

/// The first token from `index` on, outside brackets, for which `wanted` holds. None if the
/// enclosing bracket closes first.
pub fn find_at_this_level(source: &Source, mut index: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
    while !matches!(source.kind(index), TokenKind::Close(_) | TokenKind::End) {
        if wanted(index) {
            return Some(index);
        }
        index = source.after(index);
    }
    None
}

fn after_group(source: &Source, index: usize, bracket: u8) -> Option<usize> {
    (source.kind(index) == TokenKind::Open(bracket)).then(|| source.partner(index))?.map(|close| close + 1)
}

/// A statement that ends after the one inside it.
enum Outer {
    If,
    Do,
}

/// The token after the statement that starts at token `index`. None if it is incomplete.
pub fn statement_end(source: &Source, mut index: usize) -> Option<usize> {
    let mut outer = Vec::new();
    loop {
        let mut end = match source.spelling(index) {
            b"if" => {
                outer.push(Outer::If);
                index = find_at_this_level(source, index, |it| matches!(source.kind(it), TokenKind::Open(_)))?;
                index = after_group(source, index, b'(').unwrap_or(index);
                continue;
            }
            b"for" | b"while" | b"switch" => {
                index = after_group(source, index + 1, b'(')?;
                continue;
            }
            b"do" => {
                outer.push(Outer::Do);
                index += 1;
                continue;
            }
            b"[" if source.is(index + 1, "[") => {
                index = source.after(index);
                continue;
            }
            b"try" => {
                let mut end = after_group(source, index + 1, b'{')?;
                while source.is(end, "catch") {
                    end = after_group(source, after_group(source, end + 1, b'(')?, b'{')?;
                }
                end
            }
            _ if source.kind(index) == TokenKind::Word && source.is(index + 1, ":") => {
                index += 2;
                continue;
            }
            _ => match after_group(source, index, b'{') {
                Some(end) => end,
                None => find_at_this_level(source, index, |it| source.is(it, ";"))? + 1,
            },
        };
        loop {
            match outer.pop() {
                None => return Some(end),
                Some(Outer::If) if source.is(end, "else") => break,
                Some(Outer::If) => {}
                Some(Outer::Do) => {
                    end = after_group(source, end + 1, b'(')
                        .filter(|&it| source.is(end, "while") && source.is(it, ";"))?
                        + 1;
                }
            }
        }
        index = end + 1;
    }
}
