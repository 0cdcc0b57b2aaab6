//! Reads the instantiations that a file makes of tracked templates.
//!
//! A walk of the file does not show them. But the definition that a call refers to is the instantiated
//! one, so they are found by following calls, through foreign templates too.

use super::Analyzer;
use super::cursor::Cursor;
use super::functions::has_this;
use clang::{Entity, EntityKind, EntityVisitResult};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
struct Search<'tu> {
    seen: FxHashSet<Entity<'tu>>,
    unread: Vec<Entity<'tu>>,
}

impl<'tu> Search<'tu> {
    fn follow(&mut self, cursor: Entity<'tu>) {
        let function = cursor.get_reference().filter(|it| it.is_function() && it.get_template().is_some());
        if let Some(definition) = function.and_then(|it| it.get_definition())
            && self.seen.insert(definition)
        {
            self.unread.push(definition);
        }
    }
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn read_instantiations(&mut self, unit: Entity<'tu>) {
        use EntityKind::*;
        let mut search = Search::default();
        unit.visit_children(|cursor, _| {
            if matches!(cursor.get_kind(), CallExpr | DeclRefExpr | MemberRefExpr) {
                search.follow(cursor);
            }
            let is_foreign = || self.span(cursor).is_none_or(|span| self.source.origins.is_all_foreign(span));
            if cursor.is_declaration() && is_foreign() {
                EntityVisitResult::Continue
            } else {
                EntityVisitResult::Recurse
            }
        });
        while let Some(function) = search.unread.pop() {
            let is_tracked = !self.is_foreign(function);
            function.visit_children(|cursor, _| {
                match cursor.get_kind() {
                    CallExpr | DeclRefExpr | MemberRefExpr => search.follow(cursor),
                    UnexposedDecl if is_tracked => self.note_decomposition(cursor),
                    _ => {}
                }
                if is_tracked && cursor.is(CallExpr) {
                    self.note_call(cursor);
                }
                EntityVisitResult::Recurse
            });
        }
    }

    fn note_call(&mut self, call: Entity<'tu>) {
        let (Some(span), Some(method)) = (self.span(call), call.get_reference().filter(|&it| has_this(it))) else {
            return;
        };
        let method = self.read_function(method);
        let callees = self.model.instantiations.callees.entry(span).or_default();
        if !callees.iter().any(|known| Rc::ptr_eq(known, &method)) {
            callees.push(method);
        }
    }

    fn note_decomposition(&mut self, declaration: Entity<'tu>) {
        let Some(bracket) = self.closing_bracket(declaration) else { return };
        self.note_unbindable_bindings(declaration);
        let decomposed = self.type_of(declaration);
        if !decomposed.referent().is_dependent() {
            self.model.instantiations.decomposed.entry(bracket.start).or_default().push(decomposed);
        }
    }
}
