//! libclang's expressions, as the model's nodes.
//!
//! Only what is written becomes a node. Clang also makes up expressions, and gives them the place of
//! whatever is near; an edit of one would land on other text.

use super::Analyzer;
use super::cursor::Cursor;
use super::statements::written_body;
use crate::model::{Kind, Node, Operand, Shape, Type, is_assignment};
use crate::text::{Span, TokenKind};
use clang::{Entity, EntityKind};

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
            UnexposedExpr if self.rewritten_comparison(cursor, span).is_some() => {
                let call = self.rewritten_comparison(cursor, span)?;
                self.read_operator(call.get_reference(), span, call.get_arguments()?)
            }
            // The crate has no name for a `requires`, a concept-id, or the `(a, b)` that initializes an aggregate.
            NotImplemented if value_type.is_scalar() => (Kind::Constant, Vec::new()),
            NotImplemented if !value_type.is_dependent() => (Kind::Braces, self.read_children(cursor, span)),
            kind => {
                let mut children = self.read_children(cursor, span);
                // At its `...`, a fold lists the overloads of its operator that are in sight.
                children.retain(|child| self.source.text(child.span) != b"...");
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
            (UnexposedExpr, [only]) if is_fold(only) => {
                let is_leftwards = source.is(first + 1, "...");
                let operator =
                    self.operator_at(if is_leftwards { source.token_span(first + 1) } else { only.span }.end);
                // Some of its operands are then written.
                if is_assignment(operator) || matches!(operator, "<<" | ">>") {
                    Kind::UnknownExpression
                } else {
                    Kind::Relay
                }
            }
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

    fn read_lambda(&mut self, lambda: Entity<'tu>, span: Span) -> Vec<Node> {
        self.lambdas_read.insert(span.start);
        let mut code = Vec::new();
        for child in lambda.get_children() {
            if child.is(EntityKind::ParmDecl) {
                self.read_default(child);
            } else if child.is(EntityKind::VariableRef) {
                // The lambda's own children lack the outermost node of each capture's initializer.
                let is_declared_here = |it: &Entity| self.offset(*it).is_some_and(|offset| span.has(offset));
                code.extend(child.get_reference().filter(is_declared_here).and_then(|it| self.read_local(it)));
            } else if child.is_statement() && !child.is_value() {
                let body = self.read_code(written_body(child));
                body.iter().for_each(|it| self.note_if_followed(span, it.span));
                code.extend(body);
            }
        }
        code
    }
}
