//! The text of each barrier.

use super::edits::{Edits, Piece, pieces};
use crate::barriers::{
    Anchor, Anchored, Barrier, CallId, Clue, Effect, Extent, Guard, Operand, Part, Pause, Plan, Role, Route, Run,
    Scope, can_be_anchored,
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
    let modifiers = [
        (guard.is_argument, "argument"),
        (guard.is_calm, "calm"),
        (guard.is_late, "late"),
        (guard.is_for_classes, "of_classes"),
    ];
    modifiers.iter().filter(|it| it.0).fold(text, |text, (_, modifier)| format!("{text} | ::hcpp::rt::{modifier}"))
}

fn snake_case(name: impl std::fmt::Debug) -> String {
    let lower = |letter: char| [letter.is_uppercase().then_some('_'), Some(letter.to_ascii_lowercase())];
    format!("{name:?}").chars().flat_map(lower).flatten().skip(1).collect()
}

fn call_text(source: &Source, call: CallId) -> String {
    let number = match (call.unless_tracked, call.unless_closure) {
        (Some(identity), _) => format!("::hcpp::rt::unless_tracked(&::{}, {:#x})", marker(identity), call.number),
        (_, Some(name)) => {
            format!("::hcpp::rt::unless_closure<decltype({})>({:#x})", source.name_at(name.get() as usize), call.number)
        }
        _ => format!("{:#x}", call.number),
    };
    let Some(Extent { operands }) = call.extent else { return number };
    let operand = |it: &Operand| {
        format!(
            ", ::hcpp::rt::{}({})",
            if it.is_scalar { "copied_operand" } else { "operand" },
            source.display(it.span)
        )
    };
    let operands: String = operands.iter().flatten().map(operand).collect();
    format!("::hcpp::rt::unless_quiet({number}{operands})")
}

fn run_name(call: CallId, run: Run) -> String {
    format!("hcpp_run_{}_{:x}", run.place, call.number)
}

/// How a barrier names its anchor, and the expression that gives it.
struct AnchorUse {
    name: String,
    value: String,
}

/// A guard's request to the prelude, and the argument that names its call.
fn request_and_call(source: &Source, guard: &Guard, is_crowded: bool, anchor: Option<&AnchorUse>) -> (String, String) {
    let locating = if guard.clue.is_some() { " | hcpp_locating_call" } else { "" };
    let (effect, call) = (effect_text(guard), call_text(source, guard.call) + locating);
    match (guard.call.run, anchor.filter(|_| can_be_anchored(guard))) {
        _ if is_crowded => (effect + " | ::hcpp::rt::sparing", call),
        (Some(run), _) => (
            effect + " | ::hcpp::rt::in_run" + if run.ends_at_result { " | ::hcpp::rt::to_result" } else { "" },
            format!("::hcpp::rt::RunCall{{{call}, &{}, {}}}", run_name(guard.call, run), run.operands),
        ),
        (None, Some(AnchorUse { name, value })) => (
            format!("{effect} | ::hcpp::rt::anchored<decltype({name})>"),
            format!("::hcpp::rt::with_anchor({call}, {value})"),
        ),
        (None, None) => (effect, call),
    }
}

fn guard(source: &Source, guard: &Guard, is_crowded: bool, anchor: Option<&AnchorUse>) -> Vec<Piece> {
    let (span, (effect, call)) = (guard.span, request_and_call(source, guard, is_crowded, anchor));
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
        Route::Adapted { .. } => adapted(guard, span),
        Route::Unknown => around(pieces![format!("(::hcpp::rt::unknown<{effect}>({call}), ")], ")"),
    }
}

fn adapted(guard: &Guard, iterator: Span) -> Vec<Piece> {
    let (start, call) = ("(::hcpp::rt::testing<::std::iterator_traits, decltype((", guard.call.number);
    pieces![start, Piece::Plain(iterator), format!("))>()({call:#x}), ("), Piece::Tracked(iterator), "))"]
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
        Anchored::Near { variable, .. } => format!("hcpp_near_{}", source.name_at(variable)),
    }
}

fn anchored_address(source: &Source, anchor: &Anchor) -> String {
    match anchor.object {
        Anchored::This => "this".to_owned(),
        Anchored::Pointer(variable) | Anchored::Near { variable, is_pointer: true } => source.name_at(variable),
        Anchored::Reference(variable) | Anchored::Near { variable, is_pointer: false } => {
            format!("__builtin_addressof({})", source.name_at(variable))
        }
    }
}

/// The call that moves an anchor to a part of its object.
fn place_of_part(source: &Source, part: Part, object: &str) -> String {
    let address = |span: Span| format!("__builtin_addressof({})", source.display(span));
    // Outside a declaration, g++ would take the part's address for a read that is not sequenced with the store.
    let apart = |value: String| format!("__extension__({{ const auto hcpp_value = {value}; hcpp_value; }})");
    let start = part.element.map_or(object.to_owned(), address);
    // g++ finds the offset constant only if one expression has both addresses.
    let offset = apart(format!("::hcpp::rt::Bytes({}) - ::hcpp::rt::Bytes({start})", address(part.span)));
    let start = if part.element.is_some() { apart(start) } else { start };
    format!(".at({start}, __builtin_is_constant_evaluated() ? 0 : {offset})")
}

fn anchor_uses(source: &Source, plan: &Plan) -> FxHashMap<Span, AnchorUse> {
    let mut uses = FxHashMap::default();
    for anchor in &plan.anchors {
        let (name, base) = (anchor_name(source, anchor), anchored_address(source, anchor));
        for &(span, part) in &anchor.users {
            let mut value = match anchor.setters.contains(&span) {
                true => format!("({name} = ::hcpp::rt::anchor_at<0>({base}))"),
                false => name.clone(),
            };
            if let Some(part) = part {
                value += &place_of_part(source, part, &base);
            }
            uses.insert(span, AnchorUse { name: name.clone(), value });
        }
    }
    uses
}

/// The variables that a function's barriers share, each with the opening brace of the function.
fn shared_variables(source: &Source, plan: &Plan) -> BTreeSet<(Span, String)> {
    let anchors = plan.anchors.iter().map(|it| match it.object {
        Anchored::Near { .. } => (it.brace, format!("::hcpp::rt::Anchor<0> {}{{}}", anchor_name(source, it))),
        _ => (
            it.brace,
            format!("const auto {} = ::hcpp::rt::anchor({})", anchor_name(source, it), anchored_address(source, it)),
        ),
    });
    let runs = plan.barriers.iter().filter_map(|barrier| match barrier {
        Barrier::Guard(Guard { call, .. }) => {
            call.run.map(|run| (run.brace, format!("::hcpp::rt::Run {}{{}}", run_name(*call, run))))
        }
        _ => None,
    });
    anchors.chain(runs).collect()
}

/// `anchor` is a further argument, or empty.
fn scope(scope: &Scope, anchor: &str) -> Vec<Piece> {
    let role = match scope.role {
        Role::Writes => None,
        Role::ReadOnly => Some("hcpp_read_only"),
        Role::Const => Some("hcpp_read_only | hcpp_const"),
        Role::Lends => Some("hcpp_lends"),
        Role::Destroys => Some("hcpp_destroys"),
    };
    let bases = [scope.is_derived.then_some("hcpp_derived"), scope.is_scattered.then_some("hcpp_scattered")];
    let flags: Vec<&str> = bases.into_iter().chain([role]).flatten().collect();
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
    let anchors = anchor_uses(source, plan);
    let anchor_of = |span: Span| anchors.get(&span).map_or(String::new(), |it| format!(", {}", it.value));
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
                if let Route::Adapted { call, other_end } = it.route {
                    edits.wrap(call, "(::hcpp::rt::Untested(), ", ")");
                    other_end.into_iter().for_each(|end| edits.replace(end, adapted(it, end)));
                }
                it.clue.into_iter().for_each(|clue| add_clue(it, clue, edits));
                edits.replace(it.span, guard(source, it, plan.crowded.contains(&it.span), anchors.get(&it.span)))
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
            Barrier::Scope(ref it) => edits.replace(it.brace, scope(it, &anchor_of(it.brace))),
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
    for (brace, declaration) in shared_variables(source, plan) {
        edits.replace(brace, at_start(brace, format!("__attribute__((unused)) {declaration};")));
    }
}
