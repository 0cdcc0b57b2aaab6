//! `co_await`, `co_yield` and `co_return`, which libclang shows only as the calls that clang makes of them.

use super::Analyzer;
use super::cursor::Cursor;
use crate::model::{Node, Operand};
use crate::text::Span;
use clang::{Entity, EntityKind, EntityVisitResult};

impl<'tu> Analyzer<'_, 'tu> {
    /// The conversions and made-up calls around a `co_await` have its span too. It is the innermost with them.
    pub(super) fn is_suspension(&self, cursor: Entity, span: Span) -> bool {
        if !self.source.is_any(self.source.token_from(span.start), &["co_await", "co_yield"]) {
            return false;
        }
        match &cursor.expressions()[..] {
            [only] if self.span(*only) == Some(span) => false,
            [left, ..] if self.span(*left).is_some_and(|it| it.start == span.start && it.end < span.end) => {
                // The left operand of something else, unless it is the made-up call on the promise.
                !left.is(EntityKind::UnexposedExpr)
                    || self.span(*left).is_some_and(|it| self.source.tokens_in(it).len() == 1)
            }
            _ => true,
        }
    }

    /// What follows the keyword of `co_await`, `co_yield` or `co_return`. It lies among calls that clang made up.
    pub(super) fn read_operand(&mut self, cursor: Entity<'tu>, span: Span) -> Option<Node> {
        let wanted = Span::new(self.source.token_span(self.source.token_from(span.start) + 1).start, span.end);
        let mut found = None;
        cursor.visit_children(|child, _| {
            if !child.is_value() || self.span(child) != Some(wanted) || self.is_made_up_call(child, wanted) {
                return EntityVisitResult::Recurse;
            }
            found = Some(child);
            EntityVisitResult::Break
        });
        self.read_code(found?)
    }

    pub(super) fn role_of_operand(&mut self, suspension: Entity<'tu>, operand: Span) -> Operand {
        let (mut is_awaited, mut is_transformed) = (false, false);
        suspension.visit_children(|child, _| {
            let is_made_up = self.is_made_up_call(child, operand);
            if is_made_up && child.is(EntityKind::CallExpr) {
                is_awaited |= child.name() == "await_ready";
                is_transformed |= matches!(&*child.name(), "await_transform" | "operator co_await");
            }
            let is_operand = !is_made_up && self.span(child) == Some(operand);
            if is_operand { EntityVisitResult::Continue } else { EntityVisitResult::Recurse }
        });
        match (is_awaited, is_transformed) {
            (true, false) => Operand::Awaited,
            (true, true) => Operand::Passed,
            (false, _) => {
                self.ask_meanings("await_transform");
                Operand::Open
            }
        }
    }

    /// A call of `await_ready` or its like, or a conversion around one.
    fn is_made_up_call(&self, cursor: Entity, span: Span) -> bool {
        match (cursor.get_kind(), &cursor.expressions()[..]) {
            (EntityKind::UnexposedExpr, [only]) => self.is_made_up_call(*only, span),
            (EntityKind::CallExpr | EntityKind::MemberRefExpr, _) => {
                let name = cursor.name();
                name == "operator co_await" || (name.starts_with("await_") && !self.source.has_token(span, &[&name]))
            }
            _ => false,
        }
    }
}
