//! Which storage each construct is on, and which constructs a modification reaches.

use super::memory::{Evaluation, Memory, Watch, overlap};
use super::{Certainty, Oracle, Outcome, require};
use crate::model::{Construct, Path, Value};
use std::collections::BTreeSet;
use std::mem::discriminant;
use std::rc::Rc;

/// Counts up as instances start.
pub type Id = usize;

#[derive(Clone)]
pub struct Instance {
    pub construct: Rc<Construct>,
    pub this: Path,
    pub running: bool,
    pub binding: Binding,
    /// The value at the last test.
    pub memory: Option<i64>,
}

#[derive(Clone, Default)]
pub struct Binding {
    /// A constraint's target or a monitor's l-value, unless it is dormant or a newer one hides it.
    pub storage: Option<Path>,
    pub watches: Vec<Watch>,
    /// What a constraint would assign, or a precondition's condition. `None` if it would do nothing.
    pub value: Option<Value>,
    can_move: bool,
}

pub struct Change {
    pub path: Path,
    pub certainty: Certainty,
    pub audience: Audience,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    All,
    /// Constructs on whole objects and arrays, not those on scalars.
    Wholes,
    /// The constructs that waited for a member function of this object to end.
    Waiting,
}

impl Change {
    pub fn sure(path: Path) -> Self {
        Change { path, certainty: Certainty::Sure, audience: Audience::All }
    }
}

impl Instance {
    pub fn new(construct: Rc<Construct>, this: Path) -> Self {
        Instance { construct, this, running: false, binding: Binding::default(), memory: None }
    }

    pub fn is_constraint(&self) -> bool {
        matches!(*self.construct, Construct::Constraint { .. })
    }

    /// Whether it uses an element of a container that a write to `path` replaces.
    pub fn is_redefined_by(&self, path: &Path) -> bool {
        let mut watches = self.binding.watches.iter();
        watches.any(|watch| watch.holds_element && watch.path.starts_with(path))
    }

    fn depends_on(&self, path: &Path) -> bool {
        let on_value = |watch: &Watch| !watch.holds_element && overlap(&watch.path, path);
        self.binding.watches.iter().any(on_value) || self.is_redefined_by(path)
    }

    fn bind(&self, memory: &Memory) -> Outcome<Binding> {
        let mut evaluation = Evaluation::new(memory, &self.this);
        let mut binding = Binding::default();
        match &*self.construct {
            Construct::Constraint { target, value, guard, .. } => {
                binding.storage = evaluation.locate(target);
                binding.can_move = !evaluation.watches.is_empty();
                let allowed = evaluation.value(guard).is_some_and(|it| it.int() != 0);
                binding.value = evaluation.value_if(allowed, value);
            }
            Construct::Monitor(place, _) => binding.storage = evaluation.locate(place),
            Construct::Precondition(condition, ..) => binding.value = evaluation.value(condition),
        }
        require(!evaluation.overflowed)?;
        binding.watches = evaluation.watches;
        Ok(binding)
    }
}

impl Oracle {
    /// Step 1, and the stacks. Returns whether any constraint gained or lost its target.
    pub(super) fn rebind(&mut self) -> Outcome<bool> {
        let mut targets_moved = false;
        let newest_first: Vec<Id> = self.instances.keys().rev().copied().collect();
        for id in newest_first {
            let mut binding = self.instances[&id].bind(&self.memory)?;
            if self.is_hidden(id, &binding)? {
                binding.storage = None;
            }
            let new = binding.storage.clone();
            let instance = self.instances.get_mut(&id).expect("a listed instance");
            let old = std::mem::replace(&mut instance.binding, binding).storage;
            if instance.is_constraint() {
                // Only a target that is spelled the same is known not to be its own source.
                require(!new.iter().any(|target| instance.depends_on(target)))?;
            }
            if old == new {
                continue;
            }
            if instance.is_constraint() {
                targets_moved = true;
                self.wave().constraints.insert(id, Certainty::Sure);
            } else {
                self.monitor_moved(id, old, new)?;
            }
        }
        Ok(targets_moved)
    }

    fn is_hidden(&self, id: Id, binding: &Binding) -> Outcome<bool> {
        let Some(storage) = &binding.storage else {
            return Ok(false);
        };
        let instance = &self.instances[&id];
        for (_, newer) in self.instances.range(id + 1..) {
            let alike = discriminant(&*newer.construct) == discriminant(&*instance.construct);
            let Some(taken) = newer.binding.storage.as_ref().filter(|_| alike) else {
                continue;
            };
            if taken == storage {
                // An idle constraint need not have touched an indirect target yet.
                require(!newer.binding.can_move || newer.binding.value.is_some())?;
                return Ok(true);
            }
            // Constraints on a whole and on its part may or may not share a stack.
            require(!instance.is_constraint() || !overlap(taken, storage))?;
        }
        Ok(false)
    }

    /// The constructs that `change` reaches now. Those on a busy object are put off.
    pub(super) fn reached_by(&mut self, change: &Change) -> Outcome<Vec<(Id, Certainty)>> {
        for (object, modified) in &mut self.busy {
            if overlap(object, &change.path) {
                *modified = (*modified).max(Some(change.certainty));
            }
        }
        let mut reached = Vec::new();
        for (&id, instance) in &self.instances {
            let Some(certainty) = self.reaches(change, instance) else {
                continue;
            };
            // Whether a waiting construct still follows its other sources is not stated.
            let mut watches = instance.binding.watches.iter();
            require(!watches.any(|watch| self.busy.contains_key(&watch.path)))?;
            reached.push((id, certainty.min(change.certainty)));
        }
        Ok(reached)
    }

    pub(super) fn reaches(&self, change: &Change, instance: &Instance) -> Option<Certainty> {
        let hears = |path: &Path| {
            let addressed = match change.audience {
                Audience::All => true,
                Audience::Wholes => matches!(self.memory.get(path), Some(Value::Parts(_))),
                Audience::Waiting => change.path.starts_with(path),
            };
            addressed && overlap(path, &change.path) && !self.busy.contains_key(path)
        };
        if let Construct::Monitor(..) = *instance.construct {
            let storage = instance.binding.storage.as_ref();
            storage.filter(|path| hears(path) && !instance.running)?;
            // Replacing a container both modifies its elements and redefines them.
            return Some(match instance.is_redefined_by(&change.path) {
                true => Certainty::Maybe,
                false => Certainty::Sure,
            });
        }
        let certainty = |watch: &Watch| {
            let by_other_element = watch.holds_element && watch.path.len() < change.path.len();
            match by_other_element {
                true => Certainty::Maybe,
                false => watch.certainty,
            }
        };
        let watches = instance.binding.watches.iter();
        watches.filter(|it| hears(&it.path)).map(certainty).max()
    }

    /// `first` and the constraints that depend on them, stopping at those that `passes` refuses.
    pub(super) fn downstream(&self, first: &[Id], passes: impl Fn(Id) -> bool) -> BTreeSet<Id> {
        let mut found: BTreeSet<Id> = first.iter().copied().collect();
        let mut unexplored = first.to_vec();
        while let Some(id) = unexplored.pop() {
            let Some(target) = &self.instances[&id].binding.storage else {
                continue;
            };
            for (&next, other) in &self.instances {
                let follows = other.is_constraint() && other.depends_on(target) && passes(next);
                if follows && found.insert(next) {
                    unexplored.push(next);
                }
            }
        }
        found
    }
}
