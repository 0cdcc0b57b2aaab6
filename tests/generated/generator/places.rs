//! L-values: a variable, then any number of `*`, `.`, `->`, `.*` and `[]`.

use super::{Code, Generator, code};
use crate::model::{Expr, Place};

/// The length of every array of numbers, and of the vectors that keep their size.
pub const LENGTH: i64 = 4;
pub const RECORD_MEMBERS: [(&str, Type); 3] = [("a", Type::Int), ("b", Type::Int), ("c", Type::Ints)];
pub const NODE_MEMBERS: [(&str, Type); 5] =
    [("in", Type::Int), ("bias", Type::Int), ("out", Type::Int), ("last", Type::Int), ("next", Type::NodePointer)];

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Long,
    Char,
    Ints,
    Longs,
    Grid,
    Pointer,
    PointerPointer,
    /// An `int*` that is null or points at the first of [`LENGTH`] elements.
    Row,
    /// `int Record::*`
    Field,
    Record,
    Records,
    RecordPointer,
    /// A `Record*` that comes from `new`, and is never copied.
    Heap,
    /// `std::unique_ptr<Record>`
    Owner,
    /// A class with constructs of its own.
    Node,
    NodePointer,
    Vector,
    /// A `std::vector<int>` that is never resized, so that pointers into it stay valid.
    Pool,
    /// A `std::vector<Record>`, likewise.
    Crowd,
    Text,
    Map,
}

#[derive(Clone)]
pub struct Lvalue {
    pub text: String,
    pub place: Place,
    pub kind: Type,
    /// The storage stays where it is for the whole of its scope, so its address may be kept.
    pub is_fixed: bool,
}

/// Parenthesizes `text` unless it is safe as any operand.
pub fn tight(text: &str) -> String {
    let mut depth = 0;
    let has_operator = text.chars().any(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && c == ' '
    });
    match has_operator || text.starts_with(['*', '&', '-']) {
        true => format!("({text})"),
        false => text.to_owned(),
    }
}

impl Lvalue {
    pub fn named(name: &str, kind: Type) -> Self {
        Lvalue { text: name.to_owned(), place: Place::Name(name.to_owned()), kind, is_fixed: true }
    }

    /// The text of `self.name`, with `->` where a programmer would use it.
    pub fn dot(&self, name: &str) -> String {
        match self.text.strip_prefix('*') {
            Some(pointer) => format!("{}->{name}", tight(pointer)),
            None => format!("{}.{name}", self.text),
        }
    }

    pub fn member(&self, index: usize) -> Lvalue {
        let (name, kind) = match self.kind {
            Type::Record => RECORD_MEMBERS[index],
            _ => NODE_MEMBERS[index],
        };
        self.derived(self.dot(name), self.place.part(index as i64), kind)
    }

    pub fn element(&self, index: &Code<Expr>) -> Lvalue {
        let (whole, at) = (self.place.clone().into(), index.meaning.clone());
        let place = match self.kind {
            Type::Row => self.place.read().pointee(at),
            Type::Ints | Type::Longs | Type::Grid | Type::Records => Place::Part(whole, at.into()),
            _ => Place::Entry(whole, at.into()),
        };
        let kind = match self.kind {
            Type::Longs => Type::Long,
            Type::Text => Type::Char,
            Type::Grid => Type::Ints,
            Type::Records | Type::Crowd => Type::Record,
            _ => Type::Int,
        };
        self.derived(format!("{}[{}]", tight(&self.text), index.text), place, kind)
    }

    pub fn pointee(&self, kind: Type) -> Lvalue {
        let place = self.place.read().pointee(Expr::int(0));
        self.derived(format!("*{}", self.text), place, kind)
    }

    pub fn read(&self) -> Code<Expr> {
        code(&self.text, self.place.read())
    }

    pub fn address(&self) -> Code<Expr> {
        code(format!("&{}", self.text), Expr::Address(self.place.clone()))
    }

    /// A pointer to the first element of an array, a row or a container.
    pub fn data(&self) -> Code<Expr> {
        let first = Expr::Address(self.element(&code("0", Expr::int(0))).place);
        match self.kind {
            Type::Row => self.read(),
            Type::Ints | Type::Longs => code(&self.text, first),
            _ => code(self.dot("data()"), first),
        }
    }

    fn derived(&self, text: String, place: Place, kind: Type) -> Lvalue {
        let moves = [Type::Heap, Type::Owner, Type::Vector, Type::Text, Type::Map];
        Lvalue { text, place, kind, is_fixed: self.is_fixed && !moves.contains(&self.kind) }
    }
}

impl Generator {
    /// A random l-value of one of these types.
    pub(super) fn lvalue(&mut self, kinds: &[Type]) -> Option<Lvalue> {
        (0..20).find_map(|_| {
            let count = self.variables.len();
            let mut index = self.random.usize(..count);
            if self.depth > 1 {
                // The later of two draws, so that locals get their turn.
                index = index.max(self.random.usize(..count));
            }
            let mut lvalue = self.variables[index].clone();
            while !kinds.contains(&lvalue.kind) {
                lvalue = self.look_inside(&lvalue)?;
            }
            Some(lvalue)
        })
    }

    pub(super) fn fixed_lvalue(&mut self, kinds: &[Type]) -> Option<Lvalue> {
        (0..5).find_map(|_| self.lvalue(kinds).filter(|lvalue| lvalue.is_fixed))
    }

    pub(super) fn variable(&mut self, kinds: &[Type]) -> Option<Lvalue> {
        let fitting = self.variables.iter().filter(|it| kinds.contains(&it.kind));
        self.random.choice(fitting.collect::<Vec<_>>()).cloned()
    }

    pub(super) fn global(&mut self, kinds: &[Type]) -> Option<Lvalue> {
        let fitting = self.variables[..self.global_count].iter().filter(|it| kinds.contains(&it.kind));
        self.random.choice(fitting.collect::<Vec<_>>()).cloned()
    }

    /// Every pointer in scope that can point at a local.
    pub(super) fn pointers(&self) -> Vec<Lvalue> {
        use Type::*;
        let pointer = |variable: &Lvalue| match variable.kind {
            Pointer | PointerPointer | Row | RecordPointer | NodePointer => Some(variable.clone()),
            Node => Some(variable.member(NODE_MEMBERS.len() - 1)),
            _ => None,
        };
        self.variables.iter().filter_map(pointer).collect()
    }

    fn look_inside(&mut self, outer: &Lvalue) -> Option<Lvalue> {
        use Type::*;
        Some(match outer.kind {
            Int | Long | Char | Field => return None,
            Pointer => outer.pointee(Int),
            PointerPointer => outer.pointee(Pointer),
            RecordPointer | Heap | Owner => outer.pointee(Record),
            NodePointer => outer.pointee(Node),
            Record if self.chance(15) => {
                let field = self.variable(&[Field])?;
                // A smart pointer has no `->*`.
                let text = match outer.is_fixed {
                    true => format!("({})", outer.dot(&format!("*{}", field.text))),
                    false => format!("({}.*{})", tight(&outer.text), field.text),
                };
                let place = Place::Part(outer.place.clone().into(), field.place.read().into());
                outer.derived(text, place, Int)
            }
            Record => outer.member(self.random.usize(..RECORD_MEMBERS.len())),
            Node => outer.member(self.random.usize(..NODE_MEMBERS.len())),
            // A pointer has no known bound, so its index must be right at every moment.
            Row => outer.element(&self.index(LENGTH, false)),
            Grid | Records => outer.element(&self.index(2, true)),
            Vector | Map if self.chance(25) => {
                let index = self.index(LENGTH, true);
                let text = outer.dot(&format!("at({})", index.text));
                Lvalue { text, ..outer.element(&index) }
            }
            Ints | Longs | Vector | Pool | Crowd | Text | Map => outer.element(&self.index(LENGTH, true)),
        })
    }

    /// `length` is a power of two.
    pub(super) fn index(&mut self, length: i64, may_stray: bool) -> Code<Expr> {
        if !self.counters.is_empty() && length == LENGTH && may_stray && self.chance(50) {
            return self.random.choice(&self.counters).expect("a counter").clone();
        }
        let variable = match self.random.u32(0..20) {
            0..10 => None,
            10..18 => self.variable(&[Type::Int]),
            _ => self.lvalue(&[Type::Int]),
        };
        match variable {
            None => self.literal(0..length),
            Some(variable) if may_stray && self.chance(60) => variable.read(),
            Some(variable) => variable.read().masked(length),
        }
    }
}
