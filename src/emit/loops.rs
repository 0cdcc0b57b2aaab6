//! The text of hoisted loops and of the twins that they call.

use super::edits::{Edits, Piece, pieces};
use crate::barriers::{AliasClass, Hoist, Plan, QuietCall, Shift, Test};
use crate::text::{Source, Span};
use rustc_hash::FxHashSet;

fn test_text(source: &Source, test: Test) -> String {
    let class = |class: AliasClass| format!("hcpp_{class:?}").to_lowercase();
    let text = |span: Span| source.display(span);
    match test {
        Test::Everywhere(stored) => format!("quiet_everywhere<{}>()", class(stored)),
        Test::Parts(stored) => format!("quiet_parts<{}>()", class(stored)),
        Test::Object(object) => format!("quiet_object({})", text(object)),
        Test::PartOf(stored, object) => format!("quiet_parts_of<{}>({})", class(stored), text(object)),
        Test::Elements(stored, container) => format!("quiet_elements<{}>({})", class(stored), text(container)),
        Test::Array(stored, pointer) => format!("quiet_array<{}>({})", class(stored), text(pointer)),
        Test::Stretch { class: stored, pointer, from, to, shift } => {
            let shift = match shift {
                Shift::None => String::new(),
                Shift::Up(by) => format!(", static_cast<::hcpp_size>({})", text(by)),
                Shift::Down(by) => format!(", -static_cast<::hcpp_size>({})", text(by)),
            };
            format!("quiet_stretch<{}>({}, {}, {}{shift})", class(stored), text(pointer), text(from), text(to))
        }
        Test::ByByte(stored, pointer) => format!("quiet_by_byte<{}>({})", class(stored), text(pointer)),
        Test::Between { from, to } => format!("quiet_between({}, {})", text(from), text(to)),
        Test::Row { class: stored, table, row } => {
            format!("quiet_row<{}>({}, {})", class(stored), text(table), text(row))
        }
        Test::Subscripted(base) => format!("quiet_subscripted({})", text(base)),
        Test::PlainVariable(variable) => format!("is_plain<decltype({})>", text(variable)),
        Test::ScalarVariable(variable) => format!("is_number_or_pointer<decltype({})>", text(variable)),
        Test::ThisUnwatched => "is_unwatched(*this)".to_owned(),
        Test::Unwatched(object) => format!("is_unwatched({})", text(object)),
        Test::NoScope => "is_unheld(hcpp_scope)".to_owned(),
        Test::NumberType(name) => format!("is_number<{}>", text(name)),
    }
}

fn versions(source: &Source, hoist: &Hoist) -> Vec<Piece> {
    let mut seen = FxHashSet::default();
    let tests = hoist.tests.iter().map(|&test| test_text(source, test)).filter(|text| seen.insert(text.clone()));
    let condition =
        tests.fold("::hcpp::rt::at_run_time()".to_owned(), |all, test| format!("{all} && ::hcpp::rt::{test}"));
    let at_start = Piece::At(source.token_span(source.token_from(hoist.span.start)).start);
    let (before, after) = hoist.apart.as_ref().map_or_else(Default::default, |copied| {
        let names: Vec<String> = copied.iter().map(|&name| source.display(name)).collect();
        let parameters: Vec<String> = names.iter().map(|name| format!("decltype({name}) {name}")).collect();
        (format!(" [&]({}) __attribute__((noinline, cold))", parameters.join(", ")), format!("({});", names.join(", ")))
    });
    pieces![
        at_start,
        Piece::Silent(pieces![format!("{{ if (__builtin_expect({condition}, 1)) {{")]),
        Piece::Break(0),
        Piece::Quiet(hoist.span),
        Piece::Break(0),
        Piece::Silent(pieces![
            format!("}} else {{{before}"),
            Piece::Break(0),
            Piece::Tracked(hoist.span),
            after,
            Piece::Break(0),
            "} }"
        ]),
    ]
}

pub fn add(source: &Source, plan: &Plan, edits: &mut Edits) {
    for hoist in &plan.hoists {
        edits.replace(hoist.span, versions(source, hoist));
    }
    for (twin, &(span, name)) in plan.twins.iter().flat_map(|twin| twin.copies.iter().map(move |copy| (twin, copy))) {
        let last = source.token_span(source.token_from(span.end) - 1);
        let copy = pieces![
            if twin.needs_static { "static " } else { "" },
            Piece::Plain(Span::new(span.start, name.start)),
            twin.name.as_str(),
            Piece::Quiet(Span::new(name.end, span.end))
        ];
        edits.replace(last, pieces![Piece::Tracked(last), Piece::Break(0), Piece::Silent(copy)]);
    }
    for call in &plan.quiet_calls {
        match call {
            QuietCall::Renamed { span, name } => edits.replace_when_quiet(*span, pieces![name.as_str()]),
            QuietCall::Operator { span, object, argument, name } => {
                edits.replace_when_quiet(
                    *span,
                    pieces!["(", Piece::Quiet(*object), format!(").{name}("), Piece::Quiet(*argument), ")"],
                );
            }
        }
    }
}
