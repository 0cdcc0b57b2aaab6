//! The programs under test: nine variables, three pointers, and constructs on them.
//!
//! Each pointer has three variables of its own, and values flow only to later variables. So there
//! is no cycle, and the order of the variables is a dependency order.

use fastrand::Rng;

pub const VARIABLES: usize = 9;
pub const POINTERS: usize = 3;
const SHARE: usize = VARIABLES / POINTERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Variable(usize),
    Pointee(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Constraint {
        target: Operand,
        sources: [Operand; 2],
    },
    Monitor(Operand),
    /// True if the two differ.
    Precondition([Operand; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Construct {
    /// Newer constructs have higher ones.
    pub id: usize,
    pub form: Form,
    /// It throws when its expression, or the first value that it sees, is this.
    pub throws_at: i32,
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Install(Construct),
    Remove(usize),
    Write(usize, i32),
    Point(usize, Option<usize>),
}

/// A reaction, with the values that it saw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Written { id: usize, value: i32 },
    Applied { id: usize, target: usize, inputs: [i32; 2] },
    Changed { id: usize, target: usize, value: i32 },
    Held { id: usize, inputs: [i32; 2] },
}

impl Event {
    pub fn step(&self) -> std::mem::Discriminant<Self> {
        std::mem::discriminant(self)
    }
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub values: [i32; VARIABLES],
    pub events: Vec<Event>,
    pub threw: bool,
    /// How many of the last events come from ending a construct whose start threw. Only the model knows.
    pub undoing: usize,
}

/// Few values, so that a target often keeps its own.
pub fn formula([a, b]: [i32; 2]) -> i32 {
    (a + 2 * b + 1) % 5
}

impl Operand {
    /// One that can name only variables in `range`.
    fn random(random: &mut Rng, range: std::ops::Range<usize>) -> Self {
        let variable = random.usize(range.clone());
        let first = variable / SHARE * SHARE;
        let fits = range.start <= first && first + SHARE <= range.end;
        if fits && random.bool() { Self::Pointee(variable / SHARE) } else { Self::Variable(variable) }
    }
}

impl Operation {
    /// The places after the variables are the pointers.
    pub fn random_write(random: &mut Rng, place: usize) -> Self {
        match place.checked_sub(VARIABLES) {
            None => Self::Write(place, random.i32(0..5)),
            Some(pointer) => {
                Self::Point(pointer, (random.u32(..5) > 0).then(|| pointer * SHARE + random.usize(..SHARE)))
            }
        }
    }

    pub fn random(random: &mut Rng, id: usize, live: &[usize]) -> Self {
        let any = |random: &mut Rng| Operand::random(random, 0..VARIABLES);
        let form = match random.u32(0..20) {
            0..4 => {
                let split = random.usize(1..VARIABLES);
                let sources = [Operand::random(random, 0..split), Operand::random(random, 0..split)];
                Form::Constraint { target: Operand::random(random, split..VARIABLES), sources }
            }
            4 | 5 => Form::Monitor(any(random)),
            6 => Form::Precondition([any(random), any(random)]),
            7..10 if !live.is_empty() => return Self::Remove(live[random.usize(..live.len())]),
            _ => {
                let place = random.usize(..VARIABLES + POINTERS);
                return Self::random_write(random, place);
            }
        };
        Self::Install(Construct { id, form, throws_at: random.i32(0..25) })
    }
}
