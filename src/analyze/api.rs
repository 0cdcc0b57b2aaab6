//! The functions of libclang that we call. `clang-sys` gives their types; its own loader takes no path.

use clang_sys::{CXString, Functions};
use std::ffi::CStr;
use std::path::Path;
use std::sync::OnceLock;

static FUNCTIONS: OnceLock<&'static Functions> = OnceLock::new();

pub fn install(functions: &'static Functions) {
    FUNCTIONS.get_or_init(|| functions);
}

pub fn functions() -> &'static Functions {
    FUNCTIONS.get().expect("libclang is activated before a parse")
}

/// Calls a function that `open` has loaded.
macro_rules! clang {
    ($name:ident($($argument:expr),*)) => {{
        let function = $crate::analyze::api::functions().$name.expect(stringify!($name));
        // SAFETY: every handle that we pass belongs to a translation unit that is still alive.
        #[allow(unused_unsafe)]
        unsafe { function($($argument),*) }
    }};
}
pub(super) use clang;

pub fn open(path: &Path) -> Result<Functions, libloading::Error> {
    // SAFETY: loading runs the library's initializers, which is what the user installed it for.
    let library = unsafe { libloading::Library::new(path)? };
    let mut functions = Functions::default();
    macro_rules! load {
        ($($name:ident)*) => {
            // SAFETY: `clang-sys` declares the type of each of these symbols.
            $(functions.$name = Some(*unsafe { library.get(stringify!($name).as_bytes())? });)*
        };
    }
    load! {
        clang_getClangVersion clang_getCString clang_disposeString
        clang_createIndex clang_disposeIndex clang_parseTranslationUnit2 clang_disposeTranslationUnit
        clang_getTranslationUnitCursor clang_getNumDiagnostics clang_getDiagnostic clang_disposeDiagnostic
        clang_getDiagnosticSeverity clang_getDiagnosticLocation clang_getDiagnosticSpelling clang_getDiagnosticOption
        clang_getChildDiagnostics clang_getNumDiagnosticsInSet clang_getDiagnosticInSet
        clang_getFileLocation clang_getCursorLocation clang_getCursorExtent clang_getRangeStart clang_getRangeEnd
        clang_visitChildren clang_getCursorSpelling clang_getCursorUSR clang_getCursorType clang_getCursorResultType
        clang_getCursorReferenced clang_getCursorDefinition clang_getCanonicalCursor clang_getCursorSemanticParent
        clang_getCursorLinkage clang_getSpecializedCursorTemplate clang_getNumOverloadedDecls clang_getOverloadedDecl
        clang_getTemplateCursorKind clang_Cursor_getNumArguments clang_Cursor_getArgument
        clang_Cursor_getVarDeclInitializer clang_Cursor_hasVarDeclGlobalStorage clang_Cursor_isBitField
        clang_Cursor_isFunctionInlined clang_Cursor_isAnonymousRecordDecl clang_CXXField_isMutable
        clang_CXXMethod_isStatic clang_CXXMethod_isConst clang_CXXMethod_isVirtual
        clang_CXXMethod_isDefaulted clang_getCanonicalType clang_getTypeSpelling clang_getTypeDeclaration
        clang_getPointeeType clang_getArrayElementType clang_getEnumDeclIntegerType clang_getNumArgTypes clang_getArgType
        clang_isConstQualifiedType clang_isVolatileQualifiedType clang_isPODType clang_Type_getSizeOf
        clang_Type_getAlignOf clang_Type_visitFields
    }
    // LLVM does not survive being unloaded.
    std::mem::forget(library);
    Ok(functions)
}

fn take_string_with(functions: &Functions, string: CXString) -> String {
    let (Some(characters), Some(dispose)) = (functions.clang_getCString, functions.clang_disposeString) else {
        return String::new();
    };
    // SAFETY: libclang made the string, and we copy it before we dispose of it.
    unsafe {
        let start = characters(string);
        let text = if start.is_null() { String::new() } else { CStr::from_ptr(start).to_string_lossy().into_owned() };
        dispose(string);
        text
    }
}

pub fn take_string(string: CXString) -> String {
    take_string_with(functions(), string)
}

pub fn version(functions: &Functions) -> String {
    // SAFETY: it takes no arguments.
    functions.clang_getClangVersion.map_or(String::new(), |version| take_string_with(functions, unsafe { version() }))
}
