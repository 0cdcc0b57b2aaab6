//! Steps 2 to 5 of a propagation.

use super::binding::{Audience, Change, Id};
use super::memory::overlap;
use super::{Certainty, Open, Oracle, Outcome, require};
use crate::model::{Construct, Op, Path, Trigger};
use std::collections::{BTreeMap, BTreeSet};

/// Deeper reactions are probably endless.
const DEEPEST: usize = 6;

type Due = BTreeMap<Id, Certainty>;

/// One propagation: of a write, a library call or a batch.
#[derive(Clone, Default)]
pub struct Wave {
    /// The storage whose modification started it.
    origins: BTreeSet<Path>,
    /// The origins, and the targets that changed.
    written: Vec<Path>,
    pub constraints: Due,
    /// Sets of monitors in the order of their turns. The order within a set is open.
    monitors: Vec<Due>,
    preconditions: Due,
    /// The links whose views have been written.
    links: BTreeSet<Id>,
    /// The monitors that a change has reached already.
    told: BTreeSet<Id>,
    /// The storage that monitors have left or joined in step 3.
    crossed: Vec<Path>,
}

fn raise(due: &mut Due, id: Id, certainty: Certainty) {
    let known = due.entry(id).or_insert(certainty);
    *known = certainty.max(*known);
}

impl Oracle {
    pub(super) fn wave(&mut self) -> &mut Wave {
        self.waves.last_mut().expect("a wave")
    }

    /// Propagates `changes`, which are in memory already.
    pub(super) fn modified(&mut self, changes: impl IntoIterator<Item = Change>) -> Outcome {
        self.as_one_wave(|oracle| {
            for change in changes {
                oracle.schedule(&change, None)?;
                if change.certainty == Certainty::Sure {
                    oracle.wave().origins.insert(change.path);
                }
            }
            oracle.rebind().map(drop)
        })
    }

    pub(super) fn as_one_wave(&mut self, gather: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if self.gathering == 0 {
            require(self.waves.len() < DEEPEST)?;
            self.waves.push(Wave::default());
            self.wave().monitors.push(Due::new());
        }
        self.gathering += 1;
        gather(self)?;
        self.gathering -= 1;
        if self.gathering == 0 {
            self.check_against_outer_waves()?;
            let writes = self.writes;
            let links = std::mem::take(&mut self.wave().links);
            // Which of several writes is followed first is open.
            require(links.is_empty() || (links.len() == 1 && self.wave().origins.len() == 1))?;
            self.run_monitors()?;
            links.into_iter().try_for_each(|id| self.send_back(id))?;
            if self.writes != writes {
                self.reach_newcomers();
            }
            self.run_constraints()?;
            self.run_monitors()?;
            self.test_preconditions()?;
            self.waves.pop();
        }
        Ok(())
    }

    pub(super) fn start_remembering(&mut self, id: Id) {
        let instance = self.instances.get_mut(&id).expect("a new instance");
        match *instance.construct {
            Construct::Precondition(.., Trigger::Changed) => {
                instance.memory = instance.binding.value.as_ref().map(|it| it.int())
            }
            Construct::Precondition(.., Trigger::Became) => raise(&mut self.wave().preconditions, id, Certainty::Sure),
            _ => {}
        }
    }

    /// The view is always a variable.
    fn link(&self, id: Id) -> Option<(Path, Option<Path>)> {
        let Construct::Constraint { target, model: Some(model), .. } = &*self.instances[&id].construct else {
            return None;
        };
        Some((self.locate(target).ok()?, self.locate(model).ok()))
    }

    fn send_back(&mut self, id: Id) -> Outcome {
        let Some((view, Some(model))) = self.link(id) else { return Ok(()) };
        // The view of a ring of links is written again meanwhile.
        require(!self.waves.iter().any(|wave| wave.origins.contains(&model)))?;
        self.assign(model, self.contents(&view)?.clone())
    }

    /// `writer` is the constraint that has made the change, if any.
    fn schedule(&mut self, change: &Change, writer: Option<Id>) -> Outcome {
        self.writes += 1;
        for id in self.instances.keys().copied().filter(|&id| Some(id) != writer).collect::<Vec<_>>() {
            if let Some((view, _)) = self.link(id).filter(|(view, _)| overlap(view, &change.path)) {
                require(writer.is_none() && view == change.path)?;
                self.wave().links.insert(id);
            }
        }
        for (id, mut certainty) in self.reached_by(change)? {
            let (wave, outer) = self.waves.split_last_mut().expect("a wave");
            match *self.instances[&id].construct {
                Construct::Constraint { .. } => raise(&mut wave.constraints, id, certainty),
                Construct::Monitor(..) => {
                    require(!outer.iter().any(|outer| outer.awaits_monitor(id)))?;
                    // A whole with two changed parts may be told once or twice.
                    if !wave.told.insert(id) && self.gathering == 0 {
                        certainty = Certainty::Maybe;
                    }
                    raise(wave.monitors.last_mut().expect("a turn"), id, certainty);
                }
                Construct::Precondition(..) => {
                    // Two waves that are both due to test it may or may not share the test.
                    for due in outer.iter_mut().filter_map(|it| it.preconditions.get_mut(&id)) {
                        (*due, certainty) = (Certainty::Maybe, Certainty::Maybe);
                    }
                    raise(&mut wave.preconditions, id, certainty);
                }
            }
        }
        self.wave().written.push(change.path.clone());
        Ok(())
    }

    /// A modification may be remembered by the monitor or by the storage, so the two must not part.
    pub(super) fn monitor_moved(&mut self, id: Id, old: Option<Path>, new: Option<Path>) -> Outcome {
        for wave in &self.waves {
            let joins_written = new.iter().any(|path| wave.has_written(path));
            require(!wave.awaits_monitor(id) && !joins_written)?;
        }
        if self.gathering == 0 {
            self.wave().crossed.extend(old.into_iter().chain(new));
        }
        Ok(())
    }

    /// A monitor in step 2 writes while the constraints of its own wave are still due.
    fn check_against_outer_waves(&mut self) -> Outcome {
        let innermost = self.waves.len() - 1;
        for outer in 0..innermost {
            let origins = &self.waves[innermost].origins;
            if self.waves[outer].origins == *origins {
                // A correction: this wave does the work, and the outer one may repeat it.
                let due = self.waves[outer].constraints.values_mut();
                due.for_each(|certainty| *certainty = Certainty::Maybe);
                continue;
            }
            let [theirs, ours] = [outer, innermost].map(|wave| {
                let due: Vec<Id> = self.waves[wave].constraints.keys().copied().collect();
                self.downstream(&due, |_| true)
            });
            let overwrites_us = theirs.iter().any(|&id| self.assigns_any(id, origins));
            require(theirs.is_disjoint(&ours) && !overwrites_us)?;
        }
        Ok(())
    }

    /// A constraint that a monitor has moved onto the written storage has its value, and may still run.
    fn reach_newcomers(&mut self) {
        for path in self.wave().origins.clone() {
            let change = Change { path, certainty: Certainty::Maybe, audience: Audience::All };
            let constraints =
                self.instances.iter().filter(|(_, it)| matches!(*it.construct, Construct::Constraint { .. }));
            let reached: Vec<Id> = constraints.filter_map(|(&id, it)| self.reaches(&change, it).map(|_| id)).collect();
            reached.into_iter().for_each(|id| raise(&mut self.wave().constraints, id, Certainty::Maybe));
        }
    }

    fn assigns_any(&self, id: Id, paths: &BTreeSet<Path>) -> bool {
        let target = self.instances[&id].binding.storage.as_ref();
        target.is_some_and(|target| paths.iter().any(|path| overlap(path, target)))
    }

    /// Steps 2 and 4.
    fn run_monitors(&mut self) -> Outcome {
        while !self.wave().monitors.is_empty() {
            let turn = self.wave().monitors.remove(0);
            let (start, writes) = (self.transcript.len(), self.writes);
            for (&id, &certainty) in &turn {
                self.react(id, certainty)?;
            }
            if turn.len() > 1 {
                require(self.writes == writes)?;
                self.transcript.allow_any_order_from(start);
            }
        }
        Ok(())
    }

    /// Step 3.
    fn run_constraints(&mut self) -> Outcome {
        let mut ran = BTreeSet::new();
        let mut order_is_forced = true;
        while let Some((id, only_choice)) = self.next_constraint()? {
            // A cycle that was entered from outside, or a target that moved upstream.
            require(ran.insert(id))?;
            order_is_forced &= only_choice;
            let targets_moved = self.apply(id)?;
            require(order_is_forced || !targets_moved)?;
            if self.wave().constraints.get(&id) == Some(&Certainty::Maybe) {
                self.wave().constraints.remove(&id);
            }
        }
        for id in std::mem::take(&mut self.wave().constraints).into_keys() {
            require(!self.may_run(id) || !self.would_modify(id))?;
        }
        let wave = self.wave();
        require(!wave.crossed.iter().any(|path| wave.has_written(path)))?;
        if !order_is_forced {
            // A later entry for the same monitor is never surer than the first.
            let all: Due = wave.monitors.drain(..).flatten().collect();
            wave.monitors.push(all);
        }
        Ok(())
    }

    /// Takes a due constraint that follows no other, and says whether all the others follow it.
    fn next_constraint(&mut self) -> Outcome<Option<(Id, bool)>> {
        let due = self.wave().constraints.clone().into_iter();
        let due = due.filter(|&(id, certainty)| certainty == Certainty::Sure && self.may_run(id));
        let due: Vec<Id> = due.map(|(id, _)| id).collect();
        if due.is_empty() {
            return Ok(None);
        }
        let followers = |&id: &Id| (id, self.downstream(&[id], |next| self.may_run(next)));
        let followers: BTreeMap<Id, BTreeSet<Id>> = due.iter().map(followers).collect();
        let leaders = |id: &Id| followers.values().filter(|them| them.contains(id)).count();
        let next = *due.iter().find(|id| leaders(id) == 1).ok_or(Open)?;
        // A constraint on one of several origins may be held back, and then orders nothing.
        let origins = &self.waves.last().expect("a wave").origins;
        let sure_followers = self.downstream(&[next], |id| !self.assigns_any(id, origins));
        let only_choice = due.iter().all(|id| *id == next || sure_followers.contains(id));
        self.wave().constraints.remove(&next);
        Ok(Some((next, only_choice)))
    }

    /// In force, and not about to overwrite the variable whose write started the wave.
    fn may_run(&self, id: Id) -> bool {
        let origins = &self.waves.last().expect("a wave").origins;
        let target = self.instances[&id].binding.storage.as_ref();
        target.is_some_and(|target| !origins.iter().eq([target]))
    }

    fn would_modify(&self, id: Id) -> bool {
        let instance = &self.instances[&id];
        let Construct::Constraint { always_counts, .. } = *instance.construct else {
            unreachable!("only constraints are applied");
        };
        match (&instance.binding.storage, &instance.binding.value) {
            (Some(target), Some(value)) => always_counts || self.memory.get(target) != Some(value),
            _ => false,
        }
    }

    /// Returns whether this moved any constraint's target.
    fn apply(&mut self, id: Id) -> Outcome<bool> {
        self.reactions += 1;
        if !self.would_modify(id) {
            return Ok(false);
        }
        // With several origins, or those of an outer wave, it is unclear which ones are protected.
        let instance = &self.instances[&id];
        let origins = self.waves.iter().flat_map(|wave| &wave.origins);
        // A call that redefines the target may have written it too, and a cycle must then leave it alone.
        let leads_back = |&other: &Id| other != id && self.downstream(&[other], |_| true).contains(&id);
        let is_on_cycle = || self.downstream(&[id], |_| true).iter().any(leads_back);
        let origins = origins.filter(|origin| !instance.is_redefined_by(origin) || is_on_cycle());
        require(!self.assigns_any(id, &origins.cloned().collect()))?;

        let binding = instance.binding.clone();
        let (target, value) = binding.storage.zip(binding.value).expect("it would modify");
        self.memory.set(&target, value);
        self.wave().monitors.push(Due::new());
        self.schedule(&Change::sure(target), Some(id))?;
        self.rebind()
    }

    /// Step 5.
    fn test_preconditions(&mut self) -> Outcome {
        while let Some((id, certainty)) = self.wave().preconditions.pop_first() {
            let instance = self.instances.get_mut(&id).expect("a live instance");
            let (Some(value), Construct::Precondition(.., trigger)) = (&instance.binding.value, &*instance.construct)
            else {
                continue;
            };
            let (now, before) = (value.int(), instance.memory.replace(value.int()));
            let holds = match trigger {
                Trigger::IsTrue => now != 0,
                Trigger::Changed => before != Some(now),
                Trigger::Became => now != 0 && before.unwrap_or(0) == 0,
            };
            require(certainty == Certainty::Sure || *trigger == Trigger::IsTrue || before == Some(now))?;
            if holds {
                self.previous.push(before.unwrap_or(now));
                self.react(id, certainty)?;
                self.previous.pop();
            }
        }
        Ok(())
    }

    fn react(&mut self, id: Id, certainty: Certainty) -> Outcome {
        let construct = self.instances[&id].construct.clone();
        let (Construct::Monitor(_, body) | Construct::Precondition(_, body, _)) = &*construct else {
            unreachable!("a constraint has no statement");
        };
        let before = (self.transcript.len(), self.writes);
        self.run_statement_of(id, body)?;
        require(certainty == Certainty::Sure || before == (self.transcript.len(), self.writes))
    }

    fn run_statement_of(&mut self, id: Id, body: &[Op]) -> Outcome {
        self.reactions += 1;
        let instance = self.instances.get_mut(&id).expect("a live instance");
        instance.running = true;
        let caller = std::mem::replace(&mut self.this, instance.this.clone());
        self.run(body)?;
        self.this = caller;
        self.instances.entry(id).and_modify(|it| it.running = false);
        Ok(())
    }
}

impl Wave {
    fn awaits_monitor(&self, id: Id) -> bool {
        self.monitors.iter().any(|turn| turn.contains_key(&id))
    }

    fn has_written(&self, path: &Path) -> bool {
        self.written.iter().any(|written| overlap(written, path))
    }
}
