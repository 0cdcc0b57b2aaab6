//! Writes by foreign code. Each table row is a call and its effect on `$0`, `$1`, ...: first the
//! l-values that it is handed, then its numbers.

use super::places::{Lvalue, Type};
use super::{Code, Generator, Statement, statement};
use crate::model::{Edit, Expr, Op, Place, Value};

type Call = (&'static str, Edit);

const ON_INT: &[Call] = &[
    ("std::exchange($0, $1);", copy),
    ("{ const int source = $1; std::memcpy(&$0, &source, sizeof(int)); }", copy),
    (r#"std::sscanf(std::to_string($1).c_str(), "%d", &$0);"#, copy),
    (r#"std::sscanf("none", "%d", &$0);"#, |_| Some(())),
    ("exchange_held(handle($0), $1);", copy),
    ("[](auto held, int n) { std::exchange(held.get(), n); }(handle($0), $1);", copy),
    ("std::fill_n(&$0, 1, +($1));", copy),
    ("std::memset(&$0, 0, sizeof(int));", |all| fill(&mut all[0], 0)),
];

/// On two l-values of one trivially copyable type.
const ON_PAIR: &[Call] = &[
    ("std::swap($0, $1);", swap),
    ("swap_held(handle($0), handle($1));", swap),
    ("[](auto one, auto other) { std::swap(*one, *other); }(&$0, &$1);", swap),
    ("std::iter_swap(&$0, &$1);", swap),
    ("std::memcpy(&$0, &$1, sizeof $0);", copy),
    ("std::memmove(&$0, &$1, sizeof $0);", copy),
];

const ON_TWO_INTS: &[Call] = &[
    ("std::tie($0, $1) = std::make_pair($2, 1);", and_one),
    (r#"std::sscanf((std::to_string($2) + " 1").c_str(), "%d %d", &$0, &$1);"#, and_one),
];

const ON_RANGE: &[Call] = &[
    ("std::sort(std::begin($0), std::end($0));", |all| rearrange(all, |items| items.sort())),
    ("std::sort(std::rbegin($0), std::rend($0), [](long a, long b) { return a < b; });", |all| {
        rearrange(all, |items| items.sort_by(|a, b| b.cmp(a)))
    }),
    ("std::reverse(std::begin($0), std::end($0));", |all| rearrange(all, |items| items.reverse())),
    ("std::fill(std::begin($0), std::end($0), $1);", fill_with_number),
    ("std::fill(std::rbegin($0), std::rend($0), $1);", fill_with_number),
    ("std::fill(first_cursor($0), last_cursor($0), $1);", fill_with_number),
    ("std::sort(first_cursor($0), last_cursor($0));", |all| rearrange(all, |items| items.sort())),
    ("[](auto all) { std::reverse(all.begin(), all.end()); }(cursors($0));", |all| {
        rearrange(all, |items| items.reverse())
    }),
    ("std::iota(std::begin($0), std::end($0), $1);", |all| {
        let first = all[1].int();
        rearrange(all, |items| items.iter_mut().zip(first..).for_each(|(item, n)| *item = Value::Int(n)))
    }),
    ("std::memset(&$0[1], 0, 2 * sizeof $0[1]);", |all| {
        (1..3).try_for_each(|key| fill(all[0].parts_mut().get_mut(&key)?, 0))
    }),
];

/// On a vector, through its accessors.
const ON_ELEMENTS: &[Call] = &[
    ("swap_ends($0);", |all| swap_with_first(all, all[0].parts().len().checked_sub(1)?)),
    ("[](auto& items) { std::swap(items.at(0), items[1]); }($0);", |all| swap_with_first(all, 1)),
    ("exchange_front($0, $1);", |all| {
        let n = all[1].int();
        fill(all[0].parts_mut().get_mut(&0)?, n)
    }),
];

const ON_TWO_RANGES: &[Call] = &[
    ("std::copy(first_cursor($1), last_cursor($1), first_cursor($0));", copy),
    ("std::copy(std::crbegin($1), std::crend($1), std::rbegin($0));", copy),
    ("std::copy(std::cbegin($1), std::cend($1), std::begin($0));", copy),
    ("std::copy_n(&$1[0], 4, &$0[0]);", copy),
    ("std::swap_ranges(std::begin($0), std::end($0), std::begin($1));", swap),
];

/// On a vector or a string.
const ON_SEQUENCE: &[Call] = &[
    ("$0.push_back($1);", append),
    ("$0.push_back($1);", append),
    ("std::fill_n(std::back_inserter($0), 1, $1);", append),
    ("$0.insert($0.begin(), $1);", |all| {
        let item = all[1].clone();
        rearrange(all, |items| items.insert(0, item))
    }),
    ("$0.pop_back();", |all| all[0].parts_mut().pop_last().map(drop)),
    ("$0.erase($0.begin());", |all| {
        all[0].parts_mut().pop_first()?;
        rearrange(all, |_| ())
    }),
    ("$0.resize(4, $1);", |all| {
        let item = all[1].clone();
        rearrange(all, |items| items.resize(4, item))
    }),
    ("$0.assign(3, $1);", |all| {
        let item = all[1].clone();
        rearrange(all, |items| *items = vec![item; 3])
    }),
    ("$0.clear();", |all| rearrange(all, Vec::clear)),
    // Moves the elements without changing them.
    ("$0.reserve(2 * $0.capacity() % 1000 + 20);", |_| Some(())),
];

const ON_TWO_SEQUENCES: &[Call] = &[("$0.swap($1);", swap), ("std::swap($0, $1);", swap)];

const ON_MAP: &[Call] = &[
    ("$0.insert_or_assign($1, $2);", put),
    ("$0.emplace($1, $2);", |all| match all[0].parts().contains_key(&all[1].int()) {
        true => Some(()),
        false => put(all),
    }),
    ("$0.erase($1);", |all| {
        let key = all[1].int();
        all[0].parts_mut().remove(&key);
        Some(())
    }),
];

pub fn swap(all: &mut [Value]) -> Option<()> {
    all.swap(0, 1);
    Some(())
}

pub fn copy(all: &mut [Value]) -> Option<()> {
    all[0] = all[1].clone();
    Some(())
}

fn and_one(all: &mut [Value]) -> Option<()> {
    (all[0], all[1]) = (all[2].clone(), Value::Int(1));
    Some(())
}

fn fill(value: &mut Value, n: i64) -> Option<()> {
    match value {
        Value::Parts(parts) => parts.values_mut().try_for_each(|part| fill(part, n))?,
        scalar => *scalar = Value::Int(n),
    }
    Some(())
}

fn fill_with_number(all: &mut [Value]) -> Option<()> {
    let n = all[1].int();
    fill(&mut all[0], n)
}

fn swap_with_first(all: &mut [Value], index: usize) -> Option<()> {
    (index < all[0].parts().len()).then(|| rearrange(all, |items| items.swap(0, index)))?
}

fn rearrange(all: &mut [Value], edit: impl FnOnce(&mut Vec<Value>)) -> Option<()> {
    let mut items = all[0].parts().values().cloned().collect();
    edit(&mut items);
    all[0] = Value::list(items);
    Some(())
}

pub fn append(all: &mut [Value]) -> Option<()> {
    let item = all[1].clone();
    rearrange(all, |items| items.push(item))
}

fn put(all: &mut [Value]) -> Option<()> {
    let (key, value) = (all[1].int(), all[2].clone());
    all[0].parts_mut().insert(key, value);
    Some(())
}

/// Inserts the key if it is missing, and is undefined otherwise.
fn insert_zero(all: &mut [Value]) -> Option<()> {
    let key = all[1].int();
    all[0].parts_mut().insert(key, Value::Int(0)).is_none().then_some(())
}

impl Generator {
    pub(super) fn library_call(&mut self) -> Option<Statement> {
        use Type::*;
        match self.random.u32(0..22) {
            0..3 => self.overwrite(ON_INT, &[Int], 1),
            3..6 => {
                let kind = self.pick(&[Int, Int, Pointer, Ints, Record]);
                self.overwrite(ON_PAIR, &[kind], 2)
            }
            6 => self.overwrite(ON_TWO_INTS, &[Int], 2),
            7..11 => self.overwrite(ON_RANGE, &[Ints, Longs, Pool, Vector], 1),
            11 => self.overwrite(ON_TWO_RANGES, &[Ints, Pool], 2),
            12 | 13 => self.overwrite(ON_ELEMENTS, &[Pool, Vector], 1),
            14..19 => self.reshape_sequence(),
            _ => self.reshape_map(),
        }
    }

    fn overwrite(&mut self, calls: &[Call], kinds: &[Type], count: usize) -> Option<Statement> {
        let handed: Vec<Lvalue> = (0..count).map(|_| self.lvalue(kinds)).collect::<Option<_>>()?;
        let number = self.small();
        self.call(calls, &handed, vec![number], Op::Overwrite)
    }

    fn reshape_sequence(&mut self) -> Option<Statement> {
        let sequence = self.variable(&[Type::Vector, Type::Text])?;
        let other = self.variable(&[sequence.kind]).filter(|it| it.text != sequence.text);
        let item = match sequence.kind {
            Type::Text => self.literal(b'a'.into()..b'i'.into()).cast("char"),
            _ => self.small(),
        };
        match (self.random.u32(0..8), other) {
            (0, Some(other)) => self.call(ON_TWO_SEQUENCES, &[sequence, other], vec![], Op::Reshape),
            (1, Some(other)) => self.call(&[("$0 = $1;", copy)], &[sequence], vec![other.read()], Op::Reshape),
            _ => self.call(ON_SEQUENCE, &[sequence], vec![item], Op::Reshape),
        }
    }

    fn reshape_map(&mut self) -> Option<Statement> {
        let map = self.variable(&[Type::Map])?;
        let (key, value) = (self.literal(0..5), self.small());
        if self.chance(70) {
            return self.call(ON_MAP, &[map], vec![key, value], Op::Reshape);
        }
        // The insertion and the write may or may not be one propagation.
        let (entry, stored) = (map.element(&key), self.literal(0..5));
        let insert = Op::Reshape(vec![map.place], vec![key.meaning], insert_zero);
        let both = vec![insert, Op::Assign(entry.place, stored.meaning)];
        let meaning = Op::Either(vec![Op::Batch(both.clone())], both);
        statement(format!("{} = {};", entry.text, stored.text), [meaning])
    }

    fn call(
        &mut self,
        calls: &[Call],
        handed: &[Lvalue],
        arguments: Vec<Code<Expr>>,
        op: fn(Vec<Place>, Vec<Expr>, Edit) -> Op,
    ) -> Option<Statement> {
        let (pattern, edit) = self.pick(calls);
        let lvalues = handed.iter().map(|it| super::places::tight(&it.text));
        let operands = lvalues.chain(arguments.iter().map(|it| it.text.clone()));
        let fill_in = |text: String, (index, operand): (usize, String)| text.replace(&format!("${index}"), &operand);
        let text = operands.enumerate().fold(pattern.to_owned(), fill_in);
        let places = handed.iter().map(|it| it.place.clone()).collect();
        statement(text, [op(places, arguments.into_iter().map(|it| it.meaning).collect(), edit)])
    }
}
