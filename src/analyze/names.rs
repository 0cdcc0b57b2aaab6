//! Names and member accesses: what each refers to, as far as a template's text says.

use super::Analyzer;
use super::cursor::Cursor;
use crate::model::{Field, Kind, Node};
use crate::text::{Span, TokenKind};
use clang::{Entity, EntityKind};
use std::rc::Rc;

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn read_name(&mut self, name: Entity<'tu>, span: Span) -> Kind {
        use EntityKind::*;
        let Some(referenced) = name.get_reference() else { return Kind::DependentName(self.name_in(span).0) };
        match referenced.get_kind() {
            VarDecl | ParmDecl => Kind::Name(self.read_variable(referenced)),
            UnexposedDecl if self.is_binding(referenced) || !self.type_of(referenced).is_const => {
                Kind::Name(self.read_variable(referenced))
            }
            NonTypeTemplateParameter if self.type_of(referenced).is_reference() => {
                Kind::Name(self.read_variable(referenced))
            }
            NonTypeTemplateParameter if self.type_of(referenced).is_dependent() => Kind::DependentName(String::new()),
            // An instance of a const variable template is the first; the name in `&Class::member` the last.
            UnexposedDecl | NonTypeTemplateParameter | EnumConstantDecl | FieldDecl => Kind::Constant,
            _ if referenced.is_function() => {
                let function = (!self.is_foreign(referenced)).then(|| self.read_function(referenced));
                Kind::FunctionName { is_internal: referenced.is_internal() && function.is_some(), function }
            }
            OverloadedDeclRef if self.overloads(name).iter().all(|it| it.is_function()) => {
                Kind::FunctionName { is_internal: false, function: None }
            }
            _ => Kind::DependentName(self.name_in(span).0),
        }
    }

    /// The object of a member expression. None if it is an implicit `this`.
    pub(super) fn read_object(&mut self, member: Entity<'tu>, span: Span) -> Option<Node> {
        let start = member.extent()?.0;
        let object = member.expressions().into_iter().find(|it| it.extent().is_some_and(|it| it.0 == start))?;
        let mut object = self.read_code(object)?;
        // `smart->member` goes through `smart`, whatever operators that takes.
        while object.bare().call().is_some_and(|call| call.operator() == Some("->")) {
            object = object.children.pop()?;
        }
        // What is left of a converted `this` is a node with nothing in it.
        let is_written = object.span.end < span.end || !matches!(object.bare().kind, Kind::Constant);
        is_written.then_some(object)
    }

    /// The last name in `span` outside template arguments, such as `sort` in `std::sort<T>`.
    pub(super) fn name_in(&self, span: Span) -> (String, Span) {
        let source = self.source;
        let tokens = source.tokens_in(span);
        let (mut name, mut angles, mut index) = (Span::at(span.end), 0, tokens.start);
        while index < tokens.end {
            match source.spelling(index) {
                b"operator" => {
                    let rest = source.span_of(index, tokens.end);
                    let symbol = source.span_of(index, source.after(index + 1));
                    let is_conversion = source.kind(index + 1) == TokenKind::Word;
                    let name =
                        if is_conversion { "operator ".to_owned() } else { source.display(symbol).replace(' ', "") };
                    return (name, rest);
                }
                b"<" => angles += 1,
                b">" => angles -= 1,
                b">>" => angles -= 2,
                b"~" => return ("~".to_owned(), source.token_span(index)),
                _ if angles == 0 && source.kind(index) == TokenKind::Word => name = source.token_span(index),
                _ => {}
            }
            index = source.after(index);
        }
        (source.display(name), name)
    }

    pub(super) fn read_member(&mut self, cursor: Entity<'tu>, span: Span) -> (Kind, Vec<Node>) {
        let object = self.read_object(cursor, span);
        let field = match cursor.get_reference() {
            Some(it) if it.is(EntityKind::FieldDecl) => self.read_field(it),
            Some(it) if it.is(EntityKind::VarDecl) => {
                return (Kind::Name(self.read_variable(it)), object.into_iter().collect());
            }
            Some(it) if it.is(EntityKind::EnumConstantDecl) => return (Kind::Constant, object.into_iter().collect()),
            Some(it) if it.is_function() => {
                return (Kind::FunctionName { is_internal: false, function: None }, object.into_iter().collect());
            }
            _ => {
                let (name, _) = self.name_in(Span::new(object.as_ref().map_or(span.start, |it| it.span.end), span.end));
                if object.is_none() {
                    return (Kind::DependentName(name), Vec::new());
                }
                Rc::new(Field {
                    name,
                    offset: 0,
                    is_reference: false,
                    is_unbindable: false,
                    is_in_union: false,
                    is_hidden: false,
                    is_resolved: false,
                })
            }
        };
        let arrow = object.as_ref().is_none_or(|object| self.operator_at(object.span.end) == "->");
        (Kind::Member { field, arrow }, object.into_iter().collect())
    }
}
