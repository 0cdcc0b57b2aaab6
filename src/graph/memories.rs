//! `hcpp::changed`, `hcpp::became` and `hcpp::previous`, and the places where they may stand.

use super::Term;
use super::builder::{Builder, Found};
use crate::mark::{Form, Written};
use crate::model::{Call, Kind, Model, Node, Remembering};
use crate::text::{Problem, Span};
use std::rc::Rc;

/// One value that a pre-conditional statement remembers from test to test.
#[derive(Debug)]
pub struct Memory {
    pub function: Remembering,
    pub term: Rc<Term>,
    pub text: String,
    key: String,
}

/// A call of `hcpp::previous`.
#[derive(Debug)]
pub struct Previous {
    pub span: Span,
    pub argument: Span,
    pub memory: usize,
}

/// Visits the calls of the three functions outside any inner construct, and says of each whether it is in a lambda.
fn for_each_call<'n>(node: &'n Node, in_lambda: bool, visit: &mut impl FnMut(&'n Node, Remembering, bool)) {
    if let Some(function) = node.call().and_then(Call::remembering) {
        visit(node, function, in_lambda);
    }
    for child in node.children.iter().filter(|it| !matches!(it.kind, Kind::Construct(..))) {
        for_each_call(child, in_lambda || matches!(node.kind, Kind::Lambda), visit);
    }
}

fn argument_of(call: &Node) -> Option<&Node> {
    call.call()?.arguments(call).first()
}

impl Builder<'_> {
    pub fn remembered(&mut self, node: &Node, function: Remembering, found: &mut Found) {
        let Some(argument) = argument_of(node).filter(|_| function != Remembering::Previous) else { return };
        let (term, lvalues) = self.unconditionally(|builder| builder.term(argument));
        found.lvalues.extend(lvalues);
        found.parts.push((node.span, Rc::new(Term::Remembered(self.memories.len()))));
        self.memories.push(Memory {
            function,
            term,
            text: self.source.display(argument.span),
            key: self.key(argument),
        });
    }

    pub fn previous_values(&mut self, written: &Written, construct: &Node) -> Vec<Previous> {
        let Form::Precondition { statement } = written.form else { return Vec::new() };
        let mut found = Vec::new();
        for_each_call(construct, false, &mut |call, function, _| {
            let is_ours = function == Remembering::Previous && statement.contains(call.span);
            let Some(argument) = argument_of(call).filter(|_| is_ours) else { return };
            let key = self.key(argument);
            match self.memories.iter().position(|it| it.function == Remembering::Changed && it.key == key) {
                Some(memory) => found.push(Previous { span: call.span, argument: argument.span, memory }),
                None => {
                    let text = self.source.display(argument.span);
                    let message =
                        format!("hcpp::previous({text}) has no value; write hcpp::changed({text}) in the condition");
                    self.problems.push(Problem::error(call.span, message));
                }
            }
        });
        found
    }
}

fn misplaced(function: Remembering) -> &'static str {
    match function {
        Remembering::Changed => {
            "hcpp::changed belongs in the condition of a pre-conditional statement, outside any lambda; \
             write 'hcpp::changed(value) ?? statement'"
        }
        Remembering::Became => {
            "hcpp::became belongs in the condition of a pre-conditional statement, outside any lambda; \
             write 'hcpp::became(condition) ?? statement'"
        }
        Remembering::Previous => {
            "hcpp::previous belongs in the statement of a pre-conditional statement; \
             write 'hcpp::changed(value) ?? use(hcpp::previous(value));'"
        }
    }
}

pub fn check_other_calls(model: &Model, constructs: &[Written], problems: &mut Vec<Problem>) {
    let mut check = |code: &Node| {
        let written = if let Kind::Construct(index, _) = code.kind { Some(&constructs[index]) } else { None };
        for_each_call(code, false, &mut |call, function, in_lambda| {
            let is_right = match (written.map(|it| (it.left, it.form)), function) {
                (Some((_, Form::Precondition { statement })), Remembering::Previous) => statement.contains(call.span),
                (Some((condition, Form::Precondition { .. })), _) => condition.contains(call.span) && !in_lambda,
                _ => false,
            };
            problems.extend((!is_right).then(|| Problem::error(call.span, misplaced(function))));
        });
    };
    for code in model.bodies.iter().flat_map(|body| &body.code) {
        code.walk(&mut |node| {
            if std::ptr::eq(node, code) || matches!(node.kind, Kind::Construct(..)) {
                check(node);
            }
        });
    }
}
