//! A second walk of tracked code, for a watch set. It finds what the model leaves out because it
//! writes nothing: the members of classes, template arguments, and what each initializer is for.

use super::Analyzer;
use super::cursor::Cursor;
use super::symbols::is_templated;
use crate::model::{Declared, Layout, Symbols};
use clang::{Entity, EntityKind};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone, Copy, Default)]
struct Context {
    /// In the text of a template.
    is_generic: bool,
    /// Among the arguments of one that is not the standard library's.
    is_argument: bool,
    is_unevaluated: bool,
}

fn is_template_parameter(cursor: &Entity) -> bool {
    use EntityKind::*;
    matches!(cursor.get_kind(), TemplateTypeParameter | NonTypeTemplateParameter | TemplateTemplateParameter)
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn read_symbols(&mut self, unit: Entity<'tu>) -> Symbols {
        let mut symbols = Symbols::default();
        for declaration in unit.get_children() {
            self.read_mentions(declaration, Context::default(), &mut symbols);
        }
        self.name_entities(&mut symbols);
        symbols
    }

    fn read_mentions(&mut self, cursor: Entity<'tu>, mut context: Context, symbols: &mut Symbols) {
        use EntityKind::*;
        let kind = cursor.get_kind();
        if cursor.is_declaration() && self.span(cursor).is_none_or(|span| self.source.origins.is_all_foreign(span)) {
            return;
        }
        let mut children = cursor.get_children();
        context.is_generic |= self.opens_template(cursor, &children);
        context.is_unevaluated = (context.is_unevaluated || kind == UnaryExpr) && kind != LambdaExpr;
        if context.is_generic || context.is_argument {
            self.note_generic_type(cursor, symbols);
        }
        match kind {
            DeclRefExpr if !context.is_unevaluated => self.note_reference(cursor, symbols),
            VarDecl | ParmDecl | FieldDecl | Constructor => self.note_initializers(cursor, &children, symbols),
            StructDecl | ClassDecl | UnionDecl if cursor.is_definition() && !context.is_generic => {
                self.note_layout(cursor, &children, symbols)
            }
            _ => {}
        }

        let gives_arguments = self.gives_arguments(cursor, &children);
        // Clang repeats a subtree for each use of its value.
        let mut places = FxHashSet::default();
        let has_several = children.len() > 1;
        children.retain(|it| !(has_several && it.is_value()) || places.insert((it.get_kind(), it.extent())));
        for child in children {
            let is_body = child.is_statement() && !child.is_value();
            let is_argument = (context.is_argument || gives_arguments) && !is_body;
            self.read_mentions(child, Context { is_argument, ..context }, symbols);
        }
    }

    fn opens_template(&self, cursor: Entity<'tu>, children: &[Entity<'tu>]) -> bool {
        let has_auto = |it: &Entity| {
            it.is(EntityKind::ParmDecl) && self.span(*it).is_some_and(|span| self.source.has_token(span, &["auto"]))
        };
        match cursor.get_kind() {
            EntityKind::LambdaExpr => children.iter().any(|it| is_template_parameter(it) || has_auto(it)),
            EntityKind::TypeAliasTemplateDecl => true,
            // A variable template, unless it is a structured binding.
            EntityKind::UnexposedDecl => self.closing_bracket(cursor).is_none() && !self.is_binding(cursor),
            EntityKind::VarDecl => !cursor.parents().next().is_some_and(Cursor::is_function) && is_templated(cursor),
            _ => (cursor.is_class() || cursor.is_function()) && is_templated(cursor),
        }
    }

    fn gives_arguments(&self, cursor: Entity<'tu>, children: &[Entity<'tu>]) -> bool {
        let is_users = |it: Entity<'tu>| !self.is_standard(it);
        let names_template =
            |it: &Entity<'tu>| it.is(EntityKind::TemplateRef) && it.get_reference().is_none_or(is_users);
        let has_brackets = || {
            self.span(cursor).is_some_and(|span| self.source.text(span).ends_with(b">"))
                && cursor.get_reference().is_none_or(is_users)
        };
        children.iter().any(names_template)
            || (matches!(cursor.get_kind(), EntityKind::DeclRefExpr | EntityKind::MemberRefExpr) && has_brackets())
    }

    fn note_generic_type(&mut self, cursor: Entity<'tu>, symbols: &mut Symbols) {
        use EntityKind::*;
        if matches!(cursor.get_kind(), TypeRef | DeclRefExpr | MemberRefExpr | CallExpr | ThisExpr) {
            let mentioned = self.type_of(cursor);
            let is_of_interest = !mentioned.is_dependent() && (!mentioned.is_scalar() || mentioned.pointee().is_some());
            if is_of_interest && symbols.generic_types.last().is_none_or(|(_, last)| !Rc::ptr_eq(last, &mentioned)) {
                symbols.generic_types.push((self.span(cursor).unwrap_or_default(), mentioned));
            }
        }
    }

    fn note_reference(&mut self, name: Entity<'tu>, symbols: &mut Symbols) {
        let Some((span, referenced)) = self.span(name).zip(name.get_reference()) else { return };
        // The name of an operator's function stands at its symbol.
        let is_written = || !referenced.name().starts_with("operator") || self.source.has_token(span, &["operator"]);
        // With its type, other code can make a closure of its own.
        let made = referenced.get_result_type().or(name.get_type()).map(|it| it.get_canonical_type());
        let names_closure = || {
            made.and_then(|it| it.get_pointee_type().unwrap_or(it).get_declaration())
                .is_some_and(|it| self.is_closure(it))
        };
        let is_unevaluated = self.is_unevaluated(span);
        let declared = match referenced.get_kind() {
            _ if is_unevaluated && !names_closure() => return,
            EntityKind::VarDecl => Declared::Variable(self.read_variable(referenced)),
            EntityKind::FieldDecl => Declared::Field(self.read_field(referenced)),
            _ if referenced.is_function() && is_written() => Declared::Function(self.read_function(referenced)),
            _ => return,
        };
        if is_unevaluated || !matches!(&declared, Declared::Variable(it) if it.is_automatic) {
            symbols.references.insert(span, declared);
        }
    }

    fn note_initializers(&mut self, declaration: Entity<'tu>, children: &[Entity<'tu>], symbols: &mut Symbols) {
        for (index, &value) in children.iter().enumerate().filter(|(_, it)| it.is_value()) {
            let member = index.checked_sub(1).map(|it| children[it]).filter(|it| it.is(EntityKind::MemberRef));
            let target = match declaration.get_kind() {
                EntityKind::Constructor => member.and_then(|it| it.get_reference()),
                _ => Some(declaration),
            };
            let declared = match target {
                Some(field) if field.is(EntityKind::FieldDecl) => Declared::Field(self.read_field(field)),
                Some(variable) if variable == declaration => Declared::Variable(self.read_variable(variable)),
                _ => continue,
            };
            symbols.initializers.extend(self.span(value).map(|span| (span, declared)));
        }
    }

    fn note_layout(&mut self, definition: Entity<'tu>, members: &[Entity<'tu>], symbols: &mut Symbols) {
        use EntityKind::*;
        let mut types_of = |is_wanted: fn(&Entity) -> bool| {
            members.iter().copied().filter(is_wanted).map(|it| self.type_of(it)).collect::<Vec<_>>()
        };
        let bases = types_of(|it| it.is(BaseSpecifier));
        let member_types =
            types_of(|it| matches!(it.get_kind(), TypedefDecl | TypeAliasDecl | StructDecl | ClassDecl | UnionDecl));
        let declaration = definition.get_type().and_then(|it| it.get_canonical_type().get_declaration());
        let layout = Layout {
            class: self.read_class(declaration.unwrap_or(definition)),
            offset: self.offset(definition).unwrap_or(0),
            bases,
            fields: self.fields_of(definition).into_iter().map(|it| self.read_field(it)).collect(),
            member_types,
            is_union: definition.is(UnionDecl),
            has_constructors: members.iter().any(|it| it.is(Constructor) && !it.is_defaulted()),
            has_virtual_functions: members.iter().any(|it| it.is_function() && it.is_virtual_method()),
        };
        symbols.layouts.insert(Rc::as_ptr(&layout.class), layout);
    }
}
