//! Reads a call. libclang shows functions, methods, operators and constructors all as one kind.

use super::Analyzer;
use super::cursor::Cursor;
use crate::model::{Call, CallForm, Kind, Node};
use crate::text::{Span, TokenKind};
use clang::{Entity, EntityKind};

fn without_wrappers(mut cursor: Entity) -> Entity {
    while matches!(cursor.get_kind(), EntityKind::UnexposedExpr | EntityKind::ParenExpr) {
        let [only] = cursor.get_children()[..] else { break };
        cursor = only;
    }
    cursor
}

/// Two cursors of one expression differ if they were reached in different ways.
fn is_same(one: Entity, other: Entity) -> bool {
    one.get_kind() == other.get_kind() && one.extent() == other.extent()
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn read_call(&mut self, cursor: Entity<'tu>, span: Span) -> (Kind, Vec<Node>) {
        let referenced = cursor.get_reference().filter(|it| it.is_function());
        let constructor = referenced.filter(|it| it.is(EntityKind::Constructor));
        let first = self.source.token_from(span.start);
        if self.source.kind(first) == TokenKind::Literal
            && self.source.token_span(first) == span
            && constructor.is_none()
        {
            return (Kind::Constant, Vec::new());
        }
        let children = cursor.expressions();
        let (mut kind, children) = match (cursor.get_arguments(), &children[..]) {
            (Some(arguments), _) if constructor.is_some() => self.read_construction(constructor, span, arguments),
            (Some(arguments), [left, _, ..]) if arguments.first().is_some_and(|&it| is_same(it, *left)) => {
                self.read_operator(referenced, span, arguments)
            }
            (Some(arguments), [callee, ..]) => self.read_named_call(*callee, span, arguments),
            _ => self.read_construction(None, span, children),
        };
        if let Kind::Call(call) = &mut kind {
            // libclang takes no operator for a dynamic call.
            let is_dispatched = call.form == CallForm::Operator || cursor.is_dynamic_call();
            call.is_dynamic = call.callee.as_ref().is_some_and(|it| it.is_virtual) && is_dispatched;
        }
        (kind, children)
    }

    fn new_call(&mut self, form: CallForm, name: String, name_span: Span, callee: Option<Entity<'tu>>) -> Call {
        let callee = callee.map(|it| self.read_function(it));
        let name = callee.as_ref().map_or(name, |it| it.name.clone());
        Call { form, name, name_span, callee, is_dynamic: false, overloads: Vec::new() }
    }

    fn read_construction(
        &mut self,
        constructor: Option<Entity<'tu>>,
        span: Span,
        arguments: Vec<Entity<'tu>>,
    ) -> (Kind, Vec<Node>) {
        if constructor.is_none() {
            self.ask_meanings("");
        }
        let children = self.read_all(span, arguments);
        (Kind::Call(self.new_call(CallForm::Constructor, String::new(), span, constructor)), children)
    }

    /// Clang rewrites `a != b` as `!(a == b)` and `a < b` as `(a <=> b) < 0`, perhaps with the operands swapped.
    /// The nodes that it makes up have extents of no use. This finds the call that has the written operands.
    pub(super) fn rewritten_comparison(&self, cursor: Entity<'tu>, span: Span) -> Option<Entity<'tu>> {
        const DEEPEST_REWRITE: usize = 6;
        let mut level = cursor.expressions();
        matches!(level[..], [only] if self.span(only) != Some(span)).then_some(())?;
        let has_operands = |call: &Entity<'tu>| {
            let operands = call.get_arguments().into_iter().flatten().filter_map(|it| self.span(it));
            matches!(operands.collect::<Vec<_>>()[..], [one, other] if Span::new(one.start.min(other.start), one.end.max(other.end)) == span)
        };
        for _ in 0..DEEPEST_REWRITE {
            let is_comparison =
                |it: &&Entity<'tu>| it.is(EntityKind::CallExpr) && matches!(&*it.name(), "operator==" | "operator<=>");
            if let Some(call) = level.iter().filter(is_comparison).copied().find(has_operands) {
                return Some(call);
            }
            level = level.into_iter().flat_map(Cursor::expressions).collect();
        }
        None
    }

    pub(super) fn read_operator(
        &mut self,
        function: Option<Entity<'tu>>,
        span: Span,
        arguments: Vec<Entity<'tu>>,
    ) -> (Kind, Vec<Node>) {
        let is_swapped = matches!(&arguments[..], [left, right] if right.extent() < left.extent());
        let mut children = self.read_all(span, arguments);
        let Some(left) = children.first() else { return (Kind::UnknownExpression, children) };
        let is_prefix = left.span.start != span.start;
        let operator = self.operator_at(if is_prefix { span.start } else { left.span.end });
        // Of a rewritten comparison, only the first operand is written.
        if left.span == span && function.is_some_and(|it| it.name() != "operator->") {
            return (Kind::Implicit, children);
        }
        if matches!(operator, "++" | "--") {
            children.truncate(1);
        }
        if is_swapped && matches!(operator, "==" | "!=" | "<" | ">" | "<=" | ">=" | "<=>") {
            children.reverse();
        }
        let kind = match (function, &children[..]) {
            (Some(_), _) => Kind::Call(self.new_call(CallForm::Operator, String::new(), span, function)),
            (None, [operand]) if operator != "(" => self.unary(span, operand),
            (None, [_, _]) if operator == "[" => Kind::Subscript,
            (None, [_, _]) if operator != "(" => Kind::Binary(operator),
            (None, _) => Kind::UnknownExpression,
        };
        (kind, children)
    }

    /// What is in sight of a name in a template.
    pub(super) fn overloads(&self, name: Entity<'tu>) -> Vec<Entity<'tu>> {
        let sets = name.get_children().into_iter().filter(|it| it.is(EntityKind::OverloadedDeclRef));
        let found = sets.flat_map(|set| set.get_overloaded_declarations().unwrap_or_default());
        // A `using` declaration stands for what it names.
        found.map(|it| if it.is_function() { it } else { it.get_definition().unwrap_or(it) }).collect()
    }

    fn read_named_call(&mut self, callee: Entity<'tu>, whole: Span, arguments: Vec<Entity<'tu>>) -> (Kind, Vec<Node>) {
        let named = without_wrappers(callee);
        let span = self.span(named).unwrap_or_default();
        let referenced = named.get_reference().filter(|it| !it.is(EntityKind::OverloadedDeclRef));
        let is_name = matches!(named.get_kind(), EntityKind::DeclRefExpr | EntityKind::MemberRefExpr)
            && referenced.is_none_or(Cursor::is_function);
        let is_member = is_name && named.is(EntityKind::MemberRefExpr);

        let first = if is_member { self.read_object(named, span) } else { self.read_code(callee) };
        let form = match &first {
            Some(object) if is_member => {
                CallForm::Method { arrow: self.operator_at(object.span.end) == "->" && object.span.end < span.end }
            }
            None => CallForm::OwnMethod,
            Some(_) => CallForm::Function,
        };
        let name_start = first.as_ref().filter(|_| is_member).map_or(span.start, |object| object.span.end);
        let (name, name_span) =
            if is_name { self.name_in(Span::new(name_start, span.end)) } else { (String::new(), span) };
        let rest = Span::new(first.as_ref().map_or(whole.start, |it| it.span.end), whole.end);
        let arguments = self.read_all(rest, arguments);
        let function = referenced.filter(|_| is_name);
        let mut call = self.new_call(form, name, name_span, function);
        if function.is_none() {
            self.read_candidates(&mut call, is_name.then_some(named), arguments.len());
        }
        (Kind::Call(call), first.into_iter().chain(arguments).collect())
    }

    fn read_candidates(&mut self, call: &mut Call, named: Option<Entity<'tu>>, count: usize) {
        let Some(named) = named else {
            self.open.methods.insert(("operator()".to_owned(), count));
            return self.ask_meanings("operator()");
        };
        let overloads = self.overloads(named);
        // An unqualified name may find more functions by its arguments.
        let is_qualified = self.span(named).is_some_and(|span| self.source.has_token(span, &["::"]));
        let is_ours = |it: &Entity<'tu>| self.is_foreign(*it) && it.parents().any(|it| it.name() == "hcpp");
        let is_closed = is_qualified || call.form != CallForm::Function || overloads.iter().all(is_ours);
        if is_closed && !overloads.is_empty() && overloads.iter().all(|it| it.is_function()) {
            call.overloads = overloads.into_iter().map(|it| self.read_function(it)).collect();
        } else {
            self.ask_meanings(&call.name);
            if matches!(call.form, CallForm::Method { .. }) {
                self.open.methods.insert((call.name.clone(), count));
            }
        }
    }
}
