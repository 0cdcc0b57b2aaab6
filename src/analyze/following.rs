//! Which functions and lambdas are followed.

use super::Analyzer;
use super::cursor::Cursor;
use crate::mark::{FOLLOW_ANNOTATION, Meaning};
use crate::text::Span;
use clang::{Entity, EntityKind};

fn follow_marks(declaration: Entity) -> Vec<usize> {
    let annotations = declaration.annotations();
    annotations.iter().filter_map(|it| it.strip_prefix(FOLLOW_ANNOTATION)?.parse().ok()).collect()
}

/// It, or the template that it is made from, has the attribute.
fn is_marked(declaration: Entity) -> bool {
    std::iter::successors(Some(declaration), Entity::get_template)
        .take(8)
        .any(|it| !follow_marks(it.get_definition().unwrap_or(it)).is_empty())
}

fn is_special(function: Entity) -> bool {
    matches!(function.declared_kind(), EntityKind::Constructor | EntityKind::Destructor)
}

impl<'tu> Analyzer<'_, 'tu> {
    fn has_follow_attributes(&self) -> bool {
        self.attributes.iter().any(|it| it.meaning == Meaning::Follow)
    }

    /// For a tracked function.
    pub(super) fn is_followed(&mut self, function: Entity<'tu>) -> bool {
        if !self.has_follow_attributes() || is_special(function) {
            return false;
        }
        let class = function.get_semantic_parent().filter(|it| it.is_class());
        // In a template, it may turn out to override a function of a base that is not yet known.
        let may_override = class.is_some_and(|class| {
            self.followed_virtual_names.contains(&function.name())
                && self.lineage(class).into_iter().skip(1).any(|base| base.is_none_or(Cursor::is_template))
        });
        is_marked(function)
            || class.is_some_and(is_marked)
            || may_override
            || function.get_overridden_methods().into_iter().flatten().any(|it| self.is_followed(it))
    }

    /// For each declaration of a class or a function.
    pub(super) fn note_follow_marks(&mut self, declaration: Entity<'tu>) {
        if !self.has_follow_attributes() || is_special(declaration) {
            return;
        }
        // One after the definition comes too late.
        let is_late = declaration.get_definition().is_some_and(|it| it.offset() < declaration.offset());
        self.model.follow_marks.extend(follow_marks(declaration).into_iter().filter(|_| !is_late));
        if declaration.is_function() && declaration.is_virtual_method() && self.is_followed(declaration) {
            self.followed_virtual_names.insert(declaration.name());
        }
    }

    pub(super) fn note_if_followed(&mut self, lambda: Span, body: Span) {
        let head = Span::new(lambda.start, body.start);
        let marks = self.attributes.iter().filter(|it| it.meaning == Meaning::Follow && head.contains(it.span));
        let marks: Vec<usize> = marks.map(|it| it.span.start).collect();
        if !marks.is_empty()
            || (self.in_construct && self.constructs.iter().any(|it| it.expressions().contains(lambda)))
        {
            self.model.followed.push(lambda);
            self.model.follow_marks.extend(marks);
        }
    }
}
