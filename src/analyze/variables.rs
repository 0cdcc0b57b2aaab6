//! Variables and fields, each read once.

use super::Analyzer;
use super::cursor::Cursor;
use crate::model::{Field, Variable};
use clang::{Accessibility, Entity, EntityKind, Linkage, StorageClass, TypeKind};
use std::rc::Rc;

/// Such as `geometry::Rect`, for a class or function.
pub fn qualified_name(declaration: Entity) -> String {
    let scopes = declaration.parents().filter(|it| it.is(EntityKind::Namespace) || it.is_class() || it.is_function());
    let mut names: Vec<String> = [declaration].into_iter().chain(scopes).map(Cursor::name).collect();
    names.retain(|name| {
        !name.is_empty() && !name.contains(crate::mark::MARK) && !name.starts_with('(') && name != "operator()"
    });
    names.reverse();
    names.iter().map(|name| name.split('<').next().unwrap_or(name)).collect::<Vec<_>>().join("::")
}

fn is_automatic(declaration: Entity) -> bool {
    let is_local = || {
        declaration.get_semantic_parent().is_some_and(Cursor::is_function)
            && !matches!(declaration.get_storage_class(), Some(StorageClass::Static | StorageClass::Extern))
            && declaration.get_tls_kind().is_none()
    };
    declaration.is(EntityKind::ParmDecl) || (declaration.is(EntityKind::VarDecl) && is_local())
}

fn is_packed(declaration: Entity) -> bool {
    declaration.has_attributes() && declaration.get_children().iter().any(|child| child.is(EntityKind::PackedAttr))
}

/// A bit-field, or a member of a packed class.
pub fn is_unbindable(field: Entity) -> bool {
    let class = field.get_semantic_parent().unwrap_or(field);
    let alignment = |it: Entity| it.get_type().and_then(|it| it.get_alignof().ok());
    // `#pragma pack` shows only in the alignment, which a template does not have.
    let is_underaligned = || {
        class.has_attributes()
            && !field.parents().any(Cursor::is_template)
            && alignment(class).zip(alignment(field)).is_some_and(|(outer, inner)| outer < inner)
    };
    let is_reference = || {
        let kind = field.get_type().map(|it| it.get_canonical_type().get_kind());
        matches!(kind, Some(TypeKind::LValueReference | TypeKind::RValueReference))
    };
    field.is_bit_field() || ((is_packed(field) || is_packed(class) || is_underaligned()) && !is_reference())
}

impl<'tu> Analyzer<'_, 'tu> {
    /// libclang exposes neither structured bindings nor the instances of a variable template.
    pub(super) fn is_binding(&self, declaration: Entity) -> bool {
        let Some(offset) = self.offset(declaration).filter(|_| declaration.is(EntityKind::UnexposedDecl)) else {
            return false;
        };
        self.source.is_any(self.source.token_from(offset).wrapping_sub(1), &["[", ",", "<:"])
    }

    pub(super) fn read_variable(&mut self, declaration: Entity<'tu>) -> Rc<Variable> {
        let first = declaration.get_canonical_entity();
        if let Some(known) = self.variables.get(&first) {
            return known.clone();
        }
        let offset = self.offset(first).unwrap_or(0);
        let holder = (!self.constructs.is_empty()).then(|| first.parents().next()).flatten();
        let written = self.type_of(declaration);
        let is_foreign = self.is_foreign(declaration);
        let is_shared = !self.constructs.is_empty() && first.get_linkage() == Some(Linkage::External);
        let variable = Rc::new(Variable {
            unified_name: is_shared.then(|| first.get_usr()).flatten().map(|it| it.0),
            offset,
            declared_type: if declaration.is(EntityKind::ParmDecl) { self.decayed(written) } else { written },
            is_automatic: is_automatic(declaration),
            is_thread_local: declaration.get_tls_kind().is_some(),
            is_binding: self.is_binding(declaration),
            is_unbindable: self.unbindable_bindings.contains(&offset),
            is_converted: self.converted_variables.contains(&offset),
            is_pack: self.source.is(self.source.token_from(offset).wrapping_sub(1), "..."),
            is_internal: declaration.is_internal() && !is_foreign,
            standard_name: (is_foreign && declaration.is_in_standard_namespace()).then(|| declaration.name()),
            scope: holder.filter(|it| it.is_class() || it.is_function()).map(qualified_name).unwrap_or_default().into(),
        });
        self.variables.insert(first, variable.clone());
        variable
    }

    pub(super) fn read_field(&mut self, declaration: Entity<'tu>) -> Rc<Field> {
        if let Some(known) = self.fields.get(&declaration) {
            return known.clone();
        }
        let field = Rc::new(Field {
            name: declaration.name(),
            offset: self.offset(declaration).unwrap_or(0),
            is_reference: self.type_of(declaration).is_reference(),
            is_unbindable: is_unbindable(declaration),
            is_in_union: declaration.parents().next().is_some_and(|it| it.declared_kind() == EntityKind::UnionDecl),
            is_hidden: declaration.get_accessibility().is_some_and(|it| it != Accessibility::Public),
            is_resolved: true,
        });
        self.fields.insert(declaration, field.clone());
        field
    }
}
