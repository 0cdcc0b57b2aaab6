//! Walks the declarations of tracked code, and collects its bodies and classes.

use super::Analyzer;
use super::cursor::Cursor;
use super::functions::has_this;
use super::statements::written_body;
use super::variables::qualified_name;
use crate::mark::CONSTRUCT_ANNOTATION;
use crate::model::{BaseName, Body, Bound, ClassDefinition, Definition, Kind, Node, Shape};
use crate::text::Span;
use clang::{Entity, EntityKind};

impl<'tu> Analyzer<'_, 'tu> {
    /// The index of the construct that a declaration stands for.
    pub(super) fn marked_construct(&self, declaration: Entity) -> Option<usize> {
        let annotations = if self.constructs.is_empty() { Vec::new() } else { declaration.annotations() };
        annotations.iter().find_map(|it| it.strip_prefix(CONSTRUCT_ANNOTATION)?.parse().ok())
    }

    pub(super) fn read_members(&mut self, scope: Entity<'tu>) {
        for member in scope.get_children() {
            self.read_declaration(member);
        }
    }

    pub(super) fn read_declaration(&mut self, declaration: Entity<'tu>) {
        use EntityKind::*;
        let Some(span) = self.span(declaration) else { return };
        if self.source.origins.is_all_foreign(span) {
            return;
        }
        if declaration.is_class() || declaration.is_function() {
            self.note_follow_marks(declaration);
        }
        match declaration.get_kind() {
            Namespace | LinkageSpec | FriendDecl => self.read_members(declaration),
            _ if declaration.is_class() => self.read_class_body(declaration, span),
            _ if self.is_foreign(declaration) => {}
            _ if declaration.is_function() => self.read_definition(declaration, span),
            FieldDecl => self.read_default(declaration),
            // The second is a structured binding, or a variable template.
            VarDecl | UnexposedDecl => {
                let code = match self.read_decomposition(declaration, span) {
                    Some(decomposition) => vec![decomposition],
                    None => self.read_initializers(declaration),
                };
                self.add_body(None, code, false);
            }
            // Any other declaration has code only in a lambda, which `read_stray_lambdas` finds.
            _ => {}
        }
    }

    pub(super) fn add_body(&mut self, definition: Option<Definition>, code: Vec<Node>, is_default: bool) {
        if !code.is_empty() {
            self.model.bodies.push(Body { definition, code, is_default });
        }
    }

    /// The default value of a member or a parameter.
    pub(super) fn read_default(&mut self, declaration: Entity<'tu>) {
        let code = self.read_initializers(declaration);
        self.add_body(None, code, true);
    }

    /// The expressions after a declaration's name: its initializer, and the bounds of an array.
    pub(super) fn read_initializers(&mut self, declaration: Entity<'tu>) -> Vec<Node> {
        let Some((name, whole)) = self.offset(declaration).zip(self.span(declaration)) else { return Vec::new() };
        let mut expressions = declaration.expressions();
        expressions.retain(|&it| self.span(it).is_some_and(|span| span.start >= name));
        // The extent of `T x(a)` may end at its name.
        let end = if declaration.is(EntityKind::ParmDecl) { whole.end } else { usize::MAX };
        self.read_all(Span::new(name, end), expressions)
    }

    fn read_class_body(&mut self, class: Entity<'tu>, span: Span) {
        let members = class.get_children();
        let last = self.source.token_from(span.end).wrapping_sub(1);
        // A class that is defined in a declarator is met twice.
        if !self.source.is_any(last, &["}", "%>"]) || !self.classes_read.insert(span.end) {
            return;
        }
        if !self.is_foreign(class)
            && class.declared_kind() != EntityKind::UnionDecl
            && !class.is_anonymous_record_decl()
        {
            let mut definition = ClassDefinition {
                closing_brace: self.source.token_span(last).start,
                bases: Vec::new(),
                fields: Vec::new(),
                allows_templates: !class.parents().any(|it| it.is_function() || it.is(EntityKind::LinkageSpec)),
                shows_elements: self.read_class(class).shows_elements(),
                is_assigned_by_members: members
                    .iter()
                    .all(|it| !it.is_function() || it.name() != "operator=" || it.is_defaulted()),
                announces_itself: self.has_dispatching_base(class),
            };
            for &member in &members {
                if member.is(EntityKind::BaseSpecifier) {
                    definition.bases.extend(self.base_name(class, member));
                } else if member.is(EntityKind::FieldDecl) && self.may_own_storage(member) {
                    definition.fields.push(member.name());
                }
            }
            // With a member function, a C struct that only a typedef names would lose its linkage.
            if !self.source.is_any(self.source.partner(last).unwrap_or(0).wrapping_sub(1), &["struct", "class"])
                || !definition.fields.is_empty()
            {
                self.model.classes.push(definition);
            }
        }
        for member in members {
            self.read_declaration(member);
        }
    }

    fn base_name(&mut self, class: Entity<'tu>, specifier: Entity<'tu>) -> Option<BaseName> {
        let (source, span) = (self.source, self.span(specifier)?);
        let mut tokens = source.tokens_in(span);
        let first = tokens.find(|&index| !source.is_any(index, &["public", "protected", "private", "virtual"]))?;
        let members = self.member_names(class);
        let is_hidden = |index: usize| {
            !source.is(index - 1, "::") && str::from_utf8(source.spelling(index)).is_ok_and(|it| members.contains(it))
        };
        if !(first..tokens.end).any(is_hidden) {
            return Some(BaseName::Written(Span::new(source.token_span(first).start, span.end)));
        }
        let base = specifier.get_type()?.get_canonical_type().get_declaration().filter(|it| it.is_class());
        base.map(Cursor::name).filter(|name| *name != class.name() && !members.contains(name)).map(BaseName::Injected)
    }

    fn may_own_storage(&mut self, field: Entity<'tu>) -> bool {
        let field_type = self.type_of(field);
        let may_own = match &field_type.shape {
            Shape::Array { element, bound } => *bound == Bound::Constant && !element.is_inert(),
            Shape::Class(_) | Shape::Dependent => !field_type.is_inert(),
            _ => false,
        };
        may_own && !self.read_field(field).is_unbindable && !self.read_field(field).name.is_empty()
    }

    pub(super) fn read_construct(&mut self, index: usize, body: Option<Entity<'tu>>) -> Option<Node> {
        let span = self.constructs.get(index)?.span;
        let was_in_construct = std::mem::replace(&mut self.in_construct, true);
        let children =
            body.and_then(|body| self.read_code(written_body(body))).map_or(Vec::new(), |body| body.children);
        self.in_construct = was_in_construct;
        Some(self.statement(Kind::Construct(index, self.scope.clone()), span, children))
    }

    fn read_definition(&mut self, function: Entity<'tu>, span: Span) {
        let children = function.get_children();
        let body = children.iter().copied().rfind(|it| it.is_statement());
        let construct = self.marked_construct(function);
        let outer_scope = self.scope.clone();
        if !self.constructs.is_empty() {
            let is_global = construct.is_some() && !function.parents().next().is_some_and(Cursor::is_class);
            self.scope = if is_global { "".into() } else { qualified_name(function).into() };
        }
        if let Some(index) = construct {
            let code: Vec<Node> = self.read_construct(index, body).into_iter().collect();
            let uses_object = code.iter().any(|it| it.any(&|node| node.own_call().is_some() || node.lets_this_out()));
            if uses_object && function.parents().next().is_some_and(|it| it.is_class() && self.is_polymorphic(it)) {
                self.model.dispatching.insert(index);
                self.dispatching_classes.extend(self.constructs[index].enclosing.map(|it| it.end));
            }
            self.add_body(None, code, false);
        } else {
            let parameters: Vec<_> = children.iter().copied().filter(|it| it.is(EntityKind::ParmDecl)).collect();
            parameters.iter().for_each(|&it| self.read_default(it));
            let is_constructor = function.declared_kind() == EntityKind::Constructor;
            let mut code = if is_constructor { self.read_initializers(function) } else { Vec::new() };
            let is_coroutine = body.is_some_and(|it| written_body(it) != it);
            let body = body.filter(|_| !function.is_defaulted()).and_then(|body| self.read_code(written_body(body)));
            let definition =
                body.as_ref().and_then(|body| self.describe_definition(function, span, body.span, &parameters));
            self.model.followed.extend(definition.iter().filter(|it| it.function.is_followed).map(|it| it.span));
            self.virtual_definitions.extend(definition.iter().filter(|it| it.function.is_virtual).map(|_| function));
            code.extend(body);
            self.add_body(definition.map(|it| Definition { is_coroutine, ..it }), code, false);
        }
        self.scope = outer_scope;
    }

    fn name_span(&self, function: Entity) -> Option<Span> {
        Some(self.source.token_span(self.source.token_from(self.offset(function)?)))
    }

    fn describe_definition(
        &mut self,
        function: Entity<'tu>,
        span: Span,
        body: Span,
        parameters: &[Entity<'tu>],
    ) -> Option<Definition> {
        let parents: Vec<Entity> = function.parents().collect();
        let namespaces = parents.iter().rev().filter(|it| it.is(EntityKind::Namespace)).map(|it| it.name());
        let is_templated =
            function.is_template() || function.get_template().is_some() || parents.iter().any(|it| it.is_template());
        let first = function.get_canonical_entity();
        let is_member = has_this(function);
        let is_local = function.is_inline_function() || !function.has_external_linkage();
        Some(Definition {
            function: self.read_function(function),
            span,
            name_span: self.name_span(function)?,
            body,
            parameters: parameters.iter().map(|&it| self.read_variable(it)).collect(),
            declaration: (is_member && first != function)
                .then(|| self.span(first).zip(self.name_span(first)))
                .flatten(),
            namespace: namespaces
                .filter(|name| !name.is_empty())
                .fold("::".to_owned(), |path, name| path + &name + "::"),
            owner: parents.first().filter(|_| is_member).map(|&class| self.read_class(class)),
            is_member: parents.first().is_some_and(|it| it.is_class()),
            is_templated,
            is_exported: !is_templated && !is_local,
            is_copyable: is_local && !function.has_attributes(),
            is_weak: !is_local && function.has_attributes(),
            is_coroutine: false,
        })
    }
}
