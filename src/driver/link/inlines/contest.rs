//! Decides, for each function that has a copy with barriers, whether that copy wins.

use super::elf::Promotion;
use super::parts::{Barriers, Function, Loading, Part};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub part: &'a Part<'a>,
    pub function: &'a Function<'a>,
}

impl Candidate<'_> {
    /// Where the code does not tell, the standard library is taken to have none.
    fn has_barriers(&self) -> bool {
        match self.function.barriers {
            Barriers::None => false,
            Barriers::Unknown | Barriers::Possible => !self.function.is_standard(),
            Barriers::Certain => true,
        }
    }

    fn is_tracked(&self) -> bool {
        self.part.contents.is_tracked
    }

    fn is_machine_code_object(&self) -> bool {
        self.part.member.is_none() && !self.part.contents.is_lto
    }

    fn is_surely_loaded(&self) -> bool {
        self.part.loading != Loading::Perhaps
    }

    fn is_loaded_before(&self, other: &Self) -> bool {
        let turns = (self.part.loading, other.part.loading);
        matches!(turns, (Loading::Surely(Some(own)), Loading::Surely(Some(other))) if own < other)
    }
}

/// Why a copy with barriers cannot be made to win.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    SharedLibrary,
    Lto,
    PartialLink,
    Archive,
}

pub struct Conflict<'a> {
    pub tracked: Candidate<'a>,
    pub untracked: Candidate<'a>,
    pub obstacle: Obstacle,
}

#[derive(Default)]
pub struct Outcome<'a> {
    pub promotions: Vec<(&'a Part<'a>, Promotion)>,
    pub conflicts: Vec<Conflict<'a>>,
    /// It may be another once it is known which members of archives are loaded.
    pub depends_on_loading: bool,
}

pub fn hold<'a>(parts: &'a [Part<'a>], is_partial: bool) -> Outcome<'a> {
    let loaded = parts.iter().filter(|part| part.loading != Loading::Never);
    let all = loaded.flat_map(|part| part.contents.functions.iter().map(move |function| Candidate { part, function }));
    let mut contests: FxHashMap<&[u8], Vec<Candidate>> =
        all.clone().filter(Candidate::has_barriers).map(|it| (&*it.function.name, Vec::new())).collect();
    for candidate in all {
        contests.entry(&candidate.function.name).and_modify(|candidates| candidates.push(candidate));
    }
    let mut outcome = Outcome::default();
    for candidates in contests.into_values().filter(|candidates| candidates.len() > 1) {
        let (shared, own): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|it| it.part.contents.is_shared);
        if own.iter().any(|it| !it.function.is_inline && it.is_surely_loaded()) {
            // The user has replaced the function.
        } else if own.iter().any(Candidate::has_barriers) {
            outcome.settle_in_output(&own, is_partial);
        } else if !is_partial {
            outcome.settle_at_run_time(&own, &shared);
        }
    }
    outcome
}

impl<'a> Outcome<'a> {
    /// The linker keeps the first copy that it loads, unless one is strong.
    fn settle_in_output(&mut self, own: &[Candidate<'a>], is_partial: bool) {
        let first = own[0];
        if first.has_barriers() && first.is_machine_code_object() {
            return;
        }
        let with_barriers = own.iter().copied().filter(Candidate::has_barriers);
        // Two partial links that each made the function strong could not be joined.
        let may_promote = !is_partial && own.iter().all(|it| it.function.is_inline);
        let promotable = with_barriers.clone().filter(|it| may_promote && it.is_surely_loaded() && !it.part.is_thin);
        let mut promotions = promotable.filter_map(|it| Some((it, it.function.promotion?)));

        let mut untracked = own.iter().copied().filter(|it| !it.is_tracked() && it.function.is_inline);
        let Some(rival) = untracked.clone().next() else {
            // The first copy is foreign in a tracked file, or only optimized in another way. That
            // is common, so it is worth no warning, trial link or copy of an archive.
            let is_plain = |it: &Candidate| it.is_machine_code_object() && it.function.barriers == Barriers::Certain;
            let promotion = promotions.find(|(it, _)| is_plain(it)).filter(|_| !first.has_barriers());
            return self.promotions.extend(promotion.map(|(it, promotion)| (it.part, promotion)));
        };
        // GNU ld may prefer machine code to an earlier LTO object.
        let leads =
            |it: Candidate| !it.part.contents.is_lto && untracked.clone().all(|rival| it.is_loaded_before(&rival));
        if with_barriers.clone().any(leads) {
            return;
        }
        if let Some((winner, promotion)) = promotions.next() {
            return self.promotions.push((winner.part, promotion));
        }
        if let Some(tracked) = with_barriers.clone().next() {
            let obstacle = match (tracked.part.contents.is_lto, is_partial) {
                (true, _) => Obstacle::Lto,
                (false, true) => Obstacle::PartialLink,
                (false, false) => Obstacle::Archive,
            };
            // A member can be promoted once it is known to be loaded.
            self.depends_on_loading |=
                with_barriers.clone().any(|it| !it.is_surely_loaded() && !it.part.contents.is_lto);
            let untracked = untracked.find(|it| !it.part.is_from_system()).unwrap_or(rival);
            self.report(Conflict { tracked, untracked, obstacle }, own);
        }
    }

    /// The loader takes the first copy that is exported: the output's, or else a library's.
    fn settle_at_run_time(&mut self, own: &[Candidate<'a>], shared: &[Candidate<'a>]) {
        let Some(tracked) = shared.iter().copied().find(Candidate::has_barriers) else {
            return;
        };
        let exported = if own.iter().all(|it| it.function.is_exported) { own } else { &[] };
        let winner = exported.first().unwrap_or(&shared[0]);
        if !winner.is_tracked() && winner.function.is_inline {
            self.report(Conflict { tracked, untracked: *winner, obstacle: Obstacle::SharedLibrary }, own);
        } else if !winner.is_surely_loaded() {
            self.depends_on_loading |= own.iter().chain(&shared[..1]).any(|it| !it.is_tracked());
        }
    }

    fn report(&mut self, conflict: Conflict<'a>, own: &[Candidate]) {
        if conflict.tracked.function.barriers == Barriers::Certain || !conflict.untracked.part.is_from_system() {
            self.depends_on_loading |= !own.iter().all(Candidate::is_surely_loaded);
            self.conflicts.push(conflict);
        }
    }
}
