//! Finds the declarations of foreign code that nothing leads to by name. They are most of a system header.

use super::declarations::{Subject, declarations, parameter_templates, subject};
use crate::text::{Source, Span, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// What the language looks up though no code names it.
const IMPLICIT: &str = "initializer_list type_info bad_alloc align_val_t nothrow_t destroying_delete_t begin end get \
    tuple_size tuple_element strong_ordering weak_ordering partial_ordering coroutine_traits coroutine_handle nothrow \
    source_location size_t byte move forward __is_invocable_impl __invoke_result __and_ __call_is_nothrow_";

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
            if source.kind(index) == TokenKind::Word {
                self.use_name(source.spelling(index));
            }
            let opens_gap = gaps.next_if(|it| it.start <= source.token_span(index).end).is_some();
            index = if opens_gap { source.after(index) } else { index + 1 };
        }
    }
}

/// `emptied` are the insides of the function bodies that are left out, in order.
pub fn unused_declarations(source: &Source, emptied: &[Span]) -> Vec<Span> {
    let span_of = |tokens: &Range<usize>| source.span_of(tokens.start, tokens.end);
    let is_optional = |span: Span| source.origins.is_all_foreign(span) && source.origins.is_movable(span);
    let classify = |tokens: Range<usize>| match is_optional(span_of(&tokens)) {
        true => (subject(source, tokens.clone()), tokens),
        false => (Subject::Unknown, tokens),
    };
    let all: Vec<_> = declarations(source).into_iter().map(classify).collect();
    let class_name =
        |it: &(Subject, _)| if let Subject::Class(name) = it.0 { Some(source.spelling(name)) } else { None };
    let classes: FxHashSet<&[u8]> = all.iter().filter_map(class_name).collect();

    let (mut search, mut unused) = (Search::default(), Vec::new());
    for (subject, tokens) in all {
        match subject {
            Subject::Name(name) | Subject::Class(name) => search.wait(tokens, vec![source.spelling(name)]),
            // It can be called only with an object of each class that it takes.
            Subject::Operator(open) => {
                let templates = parameter_templates(source, open).into_iter().map(|it| source.spelling(it));
                search.wait(tokens, templates.filter(|it| classes.contains(it)).collect());
            }
            Subject::Nothing => unused.push(span_of(&tokens)),
            Subject::Unknown => search.unread.push(tokens),
        }
    }
    IMPLICIT.split_ascii_whitespace().for_each(|name| search.use_name(name.as_bytes()));
    while let Some(tokens) = search.unread.pop() {
        search.read(source, tokens, emptied);
    }
    unused.extend(search.waiting.iter().filter(|it| it.missing != 0).map(|it| span_of(&it.tokens)));
    unused
}
