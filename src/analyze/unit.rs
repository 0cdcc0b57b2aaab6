//! One parse by libclang.

use anyhow::{Result, anyhow};
use clang::{Index, TranslationUnit, Unsaved};

pub const FILE_NAME: &str = "preprocessed.cpp";

/// The `clang` crate takes only UTF-8 without a null. Each other byte gets a stand-in, so offsets stay.
fn as_string(text: &[u8]) -> String {
    let mut string = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        string.push_str(chunk.valid());
        string.extend(chunk.invalid().iter().map(|_| 'z'));
    }
    if memchr::memchr(0, text).is_some() { string.replace('\0', " ") } else { string }
}

pub fn parse<'i>(
    index: &'i Index,
    text: &[u8],
    arguments: &[String],
    instantiates: bool,
) -> Result<TranslationUnit<'i>> {
    let mut parser = index.parser(FILE_NAME);
    parser.arguments(arguments).unsaved(&[Unsaved::new(FILE_NAME, as_string(text))]);
    parser.keep_going(true).incomplete(!instantiates).parse().map_err(|error| {
        anyhow!("libclang gave up on this file ({error}). It may not know the -std= in force: try a newer libclang")
    })
}
