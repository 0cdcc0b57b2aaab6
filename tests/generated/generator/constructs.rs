//! Constraints, monitors and pre-conditional statements.

use super::expressions::{ADD, DIVIDE, GREATER, LESS, REMAINDER, SUBTRACT, UNEQUAL, constant};
use super::places::{Lvalue, Type};
use super::{Code, Generator, Statement, code, sequence};
use crate::model::{Construct, Expr, Op, Trigger, Value};

pub(super) fn constraint(target: &Lvalue, value: Code<Expr>, guard: Option<Code<Expr>>) -> Code<Construct> {
    let given = guard.as_ref().map(|guard| format!(" given {}", guard.text));
    let text = format!("{} := {}{};", target.text, value.text, given.unwrap_or_default());
    let meaning = Construct::Constraint {
        target: target.place.clone(),
        value: value.meaning,
        guard: guard.map_or(Expr::int(1), |guard| guard.meaning),
        always_counts: matches!(target.kind, Type::Record | Type::Vector),
        model: None,
    };
    code(text, meaning)
}

fn monitor(watched: &Lvalue, body: Statement) -> Code<Construct> {
    let text = format!("{} :=: {}", watched.text, body.text);
    code(text, Construct::Monitor(watched.place.clone(), body.meaning))
}

fn precondition(test: Code<Expr>, body: Statement) -> Code<Construct> {
    let text = format!("{} ?? {}", test.text, body.text);
    code(text, Construct::Precondition(test.meaning, body.meaning, Trigger::IsTrue))
}

pub(super) fn started(construct: Code<Construct>) -> Statement {
    code(construct.text, vec![Op::Start(construct.meaning.into(), None)])
}

pub(super) fn braces(statements: Vec<Statement>) -> Statement {
    let body = sequence(statements);
    code(format!("{{ {} }}", body.text), body.meaning)
}

fn only_if(test: Code<Expr>, body: Statement) -> Statement {
    let text = format!("if ({}) {}", test.text, body.text);
    code(text, vec![Op::If(test.meaning, body.meaning)])
}

fn assignment(target: &Lvalue, value: Code<Expr>) -> Statement {
    let text = format!("{} = {};", target.text, value.text);
    code(text, vec![Op::Assign(target.place.clone(), value.meaning)])
}

impl Generator {
    /// A construct at namespace or block scope.
    pub(super) fn construct(&mut self) -> Option<Statement> {
        match self.random.u32(0..26) {
            0 => self.two_way_binding(),
            1 | 2 => self.followed_constraint(),
            3 | 4 if self.depth > 0 => self.owned_construct(),
            _ => self.single_construct().map(started),
        }
    }

    pub(super) fn single_construct(&mut self) -> Option<Code<Construct>> {
        match self.random.u32(0..23) {
            0..9 => self.number_constraint(),
            9 | 10 => self.other_constraint(),
            11 | 12 => self.link(),
            13..18 => self.any_monitor(),
            18..21 => self.any_precondition(),
            _ => self.listener(),
        }
    }

    /// The body of `Node`. Reactions come last, so that they cannot see the constraints start.
    pub(super) fn class_constructs(&mut self, members: &[Lvalue]) -> Vec<Code<Construct>> {
        let [input, bias, out, last, next] = members else {
            unreachable!("the members of Node");
        };
        let global = self.variable(&[Type::Int]).expect("every program has ints");
        let upstream = next.pointee(Type::Node).member(2).read();
        let own = input.read().combine(ADD, self.pick(&[bias, bias, &global]).read());
        let value = match self.random.u32(0..3) {
            0 => own,
            1 => upstream.combine(ADD, input.read()),
            _ => next.read().choose(upstream.combine(ADD, input.read()), own),
        };
        let mut constructs = vec![constraint(out, value, None)];
        if self.chance(60) {
            let guard = self.chance(40).then(|| input.read().combine(GREATER, constant(0)));
            constructs.push(constraint(last, out.read().combine(SUBTRACT, bias.read()), guard));
        }
        if self.chance(50) {
            let watched = self.pick(&[input, out, last]);
            constructs.push(monitor(watched, self.note(watched.read())));
        }
        if self.chance(40) {
            let test = out.read().combine(GREATER, self.literal(2..6));
            constructs.push(precondition(test, self.note(input.read())));
        }
        constructs
    }

    pub(super) fn note(&mut self, value: Code<Expr>) -> Statement {
        let tag = self.fresh_number();
        code(format!("note({tag}, {});", value.text), vec![Op::Note(tag, value.meaning)])
    }

    /// A number to constrain or monitor. Returning to earlier ones makes stacks and chains.
    pub(super) fn subject(&mut self) -> Option<Lvalue> {
        let subject = match self.random.u32(0..10) {
            0..3 => self.random.choice(&self.subjects)?.clone(),
            3..5 => self.variable(&[Type::Int])?,
            _ => self.lvalue(&[Type::Int, Type::Long])?,
        };
        // An l-value that uses a loop's counter ends with the loop.
        if self.counters.is_empty() {
            self.subjects.push(subject.clone());
        }
        Some(subject)
    }

    fn number_constraint(&mut self) -> Option<Code<Construct>> {
        let target = self.subject()?;
        let depth = self.random.u32(0..3);
        let value = self.number(depth);
        let itself = code(&target.text, Expr::ReadTarget(target.place.clone()));
        let (value, guard) = match self.random.u32(0..20) {
            // Its result depends on how often it has run.
            0..3 => (itself.combine(ADD, value).combine(REMAINDER, constant(11)), None),
            3 if target.kind == Type::Int => {
                let text = format!("std::max({}, {})", itself.text, value.clone().cast("int").text);
                (code(text, itself.meaning.apply(i64::max, value.meaning)), None)
            }
            4 => {
                let divisor = self.lvalue(&[Type::Int])?.read();
                let guard = divisor.clone().combine(UNEQUAL, constant(0));
                (value.combine(DIVIDE, divisor), Some(guard))
            }
            5..8 => (value, Some(self.condition())),
            8..12 => (value.combine(REMAINDER, constant(5)), None),
            _ => (value, None),
        };
        Some(constraint(&target, value, guard))
    }

    fn other_constraint(&mut self) -> Option<Code<Construct>> {
        use Type::*;
        let target = self.lvalue(&[Pointer, RecordPointer, Record, Vector, Text])?;
        let mut choice = || match target.kind {
            Pointer | RecordPointer => self.address(target.kind),
            _ => self.lvalue(&[target.kind]).map(|it| it.read()),
        };
        let (one, other) = (choice()?, choice()?);
        let value = match self.random.bool() {
            true => self.condition().choose(one, other),
            false => one,
        };
        Some(constraint(&target, value, None))
    }

    fn two_way_binding(&mut self) -> Option<Statement> {
        let (a, b) = (self.variable(&[Type::Int])?, self.lvalue(&[Type::Int])?);
        let gap = self.literal(1..4);
        // The way back loses information, so it shows if the first variable is overwritten.
        let back = b.read().combine(SUBTRACT, gap.clone()).combine(REMAINDER, constant(5));
        let pair = [constraint(&b, a.read().combine(ADD, gap), None), constraint(&a, back, None)];
        Some(sequence(pair.map(started).into()))
    }

    fn any_monitor(&mut self) -> Option<Code<Construct>> {
        use Type::*;
        if self.chance(30) {
            let whole = self.lvalue(&[Ints, Longs, Record, Vector, Pool, Text, Map])?;
            let digest = Expr::Measure(Value::digest, whole.place.clone());
            let note = self.note(code(format!("digest({})", whole.text), digest));
            return Some(monitor(&whole, note));
        }
        let watched = match self.chance(85) {
            true => self.subject()?,
            false => self.lvalue(&[Int, Char])?,
        };
        let note = self.note(watched.read());
        let body = match self.random.u32(0..10) {
            0 | 1 if watched.kind == Int => {
                let limit = self.literal(1..4);
                let too_large = watched.read().combine(GREATER, limit.clone());
                braces(vec![note, only_if(too_large, assignment(&watched, limit))])
            }
            2 | 3 => braces(vec![note, self.side_effect()?]),
            // Shows whether derived values are old or new at this point.
            4 | 5 => {
                let other = self.variable(&[Int])?.read();
                self.note(other.combine(ADD, watched.read()))
            }
            6 => only_if(watched.read().masked(2), note),
            _ => note,
        };
        Some(monitor(&watched, body))
    }

    fn any_precondition(&mut self) -> Option<Code<Construct>> {
        let variable = self.variable(&[Type::Int])?;
        let note = self.note(variable.read());
        Some(match self.random.u32(0..10) {
            0 => {
                // It triggers itself until the variable is large enough.
                let raise = assignment(&variable, variable.read().combine(ADD, constant(1)));
                precondition(variable.read().combine(LESS, constant(2)), braces(vec![note, raise]))
            }
            1..4 => precondition(self.condition(), braces(vec![note, self.side_effect()?])),
            _ => precondition(self.condition(), note),
        })
    }

    /// A write that is valid whenever a reaction may make it.
    pub(super) fn side_effect(&mut self) -> Option<Statement> {
        let variable = self.variable(&[Type::Int, Type::Ints, Type::Pool, Type::Pointer])?;
        let source = self.variable(&[Type::Int])?;
        let value = source.read().combine(ADD, constant(1)).masked(4);
        Some(match variable.kind {
            Type::Int => assignment(&variable, value),
            Type::Pointer => assignment(&variable, source.address()),
            _ => assignment(&variable.element(&self.literal(0..4)), value),
        })
    }
}
