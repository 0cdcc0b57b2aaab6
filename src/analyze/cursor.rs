//! Safe views of libclang's cursors and types. They must not outlive their `Unit`.

#![allow(non_upper_case_globals)]

use super::api::{clang, take_string};
use clang_sys::*;
use std::ptr::null_mut;

pub fn file_offset(location: CXSourceLocation) -> Option<usize> {
    let (mut file, mut offset) = (null_mut(), 0);
    clang!(clang_getFileLocation(location, &raw mut file, null_mut(), null_mut(), &raw mut offset));
    (!file.is_null()).then_some(offset as usize)
}

#[derive(Clone, Copy)]
pub struct Cursor(pub CXCursor);

extern "C" fn push_child(child: CXCursor, _parent: CXCursor, children: CXClientData) -> CXChildVisitResult {
    push_field(child, children);
    CXChildVisit_Continue
}

extern "C" fn push_field(field: CXCursor, fields: CXClientData) -> CXVisitorResult {
    // SAFETY: both callers pass a vector of cursors.
    unsafe { &mut *fields.cast::<Vec<Cursor>>() }.push(Cursor(field));
    CXVisit_Continue
}

macro_rules! questions {
    ($($method:ident => $function:ident,)*) => {
        $(pub fn $method(self) -> bool {
            clang!($function(self.0)) == 1
        })*
    };
}

impl Cursor {
    fn valid(raw: CXCursor) -> Option<Self> {
        (!(CXCursor_InvalidFile..=CXCursor_InvalidCode).contains(&raw.kind)).then_some(Self(raw))
    }

    pub fn kind(self) -> CXCursorKind {
        self.0.kind
    }

    pub fn is_expression(self) -> bool {
        (CXCursor_UnexposedExpr..CXCursor_UnexposedStmt).contains(&self.kind())
            || self.kind() == CXCursor_BuiltinBitCastExpr
    }

    pub fn is_code(self) -> bool {
        (CXCursor_UnexposedExpr..CXCursor_TranslationUnit).contains(&self.kind())
    }

    pub fn is_class(self) -> bool {
        matches!(
            self.kind(),
            CXCursor_StructDecl
                | CXCursor_ClassDecl
                | CXCursor_UnionDecl
                | CXCursor_ClassTemplate
                | CXCursor_ClassTemplatePartialSpecialization
        )
    }

    pub fn is_function(self) -> bool {
        matches!(
            self.kind(),
            CXCursor_FunctionDecl
                | CXCursor_CXXMethod
                | CXCursor_Constructor
                | CXCursor_Destructor
                | CXCursor_ConversionFunction
                | CXCursor_FunctionTemplate
        )
    }

    /// For a template, the kind of what it makes.
    pub fn declared_kind(self) -> CXCursorKind {
        match self.kind() {
            CXCursor_FunctionTemplate | CXCursor_ClassTemplate | CXCursor_ClassTemplatePartialSpecialization => {
                clang!(clang_getTemplateCursorKind(self.0))
            }
            kind => kind,
        }
    }

    /// The address of clang's own node.
    pub fn identity(self) -> usize {
        self.0.data[usize::from(self.is_code())] as usize
    }

    pub fn children(self) -> Vec<Cursor> {
        let mut children = Vec::new();
        clang!(clang_visitChildren(self.0, push_child, (&raw mut children).cast()));
        children
    }

    pub fn offset(self) -> Option<usize> {
        file_offset(clang!(clang_getCursorLocation(self.0)))
    }

    pub fn extent(self) -> Option<(usize, usize)> {
        let range = clang!(clang_getCursorExtent(self.0));
        Some((file_offset(clang!(clang_getRangeStart(range)))?, file_offset(clang!(clang_getRangeEnd(range)))?))
    }

    pub fn name(self) -> String {
        take_string(clang!(clang_getCursorSpelling(self.0)))
    }

    /// Names a declaration in the same way in every file.
    pub fn unified_name(self) -> String {
        take_string(clang!(clang_getCursorUSR(self.0)))
    }

    pub fn value_type(self) -> ClangType {
        ClangType(clang!(clang_getCursorType(self.0)))
    }

    pub fn result_type(self) -> ClangType {
        ClangType(clang!(clang_getCursorResultType(self.0)))
    }

    pub fn underlying_type(self) -> ClangType {
        ClangType(clang!(clang_getEnumDeclIntegerType(self.0)))
    }

    pub fn referenced(self) -> Option<Cursor> {
        Self::valid(clang!(clang_getCursorReferenced(self.0)))
    }

    pub fn definition(self) -> Option<Cursor> {
        Self::valid(clang!(clang_getCursorDefinition(self.0)))
    }

    pub fn first_declaration(self) -> Cursor {
        Self(clang!(clang_getCanonicalCursor(self.0)))
    }

    /// The template, or member of one, that this was instantiated from.
    pub fn pattern(self) -> Option<Cursor> {
        Self::valid(clang!(clang_getSpecializedCursorTemplate(self.0)))
    }

    pub fn initializer(self) -> Option<Cursor> {
        Self::valid(clang!(clang_Cursor_getVarDeclInitializer(self.0)))
    }

    /// The scopes that it is a member of, the innermost first.
    pub fn parents(self) -> impl Iterator<Item = Cursor> {
        let parent = |cursor: &Cursor| Self::valid(clang!(clang_getCursorSemanticParent(cursor.0)));
        std::iter::successors(parent(&self), parent).take_while(|cursor| cursor.kind() != CXCursor_TranslationUnit)
    }

    pub fn is_internal(self) -> bool {
        matches!(clang!(clang_getCursorLinkage(self.0)), CXLinkage_Internal | CXLinkage_UniqueExternal)
    }

    pub fn has_external_linkage(self) -> bool {
        clang!(clang_getCursorLinkage(self.0)) == CXLinkage_External
    }

    /// None unless it is a call that clang has built.
    pub fn arguments(self) -> Option<Vec<Cursor>> {
        let count = u32::try_from(clang!(clang_Cursor_getNumArguments(self.0))).ok()?;
        Some((0..count).map(|index| Self(clang!(clang_Cursor_getArgument(self.0, index)))).collect())
    }

    pub fn overloads(self) -> Vec<Cursor> {
        let count = clang!(clang_getNumOverloadedDecls(self.0));
        (0..count).map(|index| Self(clang!(clang_getOverloadedDecl(self.0, index)))).collect()
    }

    questions! {
        has_global_storage => clang_Cursor_hasVarDeclGlobalStorage,
        is_bit_field => clang_Cursor_isBitField,
        is_inline => clang_Cursor_isFunctionInlined,
        is_anonymous_member => clang_Cursor_isAnonymousRecordDecl,
        is_mutable => clang_CXXField_isMutable,
        is_static => clang_CXXMethod_isStatic,
        is_const => clang_CXXMethod_isConst,
        is_virtual => clang_CXXMethod_isVirtual,
        is_defaulted => clang_CXXMethod_isDefaulted,
    }
}

#[derive(Clone, Copy)]
pub struct ClangType(CXType);

impl ClangType {
    pub fn kind(self) -> CXTypeKind {
        self.0.kind
    }

    pub fn identity(self) -> usize {
        self.0.data[0] as usize
    }

    pub fn canonical(self) -> Self {
        Self(clang!(clang_getCanonicalType(self.0)))
    }

    pub fn name(self) -> String {
        take_string(clang!(clang_getTypeSpelling(self.0)))
    }

    pub fn declaration(self) -> Cursor {
        Cursor(clang!(clang_getTypeDeclaration(self.0)))
    }

    pub fn pointee(self) -> Self {
        Self(clang!(clang_getPointeeType(self.0)))
    }

    pub fn element(self) -> Self {
        Self(clang!(clang_getArrayElementType(self.0)))
    }

    pub fn size(self) -> Option<usize> {
        clang!(clang_Type_getSizeOf(self.0)).try_into().ok()
    }

    pub fn alignment(self) -> Option<usize> {
        clang!(clang_Type_getAlignOf(self.0)).try_into().ok()
    }

    pub fn parameters(self) -> Vec<ClangType> {
        let count = u32::try_from(clang!(clang_getNumArgTypes(self.0))).unwrap_or(0);
        (0..count).map(|index| Self(clang!(clang_getArgType(self.0, index)))).collect()
    }

    pub fn fields(self) -> Vec<Cursor> {
        let mut fields = Vec::new();
        clang!(clang_Type_visitFields(self.0, push_field, (&raw mut fields).cast()));
        fields
    }

    questions! {
        is_const => clang_isConstQualifiedType,
        is_volatile => clang_isVolatileQualifiedType,
        is_plain_data => clang_isPODType,
    }
}
