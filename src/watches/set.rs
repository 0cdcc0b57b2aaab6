//! A watch set, and its text.

use super::key::{Key, Kind};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;

const HEADING: &str = "hcpp watch set";
/// Raised when a line changes its meaning, or a new kind of line appears.
const FORMAT: u32 = 1;
/// Shows that the file is whole.
const LAST_LINE: &str = "end";

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WatchSet {
    keys: BTreeSet<Key>,
}

/// What is wrong with the text of a set.
#[derive(Debug, PartialEq, Eq)]
pub struct Damage {
    pub line: usize,
    pub message: String,
}

fn check_heading(line: &str) -> Result<(), String> {
    match line.strip_prefix(HEADING).and_then(|rest| rest.trim().parse::<u32>().ok()) {
        Some(FORMAT) => Ok(()),
        Some(format) if format > FORMAT => {
            Err(format!("this watch set has format {format}, and this hcpp reads format {FORMAT}; upgrade hcpp"))
        }
        _ => Err(format!("this is no watch set, which begins with '{HEADING} {FORMAT}'")),
    }
}

fn parse_key(line: &str) -> Result<Key, String> {
    let (word, name) = line.split_once([' ', '\t']).map_or((line, ""), |(word, name)| (word, name.trim_start()));
    match Kind::from_word(word) {
        None => Err(format!("no line of a watch set begins with '{}'", word.escape_debug())),
        Some(kind) if kind.has_name() && name.is_empty() => Err(format!("'{word}' needs a name in a watch set")),
        Some(kind) if !kind.has_name() && !name.is_empty() => Err(format!("'{word}' takes no name in a watch set")),
        Some(kind) => Ok(Key { kind, name: name.to_owned() }),
    }
}

impl WatchSet {
    /// Leaves out the keys that follow from others alone.
    pub fn new(keys: impl IntoIterator<Item = Key>) -> Self {
        let all = Self { keys: keys.into_iter().collect() };
        Self { keys: all.keys.iter().filter(|key| !all.implies(key.kind)).cloned().collect() }
    }

    fn implies(&self, kind: Kind) -> bool {
        let has = |kind| self.keys.contains(&Key::unnamed(kind));
        (kind != Kind::Everything && has(Kind::Everything)) || (kind.follows_from_indirect() && has(Kind::Indirect))
    }

    pub fn covers(&self, key: &Key) -> bool {
        self.keys.contains(key) || self.implies(key.kind)
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter()
    }

    /// The keys that would call for a wider set if untracked code named them.
    pub fn closed_to_untracked_code(&self) -> impl Iterator<Item = &Key> {
        let is_indirect = self.covers(&Key::unnamed(Kind::Indirect));
        let is_closed =
            move |kind| kind == Kind::Source || (!is_indirect && matches!(kind, Kind::Storage | Kind::Holder));
        self.keys().filter(move |key| is_closed(key.kind))
    }

    pub fn parse(text: &[u8]) -> Result<Self, Damage> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let (mut keys, mut has_ended, mut last) = (Vec::new(), false, 1);
        for (number, bytes) in (1..).zip(text.split(|&byte| byte == b'\n')) {
            let damage = |message: String| Damage { line: number, message };
            let line = String::from_utf8_lossy(bytes.trim_ascii());
            match &*line {
                _ if number == 1 => check_heading(&line).map_err(damage)?,
                _ if line.is_empty() || line.starts_with('#') => continue,
                _ if str::from_utf8(bytes).is_err() => return Err(damage("a watch set must be UTF-8".to_owned())),
                _ if has_ended => return Err(damage(format!("this watch set goes on after '{LAST_LINE}'"))),
                LAST_LINE => has_ended = true,
                _ => keys.push(parse_key(&line).map_err(damage)?),
            }
            last = number;
        }
        if !has_ended {
            return Err(Damage { line: last, message: format!("this watch set is cut short: it lacks '{LAST_LINE}'") });
        }
        Ok(Self::new(keys))
    }

    pub fn text(&self) -> String {
        let lines: String = self.keys.iter().map(|key| format!("{key}\n")).collect();
        format!("{HEADING} {FORMAT}\n{lines}{LAST_LINE}\n")
    }

    /// The same for all texts of one set. Never 0.
    pub fn digest(&self) -> u64 {
        Sha256::digest(self.text()).iter().take(8).fold(0, |digest, &byte| digest << 8 | u64::from(byte)).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As the first release with watch sets wrote it. It must stay readable.
    const FORMAT_1: &str = include_str!("../../tests/driver/format-1.watches");

    fn damage(text: &[u8]) -> (usize, String) {
        let Damage { line, message } = WatchSet::parse(text).unwrap_err();
        (line, message)
    }

    #[test]
    fn format_1_is_read_and_written_as_it_was() {
        assert_eq!(WatchSet::parse(FORMAT_1.as_bytes()).unwrap().text(), FORMAT_1);
    }

    #[test]
    fn an_editor_does_not_change_the_set() {
        let mut lines: Vec<&str> = FORMAT_1.lines().collect();
        lines.swap(2, 3);
        lines.insert(1, "\n# reviewed");
        let edited = format!("\u{feff}{}", lines.join(" \r\n"));
        assert_eq!(WatchSet::parse(edited.as_bytes()), WatchSet::parse(FORMAT_1.as_bytes()));
    }

    #[test]
    fn damage_is_reported_at_its_line() {
        for (text, line, words) in [
            (&b""[..], 1, "no watch set"),
            (b"hcpp watch set 2\nnovelty\n", 1, "format 2"),
            (b"hcpp watch set 1\nstorage x\n<<<<<<< HEAD\nend\n", 3, "'<<<<<<<'"),
            (b"hcpp watch set 1\nstorage\nend\n", 2, "needs a name"),
            (b"hcpp watch set 1\nindirect x\nend\n", 2, "takes no name"),
            (b"hcpp watch set 1\nstorage \xff\nend\n", 2, "UTF-8"),
            (b"hcpp watch set 1\nstorage x\n", 2, "cut short"),
            (b"hcpp watch set 1\nend\nstorage x\n", 3, "after 'end'"),
        ] {
            let found = damage(text);
            assert!(found.0 == line && found.1.contains(words), "{found:?}");
        }
    }

    #[test]
    fn implied_keys_are_left_out() {
        let set = WatchSet::parse(b"hcpp watch set 1\nholder p\nindirect\nstorage x\nend").unwrap();
        assert_eq!(set.text(), "hcpp watch set 1\nindirect\nstorage x\nend\n");
        assert!(set.covers(&Key { kind: Kind::Holder, name: "q".into() }));
        assert!(!set.covers(&Key { kind: Kind::Storage, name: "y".into() }));
    }
}
