//! The text of each barrier.

use super::edits::{Edits, Piece, pieces};
use crate::barriers::{Barrier, CallId, Effect, Plan, Route};
use crate::text::{Source, Span};
use std::collections::BTreeSet;

fn marker(identity: u64) -> String {
    format!("hcpp_tracked_{identity:016x}")
}

/// A weak symbol for each function that has barriers, which its callers in other files test.
pub fn markers(plan: &Plan) -> String {
    const DECLARATION: &str = "extern \"C\" __attribute__((weak, visibility(\"hidden\"))) const char";
    let called = plan.barriers.iter().filter_map(|barrier| match barrier {
        Barrier::Hand { call, .. } => call.unless_tracked,
        _ => None,
    });
    let called: BTreeSet<u64> = called.filter(|it| !plan.tracked_functions.contains(it)).collect();
    let declarations = called.iter().map(|&it| format!("{DECLARATION} {};\n", marker(it)));
    declarations
        .chain(plan.tracked_functions.iter().map(|&it| format!("{DECLARATION} {} = 0;\n", marker(it))))
        .collect()
}

fn hand(source: &Source, span: Span, route: Route, effect: Effect, call: CallId) -> Vec<Piece> {
    let effect = format!("::hcpp::rt::{effect:?}").to_lowercase();
    let call = match call.unless_tracked {
        Some(identity) => format!("::hcpp::rt::unless_tracked(&::{}, {:#x})", marker(identity), call.number),
        None => format!("{:#x}", call.number),
    };
    let (value, end) = (Piece::Tracked(span), format!(")({call})"));
    // The left operand of an overloaded comma may itself be `a, b`, which must stay one argument.
    let tokens = source.tokens_in(span);
    let mut outermost =
        std::iter::successors(Some(tokens.start), |&index| Some(source.after(index)).filter(|&it| it < tokens.end));
    if route == Route::Itself && outermost.any(|index| source.is(index, ",")) {
        return pieces![format!("::hcpp::rt::handed<{effect}>(("), value, format!("){end}")];
    }
    match route {
        Route::Itself => pieces![format!("::hcpp::rt::handed<{effect}>("), value, end],
        Route::Local => pieces![
            "::hcpp::rt::handed<::hcpp::rt::local<decltype(",
            Piece::Plain(span),
            format!("), {effect}>>("),
            value,
            end
        ],
        Route::Arrow => pieces![format!("::hcpp::rt::handed_through<{effect}>("), value, end],
        Route::Own => pieces![format!("::hcpp::rt::handed_through<{effect}>(this{end}->"), value],
        Route::Value => pieces![format!("::hcpp::rt::by_value<{effect}>({call}, "), value, ")"],
        Route::Size => pieces![format!("::hcpp::rt::by_value<{effect}, ::hcpp_size>({call}, "), value, ")"],
    }
}

fn scope(brace: Span, wrapping: u8, is_derived: bool, is_read_only: bool) -> Vec<Piece> {
    let flags = match (is_derived, is_read_only) {
        (_, true) => "hcpp_derived | hcpp_read_only",
        (true, false) => "hcpp_derived",
        (false, false) => "0",
    };
    let guard = format!(
        "__attribute__((cleanup(hcpp_leave), unused)) void* const hcpp_scope = ::hcpp::rt::enter<{wrapping}, {flags}>(this);"
    );
    pieces![Piece::Tracked(brace), Piece::Break(1), Piece::Silent(pieces![guard])]
}

pub fn add(source: &Source, plan: &Plan, edits: &mut Edits) {
    for barrier in &plan.barriers {
        match *barrier {
            Barrier::Store(span) => edits.wrap(span, "::hcpp::rt::wrote(", ")"),
            Barrier::PostfixStep { span, operand, increments } => {
                let function = if increments { "post_increment" } else { "post_decrement" };
                edits.replace(span, pieces![format!("::hcpp::rt::{function}("), Piece::Tracked(operand), ")"]);
            }
            Barrier::Hand { span, route, effect, call } => edits.replace(span, hand(source, span, route, effect, call)),
            Barrier::Release { span, operand, is_array } => {
                let keyword = source.display(Span::new(span.start, operand.start));
                let end = format!(", [](auto&& hcpp_pointer) {{ {keyword} hcpp_pointer; }})");
                edits.replace(span, pieces![format!("::hcpp::rt::release<{is_array}>("), Piece::Tracked(operand), end]);
            }
            Barrier::Pin(span) => edits.wrap(span, "::hcpp::rt::pinned(", ")"),
            Barrier::Free(span) => edits.wrap(span, "::hcpp::rt::freeing(", ")"),
            Barrier::Scope { brace, wrapping, is_derived, is_read_only } => {
                edits.replace(brace, scope(brace, wrapping, is_derived, is_read_only))
            }
        }
    }
}
