//! Finds tracked code that is in the text and not in the model. Its writes would be lost in silence.

use super::Analyzer;
use crate::mark::{Scope, scope_opened_by};
use crate::model::{Node, is_assignment, is_increment};
use crate::text::{Problem, Span, TokenKind};

const STEPS: &[&str] = &["++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];
const MISSING: &str = "this statement is missing from its syntax tree";

impl Analyzer<'_, '_> {
    /// Every block of statements must be in some body.
    pub(super) fn check_every_block_read(&mut self) {
        let source = self.source;
        let mut read: Vec<Span> = self.model.bodies.iter().flat_map(|body| &body.code).map(|code| code.span).collect();
        read.sort_unstable();
        let mut read = read.into_iter().peekable();
        let mut read_until = 0;
        for index in source.origins.tracked_spans().flat_map(|span| source.tokens_in(span)) {
            let start = source.token_span(index).start;
            while let Some(span) = read.next_if(|span| span.start <= start) {
                read_until = read_until.max(span.end);
            }
            if start < read_until || source.kind(index) != TokenKind::Open(b'{') {
                continue;
            }
            let block = source.span_of(index, source.after(index));
            let is_requirement = self.opens_requirement(index);
            if is_requirement || scope_opened_by(source, index) == Scope::Block {
                read_until = block.end;
                if !is_requirement && source.has_token(block, &[";"]) && !self.is_unevaluated(block) {
                    self.check_nothing_dropped(block, &[]);
                }
            }
        }
    }

    /// Every `++`, `--` and `op=` must be some node's operator, or be in what is never evaluated.
    pub(super) fn check_every_step_read(&mut self) {
        let source = self.source;
        let mut accounted: Vec<Span> = self.constructs.iter().map(|it| it.head()).collect();
        for code in self.model.bodies.iter().flat_map(|body| &body.code) {
            code.walk(&mut |node| match (node.written_operand(), node.children.get(1)) {
                (Some(left), _) if left.span.end == node.span.end => {
                    accounted.push(Span::new(node.span.start, left.span.start))
                }
                (Some(left), right) => {
                    accounted.push(Span::new(left.span.end, right.map_or(node.span.end, |it| it.span.start)))
                }
                (None, _) => {}
            });
        }
        accounted.sort_unstable();
        let (mut accounted, mut accounted_until) = (accounted.into_iter().peekable(), 0);
        for index in source.origins.tracked_spans().flat_map(|span| source.tokens_in(span)) {
            let token = source.token_span(index);
            while let Some(span) = accounted.next_if(|span| span.start <= token.start) {
                accounted_until = accounted_until.max(span.end);
            }
            if source.is(index, "sizeof")
                || (source.kind(index) == TokenKind::Open(b'{') && self.opens_requirement(index))
            {
                let group = index + usize::from(source.is(index, "sizeof"));
                accounted_until = accounted_until.max(source.token_span(source.after(group)).start);
            }
            let is_step = source.is_any(index, STEPS) && !source.is(index.wrapping_sub(1), "operator");
            if is_step && token.start >= accounted_until && !self.is_unevaluated(token) && self.model.errors.is_empty()
            {
                self.model.errors.push(Problem::error(token, "this write is missing from its syntax tree"));
            }
        }
    }

    fn opens_requirement(&self, brace: usize) -> bool {
        let previous = brace.wrapping_sub(1);
        let parameters = self.source.partner(previous).filter(|_| self.source.is(previous, ")"));
        self.source.is(parameters.unwrap_or(brace).wrapping_sub(1), "requires")
    }

    /// clang may drop a statement without a word, if it uses a declaration that had an error.
    pub(super) fn check_nothing_dropped(&mut self, block: Span, statements: &[Node]) {
        let source = self.source;
        let starts = [block.start].into_iter().chain(statements.iter().map(|it| it.span.end));
        let ends = statements.iter().map(|it| it.span.start).chain([block.end]);
        for gap in starts.zip(ends).map(|(start, end)| Span::new(start, end)).filter(|gap| gap.end > gap.start + 2) {
            let may_write = |&index: &usize| {
                let operator = self.operator_at(source.token_span(index).start);
                is_assignment(operator) || is_increment(operator) || matches!(operator, "(" | ">>")
            };
            let tokens = source.tokens_in(gap);
            let is_attribute = source.is_any(tokens.start + 1, &["[", "__attribute__", "alignas", "__extension__"]);
            if let Some(write) = tokens.into_iter().find(may_write).filter(|_| !is_attribute)
                && !self.model.errors.iter().any(|error| block.has(error.span.start))
                && !self.constructs.iter().any(|construct| construct.span.has(source.token_span(write).start))
            {
                self.model.errors.push(Problem::error(source.token_span(write), MISSING));
            }
        }
    }
}
