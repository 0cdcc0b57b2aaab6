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
        style: Style,
    },
    Monitor(Operand),
    /// True if the two differ.
    Precondition([Operand; 2]),
    /// `hcpp::changed`. Its inputs are the previous value and the new.
    Listener(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Written,
    /// A followed function reads the first source, and then the second if that is odd, or else the first variable.
    Followed,
    /// Both sources are the model.
    Link,
}

impl Style {
    /// Few values, so that a target often keeps its own.
    pub fn formula(self, [a, b]: [i32; 2]) -> i32 {
        if self == Self::Link { a } else { (a + 2 * b + 1) % 5 }
    }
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
    /// Likewise, and gives it to the owner.
    InstallOwned(Construct),
    Remove(usize),
    ClearOwner,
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
                let target = Operand::random(random, split..VARIABLES);
                match random.u32(..3) {
                    0 => {
                        let sources = [(); 2].map(|()| Operand::Variable(random.usize(..split)));
                        Form::Constraint { target, sources, style: Style::Followed }
                    }
                    _ => Form::Constraint { target, sources, style: Style::Written },
                }
            }
            4 | 5 => Form::Monitor(any(random)),
            6 if random.bool() => Form::Listener(any(random)),
            6 => Form::Precondition([any(random), any(random)]),
            7..10 if !live.is_empty() => return Self::Remove(live[random.usize(..live.len())]),
            _ => {
                let place = random.usize(..VARIABLES + POINTERS);
                return Self::random_write(random, place);
            }
        };
        Self::Install(Construct { id, form, throws_at: random.i32(0..25) })
    }

    /// With links and an owner, and no exceptions. The last variables are views, each of at most one link.
    pub fn random_with_links(random: &mut Rng, id: usize, live: &[usize], linked: &[usize]) -> Self {
        let view = random.usize(VARIABLES - SHARE..VARIABLES);
        let is_on_view = |target| {
            matches!(target, Operand::Variable(it) if it >= VARIABLES - SHARE)
                || target == Operand::Pointee(POINTERS - 1)
        };
        let form = match Self::random(random, id, live) {
            Self::Install(Construct { form: Form::Constraint { target, .. }, .. }) if is_on_view(target) => {
                if linked.contains(&view) {
                    return if random.u32(..4) == 0 { Self::ClearOwner } else { Self::random_write(random, view) };
                }
                let model = Operand::random(random, 0..view);
                Form::Constraint { target: Operand::Variable(view), sources: [model; 2], style: Style::Link }
            }
            Self::Install(construct) => construct.form,
            other => return other,
        };
        let construct = Construct { id, form, throws_at: -1 };
        if random.bool() { Self::InstallOwned(construct) } else { Self::Install(construct) }
    }
}
