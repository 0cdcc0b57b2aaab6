//! Names the model's entities for a watch set. Two entities may share a name, but one never has two.

use super::Analyzer;
use super::cursor::Cursor;
use super::functions::name_of;
use super::types::ClangType;
use crate::model::{ClassKind, ClassSymbol, FieldSymbol, Symbols, Type, VariableSymbol};
use clang::{Entity, EntityKind};
use std::rc::Rc;

/// Attributes that make a variable a second name for another.
const ALIASING_WORDS: &[&str] = &["alias", "__alias__", "weakref", "__weakref__", "asm", "__asm", "__asm__"];
/// Attributes with which a variable is reached without its name.
const OPENING_WORDS: &[&str] = &["cleanup", "__cleanup__", "section", "__section__"];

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

pub fn full_name(entity: Entity) -> Rc<str> {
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
            let known = (self.variables.len(), self.fields.len(), self.classes.len());
            for (entity, variable) in unnamed(&self.variables, &symbols.variables) {
                symbols.variables.insert(variable, self.variable_symbol(entity));
            }
            for (entity, field) in unnamed(&self.fields, &symbols.fields) {
                symbols.fields.insert(field, self.field_symbol(entity));
            }
            for (entity, class) in unnamed(&self.classes, &symbols.classes) {
                symbols.classes.insert(class, self.class_symbol(entity));
            }
            if known == (self.variables.len(), self.fields.len(), self.classes.len()) {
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

    fn variable_symbol(&mut self, entity: Entity<'tu>) -> VariableSymbol {
        let has_attribute = |words: &[&str]| {
            entity.has_attributes()
                && self.span(entity).is_some_and(|span| {
                    let statement = self.source.token_from(span.start)..self.source.token_from(span.end) + 4;
                    statement.into_iter().any(|index| self.source.is_any(index, words))
                })
        };
        let is_local = entity.is(EntityKind::ParmDecl)
            || self.is_binding(entity)
            || (entity.parents().next().is_some_and(Cursor::is_function) && !entity.has_external_linkage());
        // The instance of a variable template begins with its own arguments, or is of no kind that libclang shows.
        let is_template = || {
            !entity.is(EntityKind::VarDecl)
                || is_templated(entity)
                || entity.get_usr().is_some_and(|it| it.0.contains('>'))
        };
        let has_c_linkage = !is_local && self.has_c_linkage(entity);
        let is_foreign = self.is_foreign(entity) && !entity.is_in_standard_namespace();
        VariableSymbol {
            identifier: entity.name(),
            name: match () {
                _ if is_local || entity.is_internal() => None,
                _ if has_c_linkage => Some(own_name(entity).into()),
                _ => Some(full_name(entity)),
            },
            is_parameter: entity.is(EntityKind::ParmDecl),
            is_open: has_attribute(OPENING_WORDS) || (!is_local && (is_foreign || has_c_linkage || is_template())),
            is_alias: !is_local && has_attribute(ALIASING_WORDS),
            variable: self.variables[&entity].clone(),
        }
    }

    fn field_symbol(&mut self, field: Entity<'tu>) -> FieldSymbol {
        let classes = field.parents().take_while(|it| it.is_class());
        // A named class inside a union is laid out as any other.
        let mut is_named = false;
        let around = classes.take_while(|it| !std::mem::replace(&mut is_named, !it.is_anonymous_record_decl()));
        FieldSymbol {
            name: full_name(field),
            union: around.filter(|it| it.declared_kind() == EntityKind::UnionDecl).last().map(full_name),
            owner: enclosing_class(field).map(|it| self.read_class(it)),
            declared_type: self.type_of(field),
            field: self.fields[&field].clone(),
        }
    }

    fn is_closure(&self, class: Entity) -> bool {
        self.offset(class).is_some_and(|offset| self.source.is_any(self.source.token_from(offset), &["[", "<:"]))
    }

    /// The result types of the member functions of `class` that have one of these names.
    fn results_of(&mut self, class: Entity<'tu>, names: &[&str]) -> Vec<ClangType<'tu>> {
        let outlines: Vec<_> = self.lineage(class).into_iter().flatten().map(|it| self.outline_of(it)).collect();
        let having = outlines.iter().filter(|it| names.iter().any(|name| it.method_names.contains(*name)));
        let methods = having.flat_map(|it| &it.members).filter(|it| it.is_function());
        let named = methods.filter(|it| names.contains(&&*it.name()));
        named.filter_map(|it| Some(it.get_result_type()?.get_canonical_type())).collect()
    }

    fn positions_of(&mut self, container: Entity<'tu>) -> Vec<Rc<Type>> {
        let mut positions = self.results_of(container, &["begin", "data", "operator->"]);
        for iterator in positions.clone().into_iter().filter_map(|it| it.get_declaration()) {
            if iterator.is_class() && !self.is_standard(iterator) {
                positions.extend(self.results_of(iterator, &["operator*"]));
            }
        }
        positions.into_iter().map(|it| self.read_type(Some(it))).collect()
    }

    fn class_symbol(&mut self, entity: Entity<'tu>) -> ClassSymbol {
        let class = self.read_class(entity);
        let around = || [entity].into_iter().chain(entity.parents());
        let kind = match () {
            _ if self.is_closure(entity) => ClassKind::Closure,
            _ if around().any(Cursor::is_template) => ClassKind::Template,
            _ if is_templated(entity) => ClassKind::Instance,
            _ => ClassKind::Ordinary,
        };
        let instances = around().filter(|it| kind == ClassKind::Instance && it.is_class());
        let written = instances.filter_map(|it| it.get_type()?.get_template_argument_types()).flatten().flatten();
        let arguments = written.map(|it| self.read_type(Some(it))).collect();
        let bases = if class.is_standard { Vec::new() } else { self.lineage(entity).split_off(1) };
        let is_users = !class.is_foreign && kind != ClassKind::Closure;
        let fields = if is_users { self.fields_of(entity) } else { Vec::new() };
        let is_constructor = |it: &Entity| it.declared_kind() == EntityKind::Constructor && !it.is_defaulted();
        ClassSymbol {
            name: full_name(entity),
            kind,
            span: self.span(entity).unwrap_or_default(),
            arguments,
            has_dependent_base: bases.iter().any(|it| it.is_none_or(Cursor::is_template)),
            ancestors: bases.into_iter().flatten().map(|it| self.read_class(it)).collect(),
            fields: fields.into_iter().map(|it| self.read_field(it)).collect(),
            has_constructors: is_users && self.outline_of(entity).members.iter().any(is_constructor),
            positions: if class.is_standard { Vec::new() } else { self.positions_of(entity) },
            class,
        }
    }
}
