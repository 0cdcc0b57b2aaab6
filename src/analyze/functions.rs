//! Functions, each read once.

use super::Analyzer;
use super::classes::parameter_count;
use super::cursor::Cursor;
use super::types::ClangType;
use crate::model::{Function, Origin, Parameter, Remembering};
use clang::{Entity, EntityKind, TypeKind};
use sha2::{Digest, Sha256};
use std::rc::Rc;

pub fn has_this(function: Entity) -> bool {
    matches!(function.declared_kind(), EntityKind::Method | EntityKind::ConversionFunction | EntityKind::Destructor)
        && !function.is_static_method()
}

/// Without template arguments. All conversions have one name, and so have all destructors.
pub fn name_of(function: Entity) -> String {
    match function.declared_kind() {
        EntityKind::Constructor => String::new(),
        EntityKind::Destructor => "~".to_owned(),
        EntityKind::ConversionFunction => "operator ".to_owned(),
        _ => function.name(),
    }
}

fn parameter_types(function: Entity) -> Vec<ClangType> {
    function.get_type().and_then(|it| it.get_canonical_type().get_argument_types()).unwrap_or_default()
}

/// How a pack of parameters is declared, if this is one.
pub fn pack_pattern(parameter: ClangType) -> Option<String> {
    let spelling = (parameter.get_kind() == TypeKind::Unexposed).then(|| parameter.get_display_name())?;
    spelling.strip_suffix("...").map(str::to_owned)
}

fn is_forwarding(parameter: ClangType) -> bool {
    let is_open = |it: ClangType| it.get_kind() == TypeKind::Unexposed && !it.is_const_qualified();
    (parameter.get_kind() == TypeKind::RValueReference && parameter.get_pointee_type().is_some_and(is_open))
        || pack_pattern(parameter).is_some_and(|it| it.ends_with('&') && !it.starts_with("const "))
}

/// glibc declares C++ overloads of `strchr` and its like, each with the C function's symbol.
fn has_c_symbol(function: Entity, name: &str) -> bool {
    function.has_attributes()
        && function.get_children().iter().any(|it| it.is(EntityKind::AsmLabelAttr) && it.name() == name)
}

impl<'tu> Analyzer<'_, 'tu> {
    fn origin_of(&self, function: Entity) -> Origin {
        let definition = function.get_definition();
        // A template's definition may be in a foreign header, or in no header at all.
        let pattern = std::iter::successors(function.get_template(), Entity::get_template).last();
        let written = definition.or_else(|| pattern.and_then(|it| it.get_definition()));
        // What `<hcpp.h>` declares tells the runtime itself.
        if function.parents().last().is_some_and(|it| it.name() == "hcpp") && self.is_foreign(function) {
            Origin::Tracked
        } else if self.is_foreign(written.unwrap_or(function))
            || (written.is_none() && function.name().starts_with("__"))
        {
            Origin::Foreign
        } else if function.is_defaulted() || written.is_some_and(|it| it.is_defaulted()) {
            Origin::Defaulted
        } else if written.is_some() || !function.has_external_linkage() {
            Origin::Tracked
        } else {
            Origin::Elsewhere
        }
    }

    fn read_parameters(&mut self, function: Entity<'tu>) -> Vec<Parameter> {
        // The pattern's last parameter may be a pack.
        let patterns = function.get_template().map_or(Vec::new(), parameter_types);
        let read = |(index, parameter): (usize, ClangType<'tu>)| Parameter {
            declared_type: self.read_type(Some(parameter)),
            is_forwarding: match patterns.get(index).or(patterns.last()) {
                Some(pattern) if parameter.get_kind() == TypeKind::LValueReference => {
                    pattern.get_kind() != TypeKind::LValueReference
                }
                _ => is_forwarding(parameter),
            },
        };
        parameter_types(function).into_iter().enumerate().map(read).collect()
    }

    pub(super) fn read_function(&mut self, declaration: Entity<'tu>) -> Rc<Function> {
        if let Some(known) = self.functions.get(&declaration) {
            return known.clone();
        }
        let (name, origin) = (name_of(declaration), self.origin_of(declaration));
        let is_standard = origin == Origin::Foreign && declaration.is_in_standard_namespace();
        let holder = declaration.get_semantic_parent().filter(|it| it.is_class());
        let needs_name = !is_standard && !declaration.is_template() && declaration.get_template().is_none();
        let unified_name = needs_name.then(|| declaration.get_usr()).flatten().map_or(String::new(), |it| it.0);
        // Only a C++ function's unified name has its signature in it.
        let is_c = origin != Origin::Tracked
            && holder.is_none()
            && needs_name
            && (!unified_name.contains('#') || name.starts_with("__builtin_") || has_c_symbol(declaration, &name));
        let (is_method, is_const) = (has_this(declaration), declaration.is_const_method());
        let may_give_access = is_method && !is_const && !is_standard;
        let result = self.read_type(declaration.get_result_type());
        let signature = (name.clone(), parameter_count(declaration));
        let is_ours = origin == Origin::Tracked && self.is_foreign(declaration);
        let is_users = matches!(origin, Origin::Tracked | Origin::Elsewhere) && !is_ours;
        let function = Rc::new(Function {
            is_pure: declaration.is_pure_virtual_method(),
            is_followed: is_users && self.is_followed(declaration),
            remembering: match name.as_str() {
                "changed" if is_ours => Some(Remembering::Changed),
                "became" if is_ours => Some(Remembering::Became),
                "previous" if is_ours => Some(Remembering::Previous),
                _ => None,
            },
            origin,
            definition: declaration.get_definition().and_then(|it| self.offset(it)),
            identity: Sha256::digest(&unified_name).iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte)),
            class: holder.map(|it| self.read_class(it)),
            parameters: self.read_parameters(declaration),
            is_variadic: declaration.get_type().is_some_and(|it| it.is_variadic())
                || parameter_types(declaration).into_iter().any(|it| pack_pattern(it).is_some()),
            is_standard,
            is_c,
            is_method,
            is_const,
            is_virtual: declaration.is_virtual_method(),
            has_const_twin: may_give_access
                && holder.is_some_and(|it| self.outline_of(it).const_methods.contains(&signature)),
            unified_name: match is_users {
                true if !needs_name => declaration.get_usr().map_or(String::new(), |it| it.0),
                true => unified_name,
                false => String::new(),
            },
            result,
            name,
        });
        self.functions.insert(declaration, function.clone());
        function
    }
}
