//! libclang's types, as the model's.

#![allow(non_upper_case_globals)]

use super::Analyzer;
use super::cursor::{ClangType, Cursor};
use crate::model::{Class, Shape, Type};
use clang_sys::*;
use std::rc::Rc;

pub fn is_standard(declaration: Cursor) -> bool {
    let outermost = declaration.parents().filter(|parent| parent.kind() == CXCursor_Namespace).last();
    outermost.is_some_and(|namespace| matches!(namespace.name().as_str(), "std" | "__gnu_cxx"))
}

/// libclang shows no members of an instantiation, so they are read from its template.
fn members_of(class: Cursor) -> Vec<Cursor> {
    let is_member = |it: &Cursor| matches!(it.kind(), CXCursor_FieldDecl | CXCursor_CXXBaseSpecifier);
    let own: Vec<_> = class.children().into_iter().filter(is_member).collect();
    match class.pattern().and_then(Cursor::definition) {
        Some(pattern) if own.is_empty() => pattern.children().into_iter().filter(is_member).collect(),
        _ => own,
    }
}

/// See `hcpp_lvalue::wrapping`.
pub fn wrapping_of(class: Cursor) -> u8 {
    let mut wrapping = 0;
    let mut class = class;
    // The bound ends the walk for a template that derives from itself.
    for _ in 0..64 {
        let [only] = members_of(class)[..] else { break };
        wrapping += u8::from(only.kind() == CXCursor_FieldDecl);
        let inner = only.value_type().canonical();
        if inner.kind() != CXType_Record || is_standard(inner.declaration()) {
            break;
        }
        class = inner.declaration();
    }
    wrapping
}

/// Whether an initializer does more than compute a value from its arguments.
fn does_more_than_compute(code: Cursor) -> bool {
    match code.kind() {
        CXCursor_CompoundStmt => !code.children().is_empty(),
        CXCursor_ParmDecl | CXCursor_UnexposedExpr | CXCursor_ParenExpr | CXCursor_InitListExpr => {
            code.value_type().canonical().kind() == CXType_Pointer && code.is_expression()
                || code.children().into_iter().any(does_more_than_compute)
        }
        CXCursor_DeclRefExpr
        | CXCursor_IntegerLiteral..=CXCursor_CharacterLiteral
        | CXCursor_CXXBoolLiteralExpr
        | CXCursor_CXXNullPtrLiteralExpr => false,
        _ => code.is_code(),
    }
}

/// Whether a member may run code when an object is made, copied or destroyed.
fn runs_code(member: Cursor) -> bool {
    match member.declared_kind() {
        CXCursor_CXXBaseSpecifier => true,
        _ if member.is_function() && member.is_virtual() => true,
        _ if member.is_function() && member.is_defaulted() => false,
        CXCursor_Destructor => true,
        CXCursor_Constructor => {
            member.definition().is_none_or(|it| it.children().into_iter().any(does_more_than_compute))
        }
        CXCursor_FieldDecl => member.children().into_iter().any(does_more_than_compute),
        _ => false,
    }
}

impl Analyzer<'_> {
    pub(super) fn read_type(&mut self, written: ClangType) -> Rc<Type> {
        let canonical = written.canonical();
        if let Some(known) = self.types.get(&canonical.identity()) {
            return known.clone();
        }
        let (is_const, is_volatile) = (canonical.is_const(), canonical.is_volatile());
        let read = Rc::new(Type { shape: self.shape_of(canonical), is_const, is_volatile });
        self.types.insert(canonical.identity(), read.clone());
        read
    }

    fn shape_of(&mut self, canonical: ClangType) -> Shape {
        let size = || canonical.size().unwrap_or(0);
        match canonical.kind() {
            CXType_Void => Shape::Void,
            kind @ CXType_Bool..=CXType_Int128 => Shape::Integer { size: size(), is_size: kind == CXType_ULong },
            CXType_Enum => match canonical.declaration().underlying_type().size() {
                Some(size) => Shape::Integer { size, is_size: false },
                None => Shape::Dependent,
            },
            CXType_Float..=CXType_LongDouble | CXType_Float128 | CXType_Half | CXType_Float16 => {
                Shape::Floating { size: size() }
            }
            CXType_Pointer => Shape::Pointer(self.read_type(canonical.pointee())),
            CXType_MemberPointer | CXType_NullPtr => Shape::MemberPointer,
            kind @ (CXType_LValueReference | CXType_RValueReference) => {
                Shape::Reference { to: self.read_type(canonical.pointee()), is_rvalue: kind == CXType_RValueReference }
            }
            kind @ CXType_IncompleteArray..=CXType_DependentSizedArray | kind @ CXType_ConstantArray => {
                let has_bound = matches!(kind, CXType_ConstantArray | CXType_DependentSizedArray);
                Shape::Array { element: self.read_type(canonical.element()), has_bound }
            }
            CXType_Record => Shape::Class(self.read_class(canonical)),
            CXType_FunctionProto | CXType_FunctionNoProto => Shape::Function,
            CXType_Vector | CXType_ExtVector | CXType_Complex => Shape::Packed,
            CXType_Unexposed | CXType_Dependent | CXType_Auto => Shape::Dependent,
            _ => Shape::Other,
        }
    }

    fn constructs_of(&self, class: Cursor) -> usize {
        if self.constructs_in_class.is_empty() {
            return 0;
        }
        // An instantiation may have the extent of its template's first declaration.
        let bodies = [class.definition(), class.pattern().and_then(Cursor::definition)];
        let count = |body: Cursor| self.constructs_in_class.get(&self.span(body)?.end).copied();
        bodies.into_iter().flatten().find_map(count).unwrap_or(0)
    }

    fn holds_only_values(&mut self, class: ClangType) -> bool {
        class.fields().into_iter().all(|field| {
            let mut part = field.value_type().canonical();
            while part.kind() == CXType_ConstantArray {
                part = part.element();
            }
            // Reading what a pointer points to could lead back here.
            match part.kind() {
                CXType_LValueReference | CXType_RValueReference => false,
                CXType_Record => self.read_type(part).is_inert(),
                _ => true,
            }
        })
    }

    /// The marked text leaves out the hidden members, so a class with constructs may pass for plain data.
    fn is_plain(&mut self, class: ClangType, is_foreign: bool) -> bool {
        let declaration = class.declaration();
        if is_foreign {
            return class.is_plain_data() && (self.constructs_in_class.is_empty() || self.holds_only_values(class));
        }
        let Some(definition) = declaration.definition().filter(|_| class.size().is_some()) else { return false };
        let members = definition.pattern().and_then(Cursor::definition).unwrap_or(definition).children();
        self.constructs_of(declaration) == 0 && !members.into_iter().any(runs_code) && self.holds_only_values(class)
    }

    fn read_class(&mut self, class: ClangType) -> Class {
        let declaration = class.declaration();
        let is_foreign = self.is_foreign(declaration);
        Class {
            name: declaration.name(),
            is_foreign,
            is_standard: is_foreign && is_standard(declaration),
            is_plain: self.is_plain(class, is_foreign),
            wrapping: if is_foreign { 0 } else { wrapping_of(declaration) },
            constructs: self.constructs_of(declaration),
        }
    }
}
