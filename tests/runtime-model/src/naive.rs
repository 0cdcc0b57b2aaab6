//! The contract, with no graph: after each operation it looks at every variable and construct afresh.

use crate::operations::{Construct, Event, Form, Operand, Operation, Outcome, POINTERS, Style, VARIABLES};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Model {
    values: [i32; VARIABLES],
    pointers: [Option<usize>; POINTERS],
    /// The oldest first.
    constructs: Vec<Construct>,
    owned: Vec<usize>,
    memories: BTreeMap<usize, i32>,
}

/// What an operation has modified so far.
#[derive(Default)]
struct Modified {
    variables: Vec<usize>,
    pointer: Option<usize>,
}

impl Model {
    /// Those that have no owner.
    pub fn live(&self) -> Vec<usize> {
        self.constructs.iter().map(|construct| construct.id).filter(|id| !self.owned.contains(id)).collect()
    }

    pub fn linked(&self) -> Vec<usize> {
        (0..VARIABLES).filter(|&view| self.model_of(view).is_some()).collect()
    }

    fn model_of(&self, view: usize) -> Option<Operand> {
        match self.constraint_on(view)?.form {
            Form::Constraint { sources, style: Style::Link, .. } => Some(sources[0]),
            _ => None,
        }
    }

    fn storage(&self, operand: Operand) -> Option<usize> {
        match operand {
            Operand::Variable(variable) => Some(variable),
            Operand::Pointee(pointer) => self.pointers[pointer],
        }
    }

    fn inputs(&self, [a, b]: [Operand; 2]) -> Option<[i32; 2]> {
        Some([self.values[self.storage(a)?], self.values[self.storage(b)?]])
    }

    fn constraint_on(&self, variable: usize) -> Option<Construct> {
        let is_on = |it: &Construct| matches!(it.form, Form::Constraint { target, .. } if self.storage(target) == Some(variable));
        self.constructs.iter().copied().rfind(is_on)
    }

    fn monitor_on(&self, variable: usize) -> Option<Construct> {
        self.constructs
            .iter()
            .copied()
            .rfind(|it| matches!(it.form, Form::Monitor(on) if self.storage(on) == Some(variable)))
    }

    fn is_affected(&self, operands: [Operand; 2], modified: &Modified) -> bool {
        operands.into_iter().any(|operand| {
            modified.pointer.map(Operand::Pointee) == Some(operand)
                || self.storage(operand).is_some_and(|it| modified.variables.contains(&it))
        })
    }

    pub fn apply(&mut self, operation: Operation) -> Outcome {
        let in_force_before: Vec<_> = (0..VARIABLES).map(|variable| self.constraint_on(variable)).collect();
        let mut outcome = Outcome::default();
        let mut modified = Modified::default();
        match operation {
            Operation::Install(construct) => {
                self.constructs.push(construct);
                if let Form::Listener(operand) = construct.form {
                    self.memories.extend(self.storage(operand).map(|it| (construct.id, self.values[it])));
                }
            }
            Operation::InstallOwned(construct) => {
                self.owned.push(construct.id);
                return self.apply(Operation::Install(construct));
            }
            Operation::ClearOwner => {
                while let Some(id) = self.owned.pop() {
                    self.apply(Operation::Remove(id));
                }
            }
            Operation::Remove(id) => self.constructs.retain(|construct| construct.id != id),
            Operation::Point(pointer, to) => (self.pointers[pointer], modified.pointer) = (to, Some(pointer)),
            Operation::Write(variable, value) => {
                self.values[variable] = value;
                modified.variables.push(variable);
                if let Some(Construct { id, throws_at, .. }) = self.monitor_on(variable) {
                    outcome.events.push(Event::Written { id, value });
                    outcome.threw |= value == throws_at;
                }
                if let Some(model) = self.model_of(variable).and_then(|it| self.storage(it)) {
                    self.apply(Operation::Write(model, value));
                }
            }
        }
        if matches!(operation, Operation::ClearOwner) {
            return Outcome { values: self.values, ..outcome };
        }
        let written = modified.variables.len();
        self.apply_constraints(&in_force_before, &mut modified, &mut outcome);
        for &target in &modified.variables[written..] {
            if let Some(Construct { id, throws_at, .. }) = self.monitor_on(target) {
                outcome.events.push(Event::Changed { id, target, value: self.values[target] });
                outcome.threw |= self.values[target] == throws_at;
            }
        }
        self.test_preconditions(&modified, &mut outcome);
        // A construct whose start throws has ended.
        if let (Operation::Install(construct), true) = (operation, outcome.threw) {
            let events = self.apply(Operation::Remove(construct.id)).events;
            outcome.undoing = events.len();
            outcome.events.extend(events);
        }
        Outcome { values: self.values, ..outcome }
    }

    fn apply_constraints(
        &mut self,
        in_force_before: &[Option<Construct>],
        modified: &mut Modified,
        outcome: &mut Outcome,
    ) {
        for (variable, before) in in_force_before.iter().enumerate() {
            let Some(construct @ Construct { form: Form::Constraint { target, mut sources, style }, .. }) =
                self.constraint_on(variable)
            else {
                continue;
            };
            if style == Style::Followed && self.inputs(sources).is_some_and(|[first, _]| first % 2 == 0) {
                sources[1] = Operand::Variable(0);
            }
            let has_moved = modified.pointer.map(Operand::Pointee) == Some(target);
            let is_due = *before != Some(construct) || has_moved || self.is_affected(sources, modified);
            let Some(inputs) = self.inputs(sources).filter(|_| is_due) else { continue };
            outcome.events.push(Event::Applied { id: construct.id, target: variable, inputs });
            let value = style.formula(inputs);
            if value == construct.throws_at {
                outcome.threw = true;
            } else if std::mem::replace(&mut self.values[variable], value) != value {
                modified.variables.push(variable);
            }
        }
    }

    fn test_preconditions(&mut self, modified: &Modified, outcome: &mut Outcome) {
        for construct in &self.constructs {
            let inputs = match construct.form {
                Form::Precondition(operands) if self.is_affected(operands, modified) => {
                    self.inputs(operands).filter(|[a, b]| a != b)
                }
                Form::Listener(operand) => self.inputs([operand; 2]).and_then(|[now, _]| {
                    let before = self.memories.insert(construct.id, now);
                    (before != Some(now)).then_some([before.unwrap_or(now), now])
                }),
                _ => None,
            };
            if let Some(inputs) = inputs {
                outcome.events.push(Event::Held { id: construct.id, inputs });
                outcome.threw |= inputs[0] == construct.throws_at;
            }
        }
    }
}
