//! The syntax of the three constructs: where each starts and ends, and what is wrong with it.

use super::attributes::{Attribute, Meaning};
use super::statements::{find_at_this_level, statement_end};
use super::written::{Form, Written};
use crate::text::braces::{Scope, class_key, continues_after, opens_attributes, scope_opened_by};
use crate::text::{Problem, Source, Span, TokenKind};
use rustc_hash::FxHashMap;

/// How deep brackets, operators and l-values may nest in a construct. Compilers recurse on them.
pub const MAX_NESTING: usize = 100;
const MAX_EXPRESSION_TOKENS: usize = 20_000;

struct Parser<'a> {
    source: &'a Source<'a>,
    operator: usize,
}

const WORD_OPERATORS: &[&str] = &[
    "sizeof", "new", "delete", "throw", "not", "compl", "and", "or", "xor", "bitand", "bitor", "not_eq", "co_await",
    "template", "typename",
];
const TYPE_WORDS: &[&str] =
    &["bool", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "const", "*", "size_t"];

impl Parser<'_> {
    fn operator_span(&self) -> Span {
        self.source.token_span(self.operator)
    }

    fn error(&self, before: &str, after: &str) -> Problem {
        Problem::error(self.operator_span(), format!("{before}'{}'{after}", self.source.display(self.operator_span())))
    }

    /// The first token, and the keyword whose unbraced body the construct is.
    fn start(&self) -> (usize, Option<usize>) {
        let source = self.source;
        let mut start = self.operator;
        while let Some(previous) = start.checked_sub(1) {
            start = match source.kind(previous) {
                TokenKind::Open(_) => break,
                TokenKind::Construct => return (start, Some(previous)),
                TokenKind::Close(b'{') if !continues_after(source, previous) => break,
                TokenKind::Close(_) => {
                    let Some(open) = source.partner(previous) else { break };
                    let keyword = open.wrapping_sub(1 + usize::from(source.is(open.wrapping_sub(1), "constexpr")));
                    if source.is_any(keyword, &["if", "for", "while", "switch"]) {
                        return (start, Some(keyword));
                    }
                    open
                }
                _ if source.is(previous, ";") => break,
                _ if source.is_any(previous, &["else", "do"]) => return (start, Some(previous)),
                _ => previous,
            };
        }
        (self.after_labels(start), None)
    }

    /// Also skips access specifiers.
    fn after_labels(&self, mut start: usize) -> usize {
        let (mut index, mut open_conditionals) = (start, 0);
        while index < self.operator {
            match self.source.spelling(index) {
                b"?" => open_conditionals += 1,
                b":" if open_conditionals == 0 => start = index + 1,
                b":" => open_conditionals -= 1,
                _ => {}
            }
            index = self.source.after(index);
        }
        start
    }

    /// Two names side by side, as in `int y := x;`, are no expression.
    fn is_declaration(&self, start: usize) -> bool {
        let is_name =
            |index: usize| self.source.kind(index) == TokenKind::Word && !self.source.is_any(index, WORD_OPERATORS);
        let is_type =
            |index: usize| is_name(index) || (self.source.is(index, ">") && !self.source.is(self.operator, "??"));
        self.operator >= start + 2 && is_name(self.operator - 1) && is_type(self.operator - 2)
    }

    /// `given` is a keyword only after a complete expression.
    fn is_given_keyword(&self, index: usize) -> bool {
        let source = self.source;
        if !source.is(index, "given") {
            return false;
        }
        let (previous, next) = (index - 1, index + 1);
        let must_start_expression = (matches!(source.kind(next), TokenKind::Word | TokenKind::Literal)
            && !source.is_any(next, &["given", "and", "or"]))
            || source.is_any(next, &["!", "~"]);
        match source.kind(previous) {
            TokenKind::Word => !source.is_any(previous, WORD_OPERATORS),
            TokenKind::Literal | TokenKind::Close(b'[' | b'{') => true,
            // The parentheses may be a cast.
            TokenKind::Close(_) => {
                let open = source.partner(previous).unwrap_or(previous);
                let is_call =
                    matches!(source.kind(open - 1), TokenKind::Word | TokenKind::Close(_)) || source.is(open - 1, ">");
                let names_type = open + 1 < previous && source.is_any(previous - 1, TYPE_WORDS);
                is_call
                    || must_start_expression
                    || (!names_type && source.is_any(next, &["(", "*", "&", "+", "-", "::"]))
            }
            _ => source.is_any(previous, &[">", ">>", "++", "--"]) && must_start_expression,
        }
    }

    fn constraint(&self) -> Result<(Form, usize), Problem> {
        let source = self.source;
        let first = self.operator + 1;
        let end = find_at_this_level(source, first, |it| source.is(it, ";") || source.kind(it) == TokenKind::Construct);
        let end = end.filter(|&it| source.is(it, ";"));
        let end = end.ok_or_else(|| self.error("expected ';' at the end of this ", " constraint"))?;
        let given =
            find_at_this_level(source, first, |it| it == end || self.is_given_keyword(it)).filter(|&it| it != end);
        if first == end {
            return Err(self.error("expected an expression after ", ""));
        }
        if given == Some(end - 1) {
            return Err(Problem::error(source.token_span(end - 1), "expected an expression after 'given'"));
        }
        let value = source.span_of(first, given.unwrap_or(end));
        Ok((Form::Constraint { value, guard: given.map(|it| source.span_of(it + 1, end)) }, end + 1))
    }

    fn reaction(&self) -> Result<(Form, usize), Problem> {
        let source = self.source;
        let end =
            statement_end(source, self.operator + 1).ok_or_else(|| self.error("expected a statement after ", ""))?;
        let statement = source.span_of(self.operator + 1, end);
        let form =
            if source.is(self.operator, "??") { Form::Precondition { statement } } else { Form::Monitor { statement } };
        let has_spare_semicolon = source.kind(end - 1) == TokenKind::Close(b'{') && source.is(end, ";");
        Ok((form, end + usize::from(has_spare_semicolon)))
    }

    fn check_size(&self, head: Span) -> Result<(), Problem> {
        let source = self.source;
        let tokens = source.tokens_in(head);
        if tokens.len() > MAX_EXPRESSION_TOKENS {
            return Err(
                self.error("this ", &format!(" construct has more than {MAX_EXPRESSION_TOKENS} tokens; split it"))
            );
        }
        let (mut brackets, mut prefixes, mut conditionals) = (0_usize, 0, 0);
        for index in tokens {
            match source.kind(index) {
                TokenKind::Open(_) => brackets += 1,
                TokenKind::Close(_) => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            let is_prefix = source.kind(index) == TokenKind::Punctuation || source.is_any(index, WORD_OPERATORS);
            prefixes = if is_prefix { prefixes + 1 } else { 0 };
            conditionals += usize::from(source.is(index, "?"));
            if brackets.max(prefixes).max(conditionals) > MAX_NESTING {
                return Err(too_deep(self.operator_span()));
            }
        }
        Ok(())
    }

    fn check_place(&self, enclosing: Option<usize>, governor: Option<usize>) -> Result<(), Problem> {
        let source = self.source;
        if enclosing.is_some_and(|open| source.kind(open) != TokenKind::Open(b'{')) {
            return Err(
                self.error("", " starts a construct, which must be a statement of its own, not inside an expression")
            );
        }
        if let Some(keyword) = governor {
            let keyword = source.display(source.token_span(keyword));
            let message = format!("a construct cannot be the unbraced body of '{keyword}': it would end at once");
            return Err(Problem::error(self.operator_span(), message + "; put it in the block where it should last"));
        }
        if enclosing.and_then(|open| class_key(source, open)).is_some_and(|key| source.is(key, "union")) {
            return Err(self.error("a union cannot have a ", " construct"));
        }
        if source.origins.is_foreign(self.operator_span().start) {
            let cause = " construct is in a system header or in code marked as foreign, whose writes are not tracked";
            return Err(self.error("this ", &format!("{cause}; include its folder with -I rather than -isystem")));
        }
        Ok(())
    }

    /// `enclosing` is the bracket around the construct. Returns the range of its tokens too.
    fn parse(&self, enclosing: Option<usize>, problems: &mut Vec<Problem>) -> (Form, usize, usize) {
        let source = self.source;
        let (start, governor) = self.start();
        let parsed = if source.is(self.operator, ":=") { self.constraint() } else { self.reaction() };
        let end = match &parsed {
            Ok((_, end)) => *end,
            Err(_) => {
                let mut end = self.operator + 1;
                while !matches!(source.kind(end), TokenKind::Close(_) | TokenKind::End)
                    && !source.is(end.wrapping_sub(1), ";")
                {
                    end = source.after(end);
                }
                end
            }
        };
        let checked = self.check_place(enclosing, governor).and(parsed).and_then(|(form, _)| {
            if after_attributes(source, start) == self.operator {
                let what = if source.is(self.operator, "??") { "a condition" } else { "an l-value" };
                return Err(self.error(&format!("expected {what} before "), ""));
            }
            if self.is_declaration(start) {
                return Err(
                    self.error("a declaration cannot come before ", "; declare the variable in a statement of its own")
                );
            }
            let head_end = if matches!(form, Form::Constraint { .. }) { end } else { self.operator };
            self.check_size(source.span_of(start, head_end)).map(|()| form)
        });
        let form = checked.unwrap_or_else(|problem| {
            problems.push(problem);
            Form::Malformed
        });
        (form, start, end)
    }
}

/// By tokens alone, and with no check: the first token of the construct whose operator is token `operator`, and
/// if that is complete, its form and the token after it.
pub fn extent_around(source: &Source, operator: usize) -> (usize, Option<(Form, usize)>) {
    let parser = Parser { source, operator };
    (parser.start().0, if source.is(operator, ":=") { parser.constraint() } else { parser.reaction() }.ok())
}

fn after_attributes(source: &Source, mut index: usize) -> usize {
    while opens_attributes(source, index) {
        index = source.after(index);
    }
    index
}

/// Gives each construct the attributes before it. Those that need one and have none are errors.
fn apply_attributes(constructs: &mut [Written], attributes: &[Attribute], problems: &mut Vec<Problem>) {
    for attribute in attributes {
        let is_marked = |it: &&mut Written| Span::new(it.span.start, it.left.start).contains(attribute.span);
        let fault = match (&attribute.meaning, constructs.iter_mut().find(is_marked)) {
            (_, Some(Written { form: Form::Malformed, .. })) => continue,
            (Meaning::TwoWay, Some(link @ Written { form: Form::Constraint { guard: None, .. }, .. })) => {
                link.is_two_way = true;
                continue;
            }
            (Meaning::TwoWay, Some(Written { form: Form::Constraint { .. }, .. })) => {
                "a link cannot have a guard; write '[[hcpp::two_way]] view := *model;', with a pointer that is null meanwhile"
            }
            (Meaning::TwoWay, _) => {
                "[[hcpp::two_way]] belongs before a constraint; write '[[hcpp::two_way]] view := model;'"
            }
            (Meaning::Owner(_), Some(Written { owner: Some(_), .. })) => "a construct has one owner; remove the other",
            (Meaning::Owner(owner), Some(construct @ Written { scope: Scope::Block, .. })) => {
                construct.owner = Some(*owner);
                continue;
            }
            (Meaning::Owner(_), Some(_)) => {
                "only a construct in a block can have an owner; move it into a function, or remove [[hcpp::owner]]"
            }
            (Meaning::Owner(_), None) => {
                "[[hcpp::owner]] belongs before one construct; write '[[hcpp::owner(o)]] a := b;' for each"
            }
            (Meaning::Follow | Meaning::Allow(_) | Meaning::Malformed, _) => continue,
        };
        problems.push(Problem::error(attribute.span, fault));
    }
}

pub fn too_deep(span: Span) -> Problem {
    Problem::error(
        span,
        format!("this construct nests more than {MAX_NESTING} deep; split it with a variable in between"),
    )
}

/// In source order. A construct in another's statement comes after it.
pub fn find_constructs(source: &Source, attributes: &[Attribute], problems: &mut Vec<Problem>) -> Vec<Written> {
    let mut constructs: Vec<Written> = Vec::new();
    let mut open = Vec::new();
    let mut scopes = FxHashMap::default();
    let mut malformed_end = 0;
    let mut open_statements: Vec<Span> = Vec::new();
    for (index, token) in source.tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open(_) => open.push(index),
            TokenKind::Close(_) if token.partner().is_some() => drop(open.pop()),
            TokenKind::Construct if index >= malformed_end => {
                let (mut form, start, mut end) =
                    Parser { source, operator: index }.parse(open.last().copied(), problems);
                open_statements.retain(|statement| statement.has(token.span().start));
                if open_statements.len() >= MAX_NESTING && form != Form::Malformed {
                    problems.push(too_deep(token.span()));
                    form = Form::Malformed;
                }
                let mut first = start;
                if form == Form::Malformed {
                    // Inside an expression, nothing that we could leave out would make it parse.
                    if open.last().is_some_and(|&it| source.kind(it) != TokenKind::Open(b'{')) {
                        (first, end) = (index, index + 1);
                    }
                    malformed_end = end;
                }
                let mut scope_of =
                    |brace: usize| *scopes.entry(brace).or_insert_with(|| scope_opened_by(source, brace));
                let group = |brace: usize| source.span_of(brace, source.after(brace));
                let written = Written {
                    form,
                    span: source.span_of(first, end),
                    left: source.span_of(after_attributes(source, start).min(index), index),
                    operator: token.span(),
                    scope: open.last().map_or(Scope::Namespace, |&brace| scope_of(brace)),
                    enclosing: open.last().copied().map(group),
                    outermost: open.iter().copied().find(|&brace| scope_of(brace) != Scope::Namespace).map(group),
                    is_two_way: false,
                    owner: None,
                };
                open_statements.extend(written.statement());
                constructs.push(written);
            }
            _ => {}
        }
    }
    apply_attributes(&mut constructs, attributes, problems);
    constructs
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    /// Each construct as its scope, left side and other parts.
    fn parts(text: &str) -> Vec<String> {
        let source = Source::new(text.as_bytes(), Path::new(""), &[]);
        let describe = |written: &Written| {
            let rest = match written.form {
                Form::Constraint { value, guard } => [Some(value), guard],
                _ => [written.statement(), None],
            };
            let parts: Vec<_> =
                [written.left].into_iter().chain(rest.into_iter().flatten()).map(|it| source.display(it)).collect();
            format!("{:?}: {}", written.scope, parts.join(" | "))
        };
        find_constructs(&source, &[], &mut Vec::new()).iter().map(describe).collect()
    }

    #[test]
    fn a_construct_starts_after_a_body_but_not_after_a_braced_value() {
        assert_eq!(parts("void f() const {} *p := 1;"), ["Namespace: *p | 1"]);
        assert_eq!(parts("auto f() -> int {} (*p).x := 1;"), ["Namespace: (*p).x | 1"]);
        assert_eq!(parts("namespace a {} *p := 1;"), ["Namespace: *p | 1"]);
        assert_eq!(parts("void f(int a[]) {} *p := 1;"), ["Namespace: *p | 1"]);
        assert_eq!(parts("void g() { if (a[0]) {} *p := 1; }"), ["Block: *p | 1"]);
        assert_eq!(parts("a[i] :=: {} (*p) := 1;"), ["Namespace: a[i] | {}", "Namespace: (*p) | 1"]);
        assert_eq!(parts("void g() { for (auto [a, b] : c) {} *p := 1; }"), ["Block: *p | 1"]);
        assert_eq!(parts("int{3} * a > 1 ?? f();"), ["Namespace: int{3} * a > 1 | f();"]);
        assert_eq!(parts("[](int) { return a; }(1) ?? f();"), ["Namespace: [](int) { return a; }(1) | f();"]);
    }

    #[test]
    fn labels_are_not_part_of_it() {
        assert_eq!(parts("struct A : B<int> { private: a ? b : c ?? f(); };"), ["Class: a ? b : c | f();"]);
        assert_eq!(parts("template <class T> struct A* f() { case 1: x := y; }"), ["Block: x | y"]);
    }

    #[test]
    fn given_is_a_keyword_only_after_a_complete_expression() {
        assert_eq!(parts("x := given given given;"), ["Namespace: x | given | given"]);
        assert_eq!(parts("x := a.given + (int)given * 2;"), ["Namespace: x | a.given + (int)given * 2"]);
        assert_eq!(parts("x := a > given;"), ["Namespace: x | a > given"]);
        assert_eq!(parts("x := f(a) given *p;"), ["Namespace: x | f(a) | *p"]);
        assert_eq!(parts("x := pi<int> given !b;"), ["Namespace: x | pi<int> | !b"]);
    }

    #[test]
    fn a_statement_takes_its_else_and_its_handlers() {
        assert_eq!(
            parts("a :=: if (b) do f(); while (c); else try {} catch (...) {} int z;"),
            ["Namespace: a | if (b) do f(); while (c); else try {} catch (...) {}"]
        );
    }
}
