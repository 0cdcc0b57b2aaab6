//! A suspended coroutine is not running, so a member function leaves its scope at each suspension.

use super::Barrier;
use crate::mark::statement_end;
use crate::model::{Kind, Node};
use crate::text::{Source, TokenKind};

/// `is_assigned`: the value of `node` is the right side of an assignment, so a reference to it does as well.
pub fn find_pauses(source: &Source, node: &Node, is_assigned: bool, found: &mut Vec<Barrier>) {
    if !node.suspends() {
        return;
    }
    if let (Kind::Suspension { awaits_operand: true }, [awaiter]) = (&node.kind, &node.children[..]) {
        found.push(Barrier::Await(awaiter.span));
    } else if matches!(node.kind, Kind::Suspension { .. }) {
        if is_assigned || node.value_type.is_scalar() {
            found.push(Barrier::ResumeWith(node.span));
        }
        let writes = |it: &&Node| !matches!(it.bare().kind, Kind::Braces) && it.any(&|part| part.written_operand().is_some());
        let operand = node.children.first().filter(writes).filter(|it| it.value_type.is_scalar() || !it.is_glvalue());
        found.push(Barrier::Pause { span: node.span, operand: operand.map(|it| it.span) });
    }
    let is_block = node.is_statement() && source.kind(source.token_from(node.span.start)) == TokenKind::Open(b'{');
    for (index, child) in node.children.iter().enumerate() {
        let is_right_side = match node.kind {
            Kind::Parenthesized | Kind::Implicit => is_assigned,
            _ => index == 1 && node.written_operand().is_some(),
        };
        find_pauses(source, child, is_right_side, found);
        if is_block && child.suspends() && !matches!(child.kind, Kind::Return) {
            let end = statement_end(source, source.token_from(child.span.start));
            found.extend(end.map(|end| Barrier::ResumeAfter(source.token_span(end - 1))));
        }
    }
}
