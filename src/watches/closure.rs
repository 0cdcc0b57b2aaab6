//! Finds all that follows from rules: of all files to make a set, and of one to check it.

use super::key::Key;
use super::rules::{ALWAYS, Cause, Fact, Rules, Subject};
use super::set::WatchSet;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Why a fact holds.
#[derive(Clone, Copy)]
pub struct Reason {
    pub premise: Fact,
    pub cause: Cause,
    /// An index into the closure's files.
    pub file: usize,
    pub offset: u32,
}

/// The facts of several files, numbered anew.
pub struct Closure<'a> {
    pub files: &'a [&'a Rules],
    pub facts: Vec<Subject>,
    /// For each file, the new number of each of its facts.
    pub numbers: Vec<Vec<Fact>>,
    /// Some for each fact that holds.
    pub reasons: Vec<Option<Reason>>,
    shared: FxHashMap<Key, Fact>,
    consequences: Vec<Vec<(Fact, Reason)>>,
    /// Each file's `Subject::Declared` facts.
    declared: Vec<(usize, Fact)>,
    /// The facts that hold, each after its premise.
    order: Vec<Fact>,
}

/// The first file whose foreign code has the identifier, and an offset in it.
fn spelling_of(files: &[&Rules], identifier: &str) -> Option<(usize, u32)> {
    files.iter().enumerate().find_map(|(file, rules)| Some((file, *rules.spelled.get(identifier)?)))
}

impl<'a> Closure<'a> {
    /// `given` hold without a reason.
    pub fn of(files: &'a [&'a Rules], given: impl IntoIterator<Item = Key>) -> Self {
        let mut closure = Self {
            files,
            facts: Vec::new(),
            numbers: Vec::new(),
            reasons: Vec::new(),
            shared: FxHashMap::default(),
            consequences: Vec::new(),
            declared: Vec::new(),
            order: Vec::new(),
        };
        closure.add_fact(Subject::Always);
        (0..files.len()).for_each(|file| closure.add_file(file));
        let given: Vec<Fact> = given.into_iter().map(|key| closure.add_fact(Subject::Shared(key))).collect();
        closure.derive(given);
        closure
    }

    fn add_fact(&mut self, subject: Subject) -> Fact {
        let next = self.facts.len() as Fact;
        let fact = match &subject {
            Subject::Shared(key) => *self.shared.entry(key.clone()).or_insert(next),
            _ => next,
        };
        if fact == next {
            self.facts.push(subject);
            self.consequences.push(Vec::new());
            self.reasons.push(None);
        }
        fact
    }

    fn add_file(&mut self, file: usize) {
        let (files, rules) = (self.files, self.files[file]);
        let own = rules.facts[1..].iter().map(|subject| self.add_fact(subject.clone()));
        let numbers: Vec<Fact> = [ALWAYS].into_iter().chain(own).collect();
        let spelled = rules.if_spelled.iter().filter_map(|(word, rules)| Some((rules, spelling_of(files, word)?)));
        let spelled = spelled.flat_map(|(rules, place)| rules.iter().map(move |rule| (rule, place)));
        for (rule, (file, offset)) in rules.rules.iter().map(|rule| (rule, (file, rule.offset))).chain(spelled) {
            let premise = numbers[rule.premise as usize];
            let reason = Reason { premise, cause: rule.cause, file, offset };
            self.consequences[premise as usize].push((numbers[rule.conclusion as usize], reason));
        }
        let declared = numbers.iter().filter(|&&it| matches!(self.facts[it as usize], Subject::Declared(..)));
        self.declared.extend(declared.map(|&fact| (file, fact)));
        self.numbers.push(numbers);
    }

    pub fn holds(&self, fact: Fact) -> bool {
        self.reasons[fact as usize].is_some()
    }

    /// What follows from a key by its name alone.
    fn consequences_of(&mut self, premise: Fact, key: &Key, reason: Reason) -> Vec<(Fact, Reason)> {
        let is_meant = |&&(file, fact): &&(usize, Fact)| {
            matches!(self.facts[fact as usize], Subject::Declared(kind, among)
                if kind == key.kind && self.files[file].declares(key, among))
        };
        let in_template = Reason { premise, cause: Cause::Template, ..reason };
        let mut found: Vec<_> = self.declared.iter().filter(is_meant).map(|it| (it.1, in_template)).collect();
        if let Some((taken, (file, offset))) = key.when_taken().zip(spelling_of(self.files, key.identifier())) {
            let reason = Reason { premise, cause: Cause::ForeignName, file, offset };
            found.push((self.add_fact(Subject::Shared(taken)), reason));
        }
        found
    }

    fn derive(&mut self, given: Vec<Fact>) {
        let reason = Reason { premise: ALWAYS, cause: Cause::Construct, file: 0, offset: 0 };
        let mut queue: VecDeque<_> = [ALWAYS].into_iter().chain(given).map(|it| (it, reason)).collect();
        while let Some((fact, reason)) = queue.pop_front() {
            if self.holds(fact) {
                continue;
            }
            self.reasons[fact as usize] = Some(reason);
            self.order.push(fact);
            queue.extend(&self.consequences[fact as usize]);
            if let Subject::Shared(key) = self.facts[fact as usize].clone() {
                queue.extend(self.consequences_of(fact, &key, reason));
            }
        }
    }

    /// The keys that hold, each with the offset that it comes from.
    fn keys(&self) -> impl Iterator<Item = (&Key, u32)> {
        self.order.iter().filter_map(|&fact| match &self.facts[fact as usize] {
            Subject::Shared(key) => Some((key, self.reasons[fact as usize]?.offset)),
            _ => None,
        })
    }
}

/// The smallest set that all `files` can be compiled against.
pub fn collect(files: &[&Rules]) -> WatchSet {
    WatchSet::new(Closure::of(files, []).keys().map(|it| it.0.clone()))
}

/// Whether each fact of `rules` holds. Fails with a key that the set lacks, and the offset that needs it.
pub fn check(rules: &Rules, set: &WatchSet) -> Result<Vec<bool>, (Key, u32)> {
    let files = [rules];
    let closure = Closure::of(&files, set.keys().cloned());
    if let Some((key, offset)) = closure.keys().find(|(key, _)| !set.has(key)) {
        return Err((key.clone(), offset));
    }
    Ok(closure.numbers[0].iter().map(|&fact| closure.holds(fact)).collect())
}
