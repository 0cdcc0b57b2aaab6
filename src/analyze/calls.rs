//! Reads a call. libclang shows functions, methods, operators and constructors all as one kind.

#![allow(non_upper_case_globals)]

use super::Analyzer;
use super::cursor::Cursor;
use crate::model::{Call, CallForm, Kind, Node, Origin};
use crate::text::{Span, TokenKind};
use clang_sys::*;

fn without_wrappers(mut cursor: Cursor) -> Cursor {
    while matches!(cursor.kind(), CXCursor_UnexposedExpr | CXCursor_ParenExpr) {
        let [only] = cursor.children()[..] else { break };
        cursor = only;
    }
    cursor
}

impl Analyzer<'_> {
    pub(super) fn read_call(&mut self, cursor: Cursor, span: Span) -> (Kind, Vec<Node>) {
        let first = self.source.token_from(span.start);
        if self.source.kind(first) == TokenKind::Literal
            && self.source.token_span(first) == span
            && cursor.referenced().is_none_or(|it| it.kind() != CXCursor_Constructor)
        {
            return (Kind::Constant, Vec::new());
        }
        let children: Vec<Cursor> = cursor.children().into_iter().filter(|child| child.is_expression()).collect();
        let referenced = cursor.referenced().filter(|it| it.is_function());
        let arguments = cursor.arguments();
        match (referenced, &arguments, &children[..]) {
            (Some(constructor), Some(arguments), _) if constructor.kind() == CXCursor_Constructor => {
                self.read_construction(Some(constructor), span, arguments)
            }
            (_, Some(arguments), [left, _, ..])
                if arguments.first().is_some_and(|it| it.identity() == left.identity()) =>
            {
                self.read_operator(referenced, span, arguments)
            }
            (_, Some(arguments), [callee, ..]) => self.read_named_call(*callee, arguments),
            _ => self.read_construction(None, span, &children),
        }
    }

    fn new_call(&mut self, form: CallForm, name: String, name_span: Span, callee: Option<Cursor>) -> Call {
        let callee = callee.map(|it| self.read_function(it));
        let is_surely_tracked = callee.as_ref().is_some_and(|it| it.origin == Origin::Tracked);
        Call { form, name, name_span, callee, is_surely_tracked, is_surely_standard: false }
    }

    fn read_construction(
        &mut self,
        constructor: Option<Cursor>,
        span: Span,
        arguments: &[Cursor],
    ) -> (Kind, Vec<Node>) {
        let children = self.read_all(arguments.iter().copied());
        let name = constructor.map(Cursor::name).unwrap_or_default();
        let mut call = self.new_call(CallForm::Constructor, name, span, constructor);
        call.name.truncate(call.name.find('<').unwrap_or(call.name.len()));
        let is_conversion = matches!(&children[..], [only] if only.span == span);
        (if is_conversion { Kind::Implicit } else { Kind::Call(call) }, children)
    }

    fn read_operator(&mut self, function: Option<Cursor>, span: Span, arguments: &[Cursor]) -> (Kind, Vec<Node>) {
        let mut children = self.read_all(arguments.iter().copied());
        let Some(left) = children.first() else { return (Kind::OtherExpression, children) };
        let is_prefix = left.span.start != span.start;
        let operator = self.operator_at(if is_prefix { span.start } else { left.span.end });
        if matches!(operator, "++" | "--") {
            children.truncate(1);
        }
        let kind = match (function, &children[..]) {
            (Some(function), _) => {
                let name = function.name();
                let name = name
                    .strip_suffix('>')
                    .filter(|_| name.len() > 11)
                    .and_then(|it| it.rsplit_once('<'))
                    .map_or(&*name, |it| it.0);
                Kind::Call(self.new_call(CallForm::Operator, name.trim_end().to_owned(), span, Some(function)))
            }
            (None, [operand]) => self.unary(span, operand),
            (None, [_, _]) if operator == "[" => Kind::Subscript,
            (None, [_, _]) if operator != "(" => Kind::Binary(operator),
            (None, _) => Kind::OtherExpression,
        };
        (kind, children)
    }

    /// The functions that a name in a template may mean.
    fn candidates(&self, name: Cursor) -> Vec<Cursor> {
        let sets = name.children().into_iter().filter(|it| it.kind() == CXCursor_OverloadedDeclRef);
        sets.flat_map(Cursor::overloads).collect()
    }

    fn read_named_call(&mut self, callee: Cursor, arguments: &[Cursor]) -> (Kind, Vec<Node>) {
        let named = without_wrappers(callee);
        let span = self.span(named).unwrap_or_default();
        let referenced = named.referenced().filter(|it| it.kind() != CXCursor_OverloadedDeclRef);
        let is_name = matches!(named.kind(), CXCursor_DeclRefExpr | CXCursor_MemberRefExpr)
            && referenced.is_none_or(Cursor::is_function);
        let is_member = is_name && named.kind() == CXCursor_MemberRefExpr;

        let first = if is_member { self.read_object(named, span) } else { self.read_code(callee) };
        let form = match &first {
            Some(object) if is_member => {
                CallForm::Method { arrow: self.operator_at(object.span.end) == "->" && object.span.end < span.end }
            }
            None => CallForm::OwnMethod,
            Some(_) => CallForm::Function,
        };
        let name_start = first.as_ref().filter(|_| is_member).map_or(span.start, |object| object.span.end);
        let (mut name, name_span) =
            if is_name { self.name_in(Span::new(name_start, span.end)) } else { (String::new(), span) };
        let mut function = referenced.filter(|_| is_name);
        if function.is_some_and(|it| it.kind() == CXCursor_ConversionFunction) {
            name = "operator ".to_owned();
        }

        let candidates = if is_name && function.is_none() { self.candidates(named) } else { Vec::new() };
        if let [only] = candidates[..]
            && only.kind() == CXCursor_FunctionDecl
            && self.read_function(only).is_c
        {
            function = Some(only);
        }
        let mut call = self.new_call(form, name, name_span, function);
        let is_standard =
            |&it: &Cursor| self.is_foreign(it) && super::types::is_standard(it.referenced().unwrap_or(it));
        call.is_surely_standard = is_name && !is_member && function.is_none() && candidates.iter().all(is_standard);
        // An unqualified name may find more functions by its arguments.
        if !candidates.is_empty() && (is_member || self.source.has_token(span, &["::"])) {
            call.is_surely_tracked =
                candidates.iter().all(|&it| it.is_function() && self.read_function(it).origin == Origin::Tracked);
        }
        (Kind::Call(call), first.into_iter().chain(self.read_all(arguments.iter().copied())).collect())
    }
}
