//! Writes in tracked code: direct, through aliases, and in member functions.

use super::expressions::{ADD, LESS, SUBTRACT, XOR, constant};
use super::places::{LENGTH, Lvalue, Type, tight};
use super::spellings::{INCREMENTS, spell};
use super::{Code, Generator, Statement, statement};
use crate::model::{Expr, Op, Place, Value};

impl Generator {
    pub(super) fn write(&mut self) -> Option<Statement> {
        match self.random.u32(0..20) {
            0..9 => {
                let target = self.lvalue(&[Type::Int, Type::Long, Type::Char])?;
                self.write_number(&target)
            }
            9..13 => self.move_pointer(),
            13..16 => {
                let object = self.lvalue(&[Type::Record, Type::Node])?;
                self.call_member(&object)
            }
            16 => self.assign_object(),
            17 => self.renew_heap(),
            18 => self.choose_target(),
            _ => {
                let target = self.lvalue(&[Type::Int, Type::Pointer])?;
                let unchanged = Op::Assign(target.place.clone(), target.place.read());
                statement(format!("hcpp::touch({});", target.text), [unchanged])
            }
        }
    }

    pub(super) fn write_number(&mut self, target: &Lvalue) -> Option<Statement> {
        let place = &target.place;
        let value = self.small();
        if target.kind == Type::Char {
            let letter = value.masked(8).combine(ADD, constant(b'a'.into())).cast("char");
            let text = spell("$place = $value;", target, &letter.text);
            return statement(text, [Op::Assign(place.clone(), letter.meaning)]);
        }
        // Most helpers take only `int`.
        let (assignment, addition) = match target.kind {
            Type::Int => (self.assignment_pattern(), self.addition_pattern()),
            _ => ("$place = $value;", "$place += $value;"),
        };
        let (pattern, meaning) = match self.random.u32(0..10) {
            0..6 => (assignment, Op::Assign(place.clone(), value.meaning)),
            6 => (addition, place.update(ADD.1, value.meaning)),
            7 => ("$place ^= $value;", place.update(XOR.1, value.meaning)),
            _ => {
                let (pattern, step) = self.pick(INCREMENTS);
                (pattern, place.update(ADD.1, Expr::int(step)))
            }
        };
        statement(spell(pattern, target, &value.text), [meaning])
    }

    pub(super) fn move_pointer(&mut self) -> Option<Statement> {
        use Type::*;
        let kind = self.pick(&[Pointer, Pointer, PointerPointer, Row, RecordPointer, NodePointer, Field]);
        let pointer = self.lvalue(&[kind])?;
        let Code { text, meaning } = match kind {
            Field => {
                let field = self.value(Field);
                super::code(field.text, Expr::Constant(field.meaning))
            }
            _ => self.address(kind)?,
        };
        let text = match text.strip_prefix('&') {
            Some(target) if kind == Pointer && self.chance(30) => spell("aim($place, $value);", &pointer, target),
            Some(_) if self.chance(20) => spell("assign($place, $value);", &pointer, &text),
            _ => spell("$place = $value;", &pointer, &text),
        };
        statement(text, [Op::Assign(pointer.place, meaning)])
    }

    pub(super) fn call_member(&mut self, object: &Lvalue) -> Option<Statement> {
        let (a, b, c) = (Place::This.part(0), Place::This.part(1), Place::This.part(2));
        let (argument, parameter) = (self.small(), self.fresh_name("parameter"));
        let value = || Place::Name(parameter.clone()).read();
        let set_a = Op::Assign(a.clone(), value());
        let bump = b.update(ADD.1, Expr::int(1));
        let (call, body) = match self.random.u32(0..7) {
            _ if object.kind == Type::Node => ("feed($value)", vec![set_a, bump]),
            0 => ("set_a($value)", vec![set_a]),
            1 => ("bump()", vec![bump]),
            2 => ("shift($value)", vec![a.update(ADD.1, value()), b.update(SUBTRACT.1, value())]),
            3 => ("raise_to($value)", vec![Op::If(a.read().apply(LESS.1, value()), vec![set_a])]),
            4 => ("spread($value)", (0..LENGTH).map(|k| Op::Assign(c.part(k), value())).collect()),
            5 => ("flip()", vec![Op::Overwrite(vec![a, b], vec![], super::library::swap)]),
            _ => ("fail($value)", vec![Op::Assign(b, value())]),
        };
        let text = object.dot(&call.replace("$value", &argument.text)) + ";";
        let text = match call.starts_with("fail") {
            true => format!("try {{ {text} }} catch (int) {{}}"),
            false => text,
        };
        let pass = Op::Declare(parameter, argument.meaning);
        statement(text, [Op::Enter, pass, Op::Inside(object.place.clone(), body), Op::Leave])
    }

    fn assign_object(&mut self) -> Option<Statement> {
        let target = self.lvalue(&[Type::Record, Type::Node])?;
        let source = match target.kind == Type::Record && self.random.bool() {
            true => {
                let value = self.value(Type::Record);
                super::code(format!("Record{}", value.text), Expr::Constant(value.meaning))
            }
            false => self.lvalue(&[target.kind])?.read(),
        };
        let pattern = self.pick(&["$place = $value;", "assign($place, $value);"]);
        statement(spell(pattern, &target, &source.text), [Op::Assign(target.place, source.meaning)])
    }

    fn renew_heap(&mut self) -> Option<Statement> {
        let pointer = self.variable(&[Type::Heap, Type::Owner])?;
        let Code::<Value> { text, meaning } = self.value(Type::Record);
        let delete = Op::Delete(pointer.place.clone());
        let new = Op::New(pointer.place.clone(), meaning);
        let clear = Op::Assign(pointer.place.clone(), Expr::NULL);
        // A smart pointer releases its object and changes in one call.
        let at_once = |then| vec![Op::Batch(vec![delete.clone(), then])];
        let (pattern, meaning) = match (pointer.kind, self.random.u32(0..4)) {
            (Type::Heap, 0) => ("delete $place;", vec![delete]),
            (Type::Heap, 1) => ("{ delete $place; $place = nullptr; }", vec![delete, clear]),
            (Type::Heap, _) => ("$place = new Record$value;", vec![new]),
            (_, 0) => ("$place.reset();", at_once(clear)),
            (_, 1) => ("$place.reset(new Record$value);", at_once(new)),
            _ => ("$place = std::make_unique<Record>(Record$value);", at_once(new)),
        };
        statement(spell(pattern, &pointer, &text), meaning)
    }

    fn choose_target(&mut self) -> Option<Statement> {
        let (one, other) = (self.lvalue(&[Type::Int])?, self.lvalue(&[Type::Int])?);
        let (test, value) = (self.condition(), self.small());
        let text = format!("({} ? {} : {}) = {};", tight(&test.text), one.text, other.text, value.text);
        let address = test.meaning.choose(one.address().meaning, other.address().meaning);
        statement(text, [Op::Assign(address.pointee(Expr::int(0)), value.meaning)])
    }
}
