//! A source file whose comments say what it must do, as in the conformance cases:
//! `//> text` is the next line of output, and `// error: word` marks a line that must be rejected.

use crate::support::{GCC, Project, Run};
use std::path::Path;

pub struct Listing {
    /// Where to look when it fails.
    pub origin: String,
    pub code: String,
}

impl Listing {
    pub fn read(path: &Path) -> Self {
        Listing { origin: path.display().to_string(), code: std::fs::read_to_string(path).unwrap() }
    }

    pub fn output(&self) -> Vec<&str> {
        self.marked("//>").map(|(_, text)| text).collect()
    }

    /// The number of each line that has `marker`, and the text after it.
    fn marked(&self, marker: &str) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.code.lines()).filter_map(move |(number, line)| {
            let (_, text) = line.split_once(marker)?;
            Some((number, text.strip_prefix(' ').unwrap_or(text)))
        })
    }

    fn check(&self, flags: &str) -> Result<(), String> {
        let project = Project::new(GCC, &[("listing.cpp", &self.code)]);
        let expected = self.output();
        let goal = if expected.is_empty() { "-c" } else { "-o listing" };
        let built = project.cxx(&format!("-std=c++17 {flags} listing.cpp {goal}")).outcome();
        if self.marked("// error:").next().is_some() {
            return self.check_rejection(built.status, &built.stderr);
        }
        if built.status != Some(0) {
            return Err(format!("does not compile:\n{}", built.stderr));
        }
        if expected.is_empty() {
            return Ok(());
        }
        let ran = project.command(project.path("listing"), "").outcome();
        match ran.status == Some(0) && ran.stdout.lines().eq(expected.iter().copied()) {
            true => Ok(()),
            false => Err(format!("wanted {expected:?}, got {ran:?}")),
        }
    }

    fn check_rejection(&self, status: Option<i32>, messages: &str) -> Result<(), String> {
        for (number, word) in self.marked("// error:") {
            let place = format!("listing.cpp:{number}:");
            let lines = messages.lines().filter(|line| line.starts_with(&place));
            let mut errors = lines.filter_map(|line| line.split_once(" error: "));
            if status != Some(1) || !errors.any(|(_, text)| text.contains(word)) {
                return Err(format!("no error with {word:?} on its line {number}:\n{messages}"));
            }
        }
        Ok(())
    }
}

pub fn check_all(listings: &[Listing], flags: &str) {
    let fault = |listing: &Listing| Some(format!("{}: {}", listing.origin, listing.check(flags).err()?));
    let faults: Vec<String> = listings.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_listing_that_is_untrue_fails() {
    let check = |code: &str| {
        let (origin, code) = (String::new(), code.to_owned());
        Listing { origin, code }.check("")
    };
    assert_eq!(check("const int a = 1;\nint b;\na := b;  // error: const\n"), Ok(()));
    assert!(check("int a, b;\na := b;  // error: const\n").is_err());
    assert!(check("int a = missing;\n").is_err());
    assert!(check("int main() {}  //> hello\n").is_err());
}
