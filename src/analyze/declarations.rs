//! Walks the declarations of tracked code, and collects its bodies and classes.

#![allow(non_upper_case_globals)]

use super::Analyzer;
use super::cursor::Cursor;
use super::entities::{has_this, qualified_name};
use super::types::wrapping_of;
use crate::mark::MARK;
use crate::model::{Body, ClassDefinition, Definition, Kind, Node, Origin, Owner, Shape};
use crate::text::{Span, TokenKind};
use clang_sys::*;

/// The index of the construct that a declaration stands for.
pub fn marked_construct(name: &str) -> Option<usize> {
    name.strip_prefix(MARK)?.parse().ok()
}

fn is_template(cursor: Cursor) -> bool {
    cursor.kind() != cursor.declared_kind()
}

impl Analyzer<'_> {
    pub(super) fn read_members(&mut self, scope: Cursor) {
        for member in scope.children() {
            self.read_declaration(member);
        }
    }

    pub(super) fn read_declaration(&mut self, declaration: Cursor) {
        let Some(span) = self.span(declaration) else { return };
        if self.source.origins.is_all_foreign(span) {
            return;
        }
        match declaration.kind() {
            CXCursor_Namespace | CXCursor_LinkageSpec | CXCursor_FriendDecl => self.read_members(declaration),
            _ if self.is_foreign(declaration) && !declaration.is_class() => {}
            _ if declaration.is_class() => self.read_class_body(declaration, span),
            _ if declaration.is_function() => {
                let is_tracked = self.origin_of(declaration) == Origin::Tracked;
                let names = if is_tracked { &mut self.model.tracked_names } else { &mut self.open_names };
                names.insert(declaration.name());
                self.read_definition(declaration, span);
            }
            CXCursor_VarDecl | CXCursor_FieldDecl | CXCursor_UnexposedDecl => {
                self.open_names.insert(declaration.name());
                let code = self.read_initializers(declaration);
                self.add_body(None, code);
            }
            _ => {}
        }
    }

    /// Once all is read. Foreign declarations are not, so any word of foreign code may name one.
    pub(super) fn drop_open_names(&mut self) {
        let (source, names) = (self.source, &mut self.model.tracked_names);
        names.retain(|name| !self.open_names.contains(name) && !name.starts_with("operator"));
        for index in source.origins.foreign_spans().iter().flat_map(|&span| source.tokens_in(span)) {
            if let (TokenKind::Word, Ok(word)) =
                (source.kind(index), str::from_utf8(source.text(source.token_span(index))))
            {
                names.remove(word);
            }
        }
    }

    fn add_body(&mut self, definition: Option<Definition>, code: Vec<Node>) {
        if !code.is_empty() {
            self.model.bodies.push(Body { definition, code });
        }
    }

    /// The expressions after a declaration's name. Those before it are in its type.
    pub(super) fn read_initializers(&mut self, declaration: Cursor) -> Vec<Node> {
        if declaration.kind() == CXCursor_VarDecl {
            return declaration.initializer().and_then(|it| self.read_code(it)).into_iter().collect();
        }
        let name = declaration.offset();
        let follows_name = |child: &Cursor| child.is_expression() && child.extent().map(|it| it.0) >= name;
        declaration.children().into_iter().filter(follows_name).filter_map(|child| self.read_code(child)).collect()
    }

    fn read_class_body(&mut self, class: Cursor, span: Span) {
        let members = class.children();
        let last = self.source.token_from(span.end).wrapping_sub(1);
        // A class that is defined in a declarator is met twice.
        if !self.source.is_any(last, &["}", "%>"]) || !self.classes_read.insert(span.end) {
            return;
        }
        if !self.constructs.is_empty()
            && !self.is_foreign(class)
            && class.declared_kind() != CXCursor_UnionDecl
            && !class.is_anonymous_member()
        {
            let mut definition = ClassDefinition {
                closing_brace: self.source.token_span(last).start,
                bases: Vec::new(),
                fields: Vec::new(),
                allows_templates: !class.parents().any(|it| it.is_function() || it.kind() == CXCursor_LinkageSpec),
            };
            for &member in &members {
                if member.kind() == CXCursor_CXXBaseSpecifier {
                    definition.bases.extend(self.span(member).map(|span| self.base_name(span)));
                } else if member.kind() == CXCursor_FieldDecl && self.may_own_storage(member) {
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

    fn base_name(&self, specifier: Span) -> Span {
        let mut tokens = self.source.tokens_in(specifier);
        let first = tokens.find(|&index| !self.source.is_any(index, &["public", "protected", "private", "virtual"]));
        first.map_or(specifier, |first| Span::new(self.source.token_span(first).start, specifier.end))
    }

    fn may_own_storage(&mut self, field: Cursor) -> bool {
        let field_type = self.read_type(field.value_type());
        let may_own = match &field_type.shape {
            Shape::Array { element, has_bound } => *has_bound && !element.is_inert(),
            Shape::Class(_) | Shape::Dependent => !field_type.is_inert(),
            _ => false,
        };
        may_own && !self.read_field(field).is_unbindable && !self.read_field(field).name.is_empty()
    }

    pub(super) fn read_construct(&mut self, index: usize, body: Option<Cursor>) -> Option<Node> {
        let span = self.constructs.get(index)?.span;
        let was_in_construct = std::mem::replace(&mut self.in_construct, true);
        let children = body.and_then(|body| self.read_code(body)).map_or(Vec::new(), |body| body.children);
        self.in_construct = was_in_construct;
        Some(self.statement(Kind::Construct(index, self.scope.clone()), span, children))
    }

    fn read_definition(&mut self, function: Cursor, span: Span) {
        let children = function.children();
        let body = children.iter().copied().rfind(|it| it.is_code() && !it.is_expression());
        let construct = (!self.constructs.is_empty()).then(|| marked_construct(&function.name())).flatten();
        let outer_scope = self.scope.clone();
        if !self.constructs.is_empty() {
            let is_global = construct.is_some() && !function.parents().next().is_some_and(Cursor::is_class);
            self.scope = if is_global { "".into() } else { qualified_name(function).into() };
        }
        if let Some(index) = construct {
            let code = self.read_construct(index, body).into_iter().collect();
            self.add_body(None, code);
        } else {
            let parameters: Vec<_> = children.iter().copied().filter(|it| it.kind() == CXCursor_ParmDecl).collect();
            let mut code: Vec<Node> = parameters.iter().flat_map(|&it| self.read_initializers(it)).collect();
            if function.declared_kind() == CXCursor_Constructor {
                code.extend(self.read_initializers(function));
            }
            let body = body.filter(|_| !function.is_defaulted()).and_then(|body| self.read_code(body));
            let definition =
                body.as_ref().and_then(|body| self.describe_definition(function, span, body.span, &parameters));
            code.extend(body);
            self.add_body(definition, code);
        }
        self.scope = outer_scope;
    }

    fn name_span(&self, function: Cursor) -> Option<Span> {
        Some(self.source.token_span(self.source.token_from(self.offset(function)?)))
    }

    fn owner_of(&mut self, class: Cursor) -> Owner {
        *self.owners.entry(class.identity()).or_insert_with(|| {
            let members = class.children();
            Owner {
                wrapping: wrapping_of(class),
                has_bases: members.iter().any(|member| member.kind() == CXCursor_CXXBaseSpecifier),
                has_mutable: members.iter().any(|member| member.kind() == CXCursor_FieldDecl && member.is_mutable()),
            }
        })
    }

    fn describe_definition(
        &mut self,
        function: Cursor,
        span: Span,
        body: Span,
        parameters: &[Cursor],
    ) -> Option<Definition> {
        let parents: Vec<Cursor> = function.parents().collect();
        let namespaces = parents.iter().rev().filter(|it| it.kind() == CXCursor_Namespace).map(|it| it.name());
        let is_templated =
            is_template(function) || function.pattern().is_some() || parents.iter().any(|&it| is_template(it));
        let first = function.first_declaration();
        let is_member = has_this(function) && function.declared_kind() != CXCursor_Destructor;
        Some(Definition {
            function: self.read_function(function),
            span,
            name_span: self.name_span(function)?,
            body,
            parameters: parameters.iter().map(|&it| self.read_variable(it)).collect(),
            declaration: (is_member && first.identity() != function.identity())
                .then(|| self.span(first).zip(self.name_span(first)))
                .flatten(),
            namespace: namespaces
                .filter(|name| !name.is_empty())
                .fold("::".to_owned(), |path, name| path + &name + "::"),
            owner: parents.first().filter(|_| is_member).map(|&class| self.owner_of(class)),
            is_member: parents.first().is_some_and(|it| it.is_class()),
            is_templated,
            is_exported: !is_templated && !function.is_inline() && function.has_external_linkage(),
        })
    }
}
