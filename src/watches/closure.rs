//! Finds all that follows from rules: of all files to make a set, and of one to check it.

use super::key::{Key, Kind};
use super::rules::{ALWAYS, EVERYTHING, Fact, INDIRECT, RAW_BYTES, Rule, Rules, Subject};
use super::set::WatchSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Why a fact holds.
#[derive(Clone, Copy, Default)]
struct Reason {
    premise: Fact,
    file: usize,
    offset: u32,
}

#[derive(Default)]
struct Closure<'a> {
    facts: Vec<&'a Subject>,
    shared: FxHashMap<&'a Key, Fact>,
    consequences: Vec<Vec<(Fact, Reason)>>,
    reasons: Vec<Option<Reason>>,
    /// The facts that hold, each after its premise.
    order: Vec<Fact>,
}

/// Why a set has `indirect` or `everything`, which keep many barriers.
#[derive(Debug)]
pub struct Widening {
    /// An index into the files given to [`collect`].
    pub file: usize,
    /// A file's name as the preprocessor spelled it, and a line.
    pub place: Option<(String, u32)>,
    pub message: String,
}

/// What follows if code that hcpp does not follow names the subject of `key`.
fn consequence_of_naming(key: &Key, rules: &Rules) -> Option<(Fact, u32)> {
    let (conclusion, names) = match key.kind {
        Kind::Shows => (INDIRECT, &rules.called),
        Kind::Takes => (EVERYTHING, &rules.called),
        Kind::Storage | Kind::Holder => (INDIRECT, &rules.spelled),
        Kind::Source => (EVERYTHING, &rules.spelled),
        Kind::Everything | Kind::Indirect | Kind::RawBytes | Kind::Whole => return None,
    };
    Some((conclusion, *names.get(key.identifier()).or_else(|| rules.spelled.get(key.identifier()))?))
}

impl<'a> Closure<'a> {
    fn add_fact(&mut self, subject: &'a Subject) -> Fact {
        let next = self.facts.len() as Fact;
        let fact = match subject {
            Subject::Shared(key) => *self.shared.entry(key).or_insert(next),
            Subject::Local(_) => next,
        };
        if fact == next {
            self.facts.push(subject);
            self.consequences.push(Vec::new());
            self.reasons.push(None);
        }
        fact
    }

    /// The first file's facts keep their numbers.
    fn add_file(&mut self, file: usize, facts: &'a [Subject], rules: impl Iterator<Item = &'a Rule>) {
        let mut numbers: Vec<Fact> = facts.iter().map(|subject| self.add_fact(subject)).collect();
        numbers[ALWAYS as usize] = ALWAYS;
        for rule in rules {
            let premise = numbers[rule.premise as usize];
            let reason = Reason { premise, file, offset: rule.offset };
            self.consequences[premise as usize].push((numbers[rule.conclusion as usize], reason));
        }
    }

    fn holds(&self, fact: Fact) -> bool {
        self.reasons[fact as usize].is_some()
    }

    fn derive(&mut self, files: &[&Rules], given: impl IntoIterator<Item = Fact>) {
        let mut queue: VecDeque<_> = [ALWAYS].into_iter().chain(given).map(|it| (it, Reason::default())).collect();
        while let Some((fact, reason)) = queue.pop_front() {
            if self.holds(fact) {
                continue;
            }
            self.reasons[fact as usize] = Some(reason);
            self.order.push(fact);
            let because = Reason { premise: fact, ..reason };
            queue.extend(&self.consequences[fact as usize]);
            if let Subject::Shared(key) = self.facts[fact as usize] {
                queue.extend(files.iter().enumerate().filter_map(|(file, rules)| {
                    let (conclusion, offset) = consequence_of_naming(key, rules)?;
                    Some((conclusion, Reason { premise: fact, file, offset }))
                }));
            }
            if fact == INDIRECT {
                let implied = (0..).zip(&self.facts).filter(|(_, subject)| subject.kind().follows_from_indirect());
                queue.extend(implied.map(|(fact, _)| (fact, because)));
            }
            // Code that is not followed may make an object of any class in those bytes.
            if let Some(reason) = self.reasons[INDIRECT as usize].filter(|_| self.holds(RAW_BYTES)) {
                queue.push_front((EVERYTHING, reason));
            }
            if fact == EVERYTHING {
                return;
            }
        }
    }

    fn key(&self, fact: Fact) -> Option<&'a Key> {
        if let Subject::Shared(key) = self.facts[fact as usize] { Some(key) } else { None }
    }

    fn explain(&self, fact: Fact, files: &[&Rules]) -> Option<Widening> {
        let reason = self.reasons[fact as usize]?;
        let earlier = |fact: &Fact| self.reasons[*fact as usize].map(|it| it.premise).filter(|&it| it != ALWAYS);
        let mut premises = std::iter::successors(Some(reason.premise), earlier);
        let cause = match premises.find_map(|it| self.key(it).filter(|key| key.kind.has_name())) {
            Some(key) => format!("'{key}' meets code that hcpp does not follow"),
            None => "a construct involves storage that hcpp cannot tell from any other".to_owned(),
        };
        let kept = if fact == EVERYTHING { "all writes" } else { "all writes through pointers and in templates" };
        Some(Widening {
            file: reason.file,
            place: files[reason.file].places.get(&reason.offset).cloned(),
            message: format!("{cause}, so {kept} keep their barriers"),
        })
    }
}

/// The smallest set that all `files` can be compiled against.
pub fn collect(files: &[&Rules]) -> (WatchSet, Vec<Widening>) {
    if files.is_empty() {
        return Default::default();
    }
    let defined: FxHashSet<u64> = files.iter().flat_map(|rules| &rules.defined).copied().collect();
    let mut closure = Closure::default();
    for (file, rules) in files.iter().enumerate() {
        let undefined = rules.if_undefined.iter().filter(|(identity, _)| !defined.contains(identity));
        closure.add_file(file, &rules.facts, rules.rules.iter().chain(undefined.flat_map(|(_, rules)| rules)));
    }
    closure.derive(files, []);
    let set = WatchSet::new(closure.order.iter().filter_map(|&fact| closure.key(fact)).cloned());
    let mut widenings: Vec<_> = [INDIRECT, EVERYTHING].iter().filter_map(|&it| closure.explain(it, files)).collect();
    widenings.dedup_by(|later, earlier| {
        later.place == earlier.place && {
            std::mem::swap(later, earlier);
            true
        }
    });
    (set, widenings)
}

/// Whether each fact of `rules` holds. Fails with a key that the set lacks, and the offset that needs it.
pub fn check(rules: &Rules, set: &WatchSet) -> Result<Vec<bool>, (Key, usize)> {
    let listed: Vec<Subject> = set.keys().cloned().map(Subject::Shared).collect();
    let mut closure = Closure::default();
    closure.add_file(0, &rules.facts, rules.rules.iter());
    let given: Vec<Fact> = listed.iter().map(|subject| closure.add_fact(subject)).collect();
    closure.derive(&[rules], given);
    for &fact in &closure.order {
        if let Some(key) = closure.key(fact).filter(|key| !set.covers(key)) {
            return Err((key.clone(), closure.reasons[fact as usize].map_or(0, |it| it.offset as usize)));
        }
    }
    Ok((0..rules.facts.len() as Fact).map(|fact| closure.holds(fact) || closure.holds(EVERYTHING)).collect())
}
