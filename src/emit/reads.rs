//! The text of the barriers in followed functions.

use super::constructs::shortened;
use super::edits::{Edits, Piece, literal, pieces};
use crate::barriers::{self, Barrier};
use crate::follow::{Depth, Plan, Read, ReadForm};
use crate::text::Source;

fn reader(read: &Read, depth: Depth, text: &str) -> String {
    let depth = format!("{depth:?}").to_lowercase();
    let not_constant = if matches!(read.form, ReadForm::Range(_)) { "!hcpp_reader ? nullptr : " } else { "" };
    let text = literal(shortened(text).as_bytes());
    format!("::hcpp::rt::reader<{}, ::hcpp::rt::Depth::{depth}>({not_constant}{text})", switch(read))
}

fn switch(read: &Read) -> &'static str {
    if read.is_switched { "hcpp_is_followed" } else { "true" }
}

/// These go around the barriers for writes.
pub fn add_outer(plan: &Plan, edits: &mut Edits) {
    for &body in &plan.copied {
        let copy = |is_followed: bool| {
            let switch = format!("__attribute__((unused)) constexpr bool hcpp_is_followed = {is_followed}; ");
            pieces![Piece::Break(2), switch, Piece::Tracked(body), Piece::Break(1)]
        };
        let start = pieces!["{", Piece::Break(1), "if (!::hcpp::rt::is_following()) {"];
        let end = pieces!["} else {", Piece::Silent(copy(true)), "}", Piece::Break(0), "}"];
        edits.replace(body, [start, copy(false), end].concat());
    }
    for read in &plan.reads {
        if let ReadForm::Beside(object) = &read.form {
            edits.wrap(
                read.span,
                format!("(static_cast<void>(({}, {object})), ", reader(read, Depth::Whole, object)),
                ")",
            );
        }
    }
}

pub fn add_inner(source: &Source, plan: &Plan, writes: &barriers::Plan, edits: &mut Edits) {
    for read in &plan.reads {
        let (span, text) = (read.span, source.display(read.span));
        match &read.form {
            ReadForm::Itself(depth) | ReadForm::Range(depth) => {
                edits.wrap(span, format!("({}, ", reader(read, *depth, &text)), ")")
            }
            ReadForm::Declared => edits.wrap(
                span,
                format!("static_cast<decltype({text})>(({}, ", reader(read, Depth::Whole, &text)),
                "))",
            ),
            ReadForm::Through => {
                let end = format!(", {})", literal(shortened(&format!("*{text}")).as_bytes()));
                edits.wrap(span, format!("::hcpp::rt::read_through<{}>(", switch(read)), end)
            }
            ReadForm::Own(name) => {
                let declaration = format!(
                    " __attribute__((cleanup(hcpp_end_own), unused)) const ::hcpp::rt::Own hcpp_own_{name} = ::hcpp::rt::own<{}>({name});",
                    switch(read)
                );
                edits.wrap(span, "", Piece::Silent(pieces![declaration]))
            }
            ReadForm::TemplateName if !writes.barriers.contains(&Barrier::TemplateName(span)) => {
                edits.wrap(span, "template ", "")
            }
            ReadForm::TemplateName | ReadForm::Beside(_) => {}
        }
    }
}
