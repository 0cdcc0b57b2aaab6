//! Statements that write where no barrier can go: those that OpenMP directs, and `asm`.

use super::Barrier;
use super::walk::{Use, Walker};
use crate::mark::statement_end;
use crate::model::{Kind, Node};
use crate::text::{DirectiveKind, Source, Span};

fn words(pragma: &[u8]) -> impl Iterator<Item = &[u8]> {
    pragma.split(|it| !it.is_ascii_alphanumeric() && *it != b'_').filter(|it| !it.is_empty()).skip(1)
}

fn is_parallel(pragma: &[u8]) -> bool {
    matches!(words(pragma).next(), Some(b"omp" | b"acc"))
}

/// OpenMP takes only a few forms of statement after this.
fn is_atomic(pragmas: &[u8]) -> bool {
    let last = pragmas.rsplit(|&it| it == b'\n').next().unwrap_or_default();
    is_parallel(last) && words(last).nth(1) == Some(b"atomic")
}

pub fn has_directive(pragmas: &[u8]) -> bool {
    pragmas.split(|&it| it == b'\n').any(is_parallel)
}

/// A statement with its directives. None for a `section`, which must stay right inside its `sections`.
pub fn directed_span(source: &Source, statement: &Node) -> Option<Span> {
    let directives = source.origins.directives_in(source.pragmas_before(statement.span.start)?).iter();
    let first = directives.map(|it| it.span).find(|&it| is_parallel(source.text(it)))?;
    let end = statement_end(source, source.token_from(statement.span.start))?;
    let is_block = source.is(source.token_from(statement.span.start), "{");
    let is_declaration = !is_block
        && matches!(statement.kind, Kind::Statement)
        && statement.children.iter().all(|it| matches!(it.kind, Kind::Declaration(_)));
    (words(source.text(first)).nth(1) != Some(b"section") && !is_declaration)
        .then(|| Span::new(first.start, source.token_span(end - 1).end))
}

fn directs_loop(pragmas: &[u8]) -> bool {
    const WORDS: [&[u8]; 6] = [b"for", b"simd", b"loop", b"taskloop", b"distribute", b"tile"];
    pragmas.split(|&it| it == b'\n').any(|line| is_parallel(line) && words(line).any(|it| WORDS.contains(&it)))
}

/// It belongs to the next loop alone, so each of two copies of that loop can have it.
pub fn governs_loop(pragma: &[u8]) -> bool {
    let words: Vec<&[u8]> = words(pragma).take(3).collect();
    matches!(
        words[..],
        [b"GCC", b"ivdep" | b"unroll" | b"novector", ..]
            | [b"clang", b"loop", ..]
            | [b"unroll" | b"nounroll", ..]
            | [b"omp", b"simd", ..]
            | [b"omp", b"parallel", b"for"]
    )
}

/// The lists of variables that the directive itself assigns at its end, relative to its start.
fn result_lists(pragma: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let clauses = ["reduction", "lastprivate", "linear", "copyprivate"].into_iter().filter(|_| is_parallel(pragma));
    clauses.flat_map(|clause| memchr::memmem::find_iter(pragma, clause)).filter_map(|start| {
        let open = start + memchr::memchr(b'(', &pragma[start..])?;
        Some(open + 1..open + memchr::memchr(b')', &pragma[open..])?)
    })
}

pub fn has_results(pragma: &[u8]) -> bool {
    result_lists(pragma).next().is_some()
}

impl Walker<'_> {
    /// Reads a statement that has an OpenMP directive. False if `node` is none.
    pub fn directed_statement(&mut self, node: &Node) -> bool {
        let source = self.source;
        let Some(pragmas) = source.pragmas_before(node.span.start).filter(|&it| has_directive(source.text(it))) else {
            return false;
        };
        let is_outermost = !std::mem::replace(&mut self.is_directed, true);
        if is_outermost {
            self.aftermath(node);
        }
        match node.children.last() {
            _ if is_atomic(source.text(pragmas)) => {}
            Some(_) if matches!(node.kind, Kind::For) && directs_loop(source.text(pragmas)) => self.directed_loop(node),
            _ => self.undirected(node, Use::Read),
        }
        self.is_directed = !is_outermost;
        true
    }

    /// Its header must keep its form, and so must those of the loops that `collapse` joins with it.
    fn directed_loop(&mut self, node: &Node) {
        let Some(body) = node.children.last() else { return };
        let inner = if let [only] = &body.children[..] {
            Some(only).filter(|_| matches!(body.kind, Kind::Statement))
        } else {
            None
        };
        let is_counted_privately = |it: &Node| {
            let steps = it.children.iter().rev().skip(1).filter_map(|part| part.bare().written_operand());
            steps.into_iter().all(|counter| counter.variable().is_some_and(|it| it.is_automatic && !it.is_reference()))
        };
        match inner.unwrap_or(body) {
            nested
                if matches!(nested.kind, Kind::For)
                    && is_counted_privately(nested)
                    && self.source.pragmas_before(nested.span.start).is_none() =>
            {
                self.directed_loop(nested)
            }
            _ => self.full(body, Use::Read),
        }
    }

    /// After the outermost directed statement, compares the variables that directives in it have assigned.
    fn aftermath(&mut self, node: &Node) {
        let source = self.source;
        let Some(span) = directed_span(source, node) else { return };
        let pragmas = source.origins.directives_in(span).iter().filter(|it| it.kind == DirectiveKind::Pragma);
        let lists = pragmas.flat_map(|it| result_lists(source.text(it.span)).map(|list| &source.text(it.span)[list]));
        let names: Vec<&[u8]> =
            lists.flat_map(|list| list.split(|it| !it.is_ascii_alphanumeric() && *it != b'_')).collect();
        let mut variables: Vec<Span> = Vec::new();
        node.walk(&mut |part| {
            let is_outer = match &part.kind {
                Kind::Name(variable) => !span.has(variable.offset) && !self.facts.locals.is_private(part),
                Kind::Member { .. } => part.children.is_empty(),
                _ => false,
            };
            let name = source.spelling(source.token_from(part.span.end).wrapping_sub(1));
            let is_new = !variables.iter().any(|&it| source.text(it) == source.text(part.span));
            if is_outer && is_new && names.contains(&name) && !part.value_type.is_variably_sized() {
                variables.push(part.span);
            }
        });
        if !variables.is_empty() {
            self.barriers.push(Barrier::Aftermath { span, variables });
        }
    }

    pub fn assembly(&mut self, node: &Node) {
        let is_output = |it: &&Node| {
            self.is_handable(it)
                && it.is_repeatable()
                && self.unbindable(it).is_none()
                && !self.facts.locals.is_private(it)
                && !it.value_type.is_variably_sized()
                && self
                    .source
                    .text(self.source.token_span(self.source.token_from(it.span.start).wrapping_sub(2)))
                    .iter()
                    .any(|it| b"=+".contains(it))
        };
        let variables: Vec<Span> = node.children.iter().filter(is_output).map(|it| it.span).collect();
        let first = self.source.token_from(node.span.start);
        // A variable that is tied to a register has no address.
        let has_register = self.function_has(&["register"]);
        if let Some(end) = statement_end(self.source, first).filter(|_| !variables.is_empty() && !has_register) {
            self.barriers.push(Barrier::Aftermath { span: self.source.span_of(first, end), variables });
        }
        node.children.iter().for_each(|operand| self.full(operand, Use::Kept));
    }
}
