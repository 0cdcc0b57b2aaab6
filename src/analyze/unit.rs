//! One parse by libclang, and its diagnostics.

use super::api::{clang, take_string};
use super::cursor::{Cursor, file_offset};
use anyhow::{Result, ensure};
use clang_sys::*;
use std::ffi::CString;
use std::ptr::null_mut;

pub struct Unit {
    index: CXIndex,
    unit: CXTranslationUnit,
}

pub struct Report {
    pub is_error: bool,
    /// A `-W` flag controls it.
    pub is_optional: bool,
    /// In the parsed text.
    pub offset: Option<usize>,
    pub message: String,
    pub notes: Vec<Report>,
}

fn read_report(diagnostic: CXDiagnostic) -> Report {
    let notes = clang!(clang_getChildDiagnostics(diagnostic));
    Report {
        is_error: clang!(clang_getDiagnosticSeverity(diagnostic)) >= CXDiagnostic_Error,
        is_optional: take_string(clang!(clang_getDiagnosticOption(diagnostic, null_mut()))).starts_with("-W"),
        offset: file_offset(clang!(clang_getDiagnosticLocation(diagnostic))),
        message: take_string(clang!(clang_getDiagnosticSpelling(diagnostic))),
        notes: (0..clang!(clang_getNumDiagnosticsInSet(notes)))
            .map(|index| read_report(clang!(clang_getDiagnosticInSet(notes, index))))
            .collect(),
    }
}

impl Unit {
    pub fn parse(text: &[u8], arguments: &[String], instantiate_templates: bool) -> Result<Self> {
        super::libclang::activate()?;
        let name = c"preprocessed.cpp".as_ptr();
        let arguments = arguments.iter().map(|it| CString::new(it.as_str())).collect::<Result<Vec<_>, _>>()?;
        let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
        let mut file = CXUnsavedFile { Filename: name, Contents: text.as_ptr().cast(), Length: text.len() as _ };
        let options =
            CXTranslationUnit_KeepGoing | if instantiate_templates { 0 } else { CXTranslationUnit_Incomplete };
        let mut parsed = Self { index: clang!(clang_createIndex(0, 0)), unit: null_mut() };
        let count = pointers.len() as _;
        let status = clang!(clang_parseTranslationUnit2(
            parsed.index,
            name,
            pointers.as_ptr(),
            count,
            &raw mut file,
            1,
            options,
            &raw mut parsed.unit
        ));
        ensure!(
            status == CXError_Success,
            "libclang gave up on this file (error {status}). It may not know the -std= in force: try a newer libclang"
        );
        Ok(parsed)
    }

    pub fn root(&self) -> Cursor {
        Cursor(clang!(clang_getTranslationUnitCursor(self.unit)))
    }

    pub fn reports(&self) -> impl Iterator<Item = Report> {
        (0..clang!(clang_getNumDiagnostics(self.unit))).map(|index| {
            let diagnostic = clang!(clang_getDiagnostic(self.unit, index));
            let report = read_report(diagnostic);
            clang!(clang_disposeDiagnostic(diagnostic));
            report
        })
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        clang!(clang_disposeTranslationUnit(self.unit));
        clang!(clang_disposeIndex(self.index));
    }
}
