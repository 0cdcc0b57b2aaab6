//! The text of an expression that binds its l-values as it is evaluated.

use super::edits::{Piece, pieces};
use crate::graph::{Graph, SmartType, Term};
use crate::text::Span;

pub struct Terms<'a> {
    pub graph: &'a Graph<'a>,
    /// The name of the `Evaluation`.
    pub at: &'a str,
    /// The statement that leaves the evaluation.
    pub stop: &'a str,
}

pub fn smart_type_name(smart_type: SmartType) -> &'static str {
    match smart_type {
        SmartType::Scalar => "::hcpp::rt::SmartScalar",
        SmartType::Pointer => "::hcpp::rt::SmartPointer",
        SmartType::Array => "::hcpp::rt::SmartArray",
        SmartType::Object => "::hcpp::rt::SmartObject",
        SmartType::Structure => "::hcpp::rt::SmartStructure",
        SmartType::Dependent => "::hcpp::rt::Smart",
        SmartType::DependentBase => "::hcpp::rt::SmartBase",
        SmartType::Presence => unreachable!("it has no storage to describe"),
    }
}

/// The runtime wants the left side first.
pub fn slot_of(graph: &Graph, index: usize) -> usize {
    match graph.left_index {
        Some(left) if index == left => 0,
        Some(left) if index < left => index + 1,
        _ => index,
    }
}

impl Terms<'_> {
    pub fn pieces(&self, term: &Term) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.write(term, &mut pieces);
        pieces
    }

    fn around(&self, before: String, inner: &Term, after: String, out: &mut Vec<Piece>) {
        out.push(before.into());
        self.write(inner, out);
        out.push(after.into());
    }

    fn write(&self, term: &Term, out: &mut Vec<Piece>) {
        let or_stop = || format!(" ?: ({{ {}; nullptr; }}))", self.stop);
        let checked = |function: &str, inner: &Term, out: &mut Vec<Piece>| {
            self.around(format!("(*__extension__({function}"), inner, format!("){})", or_stop()), out);
        };
        match term {
            Term::Written(span, parts) => {
                let mut done = span.start;
                for (part, term) in parts {
                    out.push(Piece::Plain(Span::new(done, part.start)));
                    self.write(term, out);
                    done = part.end;
                }
                out.push(Piece::Plain(Span::new(done, span.end)));
            }
            Term::Lambda(span) => out.push(Piece::Tracked(*span)),
            Term::OwnObject => out.push("(*this)".into()),
            Term::Remembered(index) => out.push(
                format!("::hcpp::rt::value_of(*__extension__({}_memory_{index}.outcome(){})", self.at, or_stop())
                    .into(),
            ),
            Term::Bound(index, inner) if self.graph.lvalues[*index].smart_type == SmartType::Presence => {
                checked(&format!("{}.unless_released({}, ", self.at, slot_of(self.graph, *index)), inner, out)
            }
            Term::Bound(index, inner) => {
                let lvalue = &self.graph.lvalues[*index];
                let conditional = if lvalue.is_conditional { ", true" } else { "" };
                let arguments =
                    format!("<{}{conditional}>({}, ", smart_type_name(lvalue.smart_type), slot_of(self.graph, *index));
                if matches!(lvalue.smart_type, SmartType::Dependent | SmartType::DependentBase) {
                    self.around(
                        format!("(__extension__({}.follow{arguments}", self.at),
                        inner,
                        format!(").checked(){})->get()", or_stop()),
                        out,
                    );
                } else {
                    checked(&format!("{}.bind{arguments}", self.at), inner, out);
                }
            }
            Term::Through(pointer) => checked(&format!("{}.through(", self.at), pointer, out),
            Term::Filled(container) => checked("::hcpp::rt::filled(", container, out),
            Term::Indexed { base, index, by_at } => {
                self.around("(__extension__(::hcpp::rt::indexed(".into(), base, ", ".into(), out);
                self.write(index, out);
                out.extend(pieces![format!(").checked(){})->{}()", or_stop(), if *by_at { "at" } else { "element" })]);
            }
            Term::Pointee(pointer) => self.around("::hcpp::rt::pointee_of(".into(), pointer, ")".into(), out),
            Term::Address(object) => self.around("__builtin_addressof(".into(), object, ")".into(), out),
            Term::Copied(constant) => self.around("::hcpp::rt::value_of(".into(), constant, ")".into(), out),
        }
    }
}
