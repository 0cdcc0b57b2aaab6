//! Barriers around `co_await` and `co_yield`.
//!
//! g++ 12 evaluates a suspension ahead of a comma's left side, and copies an awaiter that a call returns by
//! reference. So nothing here relies on the first, or makes the second.

use super::walk::{Use, Walker};
use super::{Barrier, Effect, Facts, Pause, Route};
use crate::mark::statement_end;
use crate::model::{Kind, Node, Operand};
use crate::text::TokenKind;

impl Walker<'_> {
    /// The promise and the awaiter may be foreign, and write to the operand.
    pub fn suspension(&mut self, node: &Node) {
        let Some(operand) = node.children.first() else { return };
        let call = self.next_call();
        let is_foreign = operand.value_type.class().is_some_and(|it| it.has_foreign_part && !it.is_standard);
        if self.source.is(self.source.token_from(node.span.start), "co_yield") {
            self.hand_argument(operand, Effect::Passed, call);
        } else if is_foreign
            && self.is_handable(operand)
            && operand.is_repeatable()
            && self.unbindable(operand).is_none()
        {
            self.hand(node.span, Route::Beside(operand.span), Effect::Changed, call);
        }
        self.visit(operand, Use::Kept);
    }
}

/// A suspended coroutine is not running, so a member function leaves its scope at each suspension.
///
/// `is_assigned`: the value of `node` is the right side of an assignment, so a reference to it does as well.
pub(super) fn find_pauses(facts: &Facts, node: &Node, is_assigned: bool, found: &mut Vec<Barrier>) {
    let source = facts.source;
    if !node.suspends() {
        return;
    }
    if let Kind::Suspension(role) = node.kind {
        let may_transform = || facts.model.meanings.get("await_transform").is_some_and(|it| !it.functions.is_empty());
        let is_braced = |it: &&Node| source.is(source.token_from(it.span.start), "{");
        let (span, pause) = match node.children.first().filter(|it| !is_braced(it)) {
            Some(operand) if role == Operand::Passed || (role == Operand::Open && may_transform()) => {
                let is_number = operand.value_type.is_scalar() && (operand.is_read() || !operand.is_glvalue());
                (operand.span, if is_number { Pause::AfterValue } else { Pause::After })
            }
            Some(operand) => (operand.span, Pause::IfSuspended),
            None => (node.span, Pause::Before),
        };
        if role != Operand::Awaited && (is_assigned || node.value_type.is_scalar()) {
            found.push(Barrier::ResumeWith(node.span));
        }
        found.push(Barrier::Pause(span, pause));
    }
    let is_block = node.is_statement() && source.kind(source.token_from(node.span.start)) == TokenKind::Open(b'{');
    for (index, child) in node.children.iter().enumerate() {
        let is_right_side = match node.kind {
            Kind::Parenthesized | Kind::Implicit => is_assigned,
            _ => index == 1 && node.written_operand().is_some(),
        };
        find_pauses(facts, child, is_right_side, found);
        if is_block && child.suspends() && !matches!(child.kind, Kind::Return) {
            let end = statement_end(source, source.token_from(child.span.start));
            found.extend(end.map(|end| Barrier::ResumeAfter(source.token_span(end - 1))));
        }
    }
}
