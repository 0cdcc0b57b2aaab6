//! The text of each barrier.

use super::edits::{Edits, Piece, pieces};
use crate::barriers::{
    Anchor, Anchored, Barrier, CallId, Clue, Effect, Extent, Guard, Operand, Pause, Plan, Role, Route, Scope,
};
use crate::text::{Source, Span};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

fn marker(identity: u64) -> String {
    format!("hcpp_tracked_{identity:016x}")
}

/// A weak symbol for each function that has barriers, which its callers in other files test.
pub fn markers(plan: &Plan) -> String {
    const DECLARATION: &str = "extern \"C\" __attribute__((weak, visibility(\"hidden\"))) const char";
    let called = plan.barriers.iter().filter_map(|barrier| match barrier {
        Barrier::Guard(guard) => guard.call.unless_tracked,
        _ => None,
    });
    let called: BTreeSet<u64> = called.filter(|it| !plan.tracked_functions.contains(it)).collect();
    let declarations = called.iter().map(|&it| format!("{DECLARATION} {};\n", marker(it)));
    declarations
        .chain(plan.tracked_functions.iter().map(|&it| format!("{DECLARATION} {} = 0;\n", marker(it))))
        .collect()
}

fn effect_text(guard: &Guard) -> String {
    let name = |effect: Effect| format!("::hcpp::rt::{}", snake_case(effect));
    let mut text = name(guard.effect);
    if let Some(otherwise) = guard.otherwise.filter(|&it| it != guard.effect) {
        text = format!("::hcpp::rt::either({text}, {})", name(otherwise));
    }
    let modifiers = [(guard.is_argument, "argument"), (guard.is_calm, "calm"), (guard.is_late, "late")];
    modifiers.iter().filter(|it| it.0).fold(text, |text, (_, modifier)| format!("{text} | ::hcpp::rt::{modifier}"))
}

fn snake_case(name: impl std::fmt::Debug) -> String {
    let lower = |letter: char| [letter.is_uppercase().then_some('_'), Some(letter.to_ascii_lowercase())];
    format!("{name:?}").chars().flat_map(lower).flatten().skip(1).collect()
}

fn call_text(source: &Source, call: CallId) -> String {
    let number = match call.unless_tracked {
        Some(identity) => format!("::hcpp::rt::unless_tracked(&::{}, {:#x})", marker(identity), call.number),
        None => format!("{:#x}", call.number),
    };
    let Some(Extent { reach, operands }) = call.extent else { return number };
    let operand = |it: &Operand| {
        format!(
            ", ::hcpp::rt::{}({})",
            if it.is_scalar { "copied_operand" } else { "operand" },
            source.display(it.span)
        )
    };
    let operands: String = operands.iter().flatten().map(operand).collect();
    format!("::hcpp::rt::unless_quiet<::hcpp::rt::Extent::{}>({number}{operands})", snake_case(reach))
}

fn guard(source: &Source, guard: &Guard, is_crowded: bool) -> Vec<Piece> {
    let effect = effect_text(guard) + if is_crowded { " | ::hcpp::rt::sparing" } else { "" };
    let locating = if guard.clue.is_some() { " | hcpp_locating_call" } else { "" };
    let (span, call) = (guard.span, call_text(source, guard.call) + locating);
    // The left operand of an overloaded comma may itself be `a, b`, which must stay one operand.
    let tokens = source.tokens_in(span);
    let mut outermost =
        std::iter::successors(Some(tokens.start), |&index| Some(source.after(index)).filter(|&it| it < tokens.end));
    let value = match outermost.any(|index| source.is(index, ",")) {
        true => pieces!["(", Piece::Tracked(span), ")"],
        false => pieces![Piece::Tracked(span)],
    };
    let (copy, end) = (Piece::Plain(span), format!(")({call})"));
    let around = |before: Vec<Piece>, after: &str| [before, value.clone(), pieces![after]].concat();
    match guard.route {
        Route::Itself => around(pieces![format!("::hcpp::rt::handed<{effect}>(")], &end),
        Route::Local => {
            around(pieces!["::hcpp::rt::handed<::hcpp::rt::local<decltype(", copy, format!("), {effect}>>(")], &end)
        }
        Route::Arrow => around(pieces![format!("::hcpp::rt::handed_through<{effect}>(")], &end),
        Route::Own => pieces![format!("::hcpp::rt::handed_through<{effect}>(this{end}->"), Piece::Tracked(span)],
        Route::This => {
            around(pieces![format!("(static_cast<void>(::hcpp::rt::handed_through<{effect}>(this{end}), ")], ")")
        }
        Route::Value => around(pieces![format!("::hcpp::rt::by_value<{effect}>({call}, ")], ")"),
        Route::Size => around(pieces![format!("::hcpp::rt::by_value<{effect}, ::hcpp_size>({call}, ")], ")"),
        Route::Probed => {
            around(pieces![format!("(::hcpp::rt::probed<{effect}, decltype(("), copy, format!("))>({end}, ")], ")")
        }
        Route::Overloaded => around(pieces![format!("(::hcpp::rt::overloaded<{effect}>({call}), ")], ")"),
        Route::Repeated => {
            let address =
                pieces![format!("(::hcpp::rt::variably_sized({call}, ("), copy.clone(), "), sizeof *(", copy, ")), "];
            around(address, ")")
        }
        Route::Beside(object) => around(
            pieces![
                format!("(static_cast<void>(::hcpp::rt::handed<{effect}>("),
                Piece::Plain(object),
                format!("{end}), ")
            ],
            ")",
        ),
        Route::Unknown => around(pieces![format!("(::hcpp::rt::unknown<{effect}>({call}), ")], ")"),
    }
}

fn add_clue(guard: &Guard, clue: Clue, edits: &mut Edits) {
    let (Clue::Result(span) | Clue::Argument(span)) = clue;
    let through = if guard.route == Route::Arrow { "*" } else { "" };
    let end = format!(")), {}>({:#x}), ", matches!(clue, Clue::Argument(_)), guard.call.number);
    let start = format!("(::hcpp::rt::clue<decltype({through}(");
    edits.replace(span, pieces![start, Piece::Plain(guard.span), end, Piece::Tracked(span), ")"]);
}

/// A declaration of ours, first in a function.
fn at_start(brace: Span, declaration: String) -> Vec<Piece> {
    pieces![Piece::Tracked(brace), Piece::Break(1), Piece::Silent(pieces![declaration])]
}

fn anchor_name(source: &Source, anchor: &Anchor) -> String {
    match anchor.object {
        Anchored::This => "hcpp_this".to_owned(),
        Anchored::Pointer(name) | Anchored::Reference(name) => format!("hcpp_at_{}", source.name_at(name)),
    }
}

fn anchor(source: &Source, anchor: &Anchor) -> Vec<Piece> {
    let object = match anchor.object {
        Anchored::This => "this".to_owned(),
        Anchored::Pointer(name) => source.name_at(name),
        Anchored::Reference(name) => format!("__builtin_addressof({})", source.name_at(name)),
    };
    let name = anchor_name(source, anchor);
    at_start(anchor.brace, format!("__attribute__((unused)) const auto {name} = ::hcpp::rt::anchor({object});"))
}

/// `anchor` is a further argument, or empty.
fn scope(scope: &Scope, anchor: &str) -> Vec<Piece> {
    let role = match scope.role {
        Role::Writes => None,
        Role::ReadOnly => Some("hcpp_read_only"),
        Role::Lends => Some("hcpp_lends"),
        Role::Destroys => Some("hcpp_destroys"),
    };
    let flags: Vec<&str> = scope.is_derived.then_some("hcpp_derived").into_iter().chain(role).collect();
    let arguments = format!(
        "<{}, {}>(this{anchor})",
        scope.wrapping,
        if flags.is_empty() { "0".into() } else { flags.join(" | ") }
    );
    at_start(
        scope.brace,
        match scope.is_coroutine {
            true => format!("auto hcpp_scope = ::hcpp::rt::enter_coroutine{arguments};"),
            false => format!(
                "__attribute__((cleanup(hcpp_leave), unused)) void* const hcpp_scope = ::hcpp::rt::enter{arguments};"
            ),
        },
    )
}

pub fn add(source: &Source, plan: &Plan, edits: &mut Edits) {
    let mut anchors = FxHashMap::default();
    for it in &plan.anchors {
        anchors.extend(it.users.iter().map(|&span| (span, format!(", {}", anchor_name(source, it)))));
    }
    let anchor_of = |span: Span| anchors.get(&span).map_or("", String::as_str);
    for barrier in &plan.barriers {
        match *barrier {
            Barrier::Store(span) if plan.crowded.contains(&span) => {
                edits.wrap(span, "::hcpp::rt::wrote_sparingly(", ")")
            }
            Barrier::Store(span) => edits.wrap(span, "::hcpp::rt::wrote(", format!("{})", anchor_of(span))),
            Barrier::OpenStore(span) => edits.wrap(span, "(::hcpp::rt::Stored(), ", ")"),
            Barrier::Pin(span) => edits.wrap(span, "::hcpp::rt::pinned(", ")"),
            Barrier::PostfixStep { span, operand, increments } => {
                let function = if increments { "post_increment" } else { "post_decrement" };
                edits.replace(
                    span,
                    pieces![format!("::hcpp::rt::{function}("), Piece::Tracked(operand), anchor_of(span), ")"],
                );
            }
            Barrier::Guard(ref it) => {
                it.clue.into_iter().for_each(|clue| add_clue(it, clue, edits));
                edits.replace(it.span, guard(source, it, plan.crowded.contains(&it.span)))
            }
            Barrier::TemplateName(name) => edits.wrap(name, "template ", ""),
            Barrier::Allocation(span) => edits.wrap(span, "::hcpp::rt::allocated(", ")"),
            Barrier::Release { span, operand, is_array } => {
                let keyword = source.display(Span::new(span.start, operand.start));
                let end = format!(", [](auto&& hcpp_pointer) {{ {keyword} hcpp_pointer; }})");
                edits.replace(span, pieces![format!("::hcpp::rt::release<{is_array}>("), Piece::Tracked(operand), end]);
            }
            Barrier::Disposal { brace, object } => {
                edits.replace(brace, at_start(brace, format!("const ::hcpp::rt::Disposal hcpp_disposal({object}());")))
            }
            Barrier::Free(span) => edits.wrap(span, "::hcpp::rt::freeing(", ")"),
            Barrier::Scope(ref it) => edits.replace(it.brace, scope(it, anchor_of(it.brace))),
            Barrier::Reach(span) => edits.wrap(span, "(::hcpp::rt::reached(hcpp_scope), ", ")"),
            Barrier::ReachBefore(span) => edits.wrap(span, "{ ::hcpp::rt::reached(hcpp_scope); ", " }"),
            Barrier::Pause(span, Pause::IfSuspended) => edits.wrap(span, "hcpp_scope.around(", ")"),
            Barrier::Pause(span, Pause::After) => edits.wrap(span, "hcpp_scope.pause_with(", ")"),
            Barrier::Pause(span, Pause::AfterValue) => edits.wrap(span, "hcpp_scope.pause_with_value(", ")"),
            Barrier::Pause(span, Pause::Before) => edits.wrap(span, "(hcpp_scope.pause(), ", ")"),
            Barrier::ResumeWith(span) => edits.wrap(span, "hcpp_scope.resume_with(", ")"),
            Barrier::ResumeAfter(last) => edits.wrap(last, "", Piece::Silent(pieces![" hcpp_scope.resume();"])),
            Barrier::JumpMark(brace) => edits.replace(
                brace,
                at_start(brace, "const volatile auto hcpp_jump_mark = ::hcpp::rt::jump_mark();".into()),
            ),
            Barrier::Landing(span) => edits.wrap(span, "::hcpp::rt::landed(hcpp_jump_mark, ", ")"),
            Barrier::Traversal { span, range, body, writes } => {
                let name = format!("hcpp_range_{}", source.tokens_in(span).len());
                let declaration =
                    format!("{{ __attribute__((cleanup(hcpp_end_traversal))) ::hcpp::rt::Traversal {name}{{}};");
                edits.wrap(span, Piece::Silent(pieces![declaration]), " }");
                edits.wrap(range, format!("{name}.over<{writes}>("), ")");
                edits.wrap(body, format!("{{ {name}.step(); "), " }");
            }
            Barrier::Aftermath { span, ref variables } => {
                let examine = |&it: &Span| format!(" ::hcpp::rt::examine({});", source.display(it));
                edits.wrap(span, "{ ", variables.iter().map(examine).collect::<String>() + " }");
            }
        }
    }
    // The innermost edit of a brace comes first after it.
    plan.anchors.iter().for_each(|it| edits.replace(it.brace, anchor(source, it)));
}
