//! An interpreter for generated programs, written from the language's contract and sharing nothing
//! with the runtime. Where C++ or the contract leaves the outcome open it refuses to go on, and the
//! generator tries another statement.

mod binding;
mod memory;
mod propagation;

use crate::model::{Construct, Edit, Expr, Op, Path, Place, Value};
use crate::transcript::Transcript;
use binding::{Audience, Change, Id, Instance};
use memory::{Evaluation, Memory, overlap};
use propagation::Wave;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Longer loops are probably endless. The generator's hot loops must fit.
const MOST_ITERATIONS: usize = 30;

/// The outcome is undefined or unspecified. The oracle that said so is of no further use.
#[derive(Debug)]
pub struct Open;

pub type Outcome<T = ()> = Result<T, Open>;

fn require(settled: bool) -> Outcome {
    settled.then_some(()).ok_or(Open)
}

/// Whether the contract demands that a construct runs, or merely lets it.
/// A run that is only permitted must have no effect, or the outcome is open.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    Maybe,
    Sure,
}

/// What ends with a scope.
#[derive(Clone)]
enum Local {
    Variable(Path),
    Construct(Id),
}

#[derive(Clone, Default)]
pub struct Oracle {
    memory: Memory,
    this: Path,
    scopes: Vec<Vec<Local>>,
    /// Oldest first.
    instances: BTreeMap<Id, Instance>,
    started: Id,
    owned: Vec<Id>,
    /// For each pre-conditional statement that is running.
    previous: Vec<i64>,
    /// The objects that have a member function running, and whether a member was modified.
    busy: BTreeMap<Path, Option<Certainty>>,
    /// The propagations under way, outermost first.
    waves: Vec<Wave>,
    /// How many batches and writes are still adding to the innermost wave.
    gathering: usize,
    writes: usize,
    /// How often a construct has run.
    pub reactions: usize,
    pub transcript: Transcript,
}

impl Oracle {
    pub fn run(&mut self, ops: &[Op]) -> Outcome {
        ops.iter().try_for_each(|op| self.step(op))
    }

    /// Whether `pointer` would dangle if the innermost scope ended now.
    pub fn would_dangle(&self, pointer: &Place) -> bool {
        let Ok(Value::Pointer(Some(target))) = self.value(&pointer.read()) else {
            return false;
        };
        let mut locals = self.scopes.last().into_iter().flatten();
        locals.any(|local| matches!(local, Local::Variable(path) if target.starts_with(path)))
    }

    fn step(&mut self, op: &Op) -> Outcome {
        match op {
            Op::Assign(place, expr) => self.assign(self.locate(place)?, self.value(expr)?)?,
            Op::Overwrite(handed, arguments, edit) => self.overwrite(handed, arguments, *edit)?,
            Op::Reshape(handed, arguments, edit) => {
                let edited = self.call_library(handed, arguments, *edit)?;
                self.modified(edited.into_iter().map(|(path, _)| Change::sure(path)))?;
            }
            Op::New(pointer, value) => {
                let object = self.memory.allocate(value.clone());
                self.assign(self.locate(pointer)?, Value::Pointer(Some(object)))?;
            }
            Op::Delete(pointer) => {
                if let Value::Pointer(Some(object)) = self.value(&pointer.read())? {
                    self.memory.release(&object).ok_or(Open)?;
                    self.modified([])?;
                }
            }
            Op::Declare(name, expr) => {
                let path = self.memory.allocate(self.value(expr)?);
                self.memory.names.insert(name.clone(), path.clone());
                self.own(Local::Variable(path));
            }
            Op::Refer(name, place) => {
                self.memory.names.insert(name.clone(), self.locate(place)?);
            }
            Op::Start(construct, owner) => {
                self.own(Local::Construct(self.started + 1));
                self.start(construct, owner.as_ref())?;
            }
            Op::StartOwned(construct) => {
                self.owned.push(self.started + 1);
                self.start(construct, None)?;
            }
            Op::ClearOwner => {
                while let Some(id) = self.owned.pop() {
                    self.instances.remove(&id);
                    self.modified([])?;
                }
            }
            Op::Enter => self.scopes.push(Vec::new()),
            Op::Leave => self.leave()?,
            Op::If(condition, body) => {
                if self.value(condition)?.int() != 0 {
                    self.run(body)?;
                }
            }
            Op::While(condition, body) => self.repeat(condition, body)?,
            Op::Each(name, range, body) => self.each(name, self.locate(range)?, body, |_| ())?,
            Op::EachBackwards(name, range, body) => self.each(name, self.locate(range)?, body, <[i64]>::reverse)?,
            Op::Inside(object, body) => self.call_member(self.locate(object)?, body)?,
            Op::Batch(body) => self.as_one_wave(|oracle| oracle.run(body))?,
            Op::Either(one, other) => self.either(one, other)?,
            Op::Note(tag, expr) => {
                let number = self.value(expr)?.int();
                self.transcript.push(format!("note {tag} {number}"));
            }
            Op::NotePrevious(tag) => self.transcript.push(format!("note {tag} {}", self.previous.last().ok_or(Open)?)),
            Op::Show(step, names) => self.show(*step, names),
        }
        Ok(())
    }

    fn start(&mut self, construct: &Rc<Construct>, object: Option<&Place>) -> Outcome {
        // A construct knows only of the releases since its start.
        require(object.is_some() || !self.memory.has_dangling_pointer())?;
        let this = object.map(|place| self.locate(place)).transpose()?;
        self.started += 1;
        self.instances.insert(self.started, Instance::new(construct.clone(), this.unwrap_or_default()));
        self.as_one_wave(|oracle| {
            oracle.rebind()?;
            oracle.start_remembering(oracle.started);
            Ok(())
        })
    }

    fn value(&self, expr: &Expr) -> Outcome<Value> {
        let mut evaluation = Evaluation::new(&self.memory, &self.this);
        let value = evaluation.value(expr);
        value.filter(|_| !evaluation.overflowed).ok_or(Open)
    }

    fn locate(&self, place: &Place) -> Outcome<Path> {
        let mut evaluation = Evaluation::new(&self.memory, &self.this);
        let path = evaluation.locate(place);
        path.filter(|_| !evaluation.overflowed).ok_or(Open)
    }

    fn contents(&self, path: &Path) -> Outcome<&Value> {
        self.memory.get(path).ok_or(Open)
    }

    fn assign(&mut self, path: Path, value: Value) -> Outcome {
        self.memory.set(&path, value);
        self.modified([Change::sure(path)])
    }

    /// Returns each handed path with its former value.
    fn call_library(&mut self, handed: &[Place], arguments: &[Expr], edit: Edit) -> Outcome<Vec<(Path, Value)>> {
        let mut before: Vec<(Path, Value)> = Vec::new();
        for place in handed {
            let path = self.locate(place)?;
            require(!before.iter().any(|(other, _)| overlap(&path, other)))?;
            before.push((path.clone(), self.contents(&path)?.clone()));
        }
        let mut values: Vec<Value> = before.iter().map(|(_, value)| value.clone()).collect();
        for argument in arguments {
            values.push(self.value(argument)?);
        }
        edit(&mut values).ok_or(Open)?;
        for ((path, _), value) in before.iter().zip(values) {
            self.memory.set(path, value);
        }
        Ok(before)
    }

    fn overwrite(&mut self, handed: &[Place], arguments: &[Expr], edit: Edit) -> Outcome {
        let mut changes = Vec::new();
        for (path, before) in self.call_library(handed, arguments, edit)? {
            for (inside, old) in before.scalars() {
                let scalar = [path.clone(), inside].concat();
                if self.contents(&scalar)? != old {
                    changes.push(Change::sure(scalar));
                }
            }
            if let Value::Parts(_) = before {
                changes.push(Change { path, certainty: Certainty::Maybe, audience: Audience::Wholes });
            }
        }
        self.modified(changes)
    }

    fn own(&mut self, local: Local) {
        self.scopes.last_mut().expect("a scope").push(local);
    }

    fn leave(&mut self) -> Outcome {
        for local in self.scopes.pop().expect("a scope").into_iter().rev() {
            match local {
                Local::Variable(path) => {
                    self.memory.release(&path);
                    require(!self.memory.has_pointer_into(&path))?;
                }
                Local::Construct(id) => {
                    self.instances.remove(&id);
                    self.modified([])?;
                }
            }
        }
        Ok(())
    }

    fn repeat(&mut self, condition: &Expr, body: &[Op]) -> Outcome {
        for _ in 0..MOST_ITERATIONS {
            if self.value(condition)?.int() == 0 {
                return Ok(());
            }
            self.run(body)?;
        }
        Err(Open)
    }

    fn each(&mut self, name: &str, range: Path, body: &[Op], arrange: fn(&mut [i64])) -> Outcome {
        let mut keys: Vec<i64> = self.contents(&range)?.parts().keys().copied().collect();
        arrange(&mut keys);
        for &key in &keys {
            let element = [range.clone(), vec![key]].concat();
            self.memory.names.insert(name.to_owned(), element);
            self.run(body)?;
            // A reaction that resizes the container invalidates the loop's iterators.
            require(self.contents(&range)?.parts().len() == keys.len())?;
        }
        Ok(())
    }

    fn call_member(&mut self, object: Path, body: &[Op]) -> Outcome {
        let outermost = !self.busy.contains_key(&object);
        self.busy.entry(object.clone()).or_default();
        let caller = std::mem::replace(&mut self.this, object.clone());
        self.run(body)?;
        self.this = caller;
        if outermost && let Some(Some(certainty)) = self.busy.remove(&object) {
            self.modified([Change { path: object, certainty, audience: Audience::Waiting }])?;
        }
        Ok(())
    }

    fn either(&mut self, one: &[Op], other: &[Op]) -> Outcome {
        let mut twin = self.clone();
        twin.run(other)?;
        self.run(one)?;
        require(self.memory.same_contents(&twin.memory) && self.transcript == twin.transcript)
    }

    fn show(&mut self, step: usize, names: &[String]) {
        let mut line = format!("step {step}");
        for name in names {
            line += &format!(" {name}=");
            let variable = self.memory.get(&self.memory.names[name]).expect("a global");
            for (_, scalar) in variable.scalars() {
                line += &format!("{},", scalar.int());
            }
        }
        self.transcript.push(line);
    }
}
