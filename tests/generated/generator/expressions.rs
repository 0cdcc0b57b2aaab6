//! Expressions without side effects.

use super::places::{Lvalue, Type, tight};
use super::{Code, Generator, code};
use crate::model::{Expr, Value};
use std::ops::Range;

pub type Operator = (&'static str, fn(i64, i64) -> i64);

pub const ADD: Operator = ("+", |a, b| a + b);
pub const SUBTRACT: Operator = ("-", |a, b| a - b);
pub const MULTIPLY: Operator = ("*", |a, b| a * b);
pub const XOR: Operator = ("^", |a, b| a ^ b);
/// The oracle also evaluates what a guard protects, to see what it involves.
pub const DIVIDE: Operator = ("/", |a, b| a.checked_div(b).unwrap_or(0));
pub const REMAINDER: Operator = ("%", |a, b| a % b);
pub const LESS: Operator = ("<", |a, b| (a < b).into());
pub const GREATER: Operator = (">", |a, b| (a > b).into());
pub const EQUAL: Operator = ("==", |a, b| (a == b).into());
pub const UNEQUAL: Operator = ("!=", |a, b| (a != b).into());

pub fn constant(n: i64) -> Code<Expr> {
    code(n.to_string(), Expr::int(n))
}

pub fn size(container: &Lvalue) -> Code<Expr> {
    let count = Expr::Measure(|it| it.parts().len() as i64, container.place.clone());
    code(format!("int({})", container.dot("size()")), count)
}

impl Code<Expr> {
    pub fn combine(self, (symbol, operator): Operator, right: Code<Expr>) -> Self {
        let text = format!("{} {symbol} {}", tight(&self.text), tight(&right.text));
        code(text, self.meaning.apply(operator, right.meaning))
    }

    /// Brings the value below `length`, a power of two.
    pub fn masked(self, length: i64) -> Self {
        self.combine(("&", |a, b| a & b), constant(length - 1))
    }

    pub fn choose(self, then: Code<Expr>, otherwise: Code<Expr>) -> Self {
        let [test, a, b] = [&self, &then, &otherwise].map(|it| tight(&it.text));
        let meaning = self.meaning.choose(then.meaning, otherwise.meaning);
        code(format!("{test} ? {a} : {b}"), meaning)
    }

    pub fn cast(self, type_name: &str) -> Self {
        code(format!("static_cast<{type_name}>({})", self.text), self.meaning)
    }
}

impl Generator {
    pub(super) fn literal(&mut self, range: Range<i64>) -> Code<Expr> {
        constant(self.random.i64(range))
    }

    /// What a statement stores: mostly a number that can serve as an index.
    pub(super) fn small(&mut self) -> Code<Expr> {
        match self.random.u32(0..10) {
            0..5 => self.literal(0..4),
            5..7 => self.literal(-1..9),
            _ => self.number(1).combine(REMAINDER, constant(7)).cast("int"),
        }
    }

    pub(super) fn number(&mut self, depth: u32) -> Code<Expr> {
        if depth == 0 {
            return self.operand().unwrap_or_else(|| self.literal(0..5));
        }
        let left = self.number(depth - 1);
        match self.random.u32(0..10) {
            0 | 1 => left,
            2 => left.combine(MULTIPLY, self.literal(2..4)),
            3 => left.combine(REMAINDER, self.literal(2..6)),
            4 => self.condition().choose(left, self.number(0)),
            _ => left.combine(self.pick(&[ADD, ADD, SUBTRACT, XOR]), self.number(0)),
        }
    }

    pub(super) fn condition(&mut self) -> Code<Expr> {
        let left = self.comparison();
        if self.chance(75) {
            return left;
        }
        let right = self.comparison();
        let (symbol, meaning) = match self.random.bool() {
            true => ("&&", left.meaning.choose(right.meaning, Expr::int(0))),
            false => ("||", left.meaning.choose(Expr::int(1), right.meaning)),
        };
        code(format!("{} {symbol} {}", left.text, right.text), meaning)
    }

    fn comparison(&mut self) -> Code<Expr> {
        let operator = self.pick(&[LESS, GREATER, GREATER, EQUAL, UNEQUAL]);
        self.number(0).combine(operator, self.literal(0..4))
    }

    fn operand(&mut self) -> Option<Code<Expr>> {
        use Type::*;
        Some(match self.random.u32(0..20) {
            0..3 if !self.counters.is_empty() => self.random.choice(&self.counters)?.clone(),
            0..5 if !self.subjects.is_empty() => self.random.choice(&self.subjects)?.read(),
            0..15 => self.lvalue(&[Int, Long, Char])?.read(),
            15 => {
                let (pointer, kind) = match self.random.bool() {
                    true => (self.lvalue(&[Pointer])?, Int),
                    false => (self.lvalue(&[RecordPointer, Owner])?, Record),
                };
                let pointee = pointer.pointee(kind);
                let inside = if kind == Int { pointee } else { pointee.member(0) };
                pointer.read().choose(inside.read(), self.literal(0..5))
            }
            16 => size(&self.lvalue(&[Vector, Text, Map])?),
            17 => {
                let object = self.lvalue(&[Record, Node])?;
                code(object.dot("total()"), Expr::Measure(Value::digest, object.place))
            }
            _ => {
                let whole = self.lvalue(&[Ints, Longs, Grid, Record, Vector, Pool, Text, Map])?;
                code(format!("digest({})", whole.text), Expr::Measure(Value::digest, whole.place))
            }
        })
    }

    /// A value for a pointer of type `kind`.
    pub(super) fn address(&mut self, kind: Type) -> Option<Code<Expr>> {
        use Type::*;
        if self.chance(10) {
            return Some(code("nullptr", Expr::NULL));
        }
        Some(match kind {
            _ if self.chance(10) => self.lvalue(&[kind])?.read(),
            Pointer => self.fixed_lvalue(&[Int])?.address(),
            PointerPointer => self.fixed_lvalue(&[Pointer])?.address(),
            RecordPointer => self.fixed_lvalue(&[Record])?.address(),
            NodePointer => self.variable(&[Node])?.address(),
            _ => self.fixed_lvalue(&[Ints, Pool])?.data(),
        })
    }
}
