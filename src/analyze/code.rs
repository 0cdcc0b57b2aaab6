//! libclang's statements and expressions, as the model's nodes.

#![allow(non_upper_case_globals)]

use super::Analyzer;
use super::cursor::Cursor;
use super::declarations::marked_construct;
use crate::model::{Field, Kind, Node, Shape, Type, is_assignment, is_increment};
use crate::text::{Problem, Span, TokenKind};
use clang_sys::*;
use std::rc::Rc;

const OPERATORS: &[&str] = &[
    "=",
    "+",
    "-",
    "*",
    "/",
    "%",
    "<",
    ">",
    "<=",
    ">=",
    "==",
    "!=",
    "&&",
    "||",
    "!",
    "++",
    "--",
    "&",
    "|",
    "^",
    "~",
    "<<",
    ">>",
    ",",
    "+=",
    "-=",
    "*=",
    "/=",
    "%=",
    "&=",
    "|=",
    "^=",
    "<<=",
    ">>=",
    "<=>",
    ".*",
    "->*",
    "->",
    "(",
    "[",
    "__extension__",
    "__real__",
    "__imag__",
];
const OPERATOR_WORDS: &[(&str, &str)] = &[
    ("and", "&&"),
    ("or", "||"),
    ("not", "!"),
    ("bitand", "&"),
    ("bitor", "|"),
    ("xor", "^"),
    ("compl", "~"),
    ("not_eq", "!="),
    ("and_eq", "&="),
    ("or_eq", "|="),
    ("xor_eq", "^="),
];

impl Analyzer<'_> {
    /// The operator that is the first token from `offset` on; empty if that is none.
    pub(super) fn operator_at(&self, offset: usize) -> &'static str {
        let spelling = self.source.spelling(self.source.token_from(offset));
        let symbol = OPERATORS.iter().copied().find(|it| it.as_bytes() == spelling);
        symbol.or_else(|| OPERATOR_WORDS.iter().find(|it| it.0.as_bytes() == spelling).map(|it| it.1)).unwrap_or("")
    }

    pub(super) fn statement(&self, kind: Kind, span: Span, children: Vec<Node>) -> Node {
        let value_type = Rc::new(Type { shape: Shape::Void, is_const: false, is_volatile: false });
        Node { kind, span, value_type, type_name: None, children }
    }

    pub(super) fn read_all(&mut self, cursors: impl IntoIterator<Item = Cursor>) -> Vec<Node> {
        cursors.into_iter().filter_map(|cursor| self.read_code(cursor)).collect()
    }

    fn read_expressions(&mut self, parent: Cursor) -> Vec<Node> {
        self.read_all(parent.children().into_iter().filter(|child| child.is_code()))
    }

    /// None for what is not written, such as a default argument, or is not evaluated.
    pub(super) fn read_code(&mut self, cursor: Cursor) -> Option<Node> {
        let span = self.span(cursor).filter(|&span| !self.is_unevaluated(span))?;
        if !cursor.is_expression() {
            return self.read_statement(cursor, span);
        }
        let (kind, children) = self.read_expression(cursor, span)?;
        let clang_type = cursor.value_type();
        let mut value_type = self.read_type(clang_type);
        if let Shape::Reference { to, .. } = &value_type.shape {
            value_type = to.clone();
        }
        let type_name = self.in_construct.then(|| clang_type.name().into());
        Some(Node { kind, span, value_type, type_name, children })
    }

    fn read_expression(&mut self, cursor: Cursor, span: Span) -> Option<(Kind, Vec<Node>)> {
        let first = self.source.token_from(span.start);
        let after_scope = first + usize::from(self.source.is(first, "::"));
        Some(match cursor.kind() {
            CXCursor_DeclRefExpr => (self.read_name(cursor.referenced()), Vec::new()),
            CXCursor_CXXThisExpr => (self.source.is(first, "this").then_some(Kind::This)?, Vec::new()),
            CXCursor_MemberRefExpr => self.read_member(cursor, span),
            CXCursor_CallExpr => self.read_call(cursor, span),
            CXCursor_IntegerLiteral..=CXCursor_CharacterLiteral
            | CXCursor_CXXBoolLiteralExpr
            | CXCursor_CXXNullPtrLiteralExpr
            | CXCursor_GNUNullExpr
            | CXCursor_UnaryExpr
            | CXCursor_SizeOfPackExpr
            | CXCursor_ConceptSpecializationExpr
            | CXCursor_RequiresExpr => (Kind::Constant, Vec::new()),
            CXCursor_CStyleCastExpr | CXCursor_CXXStaticCastExpr..=CXCursor_CXXFunctionalCastExpr => {
                let operand = cursor.children().into_iter().rfind(|child| child.is_expression());
                let children = self.read_all(operand);
                // libclang gives the type of the expression, which is never a reference.
                let to_reference = children.first().is_some_and(|operand| {
                    let type_end = self.source.token_from(operand.span.start).saturating_sub(4).max(first);
                    self.source
                        .has_token(Span::new(self.source.token_span(type_end).start, operand.span.start), &["&", "&&"])
                });
                (Kind::Cast { to_reference }, children)
            }
            CXCursor_LambdaExpr => (Kind::Lambda, self.read_lambda(cursor)),
            CXCursor_CXXNewExpr => {
                (Kind::New { placement: self.source.is(after_scope + 1, "(") }, self.read_expressions(cursor))
            }
            CXCursor_CXXDeleteExpr => {
                (Kind::Delete { array: self.source.is(after_scope + 1, "[") }, self.read_expressions(cursor))
            }
            kind => {
                let children = self.read_expressions(cursor);
                (self.kind_by_children(kind, span, &children), children)
            }
        })
    }

    pub(super) fn unary(&self, span: Span, operand: &Node) -> Kind {
        if operand.span.start == span.start {
            Kind::Postfix(self.operator_at(operand.span.end))
        } else {
            Kind::Prefix(self.operator_at(span.start))
        }
    }

    fn kind_by_children(&self, kind: CXCursorKind, span: Span, children: &[Node]) -> Kind {
        match (kind, children) {
            (CXCursor_ParenExpr, [_]) => Kind::Parenthesized,
            (CXCursor_UnaryOperator, [_]) if self.operator_at(span.start) == "__extension__" => Kind::Parenthesized,
            (CXCursor_UnaryOperator, [operand]) => self.unary(span, operand),
            (CXCursor_BinaryOperator | CXCursor_CompoundAssignOperator, [left, _]) => {
                Kind::Binary(self.operator_at(left.span.end))
            }
            (CXCursor_ArraySubscriptExpr, [_, _]) => Kind::Subscript,
            (CXCursor_ConditionalOperator, [_, _, _]) => Kind::Conditional,
            (CXCursor_InitListExpr, _) => Kind::Braces,
            (CXCursor_UnexposedExpr, [child]) if child.span == span => Kind::Implicit,
            // A fold such as `(sum += ... += terms)`, or an operator that clang could not resolve.
            (CXCursor_UnexposedExpr, [left, _])
                if is_assignment(self.operator_at(left.span.end)) && left.is_lvalue() =>
            {
                Kind::Binary(self.operator_at(left.span.end))
            }
            (CXCursor_UnexposedExpr, [left, _]) if self.operator_at(left.span.end) == ">>" => Kind::Binary(">>"),
            _ => Kind::OtherExpression,
        }
    }

    fn read_name(&mut self, referenced: Option<Cursor>) -> Kind {
        match referenced {
            Some(it) if matches!(it.kind(), CXCursor_VarDecl | CXCursor_ParmDecl) => Kind::Name(self.read_variable(it)),
            Some(it) if it.kind() == CXCursor_UnexposedDecl && self.is_binding(it) => {
                Kind::Name(self.read_variable(it))
            }
            Some(it) if it.is_function() => {
                Kind::FunctionName { is_internal: it.is_internal() && !self.is_foreign(it) }
            }
            Some(it) if it.kind() == CXCursor_OverloadedDeclRef => Kind::FunctionName { is_internal: false },
            Some(_) => Kind::Constant,
            // A static member of a class that only an instantiation knows.
            None => Kind::DependentName,
        }
    }

    /// libclang exposes neither structured bindings nor the instances of a variable template.
    fn is_binding(&self, declaration: Cursor) -> bool {
        self.offset(declaration).is_some() && !declaration.value_type().is_const()
    }

    /// The object of a member expression. None if it is an implicit `this`.
    pub(super) fn read_object(&mut self, member: Cursor, span: Span) -> Option<Node> {
        let start = member.extent()?.0;
        let object = member
            .children()
            .into_iter()
            .find(|it| it.is_expression() && it.extent().is_some_and(|it| it.0 == start))?;
        let mut object = self.read_code(object)?;
        // `smart->member` goes through `smart`, whatever operators that takes.
        while object.bare().call().is_some_and(|call| call.operator() == Some("->")) {
            object = object.children.pop()?;
        }
        let is_written = object.span.end < span.end || !matches!(object.bare().kind, Kind::OtherExpression);
        is_written.then_some(object)
    }

    /// The last name in `span` outside template arguments, such as `sort` in `std::sort<T>`.
    pub(super) fn name_in(&self, span: Span) -> (String, Span) {
        let source = self.source;
        let tokens = source.tokens_in(span);
        let (mut name, mut angles, mut index) = (Span::at(span.end), 0, tokens.start);
        while index < tokens.end {
            match source.spelling(index) {
                b"operator" => {
                    let rest = source.span_of(index, tokens.end);
                    return (source.display(rest).replace(' ', ""), rest);
                }
                b"<" => angles += 1,
                b">" => angles -= 1,
                b">>" => angles -= 2,
                b"~" => return ("~".to_owned(), source.token_span(index)),
                _ if angles == 0 && source.kind(index) == TokenKind::Word => name = source.token_span(index),
                _ => {}
            }
            index = source.after(index);
        }
        (String::from_utf8_lossy(source.text(name)).into_owned(), name)
    }

    fn read_member(&mut self, cursor: Cursor, span: Span) -> (Kind, Vec<Node>) {
        let object = self.read_object(cursor, span);
        let field = match cursor.referenced() {
            Some(it) if it.kind() == CXCursor_FieldDecl => self.read_field(it),
            Some(it) if it.kind() == CXCursor_VarDecl => {
                return (Kind::Name(self.read_variable(it)), object.into_iter().collect());
            }
            Some(_) => return (Kind::OtherExpression, object.into_iter().collect()),
            None => {
                let (name, _) = self.name_in(Span::new(object.as_ref().map_or(span.start, |it| it.span.end), span.end));
                Rc::new(Field {
                    name,
                    is_reference: false,
                    is_unbindable: false,
                    is_in_union: false,
                    is_resolved: false,
                })
            }
        };
        let arrow = object.as_ref().is_none_or(|object| self.operator_at(object.span.end) == "->");
        (Kind::Member { field, arrow }, object.into_iter().collect())
    }

    /// Its default arguments, the initializers of its captures, and its body.
    fn read_lambda(&mut self, lambda: Cursor) -> Vec<Node> {
        let mut code = Vec::new();
        for child in lambda.children() {
            if child.kind() == CXCursor_ParmDecl {
                code.extend(self.read_initializers(child));
            } else if child.is_code() {
                let before = self.span(child).map_or(0, |span| self.source.token_from(span.start).wrapping_sub(1));
                let is_plain_capture = child.is_expression() && self.source.is_any(before, &["[", ",", "&"]);
                code.extend((!is_plain_capture).then(|| self.read_code(child)).flatten());
            }
        }
        code
    }

    fn read_local(&mut self, declaration: Cursor) -> Option<Node> {
        let span = self.span(declaration)?;
        match declaration.kind() {
            CXCursor_VarDecl => {
                if let Some(index) =
                    (!self.constructs.is_empty()).then(|| marked_construct(&declaration.name())).flatten()
                {
                    let mut lambda = declaration.initializer();
                    while let Some(outer) = lambda.filter(|it| it.kind() != CXCursor_LambdaExpr) {
                        lambda = outer.children().first().copied();
                    }
                    return self.read_construct(index, lambda.and_then(|it| it.children().last().copied()));
                }
                let children = self.read_initializers(declaration);
                let kind = Kind::Declaration(self.read_variable(declaration));
                Some(self.statement(kind, span, children))
            }
            CXCursor_UnexposedDecl => {
                let bracket = self.source.token_from(self.offset(declaration)?);
                let close = self.source.partner(bracket).filter(|_| self.source.is(bracket, "["))?;
                let children = self.read_initializers(declaration);
                let mut node = self.statement(Kind::Decomposition(self.source.token_span(close)), span, children);
                let declared = self.read_type(declaration.value_type());
                node.value_type = if let Shape::Reference { to, .. } = &declared.shape { to.clone() } else { declared };
                Some(node)
            }
            _ if declaration.is_class() => {
                self.read_declaration(declaration);
                Some(self.statement(Kind::Opaque, span, Vec::new()))
            }
            _ => None,
        }
    }

    fn read_statement(&mut self, cursor: Cursor, span: Span) -> Option<Node> {
        let read = |child: Cursor| if child.is_code() { self.read_code(child) } else { self.read_local(child) };
        let children: Vec<Node> = cursor.children().into_iter().filter_map(read).collect();
        let kind = match cursor.kind() {
            CXCursor_ReturnStmt => Kind::Return,
            CXCursor_ForStmt => Kind::For,
            CXCursor_CXXForRangeStmt => return Some(self.read_range_for(span, children)),
            CXCursor_WhileStmt | CXCursor_DoStmt => Kind::While,
            CXCursor_SwitchStmt => Kind::Switch,
            CXCursor_CaseStmt | CXCursor_DefaultStmt => Kind::Case,
            CXCursor_LabelStmt | CXCursor_AsmStmt | CXCursor_MSAsmStmt => Kind::Opaque,
            _ => Kind::Statement,
        };
        if cursor.kind() == CXCursor_CompoundStmt {
            self.check_nothing_dropped(span, &children);
        }
        Some(self.statement(kind, span, children))
    }

    /// The variable's initializer is clang's own, and not in the text.
    fn read_range_for(&mut self, span: Span, mut children: Vec<Node>) -> Node {
        if let Some(variable) =
            children.iter_mut().find(|it| matches!(it.kind, Kind::Declaration(_) | Kind::Decomposition(_)))
        {
            variable.children.clear();
        }
        let is_whole = children.len() == 3;
        if let Some(first) = children.first().filter(|_| is_whole) {
            let header = self.source.token_from(span.start) + 2;
            self.check_nothing_dropped(Span::new(self.source.token_span(header).start, first.span.start), &[]);
        }
        self.statement(if is_whole { Kind::RangeFor } else { Kind::Opaque }, span, children)
    }

    /// clang may drop a statement without a word, if it uses a declaration that had an error.
    fn check_nothing_dropped(&mut self, block: Span, statements: &[Node]) {
        let source = self.source;
        let starts = [block.start].into_iter().chain(statements.iter().map(|it| it.span.end));
        let ends = statements.iter().map(|it| it.span.start).chain([block.end]);
        for gap in starts.zip(ends).map(|(start, end)| Span::new(start, end)).filter(|gap| gap.end > gap.start + 2) {
            let is_write = |&index: &usize| {
                let operator = self.operator_at(source.token_span(index).start);
                is_assignment(operator) || is_increment(operator)
            };
            if let Some(write) = source.tokens_in(gap).find(is_write)
                && !self.model.errors.iter().any(|error| block.has(error.span.start))
                && !self.constructs.iter().any(|construct| construct.span.has(source.token_span(write).start))
            {
                self.model
                    .errors
                    .push(Problem::error(source.token_span(write), "this statement is missing from its syntax tree"));
            }
        }
    }
}
