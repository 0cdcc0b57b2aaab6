//! Warns where bytes are copied over an object that has constructs, and so over its hidden members.

use crate::diagnostic::Warning;
use crate::model::{Class, Kind, Model, Node, Origin, Shape};
use crate::text::{Problem, Source};

const OVERWRITERS: &[&str] = &[
    "memcpy", "memmove", "mempcpy", "memset", "bcopy", "bzero", "fread", "read", "readsome", "pread", "recv", "qsort",
    "realloc",
];

/// The class that an argument points to, before any cast.
fn class_behind(argument: &Node) -> Option<&Class> {
    match (&argument.bare().kind, &argument.bare().children[..], &argument.bare().value_type.shape) {
        (Kind::Cast { .. }, [operand], _) => class_behind(operand),
        (_, _, Shape::Pointer(element) | Shape::Array { element, .. }) => element.class(),
        _ => None,
    }
}

fn check(source: &Source, node: &Node) -> Option<Problem> {
    let call = node.call()?;
    let callee = call.callee.as_ref().filter(|it| it.origin == Origin::Foreign && (it.is_c || it.is_standard))?;
    OVERWRITERS.contains(&callee.name.trim_start_matches("__builtin_")).then_some(())?;
    let mut written =
        call.arguments(node).iter().zip(&callee.parameters).filter(|it| it.1.declared_type.is_mutable_pointer());
    let (argument, class) =
        written.find_map(|(it, _)| Some((it, class_behind(it).filter(|it| it.holds_constructs)?)))?;
    let message = format!(
        "'{}' writes raw bytes over a '{}', whose constructs keep hidden state in it; \
         write them to a struct without constructs, and assign the members from that",
        source.display(call.name_span),
        class.name
    );
    Some(Problem::warning(Warning::RawBytes, argument.span, message))
}

pub fn warn(source: &Source, model: &Model, problems: &mut Vec<Problem>) {
    for code in model.bodies.iter().flat_map(|body| &body.code) {
        code.walk(&mut |node| problems.extend(check(source, node)));
    }
}
