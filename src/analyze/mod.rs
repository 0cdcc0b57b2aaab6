//! Parses the marked text with libclang and builds the model. No other stage sees libclang.

mod callees;
mod calls;
mod classes;
mod cursor;
mod declarations;
mod dialect;
mod expressions;
mod following;
mod functions;
mod gaps;
mod instantiations;
pub mod libclang;
mod meanings;
mod mentions;
mod names;
mod operators;
mod reports;
mod statements;
mod suspensions;
mod symbols;
mod types;
mod unevaluated;
mod unit;
mod variables;

use crate::mark::{self, Attribute, Marked, Written};
use crate::model::{Class, Field, Function, Model, Type, Variable};
use crate::text::{Source, Span};
use anyhow::Result;
use clang::{Entity, Index, TranslationUnit};
use cursor::Cursor;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The state of one walk over a parsed file.
struct Analyzer<'a, 'tu> {
    source: &'a Source<'a>,
    marked: &'a Marked,
    constructs: &'a [Written],
    attributes: &'a [Attribute],
    unevaluated: Vec<Span>,
    /// How many constructs each class has, by the end of its body.
    constructs_in_class: FxHashMap<usize, usize>,
    /// Names of types are costly, and only a construct needs them.
    in_construct: bool,
    /// The target's `size_t` is `unsigned`.
    has_narrow_pointers: bool,
    /// The class or function being read.
    scope: Rc<str>,
    model: Model,
    open: meanings::OpenQuestions<'tu>,
    /// Where the further errors of the last instantiation that had one would be.
    failed_instantiation: Option<Span>,
    /// The text was abridged too far.
    lacks_declaration: bool,
    /// The ends of the bodies of the classes that have a dispatching construct.
    dispatching_classes: FxHashSet<usize>,
    followed_virtual_names: FxHashSet<String>,
    /// The definitions that a caller may reach without naming them.
    virtual_definitions: Vec<Entity<'tu>>,
    classes_read: FxHashSet<usize>,
    lambdas_read: FxHashSet<usize>,
    /// The structured bindings that no reference can name, by where they are declared.
    unbindable_bindings: FxHashSet<usize>,
    converted_variables: FxHashSet<usize>,
    types: FxHashMap<types::Key<'tu>, Rc<Type>>,
    classes: FxHashMap<Entity<'tu>, Rc<Class>>,
    outlines: FxHashMap<Entity<'tu>, Rc<classes::Outline<'tu>>>,
    variables: FxHashMap<Entity<'tu>, Rc<Variable>>,
    fields: FxHashMap<Entity<'tu>, Rc<Field>>,
    functions: FxHashMap<Entity<'tu>, Rc<Function>>,
}

impl<'a, 'tu> Analyzer<'a, 'tu> {
    fn new(source: &'a Source<'a>, marked: &'a Marked, constructs: &'a [Written], attributes: &'a [Attribute]) -> Self {
        let mut constructs_in_class = FxHashMap::default();
        for construct in constructs.iter().filter(|it| it.scope == mark::Scope::Class) {
            *constructs_in_class.entry(construct.enclosing.unwrap_or_default().end).or_default() += 1;
        }
        Self {
            source,
            marked,
            constructs,
            attributes,
            unevaluated: unevaluated::spans(source),
            constructs_in_class,
            in_construct: false,
            has_narrow_pointers: false,
            scope: "".into(),
            model: Model::default(),
            open: meanings::OpenQuestions::default(),
            failed_instantiation: None,
            lacks_declaration: false,
            dispatching_classes: FxHashSet::default(),
            followed_virtual_names: FxHashSet::default(),
            virtual_definitions: Vec::new(),
            classes_read: FxHashSet::default(),
            lambdas_read: FxHashSet::default(),
            unbindable_bindings: FxHashSet::default(),
            converted_variables: FxHashSet::default(),
            types: FxHashMap::default(),
            classes: FxHashMap::default(),
            outlines: FxHashMap::default(),
            variables: FxHashMap::default(),
            fields: FxHashMap::default(),
            functions: FxHashMap::default(),
        }
    }

    fn offset(&self, cursor: Entity) -> Option<usize> {
        cursor.offset().map(|offset| self.marked.source_offset(offset))
    }

    fn span(&self, cursor: Entity) -> Option<Span> {
        cursor.extent().map(|(start, end)| self.marked.source_span(start, end))
    }

    /// Built-in declarations have no place, and are foreign.
    fn is_foreign(&self, cursor: Entity) -> bool {
        self.offset(cursor).is_none_or(|offset| self.source.origins.is_foreign(offset))
    }

    fn read_unit(&mut self, unit: &'tu TranslationUnit<'tu>, depth: Depth) {
        self.has_narrow_pointers = unit.get_target().pointer_width < 64;
        for diagnostic in unit.get_diagnostics() {
            self.read_report(&reports::Report::of(&diagnostic));
        }
        if depth == Depth::Instantiations {
            self.read_instantiations(unit.get_entity());
        }
        self.read_members(unit.get_entity());
        if let Some(file) = unit.get_file(unit::FILE_NAME) {
            self.read_stray_lambdas(file);
        }
        self.check_every_block_read();
        self.check_every_step_read();
        self.read_meanings(unit.get_entity());
    }
}

/// How much of a file is parsed. Most files need no more than the first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// The bodies of foreign functions are left out, and the foreign declarations that nothing names.
    TrackedCode,
    AllBodies,
    Instantiations,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Barriers,
    /// A watch set needs the symbols, and mostly shows that no barrier does need the instantiations.
    WatchSet,
    /// For a model that `lacks_instantiations`, if one does after all.
    Instantiations,
}

/// What was found by tokens.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub source: &'a Source<'a>,
    pub constructs: &'a [Written],
    pub attributes: &'a [Attribute],
    /// Constructs in other files may call this file's functions, so `Model::callees` has them too.
    pub is_summarized: bool,
    pub is_from_gcc: bool,
}

pub fn analyze(input: Input, flags: &[String], purpose: Purpose) -> Result<Model> {
    let Input { source, constructs, attributes, is_summarized, is_from_gcc } = input;
    let arguments = dialect::arguments(flags, is_from_gcc);
    libclang::with_clang(|clang| {
        let index = Index::new(clang, false, false);
        let mut depth = if purpose == Purpose::Instantiations { Depth::Instantiations } else { Depth::TrackedCode };
        loop {
            let marked = mark::mark(source, constructs, attributes, depth == Depth::TrackedCode);
            // Instantiating a template also checks the constructs in it.
            let has_callers = !constructs.is_empty() || !attributes.is_empty() || is_summarized;
            let instantiates = depth == Depth::Instantiations || has_callers;
            let unit = unit::parse(&index, &marked.text, &arguments, instantiates)?;
            let mut analyzer = Analyzer::new(source, &marked, constructs, attributes);
            analyzer.read_unit(&unit, depth);
            // Before the user is blamed, rule out a body that was needed after all.
            let may_lack_body = !analyzer.model.errors.is_empty() && !source.origins.foreign_spans().is_empty();
            let lacks_instantiations = depth != Depth::Instantiations && analyzer.needs_instantiations();
            let may_wait = purpose == Purpose::WatchSet && !has_callers && analyzer.model.errors.is_empty();
            depth = match depth {
                _ if lacks_instantiations && !may_wait => Depth::Instantiations,
                Depth::TrackedCode if may_lack_body || analyzer.lacks_declaration => Depth::AllBodies,
                _ => {
                    if purpose == Purpose::WatchSet {
                        analyzer.model.symbols = analyzer.read_symbols(unit.get_entity());
                    }
                    let callees = if has_callers { analyzer.read_callees(is_summarized) } else { Vec::new() };
                    let model = Model { lacks_instantiations, callees, ..analyzer.model };
                    // The process ends soon, which frees it faster.
                    std::mem::forget(unit);
                    return Ok(model);
                }
            };
        }
    })
}
