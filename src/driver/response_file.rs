//! `@file` arguments, in the syntax that g++ and clang++ share.

use anyhow::{Result, ensure};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

/// The limit of g++. It also stops a file that names itself.
const MOST_FILES: usize = 2000;

/// Replaces each `@file` by its words. One that cannot be read stays, for the back end to report.
pub fn expand(arguments: &[OsString], directory: &Path) -> Result<Vec<OsString>> {
    let mut pending: Vec<OsString> = arguments.iter().rev().cloned().collect();
    let mut words = Vec::new();
    let mut files = 0;
    while let Some(word) = pending.pop() {
        let name = word.as_bytes().strip_prefix(b"@").map(OsStr::from_bytes);
        match name.and_then(|name| fs::read(directory.join(name)).ok()) {
            Some(text) => {
                files += 1;
                ensure!(files <= MOST_FILES, "too many response files: does {} name itself?", word.display());
                pending.extend(split(&decoded(text)).into_iter().rev());
            }
            None => words.push(word),
        }
    }
    Ok(words)
}

/// clang++ goes by a byte-order mark, which Windows tools write.
fn decoded(text: Vec<u8>) -> Vec<u8> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match &text[..] {
        [0xef, 0xbb, 0xbf, rest @ ..] => return rest.to_vec(),
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        _ => return text,
    };
    let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

/// Unlike in a shell, a backslash escapes inside single quotes too, and `#` starts no comment.
fn split(text: &[u8]) -> Vec<OsString> {
    let mut words = Vec::new();
    let mut word: Option<Vec<u8>> = None;
    let mut quote = None;
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        if quote.is_none() && byte.is_ascii_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match byte {
            b'\\' => word.extend(bytes.next()),
            b'\'' | b'"' if quote.is_none() => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => word.push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

/// The text of a response file that holds `words`.
pub fn join<'a>(words: impl Iterator<Item = &'a OsStr>) -> Vec<u8> {
    let mut text = Vec::new();
    for word in words {
        text.push(b'"');
        for &byte in word.as_bytes() {
            if matches!(byte, b'"' | b'\\') {
                text.push(b'\\');
            }
            text.push(byte);
        }
        text.extend(b"\"\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_escapes_group_words() {
        assert_eq!(split(b" a\\ b 'c \\' d'\r\n-DX=\"1 2\" '' #e"), ["a b", "c ' d", "-DX=1 2", "", "#e"]);
    }

    #[test]
    fn joined_words_split_back() {
        let words = [&b"a b"[..], b"\"\\'", b"\xe9\n"].map(OsStr::from_bytes);
        assert_eq!(split(&join(words.into_iter())), words);
    }
}
