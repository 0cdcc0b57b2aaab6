//! Names the model's entities for a watch set. Two entities may share a name, but one never has two.

use super::Analyzer;
use super::cursor::Cursor;
use super::functions::name_of;
use crate::model::{ClassKind, ClassSymbol, FieldSymbol, FunctionSymbol, Home, Symbols, VariableSymbol};
use clang::{Entity, EntityKind, Linkage};
use std::rc::Rc;

/// Attributes with which a variable is reached under another name, or none.
const ALIASING_WORDS: &[&str] =
    &["cleanup", "__cleanup__", "alias", "__alias__", "section", "__section__", "asm", "__asm", "__asm__"];

/// libclang describes what has no name by its path.
fn own_name(entity: Entity) -> String {
    let name = if entity.is_function() { name_of(entity) } else { entity.name() };
    match name.as_str() {
        "" if entity.is_function() => "(constructor)".to_owned(),
        "operator " => "(conversion)".to_owned(),
        _ if name.is_empty() || name.starts_with('(') || name.contains(crate::mark::MARK) => "(unnamed)".to_owned(),
        _ => name,
    }
}

fn full_name(entity: Entity) -> Rc<str> {
    let is_scope = |it: &Entity| it.is_class() || (it.is(EntityKind::Namespace) && !it.name().is_empty());
    let scopes = entity.parents().filter(|it| is_scope(it) || it.is_function());
    let mut names: Vec<String> = [entity].into_iter().chain(scopes).map(own_name).collect();
    names.reverse();
    names.join("::").into()
}

/// It is a template, an instance or a specialization of one, or lies in such.
pub fn is_templated(entity: Entity) -> bool {
    let is_instance = |it: Entity| (it.is_class() || it.is_function()) && it.get_template().is_some();
    [entity].into_iter().chain(entity.parents()).any(|it| it.is_template() || is_instance(it))
}

fn enclosing_class(entity: Entity) -> Option<Entity> {
    entity.get_semantic_parent().filter(|it| it.is_class())
}

/// The entities of `table` that `known` lacks.
fn unnamed<'tu, T, S>(
    table: &rustc_hash::FxHashMap<Entity<'tu>, Rc<T>>,
    known: &rustc_hash::FxHashMap<*const T, S>,
) -> Vec<(Entity<'tu>, *const T)> {
    table.iter().map(|(&entity, it)| (entity, Rc::as_ptr(it))).filter(|(_, it)| !known.contains_key(it)).collect()
}

impl<'tu> Analyzer<'_, 'tu> {
    /// Naming one entity may bring others into the model.
    pub(super) fn name_entities(&mut self, symbols: &mut Symbols) {
        loop {
            let known = (self.variables.len(), self.fields.len(), self.functions.len(), self.classes.len());
            for (entity, variable) in unnamed(&self.variables, &symbols.variables) {
                symbols.variables.insert(variable, self.variable_symbol(entity));
            }
            for (entity, field) in unnamed(&self.fields, &symbols.fields) {
                symbols.fields.insert(field, self.field_symbol(entity));
            }
            for (entity, function) in unnamed(&self.functions, &symbols.functions) {
                symbols.functions.insert(function, self.function_symbol(entity));
            }
            for (entity, class) in unnamed(&self.classes, &symbols.classes) {
                symbols.classes.insert(class, self.class_symbol(entity));
            }
            if known == (self.variables.len(), self.fields.len(), self.functions.len(), self.classes.len()) {
                return;
            }
        }
    }

    fn has_c_linkage(&self, entity: Entity) -> bool {
        let first = entity.get_canonical_entity();
        let around = std::iter::successors(first.get_lexical_parent(), Entity::get_lexical_parent);
        let mut specifications = around.take_while(Entity::is_declaration).filter(|it| it.is(EntityKind::LinkageSpec));
        let is_c = |span: crate::text::Span| self.source.is(self.source.token_from(span.start) + 1, "\"C\"");
        enclosing_class(first).is_none()
            && first.has_external_linkage()
            && specifications.next().and_then(|it| self.span(it)).is_some_and(is_c)
    }

    /// With C linkage, the namespace is no part of the name.
    fn linked_name(&self, entity: Entity) -> Rc<str> {
        match () {
            _ if self.has_c_linkage(entity) => own_name(entity).into(),
            _ if entity.is_internal() => format!("(internal)::{}", full_name(entity)).into(),
            _ => full_name(entity),
        }
    }

    fn variable_symbol(&mut self, variable: Entity<'tu>) -> VariableSymbol {
        let function = variable.get_semantic_parent().filter(|it| it.is_function());
        let has_linkage = !matches!(variable.get_linkage(), None | Some(Linkage::Automatic));
        let is_aliased = variable.has_attributes()
            && self.span(variable).is_some_and(|span| {
                let statement = self.source.token_from(span.start)..self.source.token_from(span.end) + 4;
                statement.into_iter().any(|index| self.source.is_any(index, ALIASING_WORDS))
            });
        if variable.is(EntityKind::ParmDecl) {
            let index = function.and_then(|it| it.get_arguments()?.iter().position(|&it| it == variable));
            let home =
                function.zip(index).map(|(function, index)| Home::Parameter(self.read_function(function), index));
            return VariableSymbol { is_open: home.is_none(), home: home.unwrap_or(Home::Block) };
        }
        if self.is_binding(variable) || (variable.is(EntityKind::VarDecl) && function.is_some() && !has_linkage) {
            return VariableSymbol { home: Home::Block, is_open: is_aliased };
        }
        // The instance of a variable template begins with its own arguments, or is of no kind that libclang shows.
        let is_template = !variable.is(EntityKind::VarDecl)
            || is_templated(variable)
            || variable.get_usr().is_some_and(|it| it.0.contains('>'));
        let is_foreign = self.is_foreign(variable) && !variable.is_in_standard_namespace();
        let owner = enclosing_class(variable).map(|it| self.read_class(it));
        VariableSymbol {
            home: Home::Program(self.linked_name(variable), owner),
            is_open: is_template || is_foreign || is_aliased || self.has_c_linkage(variable),
        }
    }

    fn field_symbol(&mut self, field: Entity<'tu>) -> FieldSymbol {
        let classes = field.parents().take_while(|it| it.is_class());
        let unions = classes.filter(|it| it.declared_kind() == EntityKind::UnionDecl);
        FieldSymbol {
            name: full_name(field),
            union: unions.last().map(full_name),
            owner: enclosing_class(field).map(|it| self.read_class(it)),
            declared_type: self.type_of(field),
        }
    }

    fn function_symbol(&mut self, function: Entity<'tu>) -> FunctionSymbol {
        let is_foreign = self.is_foreign(function.get_canonical_entity());
        FunctionSymbol {
            name: self.linked_name(function),
            is_templated: is_templated(function),
            is_pure: function.is_pure_virtual_method(),
            is_open: is_foreign || self.has_c_linkage(function),
            is_ours: is_foreign && function.parents().last().is_some_and(|it| it.name() == "hcpp"),
        }
    }

    pub(super) fn is_closure(&self, class: Entity) -> bool {
        self.offset(class).is_some_and(|offset| self.source.is_any(self.source.token_from(offset), &["[", "<:"]))
    }

    fn class_symbol(&mut self, entity: Entity<'tu>) -> ClassSymbol {
        let class = self.read_class(entity);

        let kind = match () {
            _ if class.is_standard => ClassKind::Standard,
            _ if class.has_foreign_part || self.lineage(entity).into_iter().flatten().any(is_templated) => {
                ClassKind::Generic
            }
            _ if self.is_closure(entity) => ClassKind::Closure,
            _ if class.is_defined => ClassKind::Concrete,
            _ => ClassKind::Incomplete,
        };
        let around = [entity].into_iter().chain(entity.parents()).filter(|it| class.is_standard && it.is_class());
        let written = around.filter_map(|it| it.get_type()?.get_template_argument_types()).flatten().flatten();
        let mut arguments: Vec<_> = written.map(|it| self.read_type(Some(it))).collect();
        if class.is_standard && entity.is_template() {
            arguments.push(self.read_type(None));
        }
        ClassSymbol { name: full_name(entity), kind, arguments }
    }
}
