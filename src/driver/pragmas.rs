//! Expands the macros in the pragmas whose macros clang++ expands when it compiles, but not under `-E`.

use anyhow::{Result, bail};
use memchr::memmem;
use std::ops::Range;

/// With these, `-E` expands every pragma. They change the language too, so only the pragmas of that run are used.
pub const EXPANDING_FLAGS: [&str; 3] = ["-Xclang", "-fms-extensions", "-w"];

const EXPANDING_PRAGMAS: &str = "pack,align,options,ms_struct,weak,redefine_extname,unused,unroll,unroll_and_jam,\
    float_control,GCC unroll,clang loop,clang attribute,clang section,clang fp,clang optimize";

/// A pragma that has no other word is not worth a second run.
const KEYWORDS: &str = "push pop enable disable full vectorize interleave unroll on off";

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&it| it.is_ascii() && !it.is_ascii_alphanumeric() && !b"_$".contains(&it)).filter(|it| !it.is_empty())
}

/// The name of each such pragma, and where the rest of its line is.
fn find(text: &[u8]) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    const START: &[u8] = b"\n#pragma ";
    memmem::find_iter(text, START).filter_map(move |at| {
        let start = at + START.len();
        let line = &text[start..start + memchr::memchr(b'\n', &text[start..])?];
        let is_named = |name: &&str| {
            line.starts_with(name.as_bytes()) && words(line).zip(words(name.as_bytes())).all(|(it, other)| it == other)
        };
        let name = EXPANDING_PRAGMAS.split(',').find(is_named)?;
        Some((name, start + name.len()..start + line.len()))
    })
}

pub fn may_hold_macros(preprocessed: &[u8]) -> bool {
    let may_be_macro = |word: &[u8]| !word[0].is_ascii_digit() && !words(KEYWORDS.as_bytes()).any(|it| it == word);
    find(preprocessed).any(|(_, rest)| words(&preprocessed[rest]).any(may_be_macro))
}

/// `preprocessed`, with the pragmas of `expanded`.
pub fn with_those_of(preprocessed: &[u8], expanded: &[u8]) -> Result<Vec<u8>> {
    let (mut text, mut done) = (Vec::with_capacity(preprocessed.len()), 0);
    let mut replacements = find(expanded);
    let mut pragmas = find(preprocessed);
    loop {
        match (pragmas.next(), replacements.next()) {
            (None, None) => return Ok([&text, &preprocessed[done..]].concat()),
            (Some((name, rest)), Some((other, replacement))) if name == other => {
                text.extend([&preprocessed[done..rest.start], &expanded[replacement]].concat());
                done = rest.end;
            }
            (Some((name, _)), _) | (_, Some((name, _))) => {
                bail!("cannot tell what the macros in a '#pragma {name}' stand for; write its values out")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_in_expanding_pragmas_count() {
        assert!(may_hold_macros(b"\n#pragma pack(push, N)\n"));
        assert!(may_hold_macros(b"\n#pragma unroll_and_jam N\n"));
        assert!(!may_hold_macros(b"\n#pragma pack(push, 1)\n#pragma package N\n#pragma STDC N\n"));
    }

    #[test]
    fn runs_that_differ_are_refused() {
        assert!(with_those_of(b"\n#pragma pack(N)\n", b"\n#pragma other(1)\n").is_err());
    }
}
