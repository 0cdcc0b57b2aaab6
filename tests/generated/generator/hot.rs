//! Loops that write one scalar again and again.

use super::expressions::{GREATER, REMAINDER, constant};
use super::places::Type;
use super::{Generator, Statement, code, sequence};
use crate::model::Op;

pub const HOT_ROUNDS: i64 = 26;

impl Generator {
    pub(super) fn hot_loop(&mut self) -> Option<Statement> {
        let kind = self.pick(&[Type::Int, Type::Int, Type::Pointer, Type::RecordPointer, Type::NodePointer]);
        let target = self.variable(&[kind])?;
        self.counted(constant(HOT_ROUNDS), |this, round| {
            let value = match kind {
                Type::Int => round.clone().combine(REMAINDER, this.literal(2..6)),
                _ => round.clone().masked(2).choose(this.address(kind)?, this.address(kind)?),
            };
            let write = code(
                format!("{} = {};", target.text, value.text),
                vec![Op::Assign(target.place.clone(), value.meaning)],
            );
            // The last rounds also do something else, which may change the graph.
            let (is_late, other) = (round.clone().combine(GREATER, constant(HOT_ROUNDS - 4)), this.simple()?);
            let late = code(
                format!("if ({}) {{ {} }}", is_late.text, other.text),
                vec![Op::If(is_late.meaning, other.meaning)],
            );
            Some(sequence(vec![write, late]))
        })
    }
}
