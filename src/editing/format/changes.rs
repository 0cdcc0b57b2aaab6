//! What formatting has changed, as the small replacements that editors want.

use crate::editing::unexpanded::Unexpanded;
use crate::text::Span;
use anyhow::{Result, ensure};

pub struct Change {
    pub span: Span,
    pub text: Vec<u8>,
}

/// Fails unless the two have the same tokens.
pub fn between(old: &[u8], new: &[u8]) -> Result<Vec<Change>> {
    let [ours, theirs] = [old, new].map(|text| Unexpanded::new(text).significant_offsets());
    ensure!(ours.iter().map(|&it| old[it]).eq(theirs.iter().map(|&it| new[it])), "formatting would change a token");
    let (mut changes, mut old_start, mut new_start) = (Vec::new(), 0, 0);
    for (old_end, new_end) in ours.into_iter().zip(theirs).chain([(old.len(), new.len())]) {
        let (was, is) = (&old[old_start..old_end], &new[new_start..new_end]);
        if was != is {
            let (head, tail) = if was.trim_ascii().is_empty() { (0, 0) } else { common_ends(was, is) };
            changes.push(Change {
                span: Span::new(old_start + head, old_end - tail),
                text: is[head..is.len() - tail].into(),
            });
        }
        (old_start, new_start) = (old_end + 1, new_end + 1);
    }
    Ok(changes)
}

/// Neither splits a character, nor a CR from its LF.
fn common_ends(was: &[u8], is: &[u8]) -> (usize, usize) {
    let splits = |text: &[u8], at: usize| {
        text.get(at).is_some_and(|it| (0x80..0xc0).contains(it) || (*it == b'\n' && text[..at].ends_with(b"\r")))
    };
    let mut head = was.iter().zip(is).take_while(|(one, other)| one == other).count();
    while head > 0 && (splits(was, head) || splits(is, head)) {
        head -= 1;
    }
    let mut tail =
        was[head..].iter().rev().zip(is[head..].iter().rev()).take_while(|(one, other)| one == other).count();
    while tail > 0 && (splits(was, was.len() - tail) || splits(is, is.len() - tail)) {
        tail -= 1;
    }
    (head, tail)
}

/// Where `offset` is once the changes are made.
pub fn shifted(changes: &[Change], offset: usize) -> usize {
    changes.iter().take_while(|it| it.span.start <= offset).fold(offset, |shifted, Change { span, text }| {
        let removed = offset.min(span.end) - span.start;
        shifted - removed + if offset >= span.end { text.len() } else { removed.min(text.len()) }
    })
}
