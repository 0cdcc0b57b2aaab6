//! The errors that a construct's syntax tree and types show, before any graph is built.

use crate::mark::{Form, Written};
use crate::model::{Kind, Model, Node};
use crate::text::{Problem, Source, Span};

/// The expressions of a construct. After an error, some may be missing.
#[derive(Default)]
pub struct Parts<'a> {
    pub left: Option<&'a Node>,
    pub value: Option<&'a Node>,
    pub guard: Option<&'a Node>,
}

/// The innermost of the nodes that are exactly `span` and differ only by conversions.
fn node_at(node: &Node, span: Span) -> Option<&Node> {
    let inner = node.children.iter().filter(|child| child.span.contains(span)).find_map(|child| node_at(child, span));
    let is_conversion = |inner: &Node| inner.span == node.span;
    match inner {
        Some(inner) if node.span != span || is_conversion(inner) => Some(inner),
        _ => (node.span == span).then_some(node),
    }
}

impl<'a> Parts<'a> {
    pub fn find(written: &Written, construct: &'a Node) -> Self {
        let find = |span: Span| construct.children.iter().find_map(|child| node_at(child, span));
        let (value, guard) = match written.form {
            Form::Constraint { value, guard } => (find(value), guard.and_then(find)),
            _ => (None, None),
        };
        Self { left: find(written.left), value, guard }
    }

    pub fn all(&self) -> impl Iterator<Item = &'a Node> {
        [self.left, self.value, self.guard].into_iter().flatten()
    }

    /// Where a declaration had an error, clang leaves a hole for each use of it.
    pub fn is_complete(&self, written: &Written, file_has_errors: bool) -> bool {
        let wanted = match written.form {
            Form::Constraint { guard, .. } => 2 + usize::from(guard.is_some()),
            _ => 1,
        };
        let is_hole = |node: &Node| {
            matches!(node.kind, Kind::UnknownExpression | Kind::Constant)
                && node.children.is_empty()
                && node.value_type.is_dependent()
        };
        self.all().count() == wanted && !(file_has_errors && self.all().any(|part| part.any(&is_hole)))
    }
}

fn find_side_effects(source: &Source, node: &Node, faults: &mut Vec<Problem>) {
    if node.written_operand().is_some() {
        let text = source.display(node.span);
        let message = format!("'{text}' is a side effect, which a construct's expression cannot have");
        faults.push(Problem::error(node.span, message + "; move it into a monitor"));
    } else if !matches!(node.kind, Kind::Lambda) {
        node.children.iter().for_each(|child| find_side_effects(source, child, faults));
    }
}

fn check_left_side(source: &Source, written: &Written, left: &Node) -> Option<Problem> {
    let role = match written.form {
        Form::Constraint { .. } => "the target of a constraint",
        Form::Monitor { .. } => "monitored",
        _ => return None,
    };
    let left_type = &left.bare().value_type;
    let is_subscript = left.bare().call().is_some_and(|call| call.operator() == Some("[]"));
    let cause = if !left.is_lvalue() && is_subscript && left_type.class().is_some() {
        "it is a proxy, not an l-value"
    } else if !left.is_lvalue() {
        "it is not an l-value"
    } else if !matches!(written.form, Form::Constraint { .. }) {
        return None;
    } else if left_type.is_const {
        "it is const"
    } else if left_type.is_array() {
        "an array cannot be assigned; use std::array"
    } else {
        return None;
    };
    Some(Problem::error(written.left, format!("'{}' cannot be {role}: {cause}", source.display(written.left))))
}

fn check_model(source: &Source, model: &Node) -> Option<Problem> {
    let cause = match () {
        _ if model.is_dependent() => return None,
        _ if !model.is_lvalue() => {
            "it is not an l-value; link the variable itself, or write one constraint for each way"
        }
        _ if model.bare().value_type.is_const => "it is const; remove [[hcpp::two_way]] to follow it one way",
        _ => return None,
    };
    Some(Problem::error(model.span, format!("'{}' cannot be the model of a link: {cause}", source.display(model.span))))
}

fn check_comma(source: &Source, written: &Written, parts: &Parts) -> Option<Problem> {
    let Form::Constraint { value, .. } = written.form else { return None };
    let mut tokens = std::iter::successors(Some(source.token_from(value.start)), |&index| Some(source.after(index)))
        .take_while(|&index| source.token_span(index).start < value.end);
    let comma =
        tokens.find(|&index| source.is(index, ",")).filter(|_| parts.value.is_none() && parts.left.is_some())?;
    Some(Problem::error(
        source.token_span(comma),
        "a constraint has one expression; write one constraint for each target",
    ))
}

/// A structured binding must name a class's hidden members too, and a template has only one text.
pub fn decompositions(model: &Model, problems: &mut Vec<Problem>) {
    let message = "this structured binding is used for classes with different numbers of constructs, which one \
        template cannot do; name their members instead, or give each class an overload";
    for code in model.bodies.iter().flat_map(|body| &body.code).filter(|_| !model.instantiations.decomposed.is_empty())
    {
        code.walk(&mut |node| {
            if model.hidden_members(node).min() != model.hidden_members(node).max() {
                problems.push(Problem::error(node.span, message));
            }
        });
    }
}

/// clang speaks of the `=` that stands for the constraint.
fn reworded(source: &Source, written: &Written, parts: &Parts, error: Problem) -> Problem {
    let is_about_owner = written.owner.is_some_and(|it| error.span.start <= it.end);
    if is_about_owner && (error.message.contains("Owner") || error.message.contains("'hcpp'")) {
        let message = "[[hcpp::owner]] needs an hcpp::Owner that is not const; include <hcpp.h>, and declare one \
                       that lasts as long as the construct should";
        return Problem::error(written.owner.unwrap_or(error.span), message);
    }
    if written.is_two_way && !is_about_owner && error.span.start < written.left.start {
        let message =
            format!("the view of this link cannot be assigned to its model ({}); give both one type", error.message);
        return Problem::error(written.left, message);
    }
    let type_of = |node: Option<&Node>| node?.bare().type_name.clone();
    match (type_of(parts.left), type_of(parts.value)) {
        (Some(target), Some(value)) if error.message.starts_with("no viable overloaded '='") => {
            let text = source.display(written.left);
            Problem::error(
                error.span,
                format!("a value of type '{value}' cannot be assigned to '{text}', of type '{target}'"),
            )
        }
        _ => error,
    }
}

/// `errors` are libclang's, for the construct without its statement.
pub fn faults(source: &Source, written: &Written, parts: &Parts, mut errors: Vec<Problem>) -> Vec<Problem> {
    let mut faults = Vec::new();
    parts.all().for_each(|part| find_side_effects(source, part, &mut faults));
    let is_sound = |left: &&Node| !left.value_type.is_dependent();
    if let Some(fault) = parts.left.filter(is_sound).and_then(|left| check_left_side(source, written, left)) {
        errors.retain(|error| error.span.start > written.operator.start);
        faults.push(fault);
    }
    if let Some(fault) = parts.value.filter(|_| written.is_two_way).and_then(|it| check_model(source, it)) {
        errors.retain(|error| error.span.start >= written.left.start);
        faults.push(fault);
    }
    if errors.is_empty() {
        faults.extend(check_comma(source, written, parts));
    }
    faults.extend(errors.into_iter().map(|error| reworded(source, written, parts, error)));
    faults
}
