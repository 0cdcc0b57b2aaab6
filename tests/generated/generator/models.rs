//! Followed functions, remembered values, links and owners.

use super::constructs::{braces, constraint, started};
use super::expressions::{ADD, GREATER, REMAINDER, constant};
use super::places::Type;
use super::{Code, Generator, Statement, code};
use crate::model::{Construct, Expr, Op, Trigger};

impl Generator {
    /// A followed function has no dormancy, so this goes through no pointer.
    fn safe_number(&mut self, depth: u32) -> Option<Code<Expr>> {
        Some(match if depth == 0 { 0 } else { self.random.u32(0..4) } {
            0 => self.variable(&[Type::Int])?.read(),
            1 => self.variable(&[Type::Ints])?.element(&self.safe_number(depth - 1)?.masked(4)).read(),
            2 => self.safe_number(depth - 1)?.combine(ADD, self.safe_number(depth - 1)?),
            _ => {
                let test = self.safe_number(depth - 1)?.combine(GREATER, self.literal(0..3));
                test.choose(self.safe_number(depth - 1)?, self.safe_number(depth - 1)?)
            }
        })
    }

    pub(super) fn followed_constraint(&mut self) -> Option<Statement> {
        let (target, name, body) = (self.subject()?, self.fresh_name("followed"), self.safe_number(2)?);
        let definition = match self.depth {
            0 => format!("[[hcpp::follow]] long {name}() {{ return {}; }}", body.text),
            _ => format!("const auto {name} = [&] [[hcpp::follow]] () -> long {{ return {}; }};", body.text),
        };
        let call = code(format!("{name}()"), body.meaning);
        let value = if self.chance(40) { call.combine(ADD, self.number(1)) } else { call };
        let construct = started(constraint(&target, value.combine(REMAINDER, constant(7)), None));
        Some(code(format!("{definition} {}", construct.text), construct.meaning))
    }

    pub(super) fn listener(&mut self) -> Option<Code<Construct>> {
        let (shown, tag) = (self.variable(&[Type::Int])?.read(), self.fresh_number());
        let mut body = vec![self.note(shown)];
        let (function, value, trigger) = match self.random.bool() {
            true => ("changed", self.number(1), Trigger::Changed),
            false => ("became", self.condition(), Trigger::Became),
        };
        if trigger == Trigger::Changed {
            body.push(code(format!("note({tag}, hcpp::previous({}));", value.text), vec![Op::NotePrevious(tag)]));
        }
        if self.chance(30) {
            body.push(self.side_effect()?);
        }
        let body = braces(body);
        let text = format!("hcpp::{function}({}) ?? {}", value.text, body.text);
        Some(code(text, Construct::Precondition(value.meaning, body.meaning, trigger)))
    }

    pub(super) fn link(&mut self) -> Option<Code<Construct>> {
        let (view, model) = (self.variable(&[Type::Int])?, self.lvalue(&[Type::Int])?);
        let text = format!("[[hcpp::two_way]] {} := {};", view.text, model.text);
        let (value, guard) = (model.place.read(), Expr::int(1));
        let model = Some(model.place);
        Some(code(text, Construct::Constraint { target: view.place, value, guard, always_counts: false, model }))
    }

    /// It outlives the locals, so it names only globals, and perhaps one local of which it keeps a copy.
    pub(super) fn owned_construct(&mut self) -> Option<Statement> {
        let locals = self.variables.split_off(self.global_count);
        let (subjects, counters) = (std::mem::take(&mut self.subjects), std::mem::take(&mut self.counters));
        let copied = self.literal(1..4);
        let construct = match self.chance(30) {
            true => self
                .subject()
                .map(|it| constraint(&it, self.number(1).combine(ADD, code("copied", copied.meaning)), None)),
            false => self.single_construct(),
        };
        self.variables.extend(locals);
        (self.subjects, self.counters) = (subjects, counters);
        let construct = construct?;
        let text =
            format!("{{ int copied = {}; [[hcpp::owner(keeper)]] {} copied = 99; }}", copied.text, construct.text);
        Some(code(text, vec![Op::StartOwned(construct.meaning.into())]))
    }

    pub(super) fn clear_owner(&mut self) -> Option<()> {
        self.commit(code("keeper.clear();", vec![Op::ClearOwner]))
    }
}
