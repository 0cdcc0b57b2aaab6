//! The many ways to spell one write of an `int` in tracked code.

use super::places::{Lvalue, tight};
use super::{Generator, fill_in};

/// Ways to say `$place = $value`.
const ASSIGNMENTS: &[&str] = &[
    "$place = $value;",
    "$place = $value;",
    "$place = $value;",
    "store($place, $value);",
    "store_at(&$place, $value);",
    "store_unsized(&$place, 0, $value);",
    "same($place) = $value;",
    "{ int& alias = $place; alias = $value; }",
    "{ int* alias = &$place; *alias = $value; }",
    "{ void* raw = &$place; *static_cast<int*>(raw) = $value; }",
    "{ struct { int& to; } holder{$place}; holder.to = $value; }",
    "[&alias = $place](int n) { alias = n; }($value);",
    "{ void (*call)(int&, int) = store; call($place, $value); }",
];

const THROUGH_TEMPLATES: &[&str] = &[
    "assign($place, $value);",
    "assign_forwarded($place, $value);",
    "assign_each($value, $place);",
    "store_through(&$place, $value);",
    "handle($place).set($value);",
    "handle($place).get() = $value;",
    "handle($place) = $value;",
    "Handle<int>::put_in($place, $value);",
    "[](auto& alias, int n) { alias = n; }($place, $value);",
    "[](auto&& alias, auto n) { static_cast<decltype(alias)>(alias) = n; }($place, $value);",
    "[](auto held, int n) { held.get() = n; }(handle($place), $value);",
    "[](auto... pointers) { return [=](int n) { ((*pointers = n), ...); }; }(&$place)($value);",
];

const THROUGH_CASTS: &[&str] = &[
    "static_cast<IntReference>($place) = $value;",
    "{ auto& alias = static_cast<Handle<int>::reference>($place); alias = $value; }",
    "(IntReference)$tight = $value;",
    "{ const int& alias = $place; const_cast<int&>(alias) = $value; }",
    "const_cast<int&>(std::as_const($place)) = $value;",
    "assign_cast($place, $value);",
    "*static_cast<int*>(static_cast<void*>(&$place)) = $value;",
    "*(int*)(const void*)&$place = $value;",
    "reinterpret_cast<unsigned&>($place) = $value;",
    "{ auto bits = reinterpret_cast<std::uintptr_t>(&$place); *reinterpret_cast<int*>(bits) = $value; }",
];

const THROUGH_BINDINGS: &[&str] = &[
    "{ auto [alias] = std::tie($place); alias = $value; }",
    "{ auto [pointer] = handle($place); *pointer = $value; }",
    "{ auto [alias, n] = std::pair<int&, int>($place, $value); alias = n; }",
];

const IN_CPP20: &[&str] = &[
    "[]<class T>(T& alias, T n) { alias = n; }($place, $value);",
    "[]<class T>(T items[], int n) requires(sizeof(T) > 1) { items[0] = n; }(&$place, $value);",
    "decltype([](int& alias, int n) { alias = n; }){}($place, $value);",
];

/// Ways to say `$place += $value`.
const ADDITIONS: &[&str] = &[
    "$place += $value;",
    "$place = $tight + ($value);",
    "nudge($place, $value);",
    "INCREASE($place, $value);",
    "handle($place) += $value;",
    "((int&)$tight) += $value;",
];

pub const INCREMENTS: &[(&str, i64)] =
    &[("++$tight;", 1), ("$tight++;", 1), ("--$tight;", -1), ("$tight--;", -1), ("decrement(&$place);", -1)];

pub fn spell(pattern: &str, place: &Lvalue, value: &str) -> String {
    fill_in(pattern, &[("$place", &place.text), ("$tight", &tight(&place.text)), ("$value", value)])
}

impl Generator {
    pub(super) fn assignment_pattern(&mut self) -> &'static str {
        let patterns = match self.random.u32(0..20) {
            0..5 => THROUGH_TEMPLATES,
            5..9 => THROUGH_CASTS,
            9 | 10 => THROUGH_BINDINGS,
            11 | 12 if self.is_cpp20 => IN_CPP20,
            _ => ASSIGNMENTS,
        };
        self.pick(patterns)
    }

    pub(super) fn addition_pattern(&mut self) -> &'static str {
        self.pick(ADDITIONS)
    }
}
