//! Says why the barriers on a line stay, as a path from a construct.

use super::closure::Closure;
use super::key::{Key, Kind};
use super::rules::{ALWAYS, Cause, Fact, Rules, Subject};

/// One line of an explanation.
#[derive(Debug)]
pub struct Step {
    /// As the preprocessor spelled it.
    pub file: String,
    pub line: u32,
    pub text: String,
}

pub enum Explanation {
    /// The line has no barrier, with any set.
    NoBarrier,
    Dropped,
    /// From the construct to the line itself.
    Kept(Vec<Step>),
}

fn cause_text(cause: Cause) -> &'static str {
    match cause {
        Cause::Construct => "a construct or a followed function involves this",
        Cause::Borrow => "an address is taken here",
        Cause::Aim => "a pointer or a reference is set here",
        Cause::Conversion => "a pointer is converted here",
        Cause::Initialization => "members are set or copied here without being named",
        Cause::Library => "a library may return a part of an object here",
        Cause::Layout => "this declares the parts of a class",
        Cause::ForeignName => "foreign code names this",
        Cause::Template => "a template may be used with that type",
    }
}

fn meaning(key: &Key) -> String {
    let name = &key.name;
    match key.kind {
        Kind::Storage => match name.strip_suffix("[]") {
            Some(holder) => format!("what '{holder}' owns or points to may be watched"),
            None => format!("'{name}' may be watched"),
        },
        Kind::Leads => format!("'{name}' may lead to watched storage"),
        Kind::Taken => format!("the address of '{name}' may be passed on"),
        Kind::Some => format!("a pointer to '{name}' may lead to watched storage"),
        Kind::Any => format!("any '{name}' that a pointer can lead to may be watched"),
        Kind::Holds => format!("a part of a '{name}' may be watched"),
        Kind::Scopes => format!("a construct may wait for a member function of '{name}'"),
        Kind::Bytes => "a 'void*' or a pointer to bytes may lead to watched storage".to_owned(),
        Kind::RawBytes => "objects may be made in watched bytes".to_owned(),
    }
}

impl Closure<'_> {
    fn step(&self, unit: usize, offset: u32, text: String) -> Option<Step> {
        let (file, line) = self.files[unit].line_at(offset)?;
        Some(Step { file: file.to_owned(), line, text })
    }

    /// From a construct to `fact`, which holds.
    fn path_to(&self, mut fact: Fact) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some(reason) = self.reasons[fact as usize].filter(|_| fact != ALWAYS) {
            let conclusion = match &self.facts[fact as usize] {
                Subject::Shared(key) => format!("{} [{key}]", meaning(key)),
                Subject::Local(key) => meaning(key),
                Subject::Declared(..) | Subject::Always => "its text keeps its barriers".to_owned(),
            };
            steps.extend(self.step(
                reason.file,
                reason.offset,
                format!("{}, so {conclusion}", cause_text(reason.cause)),
            ));
            fact = reason.premise;
        }
        steps.reverse();
        steps
    }
}

/// `is_meant` tells whether a file's name, as one of the `files` spells it, is that of the file in question.
pub fn explain(files: &[&Rules], is_meant: impl Fn(usize, &str) -> bool, line: u32) -> Explanation {
    let closure = Closure::of(files, []);
    let (mut has_barrier, mut shortest) = (false, None::<Vec<Step>>);
    for (unit, rules) in files.iter().enumerate() {
        for need in rules.needs.iter().filter(|it| it.span.end != 0) {
            let ends = rules.line_at(need.span.start as u32).zip(rules.line_at(need.span.end as u32));
            let Some(((file, _), _)) =
                ends.filter(|(first, last)| (first.1..=last.1).contains(&line) && is_meant(unit, first.0))
            else {
                continue;
            };
            has_barrier = true;
            for fact in need.facts.iter().map(|&it| closure.numbers[unit][it as usize]).filter(|&it| closure.holds(it))
            {
                let mut steps = closure.path_to(fact);
                let text = "this line may write there, so its barriers stay".to_owned();
                steps.push(Step { file: file.to_owned(), line, text });
                shortest = shortest.filter(|it| it.len() <= steps.len()).or(Some(steps));
            }
        }
    }
    shortest.map_or(if has_barrier { Explanation::Dropped } else { Explanation::NoBarrier }, Explanation::Kept)
}
