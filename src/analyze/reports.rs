//! Sorts libclang's diagnostics: which are the user's errors, and which are none of their concern.

use super::Analyzer;
use super::cursor::file_offset;
use crate::text::{Problem, Span};
use clang::diagnostic::{Diagnostic, Severity};

pub struct Report {
    is_error: bool,
    /// A `-W` flag controls it.
    is_optional: bool,
    /// In the parsed text.
    offset: Option<usize>,
    message: String,
    notes: Vec<Report>,
}

impl Report {
    pub fn of(diagnostic: &Diagnostic) -> Self {
        let message = diagnostic.get_text();
        let is_error = diagnostic.get_severity() >= Severity::Error;
        let option = || diagnostic.formatter().source_location(false).option(true).format();
        Self {
            is_error,
            is_optional: is_error && option().rsplit_once(&message).is_some_and(|(_, rest)| rest.starts_with(" [-W")),
            offset: file_offset(diagnostic.get_location()),
            message,
            notes: diagnostic.get_children().iter().map(Self::of).collect(),
        }
    }
}

impl Analyzer<'_, '_> {
    fn place_of(&self, report: &Report) -> Option<Span> {
        let start = self.marked.source_offset(report.offset?);
        let token = self.source.token_span(self.source.token_from(start));
        (!self.source.origins.is_foreign(start)).then_some(if token.start == start { token } else { Span::at(start) })
    }

    fn rest_of_block(&self, offset: usize) -> Span {
        let source = self.source;
        let mut index = source.token_from(offset);
        while index + 1 < source.tokens.len() && !source.is(index, "}") {
            index = source.after(index);
        }
        Span::new(offset, source.token_span(index).end.max(offset))
    }

    /// All of the standard library rests on its traits. If libclang lacks a built-in that they use, it takes
    /// calls such as `std::move` for something else, and says nothing of that in the user's code.
    fn check_standard_traits(&mut self, report: &Report) {
        let Some(offset) = report.offset.map(|it| self.marked.source_offset(it)) else { return };
        let is_in_traits = self.source.is_in_standard_traits(offset);
        // The stand-ins for g++'s floating-point types are other names of the usual ones.
        let is_harmless = report.message.starts_with("redefinition of")
            || report.notes.iter().any(|note| note.message.starts_with("in instantiation of"));
        if is_in_traits && !is_harmless && self.model.unparsed_library.is_none() {
            self.model.unparsed_library = Some(Problem::error(Span::at(offset), &report.message));
        }
    }

    /// Whether this is an error about a name that only a declaration which was left out may have.
    fn misses_declaration(&self, report: &Report) -> bool {
        const STARTS: [&str; 5] =
            ["use of undeclared", "unknown type name", "no member named", "no template named", "no type named"];
        let name = report.message.split('\'').nth(1).filter(|it| !it.starts_with("__builtin"));
        let name = name.filter(|_| report.is_error && STARTS.iter().any(|it| report.message.starts_with(it)));
        name.is_some_and(|name| self.marked.unused.iter().any(|&it| self.source.has_token(it, &[name])))
    }

    pub(super) fn read_report(&mut self, report: &Report) {
        self.lacks_declaration = self.lacks_declaration || self.misses_declaration(report);
        let constructs = self.constructs;
        let in_construct = |span: &Span| constructs.iter().any(|construct| construct.span.has(span.start));
        let place = self.place_of(report);
        // clang makes errors of some warnings that g++ lets pass.
        if !report.is_error || (report.is_optional && !place.as_ref().is_some_and(in_construct)) {
            self.model.may_warn |= place.is_some();
            return;
        }
        if place.is_none() {
            self.check_standard_traits(report);
        }
        // Barriers go in a template's text, so it does not matter that libclang fails to instantiate it.
        // Only the first error of an instantiation has the note.
        if report.notes.iter().any(|note| note.message.starts_with("in instantiation of")) {
            self.failed_instantiation = place.map(|span| self.rest_of_block(span.start));
        }
        let failed = self.failed_instantiation;
        let place = place.filter(|span| in_construct(span) || !failed.is_some_and(|it| it.has(span.start)));
        // Errors in system headers are expected too, unless a construct's instantiation led there.
        let noted_construct = || report.notes.iter().filter_map(|note| self.place_of(note)).find(in_construct);
        let Some(span) = place.or_else(noted_construct) else { return };
        let mut problem = Problem::error(span, without_marks(&report.message));
        for note in report.notes.iter().take(4).filter(|note| !note.message.starts_with("to match")) {
            problem.notes.extend(self.place_of(note).map(|span| (span, without_marks(&note.message))));
        }
        if !self.model.errors.contains(&problem) {
            self.model.errors.push(problem);
        }
    }
}

/// Takes our stand-in for a construct out of one of clang's messages.
fn without_marks(message: &str) -> String {
    let Some(at) = message.find(crate::mark::MARK) else { return message.to_owned() };
    let (before, rest) = message.split_at(at);
    let after = rest.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
    let before = before.replace("void function '", "a construct").replace("member function '", "a construct in '");
    match before.strip_suffix("::") {
        Some(before) => format!("{before}{after}"),
        None => format!("{}{}", before.trim_end_matches('\''), after.trim_start_matches('\'')),
    }
}
