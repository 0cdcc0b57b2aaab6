//! A watch set, and its text.

use super::key::{Key, Kind};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;

const HEADING: &str = "hcpp watch set";
/// Raised when a line changes its meaning, or a new kind of line appears.
const FORMAT: u32 = 2;
/// Shows that the file is whole.
const LAST_LINE: &str = "end";
/// The words of format 1, and whether a name follows each.
const FORMAT_1_WORDS: [(&str, bool); 9] = [
    ("everything", false),
    ("indirect", false),
    ("raw-bytes", false),
    ("storage", true),
    ("whole", true),
    ("holder", true),
    ("source", true),
    ("shows", true),
    ("takes", true),
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WatchSet {
    keys: BTreeSet<Key>,
    /// The lines of a set of format 1, which has no keys. They do not say which types pointers reach, so every
    /// barrier stays.
    format_1: Option<BTreeSet<String>>,
}

/// What is wrong with the text of a set.
#[derive(Debug, PartialEq, Eq)]
pub struct Damage {
    pub line: usize,
    pub message: String,
}

impl WatchSet {
    pub fn new(keys: impl IntoIterator<Item = Key>) -> Self {
        Self { keys: keys.into_iter().collect(), format_1: None }
    }

    pub fn has(&self, key: &Key) -> bool {
        match &self.format_1 {
            Some(lines) => lines.contains("everything") || lines.contains(&key.to_string()),
            None => self.keys.contains(key),
        }
    }

    pub fn is_format_1(&self) -> bool {
        self.format_1.is_some()
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter()
    }

    /// The keys that would call for a wider set if untracked code named them.
    pub fn closed_to_untracked_code(&self) -> impl Iterator<Item = &Key> {
        self.keys().filter(|key| key.when_taken().is_some_and(|taken| !self.has(&taken)))
    }

    fn with_heading(line: &str) -> Result<Self, String> {
        match line.strip_prefix(HEADING).and_then(|rest| rest.trim().parse::<u32>().ok()) {
            Some(1) => Ok(Self { format_1: Some(BTreeSet::new()), ..Self::default() }),
            Some(FORMAT) => Ok(Self::default()),
            Some(format) if format > FORMAT => {
                Err(format!("this watch set has format {format}, and this hcpp reads format {FORMAT}; upgrade hcpp"))
            }
            _ => Err(format!("this is no watch set, which begins with '{HEADING} {FORMAT}'")),
        }
    }

    fn add_line(&mut self, line: &str) -> Result<(), String> {
        let (word, name) = line.split_once([' ', '\t']).map_or((line, ""), |(word, name)| (word, name.trim_start()));
        let has_name = match self.format_1 {
            Some(_) => FORMAT_1_WORDS.iter().find(|it| it.0 == word).map(|it| it.1),
            None => Kind::from_word(word).map(Kind::has_name),
        };
        match (has_name, &mut self.format_1) {
            (None, _) => return Err(format!("no line of a watch set begins with '{}'", word.escape_debug())),
            (Some(true), _) if name.is_empty() => return Err(format!("'{word}' needs a name in a watch set")),
            (Some(false), _) if !name.is_empty() => return Err(format!("'{word}' takes no name in a watch set")),
            (_, Some(lines)) => lines.extend([format!("{word} {name}").trim_end().to_owned()]),
            (_, None) => self.keys.extend(Kind::from_word(word).map(|kind| Key::new(kind, name))),
        }
        Ok(())
    }

    pub fn parse(text: &[u8]) -> Result<Self, Damage> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let (mut set, mut has_ended, mut last) = (Self::default(), false, 1);
        for (number, bytes) in (1..).zip(text.split(|&byte| byte == b'\n')) {
            let damage = |message: String| Damage { line: number, message };
            let line = String::from_utf8_lossy(bytes.trim_ascii());
            match &*line {
                _ if number == 1 => set = Self::with_heading(&line).map_err(damage)?,
                _ if line.is_empty() || line.starts_with('#') => continue,
                _ if str::from_utf8(bytes).is_err() => return Err(damage("a watch set must be UTF-8".to_owned())),
                _ if has_ended => return Err(damage(format!("this watch set goes on after '{LAST_LINE}'"))),
                LAST_LINE => has_ended = true,
                _ => set.add_line(&line).map_err(damage)?,
            }
            last = number;
        }
        if !has_ended {
            return Err(Damage { line: last, message: format!("this watch set is cut short: it lacks '{LAST_LINE}'") });
        }
        Ok(set)
    }

    pub fn text(&self) -> String {
        let lines = self.keys.iter().map(Key::to_string).chain(self.format_1.iter().flatten().cloned());
        let lines: String = lines.map(|line| line + "\n").collect();
        format!("{HEADING} {}\n{lines}{LAST_LINE}\n", if self.is_format_1() { 1 } else { FORMAT })
    }

    /// The same for all texts of one set. Never 0.
    pub fn digest(&self) -> u64 {
        Sha256::digest(self.text()).iter().take(8).fold(0, |digest, &byte| digest << 8 | u64::from(byte)).max(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As the releases wrote them. They must stay readable.
    const FORMAT_1: &str = include_str!("../../tests/driver/format-1.watches");
    const FORMAT_2: &str = include_str!("../../tests/driver/format-2.watches");

    fn damage(text: &[u8]) -> (usize, String) {
        let Damage { line, message } = WatchSet::parse(text).unwrap_err();
        (line, message)
    }

    #[test]
    fn format_1_is_read_whole() {
        let sorted = |text: &str| text.lines().map(str::to_owned).collect::<BTreeSet<_>>();
        let set = WatchSet::parse(FORMAT_1.as_bytes()).unwrap();
        assert_eq!(sorted(&set.text()), sorted(FORMAT_1));
        assert!(set.is_format_1() && set.has(&Key::new(Kind::Storage, "shop::limit")));
    }

    #[test]
    fn format_2_is_read_and_written_as_it_was() {
        assert_eq!(WatchSet::parse(FORMAT_2.as_bytes()).unwrap().text(), FORMAT_2);
    }

    #[test]
    fn an_editor_does_not_change_the_set() {
        for text in [FORMAT_1, FORMAT_2] {
            let mut lines: Vec<&str> = text.lines().collect();
            lines.swap(2, 3);
            lines.insert(1, "\n# reviewed");
            let edited = format!("\u{feff}{}", lines.join(" \r\n"));
            assert_eq!(WatchSet::parse(edited.as_bytes()), WatchSet::parse(text.as_bytes()));
        }
    }

    #[test]
    fn damage_is_reported_at_its_line() {
        for (text, line, words) in [
            (&b""[..], 1, "no watch set"),
            (b"hcpp watch set 3\nnovelty\n", 1, "format 3"),
            (b"hcpp watch set 2\nstorage x\n<<<<<<< HEAD\nend\n", 3, "'<<<<<<<'"),
            (b"hcpp watch set 2\nholder x\nend\n", 2, "'holder'"),
            (b"hcpp watch set 2\nstorage\nend\n", 2, "needs a name"),
            (b"hcpp watch set 1\nindirect x\nend\n", 2, "takes no name"),
            (b"hcpp watch set 2\nstorage \xff\nend\n", 2, "UTF-8"),
            (b"hcpp watch set 2\nstorage x\n", 2, "cut short"),
            (b"hcpp watch set 1\nend\nstorage x\n", 3, "after 'end'"),
        ] {
            let found = damage(text);
            assert!(found.0 == line && found.1.contains(words), "{found:?}");
        }
    }
}
