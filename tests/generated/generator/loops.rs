//! Loops, in the shapes from which the translator tries to hoist or drop barriers.

use super::expressions::{ADD, GREATER, LESS, MULTIPLY, Operator, SUBTRACT, XOR, constant, size};
use super::places::{LENGTH, Lvalue, Type, tight};
use super::{Code, Generator, Maker, Statement, code, scoped, sequence, statement};
use crate::model::{Expr, Op, Place};

pub const RANGES: &[Type] = &[Type::Ints, Type::Longs, Type::Pool, Type::Vector];
const INDEXABLE: &[Type] = &[Type::Ints, Type::Longs, Type::Pool, Type::Vector, Type::Row];
/// What converts to an `int*` with [`LENGTH`] elements behind it.
pub const BUFFERS: &[Type] = &[Type::Ints, Type::Pool, Type::Row];

/// Ways to run `$body` for `$k` from 0 up to `$count`.
const COUNTING: &[&str] = &[
    "for (int $k = 0; $k < $count; ++$k) { $body }",
    "for (int $k = 0; $k < $count; $k += 1) { $body }",
    "for (long $k = 0; $k < $count; $k++) { $body }",
    "{ int $k = 0; while ($k < $count) { { $body } ++$k; } }",
    "for (int $k = 0;; ++$k) { if ($k >= $count) break; $body }",
    "{ int $k = 0; if ($k < $count) do { $body } while (++$k < $count); }",
];

/// Ways to run `$body` with `$e` for each element of `$range`, and how each spells the element.
const WALKS: &[(&str, &str)] = &[
    ("for (auto& $e : $range) { $body }", "$e"),
    ("for (auto&& $e : $range) { $body }", "$e"),
    ("for (auto *$e = std::data($range), *end = $e + std::size($range); $e != end; ++$e) { $body }", "*$e"),
    ("for (auto $e = std::begin($range), end = std::end($range); $e != end; ++$e) { $body }", "*$e"),
    ("{ auto& all = $range; for (std::size_t $e = 0; $e < std::size(all); ++$e) { $body } }", "all[$e]"),
    ("for (auto& $e : cursors($range)) { $body }", "$e"),
    ("for (auto $e = first_cursor($range), end = last_cursor($range); $e != end; ++$e) { $body }", "*$e"),
    ("[&](auto& all) { for (auto& $e : all) { $body } }($range);", "$e"),
];

const BACKWARD_WALKS: &[(&str, &str)] = &[
    ("for (auto $e = std::rbegin($range), end = std::rend($range); $e != end; ++$e) { $body }", "*$e"),
    ("for (auto $e = last_cursor($range), end = first_cursor($range); $e != end;) { --$e; $body }", "*$e"),
];

pub fn name(text: &str) -> Place {
    Place::Name(text.to_owned())
}

/// `for (; counter < count; ++counter) body`
fn count_up(counter: &Place, count: Expr, body: Vec<Op>) -> Op {
    let step = counter.update(ADD.1, Expr::int(1));
    Op::While(counter.read().apply(LESS.1, count), [scoped(body), vec![step]].concat())
}

fn update(target: &Lvalue, (symbol, operator): Operator, operand: Code<Expr>) -> Statement {
    let text = format!("{} {symbol}= {};", target.text, operand.text);
    code(text, vec![target.place.update(operator, operand.meaning)])
}

fn length(range: &Lvalue) -> Code<Expr> {
    match range.kind {
        Type::Pool | Type::Vector | Type::Crowd | Type::Text => size(range),
        Type::Grid | Type::Records => constant(2),
        _ => constant(LENGTH),
    }
}

impl Generator {
    pub(super) fn any_loop(&mut self) -> Option<Statement> {
        let makers: &[Maker] = &[
            Self::indexed,
            Self::indexed,
            Self::walked,
            Self::walked,
            Self::bumped_pointer,
            Self::watched_pointer,
            Self::watched_counter,
            Self::histogram,
            Self::nested,
            Self::member_per_element,
            Self::reduction,
            Self::kernel_call,
            Self::insertion_sort,
            Self::array_parameter_loop,
            Self::map_values,
            Self::arbitrary_body,
            Self::arbitrary_body,
        ];
        self.pick(makers)(self)
    }

    pub(super) fn counted(
        &mut self,
        count: Code<Expr>,
        body: impl FnOnce(&mut Self, &Code<Expr>) -> Option<Statement>,
    ) -> Option<Statement> {
        let k = self.fresh_name("k");
        let counter = code(&k, name(&k).read());
        self.counters.push(counter.clone());
        let body = body(self, &counter);
        self.counters.pop();
        let body = body?;
        let text = self.pick(COUNTING).replace("$k", &k).replace("$count", &count.text);
        let meaning = vec![Op::Declare(k.clone(), Expr::int(0)), count_up(&name(&k), count.meaning, body.meaning)];
        statement(text.replace("$body", &body.text), scoped(meaning))
    }

    fn each(
        &mut self,
        range: &Lvalue,
        body: impl FnOnce(&mut Self, &Lvalue) -> Option<Statement>,
    ) -> Option<Statement> {
        let e = self.fresh_name("e");
        let is_backwards = self.chance(20);
        let (pattern, element) = self.pick(if is_backwards { BACKWARD_WALKS } else { WALKS });
        let element = Lvalue { text: element.replace("$e", &e), ..Lvalue::named(&e, range.element(&constant(0)).kind) };
        let body = body(self, &element)?;
        let text = pattern.replace("$e", &e).replace("$range", &range.text);
        let walk = if is_backwards { Op::EachBackwards } else { Op::Each };
        statement(text.replace("$body", &body.text), [walk(e, range.place.clone(), body.meaning)])
    }

    /// Mostly plain arithmetic, which is what an optimizer looks for.
    fn store_to(&mut self, element: &Lvalue) -> Option<Statement> {
        if element.kind == Type::Char || self.chance(40) {
            return self.write_number(element);
        }
        let operand = if self.random.bool() { self.literal(1..4) } else { self.number(0) };
        Some(update(element, self.pick(&[ADD, SUBTRACT, XOR]), operand))
    }

    fn indexed(&mut self) -> Option<Statement> {
        let range = self.lvalue(INDEXABLE)?;
        self.counted(length(&range), |this, k| {
            let mirrored = length(&range).combine(SUBTRACT, constant(1)).combine(SUBTRACT, k.clone());
            let element = range.element(if this.chance(20) { &mirrored } else { k });
            let other = this.lvalue(INDEXABLE)?.element(k);
            match this.random.u32(0..5) {
                0 => Some(update(&element, ADD, other.read().combine(MULTIPLY, constant(2)))),
                1 => Some(sequence(vec![this.store_to(&element)?, this.store_to(&other)?])),
                _ => this.store_to(&element),
            }
        })
    }

    fn walked(&mut self) -> Option<Statement> {
        let range = self.lvalue(&[RANGES, &[Type::Text]].concat())?;
        self.each(&range, |this, element| {
            let store = this.store_to(element)?;
            if this.chance(75) {
                return Some(store);
            }
            let skip = element.read().masked(2);
            let text = format!("if ({}) continue; {}", skip.text, store.text);
            statement(text, [Op::If(skip.meaning.apply(XOR.1, Expr::int(1)), store.meaning)])
        })
    }

    fn bumped_pointer(&mut self) -> Option<Statement> {
        let start = self.lvalue(BUFFERS)?.data();
        let (q, value) = (self.fresh_name("q"), self.literal(0..5));
        let text = format!("{{ int* {q} = {}; for (int n = 4; n--;) *{q}++ = {}; }}", start.text, value.text);
        let store = |k| Op::Assign(name(&q).read().pointee(Expr::int(k)), value.meaning.clone());
        let stores = (0..LENGTH).map(store).collect();
        statement(text, scoped([vec![Op::Declare(q.clone(), start.meaning)], stores].concat()))
    }

    /// Each step of the pointer redefines whatever is watched through it.
    fn watched_pointer(&mut self) -> Option<Statement> {
        let pointer = self.variable(&[Type::Pointer])?;
        let start = self.fixed_lvalue(BUFFERS)?.data();
        let store = self.store_to(&pointer.pointee(Type::Int))?;
        let p = &pointer.text;
        let text = format!("{{ {p} = {}; for (int n = 0; n < 3; ++n, ++{p}) {{ {} }} }}", start.text, store.text);
        let next = Expr::Address(pointer.place.read().pointee(Expr::int(1)));
        let round = [store.meaning, vec![Op::Assign(pointer.place.clone(), next)]].concat();
        statement(text, [vec![Op::Assign(pointer.place, start.meaning)], round.clone(), round.clone(), round].concat())
    }

    fn watched_counter(&mut self) -> Option<Statement> {
        let (counter, range) = (self.variable(&[Type::Int])?, self.lvalue(INDEXABLE)?);
        let store = self.store_to(&range.element(&counter.read()))?;
        let (k, count) = (&counter.text, length(&range));
        let text = format!("for ({k} = 0; {k} < {}; ++{k}) {{ {} }}", count.text, store.text);
        let start = Op::Assign(counter.place.clone(), Expr::int(0));
        statement(text, [start, count_up(&counter.place, count.meaning, store.meaning)])
    }

    fn histogram(&mut self) -> Option<Statement> {
        let (samples, bins) = (self.lvalue(RANGES)?, self.lvalue(INDEXABLE)?);
        self.each(&samples, |_, sample| {
            let bin = bins.element(&sample.read().masked(LENGTH));
            statement(format!("++{};", tight(&bin.text)), [bin.place.update(ADD.1, Expr::int(1))])
        })
    }

    fn nested(&mut self) -> Option<Statement> {
        let outer = self.variable(&[Type::Grid, Type::Records, Type::Crowd])?;
        self.counted(length(&outer), |this, i| {
            let row = outer.element(i);
            let row = if row.kind == Type::Record { row.member(2) } else { row };
            match this.random.bool() {
                true => this.each(&row, Self::store_to),
                false => this.counted(length(&row), |this, j| this.store_to(&row.element(j))),
            }
        })
    }

    fn member_per_element(&mut self) -> Option<Statement> {
        let objects = self.variable(&[Type::Records, Type::Crowd])?;
        match self.random.bool() {
            true => self.each(&objects, Self::call_member),
            false => self.counted(length(&objects), |this, k| this.call_member(&objects.element(k))),
        }
    }

    /// Sums into a local that never escapes, or straight into a variable that may be watched.
    fn reduction(&mut self) -> Option<Statement> {
        let (range, result) = (self.lvalue(RANGES)?, self.lvalue(&[Type::Int])?);
        if self.random.bool() {
            return self.each(&range, |_, element| Some(update(&result, ADD, element.read())));
        }
        let sum = Lvalue::named(&self.fresh_name("sum"), Type::Int);
        let add = self.each(&range, |_, element| Some(update(&sum, ADD, element.read())))?;
        let text = format!("{{ int {0} = 0; {1} {2} = {0}; }}", sum.text, add.text, result.text);
        let (declare, store) = (Op::Declare(sum.text, Expr::int(0)), Op::Assign(result.place, sum.place.read()));
        statement(text, scoped([vec![declare], add.meaning, vec![store]].concat()))
    }

    fn kernel_call(&mut self) -> Option<Statement> {
        let n = self.literal(1..3);
        if self.chance(40) {
            let (range, e) = (self.lvalue(RANGES)?, self.fresh_name("element"));
            let store = Op::Assign(name(&e), n.meaning);
            return statement(format!("set_all({}, {});", range.text, n.text), [Op::Each(e, range.place, vec![store])]);
        }
        let (to, from) = (self.lvalue(BUFFERS)?.data(), self.lvalue(BUFFERS)?.data());
        let text = format!("add_scaled({}, {}, {}, 4);", to.text, from.text, n.text);
        let at = |pointer, k| name(pointer).read().pointee(Expr::int(k));
        let add = |k| at("to", k).update(ADD.1, at("from", k).read().apply(MULTIPLY.1, n.meaning.clone()));
        let pass = vec![Op::Declare("to".into(), to.meaning), Op::Declare("from".into(), from.meaning)];
        statement(text, scoped([pass, (0..LENGTH).map(add).collect()].concat()))
    }

    fn array_parameter_loop(&mut self) -> Option<Statement> {
        let (items, value) = (self.lvalue(BUFFERS)?.data(), self.literal(0..5));
        let store = |k| Op::Assign(name("items").read().pointee(Expr::int(k)), value.meaning.clone());
        let meaning = [vec![Op::Declare("items".into(), items.meaning)], (0..LENGTH).map(store).collect()].concat();
        statement(format!("fill_sized({}, {});", items.text, value.text), scoped(meaning))
    }

    fn map_values(&mut self) -> Option<Statement> {
        let (map, e) = (self.variable(&[Type::Map])?, self.fresh_name("e"));
        let store = self.store_to(&Lvalue::named(&e, Type::Int))?;
        let text = format!("for (auto& [key, {e}] : {}) {{ {} }}", map.text, store.text);
        statement(text, [Op::Each(e, map.place, store.meaning)])
    }

    fn insertion_sort(&mut self) -> Option<Statement> {
        let items = self.lvalue(BUFFERS)?.data();
        let (hole, item) = (name("hole"), name("item"));
        let at = |offset| name("items").read().pointee(hole.read().apply(ADD.1, Expr::int(offset)));
        let must_shift = hole.read().choose(at(-1).read().apply(GREATER.1, item.read()), Expr::int(0));
        let shift = vec![Op::Assign(at(0), at(-1).read()), hole.update(SUBTRACT.1, Expr::int(1))];
        let mut meaning = vec![Op::Declare("items".into(), items.meaning)];
        for k in 1..LENGTH {
            meaning.extend([
                Op::Declare("hole".into(), Expr::int(k)),
                Op::Declare("item".into(), at(0).read()),
                Op::While(must_shift.clone(), shift.clone()),
                Op::Assign(at(0), item.read()),
            ]);
        }
        statement(format!("insertion_sort({}, 4);", items.text), scoped(meaning))
    }

    /// A store among statements that can make its storage watched after the loop has begun.
    fn arbitrary_body(&mut self) -> Option<Statement> {
        let range = self.lvalue(INDEXABLE)?;
        self.counted(length(&range), |this, k| {
            let element = range.element(k);
            let first = match this.random.u32(0..4) {
                0 if element.is_fixed && element.kind == Type::Int => {
                    let pointer = this.variable(&[Type::Pointer])?;
                    let text = format!("{} = &{};", pointer.text, element.text);
                    code(text, vec![Op::Assign(pointer.place, element.address().meaning)])
                }
                1 => this.construct()?,
                _ => this.simple()?,
            };
            Some(sequence(vec![first, this.store_to(&element)?]))
        })
    }
}
