//! Writes to what an object keeps behind pointers. No watch of its bytes sees them, so each tells its scope.

use super::paths::{Path, Paths, is_handle};
use crate::barriers::{Barrier, Facts, pragmas};
use crate::library::{self, Access, Treatment};
use crate::model::{Call, CallForm, Function, Kind, Node, Type};

/// Output is no part of an object's state, whichever of its pointers it goes through.
fn is_outside_state(value: &Type) -> bool {
    let object = value.pointee().map_or(value, |it| it);
    object.is_shared_state() || object.class().is_some_and(|it| it.is_standard && it.name.ends_with("stream"))
}

fn modifies_object(method: &Function) -> bool {
    let gives_access = match method.is_standard {
        true => library::access(method) == Access::Gives,
        false => method.is_const || (method.has_const_twin && method.name != "operator[]"),
    };
    method.is_method && !gives_access
}

fn callees<'a>(facts: &'a Facts, call: &'a Call, count: usize) -> Vec<&'a Function> {
    let meanings = facts.model.meanings.get(&call.name).into_iter().flat_map(|it| &it.functions);
    match &call.callee {
        Some(callee) => vec![callee],
        None if !call.overloads.is_empty() => call.overloads.iter().map(|it| &**it).collect(),
        None if call.name.is_empty() => Vec::new(),
        None => meanings.filter(|it| it.accepts(count)).map(|it| &*it.function).collect(),
    }
}

impl Paths {
    /// Where `callee` may write by way of one of its arguments.
    fn written_by(&self, callee: &Function, arguments: &[Node], index: usize) -> Path {
        use Treatment::*;
        let (argument, parameter) = (&arguments[index], callee.parameters.get(index));
        match (library::treatment(callee, arguments.len()), parameter.map(|it| &*it.declared_type)) {
            (Reads | Selects | Wraps | Constructs | Prints, _) => Path::Elsewhere,
            (Keeps, Some(it)) if it.is_mutable_reference() && parameter.is_some_and(|it| !it.is_forwarding) => {
                self.storage(argument)
            }
            (Keeps, _) => Path::Elsewhere,
            (_, Some(it)) if it.is_mutable_reference() => self.storage(argument).max(self.target(argument)),
            // It gets a copy, or a const reference.
            (_, Some(it)) if it.referent().class().is_some_and(|it| it.is_indirect && !it.is_iterator) => {
                Path::Elsewhere
            }
            (_, Some(it)) if !is_handle(it.referent()) => Path::Elsewhere,
            _ => self.target(argument),
        }
    }

    fn call_reaches(&self, facts: &Facts, node: &Node, call: &Call) -> bool {
        let arguments = call.arguments(node);
        let callees = callees(facts, call, arguments.len());
        let object = call.object(node).filter(|it| !is_outside_state(&it.value_type));
        let has_arrow = call.form == (CallForm::Method { arrow: true });
        let object = object.map(|it| if has_arrow { self.target(it) } else { self.storage(it) });
        let is_written = |(index, argument): (usize, &Node)| match &callees[..] {
            _ if is_outside_state(&argument.value_type) => false,
            [] => {
                self.target(argument) == Path::Behind || (!argument.is_read() && self.storage(argument) == Path::Behind)
            }
            callees => callees.iter().any(|it| self.written_by(it, arguments, index) == Path::Behind),
        };
        (object == Some(Path::Behind) && callees.iter().any(|it| modifies_object(it)))
            || (call.operator().is_none_or(|it| matches!(it, "()" | ">>"))
                && arguments.iter().enumerate().any(is_written))
    }

    /// Whether `node` itself may write there.
    fn reaches(&self, facts: &Facts, node: &Node) -> bool {
        if let Some(operand) = node.written_operand().filter(|it| self.storage(it) == Path::Behind) {
            return !operand.value_type.is_shared_state();
        }
        match &node.kind {
            Kind::Delete { .. } | Kind::New { placement: 1.., .. } => {
                node.children.first().is_some_and(|it| self.target(it) == Path::Behind)
            }
            // Its body cannot name the scope.
            Kind::Lambda => node
                .children
                .iter()
                .any(|it| it.any(&|part| !matches!(part.kind, Kind::Lambda) && self.reaches(facts, part))),
            Kind::Call(call) => call.form != CallForm::Constructor && self.call_reaches(facts, node, call),
            _ => false,
        }
    }

    pub(in crate::barriers) fn find_reaches(&self, facts: &Facts, node: &Node, found: &mut Vec<Barrier>) {
        let pragmas = facts.source.pragmas_before(node.span.start).map(|it| facts.source.text(it));
        if matches!(node.kind, Kind::Construct(..)) {
            return;
        }
        // OpenMP allows no edit of some statements, and none of its threads but the first holds the object.
        if pragmas.is_some_and(pragmas::has_directive) {
            let reaches = node.any(&|part| self.reaches(facts, part));
            return found
                .extend(pragmas::directed_span(facts.source, node).filter(|_| reaches).map(Barrier::ReachBefore));
        }
        if self.reaches(facts, node) {
            // Ahead of a suspension, it would tell too early.
            let after_suspension = node.children.first().filter(|it| !it.suspends() && it.is_glvalue());
            let place = if node.suspends() { after_suspension } else { Some(node) };
            found.extend(place.map(|it| Barrier::Reach(it.span)));
        } else if !matches!(node.kind, Kind::Lambda) {
            node.children.iter().for_each(|child| self.find_reaches(facts, child, found));
        }
    }
}
