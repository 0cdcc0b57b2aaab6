//! The lines that a program must print.

use std::rc::Rc;

/// Groups of lines in order. The order within a group is open, so each is kept sorted.
#[derive(Clone, Default, PartialEq)]
pub struct Transcript(Vec<Vec<Rc<str>>>);

impl Transcript {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, line: String) {
        self.0.push(vec![line.into()]);
    }

    pub fn allow_any_order_from(&mut self, start: usize) {
        let mut group = self.0.split_off(start).concat();
        group.sort();
        self.0.extend((!group.is_empty()).then_some(group));
    }

    /// Describes the first place where `output` departs from this.
    pub fn check(&self, output: &str) -> Result<(), String> {
        let mut lines = output.lines();
        let mut last_step = "start-up".to_owned();
        for group in &self.0 {
            let wanted: Vec<&str> = group.iter().map(|line| &**line).collect();
            let mut got: Vec<&str> = lines.by_ref().take(group.len()).collect();
            got.sort_unstable();
            if got != wanted {
                return Err(format!("after {last_step}: {}", difference(&wanted, &got)));
            }
            if let Some(rest) = got[0].strip_prefix("step ") {
                last_step = format!("show({})", rest.split(' ').next().unwrap_or(rest));
            }
        }
        match lines.next() {
            Some(extra) => Err(format!("at exit: unexpected {extra:?}")),
            None => Ok(()),
        }
    }
}

/// Of two lines that show the variables, names only those that differ.
fn difference(wanted: &[&str], got: &[&str]) -> String {
    if let ([wanted], [got]) = (wanted, got)
        && wanted.starts_with("step ")
        && got.starts_with("step ")
    {
        let words = wanted.split(' ').zip(got.split(' '));
        let (wanted, got): (Vec<&str>, Vec<&str>) = words.filter(|(a, b)| a != b).unzip();
        return format!("wanted {wanted:?}, got {got:?}");
    }
    format!("wanted {wanted:.40?}, got {got:.40?}")
}

#[test]
fn only_the_order_within_a_group_is_free() {
    let mut transcript = Transcript::default();
    for line in ["a", "b", "c"] {
        transcript.push(line.into());
    }
    transcript.allow_any_order_from(1);
    assert_eq!(transcript.check("a\nc\nb\n"), Ok(()));
    for wrong in ["b\na\nc\n", "a\nb\n", "a\nb\nb\n", "a\nb\nc\nc\n"] {
        assert!(transcript.check(wrong).is_err(), "{wrong:?} passed");
    }
}
