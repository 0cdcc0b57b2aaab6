//! What a generated program means: the little language in which the generator speaks to the oracle.

use std::collections::BTreeMap;
use std::rc::Rc;

/// An address: a variable's number, then a member, index or key for each level inside it.
pub type Path = Vec<i64>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(i64),
    Pointer(Option<Path>),
    /// A struct, an array or a container.
    Parts(BTreeMap<i64, Value>),
}

#[derive(Clone)]
pub enum Place {
    Name(String),
    This,
    /// `pointer[offset]`, and with offset 0, `*pointer`.
    Pointee(Rc<Expr>, Rc<Expr>),
    /// A member of a struct, or an element of a built-in array.
    Part(Rc<Place>, Rc<Expr>),
    /// An element of a standard container.
    Entry(Rc<Place>, Rc<Expr>),
}

#[derive(Clone)]
pub enum Expr {
    Constant(Value),
    Read(Place),
    /// A constraint's reading of its own target, which is no source.
    ReadTarget(Place),
    Address(Place),
    /// A function of a whole object.
    Measure(fn(&Value) -> i64, Place),
    Apply(fn(i64, i64) -> i64, Rc<Expr>, Rc<Expr>),
    Choose(Rc<Expr>, Rc<Expr>, Rc<Expr>),
}

pub enum Construct {
    Constraint {
        target: Place,
        value: Expr,
        guard: Expr,
        /// The target is of a type whose assignment counts even if the value stays.
        always_counts: bool,
        /// Of a link.
        model: Option<Place>,
    },
    Monitor(Place, Vec<Op>),
    Precondition(Expr, Vec<Op>, Trigger),
}

/// What a pre-conditional statement asks of its expression.
#[derive(Clone, Copy, PartialEq)]
pub enum Trigger {
    IsTrue,
    Changed,
    Became,
}

/// What a library call does to the storage that it was handed, which is followed in the slice by
/// its other arguments. `None` is undefined behaviour.
pub type Edit = fn(&mut [Value]) -> Option<()>;

#[derive(Clone)]
pub enum Op {
    /// A write in tracked code.
    Assign(Place, Expr),
    /// Foreign code is handed scalars, or arrays and structs of them.
    Overwrite(Vec<Place>, Vec<Expr>, Edit),
    /// Foreign code is handed library objects.
    Reshape(Vec<Place>, Vec<Expr>, Edit),
    /// Points a pointer at a new object.
    New(Place, Value),
    /// Releases what a pointer points at, if anything.
    Delete(Place),
    Declare(String, Expr),
    /// Declares a reference.
    Refer(String, Place),
    /// Starts a construct, for an object if it is at class scope.
    Start(Rc<Construct>, Option<Place>),
    /// Starts a construct that lasts until `ClearOwner`.
    StartOwned(Rc<Construct>),
    ClearOwner,
    Enter,
    Leave,
    If(Expr, Vec<Op>),
    While(Expr, Vec<Op>),
    /// A range-for by reference.
    Each(String, Place, Vec<Op>),
    /// The same, from the last element to the first.
    EachBackwards(String, Place, Vec<Op>),
    /// The body of a member function, or what a member coroutine does until it is suspended.
    Inside(Place, Vec<Op>),
    Batch(Vec<Op>),
    /// The contract allows both readings.
    Either(Vec<Op>, Vec<Op>),
    /// Prints a tag and a number.
    Note(usize, Expr),
    /// Prints a tag and what `hcpp::previous` gives.
    NotePrevious(usize),
    /// Prints a step's number and the named variables.
    Show(usize, Rc<[String]>),
}

impl Value {
    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Value::Parts((0..).zip(items).collect())
    }

    /// A pointer converts as it does to `bool`.
    pub fn int(&self) -> i64 {
        match self {
            Value::Int(n) => *n,
            Value::Pointer(target) => target.is_some().into(),
            Value::Parts(_) => panic!("the generator used an object as a number"),
        }
    }

    pub fn parts(&self) -> &BTreeMap<i64, Value> {
        match self {
            Value::Parts(parts) => parts,
            _ => panic!("the generator used a scalar as an object"),
        }
    }

    pub fn parts_mut(&mut self) -> &mut BTreeMap<i64, Value> {
        match self {
            Value::Parts(parts) => parts,
            _ => panic!("the generator used a scalar as an object"),
        }
    }

    /// Every scalar inside, with its path from here.
    pub fn scalars(&self) -> Vec<(Path, &Value)> {
        let Value::Parts(parts) = self else {
            return vec![(Path::new(), self)];
        };
        let mut scalars = Vec::new();
        for (&key, part) in parts {
            for (rest, scalar) in part.scalars() {
                scalars.push(([vec![key], rest].concat(), scalar));
            }
        }
        scalars
    }

    /// The same as `digest` in `prelude/basics.h`.
    pub fn digest(&self) -> i64 {
        match self {
            Value::Int(n) => *n,
            Value::Pointer(_) => 0,
            Value::Parts(parts) => {
                let weighted = parts.iter().map(|(key, part)| (key + 1) * part.digest());
                weighted.sum::<i64>() % 97
            }
        }
    }
}

impl Place {
    pub fn part(&self, index: i64) -> Place {
        Place::Part(self.clone().into(), Expr::int(index).into())
    }

    pub fn read(&self) -> Expr {
        Expr::Read(self.clone())
    }

    /// `place op= operand`
    pub fn update(&self, operator: fn(i64, i64) -> i64, operand: Expr) -> Op {
        Op::Assign(self.clone(), self.read().apply(operator, operand))
    }
}

impl Expr {
    pub const NULL: Expr = Expr::Constant(Value::Pointer(None));

    pub fn int(n: i64) -> Expr {
        Expr::Constant(Value::Int(n))
    }

    pub fn apply(self, operator: fn(i64, i64) -> i64, right: Expr) -> Expr {
        Expr::Apply(operator, self.into(), right.into())
    }

    pub fn choose(self, then: Expr, otherwise: Expr) -> Expr {
        Expr::Choose(self.into(), then.into(), otherwise.into())
    }

    pub fn pointee(self, offset: Expr) -> Place {
        Place::Pointee(self.into(), offset.into())
    }
}
