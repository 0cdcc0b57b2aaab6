//! Writes whose target is named by a template argument: a reference, a pointer, or a class with static members.

use super::expressions::ADD;
use super::library::{append, copy};
use super::loops::RANGES;
use super::places::{Lvalue, Type};
use super::spellings::spell;
use super::{Generator, Statement, statement};
use crate::model::{Expr, Op, Place};

pub const STATIC_COUNT: &str = "Shared::count";
pub const STATIC_ITEMS: &str = "Shared::items";

const ASSIGN_GLOBAL: &[&str] =
    &["assign_named<$place>($value);", "assign_at_named<&$place>($value);", "Named<$place>::set($value);"];

const ASSIGN_STATIC_COUNT: &[&str] =
    &["set_count<Shared>($value);", "Heir<Shared>().set($value);", "Importer<Shared>().set($value);"];

const APPEND_TO_STATIC_ITEMS: &[&str] =
    &["append_item<Shared>($value);", "Heir<Shared>().append($value);", "Importer<Shared>().append($value);"];

impl Generator {
    pub(super) fn write_by_template_argument(&mut self) -> Option<Statement> {
        let value = self.small();
        let assign = |place| Op::Assign(place, value.meaning.clone());
        let exchange = |place| Op::Overwrite(vec![place], vec![value.meaning.clone()], copy);
        let push_back = |place| Op::Reshape(vec![place], vec![value.meaning.clone()], append);
        let assign_b = |place: Place| assign(place.part(1));
        let bump = |place| Op::Inside(place, vec![Place::This.part(1).update(ADD.1, Expr::int(1))]);
        let (target, pattern, meaning): (_, _, &dyn Fn(Place) -> Op) = match self.random.u32(0..20) {
            0 | 1 => (self.global(&[Type::Int])?, self.pick(ASSIGN_GLOBAL), &assign),
            2 => (self.global(&[Type::Int])?, "exchange_named<$place>($value);", &exchange),
            3 | 4 => (self.global(&[Type::Vector])?, "append_to_named<$place>($value);", &push_back),
            5 | 6 => (self.global(&[Type::Record])?, "bump_named<$place>();", &bump),
            7 => (self.lvalue(&[Type::Record])?, "assign_member<&Record::b>($place, $value);", &assign_b),
            8..13 => (self.static_member(STATIC_COUNT)?, self.pick(ASSIGN_STATIC_COUNT), &assign),
            13..18 => (self.static_member(STATIC_ITEMS)?, self.pick(APPEND_TO_STATIC_ITEMS), &push_back),
            _ => {
                let range = self.global(RANGES)?;
                return self.write_element(&range, "store_in_named<$range>($index, $value);");
            }
        };
        statement(spell(pattern, &target, &value.text), [meaning(target.place)])
    }

    fn static_member(&self, name: &str) -> Option<Lvalue> {
        self.variables.iter().find(|variable| variable.text == name).cloned()
    }
}
