//! What names refer to: variables, fields and functions, each read once.

#![allow(non_upper_case_globals)]

use super::Analyzer;
use super::cursor::Cursor;
use super::types::is_standard;
use crate::model::{Field, Function, Origin, Parameter, Variable};
use clang_sys::*;
use sha2::{Digest, Sha256};
use std::rc::Rc;

/// Such as `geometry::Rect`, for a class or function.
pub fn qualified_name(declaration: Cursor) -> String {
    let scopes =
        declaration.parents().filter(|it| it.kind() == CXCursor_Namespace || it.is_class() || it.is_function());
    let mut names: Vec<String> = [declaration].into_iter().chain(scopes).map(Cursor::name).collect();
    names.retain(|name| {
        !name.is_empty() && !name.contains(crate::mark::MARK) && !name.starts_with('(') && name != "operator()"
    });
    names.reverse();
    names.iter().map(|name| name.split('<').next().unwrap_or(name)).collect::<Vec<_>>().join("::")
}

pub fn has_this(function: Cursor) -> bool {
    matches!(function.declared_kind(), CXCursor_CXXMethod | CXCursor_ConversionFunction | CXCursor_Destructor)
        && !function.is_static()
}

impl Analyzer<'_> {
    pub(super) fn read_variable(&mut self, declaration: Cursor) -> Rc<Variable> {
        let first = declaration.first_declaration();
        if let Some(known) = self.variables.get(&first.identity()) {
            return known.clone();
        }
        let offset = self.offset(first).unwrap_or(0);
        let is_binding = declaration.kind() == CXCursor_UnexposedDecl;
        let holder = (!self.constructs.is_empty()).then(|| first.parents().next()).flatten();
        let variable = Rc::new(Variable {
            offset,
            declared_type: self.read_type(declaration.value_type()),
            is_automatic: !is_binding && !declaration.has_global_storage(),
            is_binding,
            is_pack: self.source.is(self.source.token_from(offset).wrapping_sub(1), "..."),
            is_internal: declaration.is_internal() && !self.is_foreign(declaration),
            scope: holder.filter(|it| it.is_class() || it.is_function()).map(qualified_name).unwrap_or_default().into(),
        });
        self.variables.insert(first.identity(), variable.clone());
        variable
    }

    pub(super) fn read_field(&mut self, declaration: Cursor) -> Rc<Field> {
        if let Some(known) = self.fields.get(&declaration.identity()) {
            return known.clone();
        }
        let field_type = self.read_type(declaration.value_type());
        let class = declaration.parents().next().unwrap_or(declaration);
        let has_attribute = |it: Cursor| it.children().iter().any(|child| child.kind() == CXCursor_PackedAttr);
        let is_in_template = declaration.parents().any(|it| it.kind() != it.declared_kind());
        // `#pragma pack` shows only in the alignment, which a template does not have.
        let is_underaligned = || {
            let alignments = (class.value_type().alignment(), declaration.value_type().alignment());
            matches!(alignments, (Some(outer), Some(inner)) if outer < inner)
        };
        let is_packed = !field_type.is_reference()
            && (has_attribute(declaration) || has_attribute(class) || (!is_in_template && is_underaligned()));
        let field = Rc::new(Field {
            name: declaration.name(),
            is_reference: field_type.is_reference(),
            is_unbindable: declaration.is_bit_field() || is_packed,
            is_in_union: class.declared_kind() == CXCursor_UnionDecl,
            is_resolved: true,
        });
        self.fields.insert(declaration.identity(), field.clone());
        field
    }

    pub(super) fn origin_of(&self, function: Cursor) -> Origin {
        let definition = function.definition();
        if self.is_foreign(definition.unwrap_or(function))
            || (definition.is_none() && function.name().starts_with("__"))
        {
            Origin::Foreign
        } else if function.is_defaulted() || definition.is_some_and(Cursor::is_defaulted) {
            Origin::Defaulted
        } else if definition.is_some()
            || function.pattern().is_some()
            || function.kind() == CXCursor_FunctionTemplate
            || !function.has_external_linkage()
            || function.parents().any(|it| it.kind() != it.declared_kind())
        {
            Origin::Tracked
        } else {
            Origin::Elsewhere
        }
    }

    fn read_parameters(&mut self, function: Cursor) -> Vec<Parameter> {
        let declared = function.value_type().canonical().parameters();
        // The pattern's last parameter may be a pack.
        let patterns = function.pattern().map_or(Vec::new(), |pattern| pattern.value_type().canonical().parameters());
        let read = |(index, &parameter): (usize, &super::cursor::ClangType)| Parameter {
            declared_type: self.read_type(parameter),
            is_forwarding: parameter.kind() == CXType_LValueReference
                && patterns.get(index).or(patterns.last()).is_some_and(|it| it.kind() != CXType_LValueReference),
        };
        declared.iter().enumerate().map(read).collect()
    }

    pub(super) fn read_function(&mut self, declaration: Cursor) -> Rc<Function> {
        if let Some(known) = self.functions.get(&declaration.identity()) {
            return known.clone();
        }
        let origin = self.origin_of(declaration);
        let is_standard = origin == Origin::Foreign && is_standard(declaration);
        let needs_name = !is_standard && declaration.kind() != CXCursor_FunctionTemplate && !declaration.is_inline();
        let unified_name = if needs_name { declaration.unified_name() } else { String::new() };
        let digest = Sha256::digest(&unified_name);
        let function = Rc::new(Function {
            origin,
            definition: declaration.definition().and_then(|it| self.offset(it)),
            identity: digest.iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte)),
            parameters: self.read_parameters(declaration),
            result: self.read_type(declaration.result_type()),
            is_standard,
            // Only a C++ function's name has its signature in it.
            is_c: needs_name && !unified_name.contains('#'),
            is_method: has_this(declaration),
            is_const: declaration.is_const(),
            is_virtual: declaration.is_virtual(),
        });
        self.functions.insert(declaration.identity(), function.clone());
        function
    }
}
