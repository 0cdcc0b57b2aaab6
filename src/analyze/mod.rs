//! Parses the marked text with libclang and builds the model. No other stage sees libclang.

mod api;
mod calls;
mod code;
mod cursor;
mod declarations;
mod entities;
pub mod libclang;
mod types;
mod unit;

use crate::mark::{Marked, Written};
use crate::model::{Field, Function, Model, Owner, Type, Variable};
use crate::text::{Problem, Source, Span, TokenKind};
use anyhow::Result;
use cursor::Cursor;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use unit::{Report, Unit};

/// Flags of the back end that change what a program means.
const MEANINGFUL_FLAGS: &[&str] = &[
    "-std=",
    "--target=",
    "-m32",
    "-m64",
    "-mx32",
    "-funsigned-char",
    "-fsigned-char",
    "-fchar8_t",
    "-fno-char8_t",
    "-fshort-enums",
    "-fshort-wchar",
    "-fms-extensions",
    "-fno-operator-names",
    "-fno-access-control",
    "-ftemplate-depth=",
    "-fconstexpr-depth=",
];

/// Warnings about the shape of an expression or the layout of a line, which a barrier changes.
const HIDDEN_WARNINGS: &[&str] = &[
    "-Wparentheses",
    "-Wformat",
    "-Wunsequenced",
    "-Wself-move",
    "-Wmisleading-indentation",
    "-Wuninitialized",
    "-Wsizeof-pointer-memaccess",
    "-Wmemset-transposed-args",
    "-Wnontrivial-memaccess",
    "-Wdynamic-class-memaccess",
    "-Wdelete-incomplete",
    "-Wdelete-non-virtual-dtor",
    "-Wmismatched-new-delete",
    "-Wfree-nonheap-object",
    "-Wfortify-source",
    "-Wpessimizing-move",
    "-Wredundant-move",
    "-Wunused-but-set-variable",
    "-Wself-assign-field",
    "-Wno-parentheses-equality",
];

/// What g++ takes and clang does not. None changes what a program writes.
const GCC_KEYWORDS: &[&str] = &["-D__malloc__(...)=__malloc__", "-D__constinit="];

/// Types that g++ 13 has built in and clang has not.
const FLOAT_TYPES: &[&str] = &[
    "-D_Float32=float",
    "-D_Float64=double",
    "-D_Float32x=double",
    "-D_Float64x=long double",
    "-D_Float128=__float128",
];

fn arguments(source: &Source, flags: &[String]) -> Vec<String> {
    let fixed = ["-xc++", "-undef", "-nostdinc", "-ferror-limit=0", "-fbracket-depth=1024", "-fsized-deallocation"];
    let mut arguments: Vec<&str> = fixed.into();
    arguments.extend(["-fno-spell-checking", "-Wno-everything"]);
    arguments.extend(GCC_KEYWORDS);
    arguments.extend(HIDDEN_WARNINGS);
    if memchr::memmem::find(source.bytes, b"typedef float _Float32").is_none() {
        arguments.extend(FLOAT_TYPES);
    }
    arguments
        .extend(flags.iter().map(String::as_str).filter(|flag| MEANINGFUL_FLAGS.iter().any(|it| flag.starts_with(it))));
    arguments.into_iter().map(String::from).collect()
}

/// The operands of `decltype` and its like, in tracked code. They write and involve nothing.
fn unevaluated_spans(source: &Source) -> Vec<Span> {
    const KEYWORDS: &[&str] = &[
        "decltype",
        "noexcept",
        "typeof",
        "__typeof",
        "__typeof__",
        "__decltype",
        "alignas",
        "static_assert",
        "__attribute__",
        "__builtin_constant_p",
        "__builtin_object_size",
        "__builtin_dynamic_object_size",
        "explicit",
    ];
    let mut spans = Vec::new();
    for tracked in source.origins.tracked_spans() {
        let tokens = source.tokens_in(tracked);
        let mut index = tokens.start;
        while index < tokens.end {
            if source.kind(index + 1) == TokenKind::Open(b'(') && source.is_any(index, KEYWORDS) {
                spans.push(source.span_of(index + 1, source.after(index + 1)));
                index = source.after(index + 1);
            } else {
                index += 1;
            }
        }
    }
    spans
}

/// The state of one walk over a parsed file.
struct Analyzer<'a> {
    source: &'a Source<'a>,
    marked: &'a Marked,
    constructs: &'a [Written],
    unevaluated: Vec<Span>,
    /// How many constructs each class has, by the end of its body.
    constructs_in_class: FxHashMap<usize, usize>,
    /// Names of types are costly, and only a construct needs them.
    in_construct: bool,
    /// The class or function being read.
    scope: Rc<str>,
    model: Model,
    /// The names of variables, fields and functions with no tracked body. A call of one may run foreign code.
    open_names: FxHashSet<String>,
    /// Where the further errors of the last instantiation that had one would be.
    failed_instantiation: Option<Span>,
    classes_read: FxHashSet<usize>,
    owners: FxHashMap<usize, Owner>,
    types: FxHashMap<usize, Rc<Type>>,
    variables: FxHashMap<usize, Rc<Variable>>,
    fields: FxHashMap<usize, Rc<Field>>,
    functions: FxHashMap<usize, Rc<Function>>,
}

impl Analyzer<'_> {
    fn offset(&self, cursor: Cursor) -> Option<usize> {
        cursor.offset().map(|offset| self.marked.source_offset(offset))
    }

    fn span(&self, cursor: Cursor) -> Option<Span> {
        cursor.extent().map(|(start, end)| self.marked.source_span(start, end))
    }

    /// Built-in declarations have no place, and are foreign.
    fn is_foreign(&self, cursor: Cursor) -> bool {
        self.offset(cursor).is_none_or(|offset| self.source.origins.is_foreign(offset))
    }

    fn is_unevaluated(&self, span: Span) -> bool {
        let index = self.unevaluated.partition_point(|it| it.end <= span.start);
        self.unevaluated.get(index).is_some_and(|it| it.contains(span))
    }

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

    fn read_report(&mut self, report: &Report) {
        let constructs = self.constructs;
        let in_construct = |span: &Span| constructs.iter().any(|construct| construct.span.has(span.start));
        let place = self.place_of(report);
        // clang makes errors of some warnings that g++ lets pass.
        if !report.is_error || (report.is_optional && !place.as_ref().is_some_and(in_construct)) {
            self.model.may_warn |= place.is_some();
            return;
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

pub fn analyze(source: &Source, marked: &Marked, constructs: &[Written], flags: &[String]) -> Result<Model> {
    // Templates are instantiated only to check the constructs in them.
    let unit = Unit::parse(&marked.text, &arguments(source, flags), !constructs.is_empty())?;
    let mut constructs_in_class = FxHashMap::default();
    for construct in constructs.iter().filter(|it| it.scope == crate::mark::Scope::Class) {
        *constructs_in_class.entry(construct.enclosing.unwrap_or_default().end).or_default() += 1;
    }
    let mut analyzer = Analyzer {
        source,
        marked,
        constructs,
        unevaluated: unevaluated_spans(source),
        constructs_in_class,
        in_construct: false,
        scope: "".into(),
        model: Model::default(),
        open_names: FxHashSet::default(),
        failed_instantiation: None,
        classes_read: FxHashSet::default(),
        owners: FxHashMap::default(),
        types: FxHashMap::default(),
        variables: FxHashMap::default(),
        fields: FxHashMap::default(),
        functions: FxHashMap::default(),
    };
    for report in unit.reports() {
        analyzer.read_report(&report);
    }
    analyzer.read_members(unit.root());
    analyzer.drop_open_names();
    Ok(analyzer.model)
}
