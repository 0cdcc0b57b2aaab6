//! The translator's one entry: preprocessed hybrid C++ in, standard C++ out.

use crate::analyze::Purpose;
use crate::barriers::Relevance;
use crate::diagnostic::{Diagnostic, Warning};
use crate::follow::{Calls, Suspect};
use crate::mark::{Attribute, Meaning};
use crate::model::Model;
use crate::outline::Outline;
use crate::text::{DirectiveKind, Locator, Problem, Source, Span, TokenKind};
use crate::watches::involvement::{self, Involved};
use crate::watches::{Mode, Rules, Survey, record};
use crate::{analyze, barriers, emit, follow, graph, mark, places};
use anyhow::{Result, anyhow, ensure};
use memchr::memmem;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Options {
    /// The compile flags, with response files expanded and the `-std=` in force, given or not.
    pub flags: Vec<String>,
    /// Its major version, if the back end is g++.
    pub gcc: Option<u32>,
    /// What relative paths in line markers and in `foreign_paths` start from.
    #[serde(with = "crate::path_bytes")]
    pub directory: PathBuf,
    /// Files and folders to treat as foreign code.
    #[serde(with = "crate::path_bytes::list")]
    pub foreign_paths: Vec<PathBuf>,
    /// Keep every barrier: no escape analysis, no loop hoisting.
    pub keep_barriers: bool,
    /// Emit for a reader: system headers and the runtime fold back to `#include` lines.
    pub readable: bool,
    pub watches: Mode,
    /// The record of the set has a placeholder for its digest.
    pub defers_digest: bool,
    pub silenced: Vec<Warning>,
    /// Other files' constructs are to be checked against this one's functions.
    pub is_summarized: bool,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Translation {
    /// Preprocessed standard C++. `None` if the file needs no edit, or `diagnostics` has an error.
    #[serde(with = "serde_bytes")]
    pub code: Option<Vec<u8>>,
    /// Whether the original is beyond the back end alone.
    pub has_constructs: bool,
    /// Errors and warnings about constructs.
    pub diagnostics: Vec<Diagnostic>,
    /// What libclang rejected in the user's plain C++. Either the code is wrong, and the back end
    /// rejects it too, or writes near these places are untracked.
    pub unparsed: Vec<Diagnostic>,
    /// The original may draw a warning that `code` does not.
    pub may_warn: bool,
    /// Made only with `Options::readable`.
    pub outline: Outline,
    /// Made only with `Mode::Collects`.
    pub parse: Option<Parse>,
    /// For a file that needs no edit: a header that records its watch set.
    pub record: Option<String>,
    /// Made only with `Options::is_summarized`: what the file's functions read, and the calls that this file
    /// alone finds no fault with.
    pub calls: (Calls, Vec<Suspect>),
}

/// What a translation for a watch set leaves to the one against it, which then needs no libclang.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Parse {
    pub rules: Rules,
    /// See `Model::to_bytes`. Empty for a file that gets no barriers at all.
    #[serde(with = "serde_bytes")]
    pub model: Vec<u8>,
}

impl Options {
    /// Of `-fname` and `-fno-name`, the last wins.
    fn is_on(&self, name: &str) -> Option<bool> {
        self.flags.iter().rev().find_map(|flag| match flag.strip_prefix("-f")?.split('=').next()? {
            given if given == name => Some(true),
            given => (given.strip_prefix("no-")? == name).then_some(false),
        })
    }

    fn shows(&self, warning: Warning, span: Span, attributes: &[Attribute]) -> bool {
        let allows = |it: &Attribute| matches!(&it.meaning, Meaning::Allow(names) if names.contains(&warning));
        !self.silenced.contains(&warning) && !attributes.iter().any(|it| it.subject.has(span.start) && allows(it))
    }

    /// Whether to trade code size for speed.
    fn optimizes(&self) -> bool {
        let level = self.flags.iter().rev().find_map(|flag| flag.strip_prefix("-O"));
        // A second copy of some code would count as lines that never ran.
        let has_coverage = self.flags.iter().any(|flag| flag.contains("coverage"));
        !self.keep_barriers && !has_coverage && level.is_some_and(|level| !matches!(level, "0" | "g" | "z"))
    }

    fn barrier_settings(&self) -> barriers::Settings {
        barriers::Settings {
            drops_barriers: !self.keep_barriers,
            hoists: self.optimizes(),
            strict_aliasing: self.is_on("strict-aliasing") != Some(false),
            suspends_calmly: matches!(self.gcc, Some(13..=15)),
        }
    }

    fn prelude(&self, source: &Source, has_constructs: bool) -> emit::Prelude {
        let standard = self.flags.iter().rev().find(|flag| flag.starts_with("-std="));
        emit::Prelude {
            has_constructs,
            has_ordering: standard.is_some_and(|it| it.contains("++2")),
            allows_asm: self.is_on("lto") != Some(true),
            forces_inlining: memmem::find(source.bytes, b"arch=").is_none(),
            optimizes: self.optimizes(),
        }
    }
}

impl Translation {
    fn check_calls(&mut self, calls: Calls, mut suspects: Vec<Suspect>, options: &Options) {
        suspects.retain(|suspect| calls.warning(suspect).map(|it| self.diagnostics.push(it)).is_none());
        if options.is_summarized {
            self.calls = (calls, suspects);
        }
    }

    /// Keeps the parse, or checks its rules against the set. None if there is no set, or it is stale.
    fn consult(&mut self, parse: Parse, mode: &Mode, locator: &Locator) -> Option<Relevance> {
        let Mode::Against(set) = mode else {
            self.parse = Some(parse);
            return None;
        };
        parse
            .rules
            .check(set)
            .map(Relevance::new)
            .map_err(|stale| self.diagnostics.push(locator.diagnostic(&stale)))
            .ok()
    }
}

/// For a file that gets no barriers at all. It needs no libclang.
pub fn leave_untracked(preprocessed: &[u8], options: &Options) -> Translation {
    let mut translation = Translation::default();
    if !matches!(options.watches, Mode::Without) {
        let source = Source::new(preprocessed, &options.directory, &options.foreign_paths);
        let locator = Locator::new(&source, &options.directory);
        translation.consult(
            Parse { rules: Rules::of_untracked(&source), model: Vec::new() },
            &options.watches,
            &locator,
        );
    }
    translation
}

pub fn has_constructs(preprocessed: &[u8]) -> bool {
    Source::new(preprocessed, Path::new(""), &[]).tokens.iter().any(|token| token.kind == TokenKind::Construct)
}

/// Does ahead of time what the first translation would have to. That one reports any failure.
pub fn prepare() {
    let _ = analyze::libclang::activate();
}

/// Fails only if libclang is missing or gives up. Safe to call from several threads.
pub fn translate(preprocessed: &[u8], known: Option<Parse>, options: &Options) -> Result<Translation> {
    // Each stage recurses as deep as the program's expressions nest. Only what is used is committed.
    const STACK_SIZE: usize = 1 << 30;
    ensure!(u32::try_from(preprocessed.len()).is_ok(), "the file is larger than 4 GB once preprocessed");
    let known = std::sync::Mutex::new(known);
    let run = || run_stages(preprocessed, known.lock().ok().and_then(|mut it| it.take()), options);
    std::thread::scope(|scope| {
        let start = |size: usize| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, run);
        let worker = start(STACK_SIZE).or_else(|_| start(STACK_SIZE / 64))?;
        worker.join().map_err(|_| anyhow!("the translator failed, which is a fault in hcpp"))?
    })
}

/// `is_complete`: libclang has understood all tracked code.
fn find_rules(
    input: analyze::Input,
    model: &Model,
    involved: &[Involved],
    is_complete: bool,
    settings: barriers::Settings,
) -> Rules {
    let (source, lowered) = (input.source, places::lower(input.source, model));
    let mut survey = Survey::of(source, model, &lowered, involved, is_complete, settings.strict_aliasing);
    let all = barriers::plan(source, model, input.constructs, barriers::Settings { hoists: false, ..settings }, None);
    barriers::note_needs(source, model, &all, &mut survey);
    survey.into_rules()
}

fn run_stages(preprocessed: &[u8], known: Option<Parse>, options: &Options) -> Result<Translation> {
    let source = Source::new(preprocessed, &options.directory, &options.foreign_paths);
    let locator = Locator::new(&source, &options.directory);
    let malformed =
        source.origins.directives.iter().filter(|directive| directive.kind == DirectiveKind::MalformedPragma);
    let forms =
        "expected '#pragma hcpp foreign', '#pragma hcpp foreign begin', or a '#pragma hcpp foreign end' after that";
    let mut problems: Vec<Problem> = malformed.map(|directive| Problem::error(directive.span, forms)).collect();

    let mut attributes = mark::find_attributes(&source, &mut problems);
    let constructs = mark::find_constructs(&source, &attributes, &mut problems);
    for attribute in &mut attributes {
        let construct =
            constructs.iter().find(|it| it.span.start <= attribute.span.start && attribute.span.end <= it.left.start);
        attribute.subject = construct.map_or(attribute.subject, |it| it.span);
    }
    let input = analyze::Input {
        source: &source,
        constructs: &constructs,
        attributes: &attributes,
        is_summarized: options.is_summarized,
        is_from_gcc: options.gcc.is_some(),
    };
    let has_watches = !matches!(options.watches, Mode::Without);
    let purpose = if has_watches { Purpose::WatchSet } else { Purpose::Barriers };
    let known = known.and_then(|it| Some((Model::from_bytes(&it.model).ok()?, it.rules)));
    let (mut model, rules) = match known {
        Some((model, rules)) => (model, Some(rules)),
        None => (analyze::analyze(input, &options.flags, purpose)?, None),
    };
    let mut unparsed = model.errors.clone();
    if let Some(Problem { span, message, .. }) = &model.unparsed_library {
        let advice = "install a newer libclang, or name one in LIBCLANG_PATH";
        let text =
            format!("libclang cannot parse this standard library, so writes may be missed ({message}); {advice}");
        problems.push(match constructs.is_empty() {
            true => Problem::warning(Warning::Untracked, *span, text),
            false => Problem::error(*span, text),
        });
    }
    let graphs = graph::build(&source, &constructs, &model, &mut unparsed, &mut problems);
    follow::check_attributes(&model, &attributes, &mut problems);
    let reads = follow::plan(&source, &model, &constructs, options.optimizes(), &mut problems);
    problems.retain(|it| it.warning.is_none_or(|warning| options.shows(warning, it.span, &attributes)));
    problems.sort_by_key(|problem| problem.span.start);
    let located = |problems: &[Problem]| problems.iter().map(|problem| locator.diagnostic(problem)).collect();
    let mut translation = Translation {
        has_constructs: !constructs.is_empty() || !attributes.is_empty(),
        diagnostics: located(&problems),
        unparsed: located(&unparsed),
        may_warn: model.may_warn,
        ..Translation::default()
    };
    if problems.iter().any(Problem::is_error) {
        return Ok(translation);
    }
    let is_wanted = |span| options.shows(Warning::UnfollowedCall, span, &attributes);
    translation.check_calls(
        Calls::of(&source, &model),
        Suspect::find_all(&source, &model, &constructs, &locator, &is_wanted),
        options,
    );
    if options.readable {
        translation.outline = graph::outline(&source, &locator, &graphs);
    }

    let settings = options.barrier_settings();
    let mut relevance = None;
    if has_watches {
        let involved = involvement::find(&graphs, &reads);
        let rules = rules.unwrap_or_else(|| find_rules(input, &model, &involved, unparsed.is_empty(), settings));
        let kept_model = if matches!(options.watches, Mode::Collects) { model.to_bytes()? } else { Vec::new() };
        relevance = translation.consult(Parse { rules, model: kept_model }, &options.watches, &locator);
        if relevance.is_none() {
            return Ok(translation);
        }
    }
    let relevance = relevance.filter(|_| settings.drops_barriers);
    if model.lacks_instantiations && relevance.as_ref().is_none_or(Relevance::touches_anything) {
        model = analyze::analyze(input, &options.flags, Purpose::Instantiations)?;
        (translation.unparsed, translation.may_warn) = (located(&model.errors), model.may_warn);
    }
    let plan = barriers::plan(&source, &model, &constructs, settings, relevance.as_ref());
    let set = if let Mode::Against(set) = &options.watches { Some(set) } else { None };
    let record =
        if options.readable && set.is_none() { String::new() } else { record::code(set, options.defers_digest) };
    let uses_library = memmem::find(preprocessed, b"hcpp_batch_begin").is_some();
    if translation.has_constructs || uses_library || !plan.is_empty() {
        let has_exceptions = options.is_on("exceptions") != Some(false);
        let prelude = options.prelude(&source, translation.has_constructs);
        let program = emit::Program {
            source: &source,
            model: &model,
            graphs: &graphs,
            plan: &plan,
            reads: &reads,
            attributes: &attributes,
            optimizes: options.optimizes(),
            has_exceptions,
            maps_paths: !options.readable && options.flags.iter().any(|flag| flag.contains("-prefix-map=")),
            prelude,
            record: &record,
        };
        translation.code = Some(if options.readable { program.readable(&locator) } else { program.compilable() });
    } else if set.is_some() {
        translation.record = Some(options.prelude(&source, false).for_record() + &record);
    }
    Ok(translation)
}
