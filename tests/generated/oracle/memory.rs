//! Storage, and the evaluation of expressions over it. Evaluation also finds what a construct
//! involves: the oracle keeps no graph, and asks again after every write.

use super::Certainty;
use crate::model::{Expr, Path, Place, Value};
use std::collections::BTreeMap;

/// Small enough that no product or digest of such numbers overflows an `int`.
const LARGEST: i64 = 30_000;

#[derive(Clone)]
pub struct Memory {
    variables: Value,
    allocations: i64,
    pub names: BTreeMap<String, Path>,
}

pub fn overlap(a: &Path, b: &Path) -> bool {
    a.starts_with(b) || b.starts_with(a)
}

impl Default for Memory {
    fn default() -> Self {
        Memory { variables: Value::list([]), allocations: 0, names: BTreeMap::new() }
    }
}

impl Memory {
    pub fn allocate(&mut self, value: Value) -> Path {
        self.allocations += 1;
        self.variables.parts_mut().insert(self.allocations, value);
        vec![self.allocations]
    }

    pub fn release(&mut self, variable: &Path) -> Option<Value> {
        self.variables.parts_mut().remove(&variable[0])
    }

    pub fn get(&self, path: &Path) -> Option<&Value> {
        (path.iter()).try_fold(&self.variables, |whole, key| whole.parts().get(key))
    }

    pub fn set(&mut self, path: &Path, value: Value) {
        let slot =
            path.iter().fold(&mut self.variables, |whole, key| whole.parts_mut().get_mut(key).expect("a located path"));
        *slot = value;
    }

    pub fn has_pointer_into(&self, variable: &Path) -> bool {
        let points_there = |(_, scalar): &(Path, &Value)| match scalar {
            Value::Pointer(Some(target)) => target.starts_with(variable),
            _ => false,
        };
        self.variables.scalars().iter().any(points_there)
    }

    pub fn has_dangling_pointer(&self) -> bool {
        let dangles =
            |(_, scalar): &(Path, &Value)| matches!(scalar, Value::Pointer(Some(target)) if self.get(target).is_none());
        self.variables.scalars().iter().any(dangles)
    }

    pub fn same_contents(&self, other: &Memory) -> bool {
        self.variables == other.variables
    }
}

#[derive(Clone)]
pub struct Watch {
    pub path: Path,
    pub certainty: Certainty,
    /// A container that is involved only because it redefines one of its elements.
    pub holds_element: bool,
}

/// One evaluation. `None` results mean dormancy: an l-value on the way has no storage.
pub struct Evaluation<'a> {
    memory: &'a Memory,
    this: &'a Path,
    certainty: Certainty,
    pub watches: Vec<Watch>,
    pub overflowed: bool,
}

impl<'a> Evaluation<'a> {
    pub fn new(memory: &'a Memory, this: &'a Path) -> Self {
        Evaluation { memory, this, certainty: Certainty::Sure, watches: Vec::new(), overflowed: false }
    }

    pub fn locate(&mut self, place: &Place) -> Option<Path> {
        let path = match place {
            Place::Name(name) => self.memory.names[name].clone(),
            Place::This => self.this.clone(),
            Place::Pointee(pointer, offset) => {
                let (pointer, offset) = (self.value(pointer), self.value(offset));
                let Value::Pointer(Some(mut path)) = pointer? else {
                    return None;
                };
                // A lone variable has no neighbours.
                let offset = offset.map(|it| it.int()).filter(|&it| it == 0 || path.len() > 1)?;
                *path.last_mut()? += offset;
                path
            }
            Place::Part(whole, index) | Place::Entry(whole, index) => {
                let (whole, index) = (self.locate(whole), self.value(index));
                let mut path = whole?;
                if let Place::Entry(..) = place {
                    self.watch(path.clone(), self.certainty, true);
                }
                path.push(index?.int());
                path
            }
        };
        self.memory.get(&path).map(|_| path)
    }

    pub fn value(&mut self, expr: &Expr) -> Option<Value> {
        match expr {
            Expr::Constant(value) => Some(value.clone()),
            Expr::Read(place) => self.read(place).cloned(),
            Expr::ReadTarget(place) => self.memory.get(&self.locate(place)?).cloned(),
            Expr::Measure(measure, place) => Some(Value::Int(measure(self.read(place)?))),
            Expr::Address(place) => {
                // `x` is written in `&x`, though its value is not used; so is `a` in `a + 0`.
                let path = self.locate(place)?;
                self.watch(path[..1].to_vec(), Certainty::Maybe, true);
                Some(Value::Pointer(Some(path)))
            }
            Expr::Apply(operator, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                let result = operator(left?.int(), right?.int());
                self.overflowed |= result.abs() > LARGEST;
                Some(Value::Int(result.clamp(-LARGEST, LARGEST)))
            }
            Expr::Choose(condition, then, otherwise) => {
                let taken = self.value(condition).map(|value| value.int() != 0);
                let then = self.value_if(taken == Some(true), then);
                then.or(self.value_if(taken == Some(false), otherwise))
            }
        }
    }

    /// What evaluation does not reach may or may not be watched.
    pub fn value_if(&mut self, reached: bool, expr: &Expr) -> Option<Value> {
        if reached {
            return self.value(expr);
        }
        let outer = std::mem::replace(&mut self.certainty, Certainty::Maybe);
        self.value(expr);
        self.certainty = outer;
        None
    }

    fn read(&mut self, place: &Place) -> Option<&'a Value> {
        let path = self.locate(place)?;
        self.watch(path.clone(), self.certainty, false);
        self.memory.get(&path)
    }

    fn watch(&mut self, path: Path, certainty: Certainty, holds_element: bool) {
        self.watches.push(Watch { path, certainty, holds_element });
    }
}
