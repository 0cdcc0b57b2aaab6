//! libclang's expressions, as the model's nodes.
//!
//! Only what is written becomes a node. Clang also makes up expressions, and gives them the place of
//! whatever is near; an edit of one would land on other text.

use super::Analyzer;
use super::cursor::Cursor;
use super::statements::written_body;
use crate::model::{Field, Kind, Node, Operand, Shape, Type};
use crate::text::{Span, TokenKind};
use clang::{Entity, EntityKind};
use std::rc::Rc;

/// Built-in expressions that write nothing which a construct can watch.
const RELAYS: &[&str] =
    &["__builtin_va_arg", "__builtin_choose_expr", "__builtin_shufflevector", "__builtin_convertvector"];

/// Keeps the nodes that lie in `span` and apart from each other, in the order of the text.
fn written_in(span: Span, mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.retain(|node| span.contains(node.span) && !node.span.is_empty());
    nodes.sort_by_key(|node| (node.span.start, std::cmp::Reverse(node.span.end)));
    nodes.dedup_by(|later, earlier| later.span.start < earlier.span.end);
    nodes
}

/// Whether a cast names its operand's own storage. libclang gives no cast a reference type, but a
/// cast to a value has a conversion or a construction below it.
fn keeps_storage(target: &Type, operand: &Node) -> bool {
    let is_requalified = matches!(operand.kind, Kind::Implicit) && target.is_const && target.is_scalar();
    operand.is_glvalue() && (!operand.is_read() || is_requalified) && !matches!(target.shape, Shape::Void)
}

impl<'tu> Analyzer<'_, 'tu> {
    /// The written ones of `cursors`, for an expression at `span`.
    pub(super) fn read_all(&mut self, span: Span, cursors: impl IntoIterator<Item = Entity<'tu>>) -> Vec<Node> {
        // Clang repeats a subtree for each use of its value, so reading them all may take forever.
        let mut places = rustc_hash::FxHashSet::default();
        let cursors: Vec<_> = cursors.into_iter().filter(|it| places.insert(it.extent())).collect();
        written_in(span, cursors.into_iter().filter_map(|cursor| self.read_code(cursor)).collect())
    }

    fn read_children(&mut self, parent: Entity<'tu>, span: Span) -> Vec<Node> {
        self.read_all(span, parent.get_children().into_iter().filter(|child| child.is_code()))
    }

    /// None for what is not written, such as a default argument, or is not evaluated.
    pub(super) fn read_code(&mut self, cursor: Entity<'tu>) -> Option<Node> {
        let span = self.span(cursor).filter(|&span| !self.is_unevaluated(span))?;
        if !cursor.is_value() {
            return Some(self.read_statement(cursor, span));
        }
        let mut value_type = self.type_of(cursor);
        if let Shape::Reference { to, .. } = &value_type.shape {
            value_type = to.clone();
        }
        let (kind, children) = self.read_expression(cursor, span, &value_type)?;
        let is_pointer = match (&kind, children.last()) {
            (Kind::Name(variable), _) => variable.declared_type.pointee().is_some(),
            (Kind::Parenthesized | Kind::Implicit | Kind::Conditional | Kind::Binary(","), Some(last)) => {
                last.value_type.pointee().is_some()
            }
            (Kind::Binary(operator) | Kind::Prefix(operator) | Kind::Postfix(operator), _) => !operator.ends_with('*'),
            _ => false,
        };
        let value_type = if is_pointer { self.decayed(value_type) } else { value_type };
        let type_name = self.in_construct.then(|| cursor.get_type().map(|it| it.get_display_name().into())).flatten();
        let node = Node { kind, span, value_type, type_name, children };
        self.ask_about(&node);
        Some(node)
    }

    /// Notes the names that only an instantiation resolves.
    fn ask_about(&mut self, node: &Node) {
        let is_open = node.children.iter().any(Node::is_dependent);
        match &node.kind {
            Kind::DependentName(name) => self.ask_meanings(name),
            Kind::Member { field, .. } if !field.is_resolved => self.ask_meanings(&field.name),
            Kind::Binary(operator) | Kind::Prefix(operator) if is_open => {
                self.ask_meanings(&format!("operator{operator}"))
            }
            Kind::Subscript if is_open => {
                self.ask_meanings("operator[]");
                self.open.methods.insert(("operator[]".to_owned(), 1));
            }
            Kind::Braces | Kind::Cast { .. } | Kind::New { .. } if is_open || node.is_dependent() => {
                self.ask_meanings("")
            }
            _ => {}
        }
    }

    fn read_expression(&mut self, cursor: Entity<'tu>, span: Span, value_type: &Type) -> Option<(Kind, Vec<Node>)> {
        use EntityKind::*;
        let first = self.source.token_from(span.start);
        let after_scope = first + usize::from(self.source.is(first, "::"));
        Some(match cursor.get_kind() {
            DeclRefExpr => (self.read_name(cursor, span), Vec::new()),
            ThisExpr => (self.source.is(first, "this").then_some(Kind::This)?, Vec::new()),
            MemberRefExpr => self.read_member(cursor, span),
            CallExpr => self.read_call(cursor, span),
            IntegerLiteral | FloatingLiteral | ImaginaryLiteral | FixedPointLiteral | StringLiteral
            | CharacterLiteral | BoolLiteralExpr | NullPtrLiteralExpr | GNUNullExpr | UnaryExpr | SizeOfPackExpr
            | AddrLabelExpr => (Kind::Constant, Vec::new()),
            CStyleCastExpr | StaticCastExpr | DynamicCastExpr | ReinterpretCastExpr | ConstCastExpr
            | FunctionalCastExpr => self.read_cast(cursor, span, value_type),
            LambdaExpr => (Kind::Lambda, self.read_lambda(cursor, span)),
            NewExpr => self.read_new(cursor, span, after_scope),
            DeleteExpr => {
                (Kind::Delete { array: self.source.is(after_scope + 1, "[") }, self.read_children(cursor, span))
            }
            InitListExpr => (Kind::Braces, self.read_children(cursor, span)),
            PackExpansionExpr => (Kind::Expansion, self.read_children(cursor, span)),
            ThrowExpr | TypeidExpr | StmtExpr | CompoundLiteralExpr | GenericSelectionExpr | BitCastExpr => {
                (Kind::Relay, self.read_children(cursor, span))
            }
            UnexposedExpr if self.is_suspension(cursor, span) => {
                let operand = self.read_operand(cursor, span);
                let role = match operand.as_ref().filter(|_| self.source.is(first, "co_await")) {
                    Some(operand) => self.role_of_operand(cursor, operand.span),
                    None => Operand::Passed,
                };
                (Kind::Suspension(role), operand.into_iter().collect())
            }
            // The crate has no name for a `requires`, a concept-id, or the `(a, b)` that initializes an aggregate.
            NotImplemented if value_type.is_scalar() => (Kind::Constant, Vec::new()),
            NotImplemented if !value_type.is_dependent() => (Kind::Braces, self.read_children(cursor, span)),
            kind => {
                let children = self.read_children(cursor, span);
                (self.kind_by_children(kind, span, &children), children)
            }
        })
    }

    fn read_cast(&mut self, cursor: Entity<'tu>, span: Span, target: &Type) -> (Kind, Vec<Node>) {
        let children = self.read_all(span, cursor.expressions().pop());
        let to_reference = children.first().is_some_and(|operand| {
            if !target.is_dependent() && !operand.is_dependent() {
                return keeps_storage(target, operand);
            }
            // In a template there is no conversion yet, so the type as written has to tell.
            let written = Span::new(span.start, operand.span.start);
            let is_spelled = self.source.has_token(written, &["&", "&&"]);
            let is_alias = |it: &Entity<'tu>| it.is(EntityKind::TypeRef) && self.type_of(*it).is_reference();
            target.is_dependent() || is_spelled || cursor.get_children().iter().any(is_alias)
        });
        let type_end = children.first().map_or(0, |operand| self.source.token_from(operand.span.start));
        let written = self.source.token_from(span.start)..type_end;
        let last = written.rev().find(|&index| !self.source.is_any(index, &["(", ")", ">"]));
        let is_lvalue = last.is_some_and(|index| self.source.is(index, "&"));
        (Kind::Cast { to_reference, may_move: to_reference && !is_lvalue }, children)
    }

    fn read_new(&mut self, cursor: Entity<'tu>, span: Span, keyword: usize) -> (Kind, Vec<Node>) {
        let children = self.read_children(cursor, span);
        let source = self.source;
        let has_parentheses = source.is(keyword + 1, "(");
        let type_start = if has_parentheses { source.after(keyword + 1) } else { keyword + 1 };
        let placement = children.iter().filter(|it| it.span.end < source.token_span(type_start).start).count();
        let mut tokens = std::iter::successors(Some(type_start), |&index| Some(source.after(index)))
            .take_while(|&index| source.token_span(index).start < span.end);
        let array = tokens.any(|index| source.kind(index) == TokenKind::Open(b'['));
        (Kind::New { placement, array }, children)
    }

    /// The conversions and made-up calls around a `co_await` have its span too. It is the innermost with them.
    fn is_suspension(&self, cursor: Entity, span: Span) -> bool {
        if !self.source.is_any(self.source.token_from(span.start), &["co_await", "co_yield"]) {
            return false;
        }
        match &cursor.expressions()[..] {
            [only] if self.span(*only) == Some(span) => false,
            [left, ..] if self.span(*left).is_some_and(|it| it.start == span.start && it.end < span.end) => {
                // The left operand of something else, unless it is the made-up call on the promise.
                !left.is(EntityKind::UnexposedExpr)
                    || self.span(*left).is_some_and(|it| self.source.tokens_in(it).len() == 1)
            }
            _ => true,
        }
    }

    /// What follows the keyword of `co_await`, `co_yield` or `co_return`. It lies among calls that clang made up.
    pub(super) fn read_operand(&mut self, cursor: Entity<'tu>, span: Span) -> Option<Node> {
        let wanted = Span::new(self.source.token_span(self.source.token_from(span.start) + 1).start, span.end);
        let mut found = None;
        cursor.visit_children(|child, _| {
            if !child.is_value() || self.span(child) != Some(wanted) || self.is_made_up_call(child, wanted) {
                return clang::EntityVisitResult::Recurse;
            }
            found = Some(child);
            clang::EntityVisitResult::Break
        });
        self.read_code(found?)
    }

    fn role_of_operand(&mut self, suspension: Entity<'tu>, operand: Span) -> Operand {
        let (mut is_awaited, mut is_transformed) = (false, false);
        suspension.visit_children(|child, _| {
            let is_made_up = self.is_made_up_call(child, operand);
            if is_made_up && child.is(EntityKind::CallExpr) {
                is_awaited |= child.name() == "await_ready";
                is_transformed |= matches!(&*child.name(), "await_transform" | "operator co_await");
            }
            let is_operand = !is_made_up && self.span(child) == Some(operand);
            if is_operand { clang::EntityVisitResult::Continue } else { clang::EntityVisitResult::Recurse }
        });
        match (is_awaited, is_transformed) {
            (true, false) => Operand::Awaited,
            (true, true) => Operand::Passed,
            (false, _) => {
                self.ask_meanings("await_transform");
                Operand::Open
            }
        }
    }

    /// A call of `await_ready` or its like, or a conversion around one.
    fn is_made_up_call(&self, cursor: Entity, span: Span) -> bool {
        match (cursor.get_kind(), &cursor.expressions()[..]) {
            (EntityKind::UnexposedExpr, [only]) => self.is_made_up_call(*only, span),
            (EntityKind::CallExpr | EntityKind::MemberRefExpr, _) => {
                let name = cursor.name();
                name == "operator co_await" || (name.starts_with("await_") && !self.source.has_token(span, &[&name]))
            }
            _ => false,
        }
    }

    pub(super) fn unary(&self, span: Span, operand: &Node) -> Kind {
        if operand.span == span {
            // The `!` that clang makes up for `a != b`.
            Kind::Implicit
        } else if operand.span.start == span.start {
            Kind::Postfix(self.operator_at(operand.span.end))
        } else {
            Kind::Prefix(self.operator_at(span.start))
        }
    }

    fn kind_by_children(&self, kind: EntityKind, span: Span, children: &[Node]) -> Kind {
        use EntityKind::*;
        let source = self.source;
        let first = source.token_from(span.start);
        let is_bracketed = source.is(first, "(") && source.after(first) == source.token_from(span.end);
        let between = |left: &Node| self.operator_at(left.span.end);
        let is_fold = |left: &Node| {
            let after = source.token_from(left.span.end);
            is_bracketed && (source.is(first + 1, "...") || (source.is(after + 1, "...") && !between(left).is_empty()))
        };
        match (kind, children) {
            (ParenExpr, [_]) => Kind::Parenthesized,
            (UnaryOperator, [_]) if self.operator_at(span.start) == "__extension__" => Kind::Parenthesized,
            (UnaryOperator, [operand]) => self.unary(span, operand),
            (BinaryOperator | CompoundAssignOperator, [left, _]) => Kind::Binary(between(left)),
            (ArraySubscriptExpr, [_, _]) => Kind::Subscript,
            (ConditionalOperator, [_, _, _]) => Kind::Conditional,
            (UnexposedExpr | BinaryOperator, [child]) if child.span == span => Kind::Implicit,
            // A trait, `noexcept`, `__func__`, a zeroed member.
            (UnexposedExpr, []) => Kind::Constant,
            (UnexposedExpr, [left, _]) if is_fold(left) => Kind::Binary(between(left)),
            (UnexposedExpr, [only]) if is_fold(only) => Kind::Relay,
            (UnexposedExpr, [left, _]) if source.is(source.token_from(left.span.end), "?") => Kind::Relay,
            (UnexposedExpr, _) if is_bracketed => Kind::Braces,
            (UnexposedExpr, _) if source.is_any(first, &[".", "["]) || source.is_any(first, RELAYS) => Kind::Relay,
            // An operator that clang could not resolve.
            (UnexposedExpr, [left, _]) if left.span.start == span.start && !matches!(between(left), "" | "(" | "[") => {
                Kind::Binary(between(left))
            }
            _ => Kind::UnknownExpression,
        }
    }

    fn read_name(&mut self, name: Entity<'tu>, span: Span) -> Kind {
        use EntityKind::*;
        let Some(referenced) = name.get_reference() else { return Kind::DependentName(self.name_in(span).0) };
        match referenced.get_kind() {
            VarDecl | ParmDecl => Kind::Name(self.read_variable(referenced)),
            UnexposedDecl if self.is_binding(referenced) || !self.type_of(referenced).is_const => {
                Kind::Name(self.read_variable(referenced))
            }
            NonTypeTemplateParameter if self.type_of(referenced).is_reference() => {
                Kind::Name(self.read_variable(referenced))
            }
            NonTypeTemplateParameter if self.type_of(referenced).is_dependent() => Kind::DependentName(String::new()),
            // An instance of a const variable template is the first; the name in `&Class::member` the last.
            UnexposedDecl | NonTypeTemplateParameter | EnumConstantDecl | FieldDecl => Kind::Constant,
            _ if referenced.is_function() => {
                Kind::FunctionName { is_internal: referenced.is_internal() && !self.is_foreign(referenced) }
            }
            OverloadedDeclRef if self.overloads(name).iter().all(|it| it.is_function()) => {
                Kind::FunctionName { is_internal: false }
            }
            _ => Kind::DependentName(self.name_in(span).0),
        }
    }

    /// The object of a member expression. None if it is an implicit `this`.
    pub(super) fn read_object(&mut self, member: Entity<'tu>, span: Span) -> Option<Node> {
        let start = member.extent()?.0;
        let object = member.expressions().into_iter().find(|it| it.extent().is_some_and(|it| it.0 == start))?;
        let mut object = self.read_code(object)?;
        // `smart->member` goes through `smart`, whatever operators that takes.
        while object.bare().call().is_some_and(|call| call.operator() == Some("->")) {
            object = object.children.pop()?;
        }
        // What is left of a converted `this` is a node with nothing in it.
        let is_written = object.span.end < span.end || !matches!(object.bare().kind, Kind::Constant);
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
                    let symbol = source.span_of(index, source.after(index + 1));
                    let is_conversion = source.kind(index + 1) == TokenKind::Word;
                    let name =
                        if is_conversion { "operator ".to_owned() } else { source.display(symbol).replace(' ', "") };
                    return (name, rest);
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
        (source.display(name), name)
    }

    fn read_member(&mut self, cursor: Entity<'tu>, span: Span) -> (Kind, Vec<Node>) {
        let object = self.read_object(cursor, span);
        let field = match cursor.get_reference() {
            Some(it) if it.is(EntityKind::FieldDecl) => self.read_field(it),
            Some(it) if it.is(EntityKind::VarDecl) => {
                return (Kind::Name(self.read_variable(it)), object.into_iter().collect());
            }
            Some(it) if it.is(EntityKind::EnumConstantDecl) => return (Kind::Constant, object.into_iter().collect()),
            Some(it) if it.is_function() => {
                return (Kind::FunctionName { is_internal: false }, object.into_iter().collect());
            }
            _ => {
                let (name, _) = self.name_in(Span::new(object.as_ref().map_or(span.start, |it| it.span.end), span.end));
                if object.is_none() {
                    return (Kind::DependentName(name), Vec::new());
                }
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

    fn read_lambda(&mut self, lambda: Entity<'tu>, span: Span) -> Vec<Node> {
        self.lambdas_read.insert(span.start);
        let captures_end = self.source.token_span(self.source.after(self.source.token_from(span.start))).start;
        let mut code = Vec::new();
        for child in lambda.get_children() {
            let start = self.span(child).map_or(0, |span| span.start);
            if child.is(EntityKind::ParmDecl) {
                self.read_default(child);
            } else if child.is_value() {
                let before = self.source.token_from(start).wrapping_sub(1);
                let is_initializer = start < captures_end && !self.source.is_any(before, &["[", ",", "&", "*"]);
                code.extend((is_initializer && start > span.start).then(|| self.read_code(child)).flatten());
            } else if child.is_code() {
                code.extend(self.read_code(written_body(child)));
            }
        }
        code
    }
}
