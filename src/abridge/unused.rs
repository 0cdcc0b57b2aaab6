//! Finds the declarations of foreign code that nothing leads to by name. They are most of a system header.

use super::declarations::{Subject, declarations, is_template, listed_templates, subject};
use crate::text::{Directive, DirectiveKind, Source, Span, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// What the language looks up though no code names it.
const IMPLICIT: &str = "initializer_list type_info bad_alloc align_val_t nothrow_t destroying_delete_t begin end get \
    tuple_size tuple_element strong_ordering weak_ordering partial_ordering coroutine_traits coroutine_handle nothrow \
    source_location size_t byte __is_invocable_impl __invoke_result __and_ __call_is_nothrow_";

/// A foreign declaration that is needed once all of some names are.
struct Waiting {
    tokens: Range<usize>,
    missing: usize,
}

#[derive(Default)]
struct Search<'a> {
    used: FxHashSet<&'a [u8]>,
    waiting: Vec<Waiting>,
    /// Indices into `waiting`.
    by_name: FxHashMap<&'a [u8], Vec<usize>>,
    unread: Vec<Range<usize>>,
}

impl<'a> Search<'a> {
    fn wait(&mut self, tokens: Range<usize>, names: Vec<&'a [u8]>) {
        if names.is_empty() {
            return self.unread.push(tokens);
        }
        names.iter().for_each(|name| self.by_name.entry(name).or_default().push(self.waiting.len()));
        self.waiting.push(Waiting { tokens, missing: names.len() });
    }

    fn use_name(&mut self, name: &'a [u8]) {
        if !self.used.insert(name) {
            return;
        }
        for index in self.by_name.remove(name).unwrap_or_default() {
            let waiting = &mut self.waiting[index];
            waiting.missing -= 1;
            self.unread.extend((waiting.missing == 0).then(|| waiting.tokens.clone()));
        }
    }

    /// `left_out` are in order.
    fn read(&mut self, source: &Source<'a>, tokens: Range<usize>, left_out: &[Span]) {
        let start = source.token_span(tokens.start).start;
        let mut gaps = left_out[left_out.partition_point(|it| it.start < start)..].iter().peekable();
        let mut index = tokens.start;
        while index < tokens.end {
            let is_member = || source.is(index.wrapping_sub(1), ".") && !source.is_any(index + 1, &["::", "<"]);
            if source.kind(index) == TokenKind::Word && !is_member() {
                self.use_name(source.spelling(index));
            }
            let opens_gap = gaps.next_if(|it| it.start <= source.token_span(index).end).is_some();
            index = if opens_gap { source.after(index) } else { index + 1 };
        }
    }
}

/// The names that must all be used for a declaration to be needed. `classes` are those that may go.
fn conditions<'a>(
    source: &Source<'a>,
    tokens: &Range<usize>,
    subject: &Subject,
    classes: &FxHashSet<&[u8]>,
) -> Vec<&'a [u8]> {
    // Each class of the library has its own overloads of these, whose template arguments a call deduces.
    const CUSTOMIZED: &[&str] = &["swap", "get", "begin", "end", "rbegin", "rend", "data", "erase", "erase_if"];
    let is_deduced = is_template(source, tokens);
    // Likewise its own helpers, and its deduction guides.
    let is_customized = |name: usize| {
        source.is_any(name, CUSTOMIZED)
            || source.spelling(name).starts_with(b"__")
            || classes.contains(source.spelling(name))
    };
    let (name, list) = match *subject {
        Subject::Class(name) => (Some(name), source.is(name + 1, "<").then_some(name + 1)),
        Subject::Function { name, open } => (Some(name), (is_deduced && is_customized(name)).then_some(open)),
        Subject::Operator { open } => (None, is_deduced.then_some(open)),
        Subject::Name(name) => (Some(name), None),
        Subject::Remark | Subject::Unknown => (None, None),
    };
    // No type can match `X<T>` if nothing names `X`.
    let templates = list.into_iter().flat_map(|open| listed_templates(source, open, tokens.end));
    let templates = templates.map(|it| source.spelling(it)).filter(|it| classes.contains(it));
    name.map(|it| source.spelling(it)).into_iter().chain(templates).collect()
}

/// `emptied` are the insides of the function bodies that are left out, in order. Only what `may_go` is listed.
pub fn unused_declarations(
    source: &Source,
    emptied: &[Span],
    may_go: impl Fn(&Range<usize>, &Subject) -> bool,
) -> Vec<Span> {
    let span_of = |tokens: &Range<usize>| source.span_of(tokens.start, tokens.end);
    let is_optional = |span: Span| {
        let has_no_effect = |it: &Directive| {
            it.kind == DirectiveKind::Line || source.text(it.span).starts_with(b"#pragma GCC diagnostic")
        };
        source.origins.is_all_foreign(span) && source.origins.directives_in(span).iter().all(has_no_effect)
    };
    let classify = |tokens: Range<usize>| {
        let found = is_optional(span_of(&tokens)).then(|| subject(source, tokens.clone()));
        (found.filter(|it| may_go(&tokens, it)).unwrap_or(Subject::Unknown), tokens)
    };
    let all: Vec<_> = declarations(source).into_iter().map(classify).collect();
    let class_name =
        |it: &(Subject, _)| if let Subject::Class(name) = it.0 { Some(source.spelling(name)) } else { None };
    let classes: FxHashSet<&[u8]> = all.iter().filter_map(class_name).collect();

    let (mut search, mut remarks) = (Search::default(), Vec::new());
    for (subject, tokens) in all {
        match subject {
            // It keeps the back end from instantiating what it names, so it stays with that.
            Subject::Remark if emptied.is_empty() && source.is(tokens.start, "extern") => {
                let named = super::declarations::subject(source, tokens.start + 2..tokens.end);
                search.wait(tokens.clone(), conditions(source, &tokens, &named, &classes))
            }
            Subject::Remark => remarks.push(tokens),
            _ => search.wait(tokens.clone(), conditions(source, &tokens, &subject, &classes)),
        }
    }
    IMPLICIT.split_ascii_whitespace().for_each(|name| search.use_name(name.as_bytes()));
    while let Some(tokens) = search.unread.pop() {
        search.read(source, tokens, emptied);
    }
    search.waiting.iter().filter(|it| it.missing != 0).map(|it| &it.tokens).chain(&remarks).map(span_of).collect()
}
