//! Writes of one part that are spelled with its whole: array parameters, iterators and structured bindings.

use super::loops::{BUFFERS, RANGES};
use super::places::{LENGTH, Lvalue, NODE_MEMBERS, RECORD_MEMBERS, Type, tight};
use super::{Generator, Statement, fill_in, statement};
use crate::model::Op;

/// In these tables, each row says `$range[$index] = $value`. `$data` points at the first element.
const THROUGH_ARRAY_PARAMETERS: &[&str] = &[
    "store_unsized($data, $index, $value);",
    "store_sized($data, $index, $value);",
    "store_in_quad($data, $index, $value);",
    "store_generic($data, $index, $value);",
    "[](int items[4], long k, int n) { items += k; *items = n; }($data, $index, $value);",
];

const THROUGH_ARRAY_REFERENCES: &[&str] = &["store_in_array($range, $index, $value);"];

const THROUGH_ITERATORS: &[&str] = &[
    "std::begin($range)[$index] = $value;",
    "*std::next(std::begin($range), $index) = $value;",
    "{ auto it = std::begin($range); std::advance(it, $index); *it = $value; }",
    "store_through(std::begin($range) + $index, $value);",
    "std::rend($range)[-1 - $index] = $value;",
    "store_through(std::make_reverse_iterator(std::begin($range) + $index + 1), $value);",
    "first_cursor($range)[$index] = $value;",
    "store_through(first_cursor($range) + $index, $value);",
];

const THROUGH_MAP_ITERATORS: &[&str] =
    &["$range.find($index)->second = $value;", "{ auto& [key, alias] = *$range.lower_bound($index); alias = $value; }"];

/// Ways to assign `$value` to `$part`, one of the `$parts` of `$whole`.
const DECOMPOSITIONS: &[&str] = &[
    "{ auto& [$parts] = $whole; $part = $value; }",
    "{ auto&& [$parts] = $whole; store($part, $value); }",
    "[](auto& whole, int n) { auto& [$parts] = whole; $part = n; }($whole, $value);",
];

impl Generator {
    pub(super) fn write_part(&mut self) -> Option<Statement> {
        let (kinds, patterns): (&[Type], _) = match self.random.u32(0..20) {
            0..5 => (BUFFERS, THROUGH_ARRAY_PARAMETERS),
            5 => (&[Type::Ints, Type::Longs], THROUGH_ARRAY_REFERENCES),
            6..12 => (RANGES, THROUGH_ITERATORS),
            12 | 13 => (&[Type::Map], THROUGH_MAP_ITERATORS),
            14 | 15 => return self.write_grid_parameter(),
            _ => return self.write_binding(),
        };
        let (range, pattern) = (self.lvalue(kinds)?, self.pick(patterns));
        self.write_element(&range, pattern)
    }

    pub(super) fn write_element(&mut self, range: &Lvalue, pattern: &str) -> Option<Statement> {
        let (index, value) = (self.index(LENGTH, true), self.small());
        let pattern = fill_in(pattern, &[("$range", &tight(&range.text)), ("$data", &range.data().text)]);
        let text = fill_in(&pattern, &[("$index", &tight(&index.text)), ("$value", &value.text)]);
        statement(text, [Op::Assign(range.element(&index).place, value.meaning)])
    }

    fn write_grid_parameter(&mut self) -> Option<Statement> {
        let grid = self.variable(&[Type::Grid])?;
        let (row, column, value) = (self.index(2, true), self.index(LENGTH, true), self.small());
        let text = format!("store_in_rows({}, {}, {}, {});", grid.text, row.text, column.text, value.text);
        statement(text, [Op::Assign(grid.element(&row).element(&column).place, value.meaning)])
    }

    fn write_binding(&mut self) -> Option<Statement> {
        let whole = self.lvalue(&[Type::Record, Type::Node, Type::Ints])?;
        // The last member of either class is no number.
        let (count, numbers) = match whole.kind {
            Type::Record => (RECORD_MEMBERS.len(), RECORD_MEMBERS.len() - 1),
            Type::Node => (NODE_MEMBERS.len(), NODE_MEMBERS.len() - 1),
            _ => (LENGTH as usize, LENGTH as usize),
        };
        let names: Vec<String> = (0..count).map(|index| format!("part{index}")).collect();
        let (index, value) = (self.random.usize(..numbers), self.small());
        let pattern = fill_in(self.pick(DECOMPOSITIONS), &[("$parts", &names.join(", ")), ("$part", &names[index])]);
        let text = fill_in(&pattern, &[("$whole", &whole.text), ("$value", &value.text)]);
        statement(text, [Op::Assign(whole.place.part(index as i64), value.meaning)])
    }
}
