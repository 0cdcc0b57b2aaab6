//! libclang's statements and local declarations, as the model's nodes.

use super::Analyzer;
use super::cursor::Cursor;
use super::variables::is_unbindable;
use crate::model::{Kind, Node, Shape};
use crate::text::{Span, TokenKind};
use clang::{Entity, EntityKind};

/// Clang wraps a coroutine's body with the calls that it makes up for the promise.
pub fn written_body(body: Entity) -> Entity {
    let first = body.is(EntityKind::UnexposedStmt).then(|| body.get_child(0)).flatten();
    first.unwrap_or(body)
}

/// Whether the variable of a range-based `for` is initialized by more than `*it` and a plain copy.
fn is_converted(variable: Entity) -> bool {
    variable.visit_children(|part, _| match part.get_reference().filter(|_| part.is(EntityKind::CallExpr)) {
        Some(function) if function.is(EntityKind::ConversionFunction) => clang::EntityVisitResult::Break,
        Some(function) if function.is(EntityKind::Constructor) && !function.is_defaulted() => {
            clang::EntityVisitResult::Break
        }
        _ => clang::EntityVisitResult::Recurse,
    })
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn statement(&mut self, kind: Kind, span: Span, children: Vec<Node>) -> Node {
        Node { kind, span, value_type: self.void(), type_name: None, children }
    }

    pub(super) fn closing_bracket(&self, decomposition: Entity) -> Option<Span> {
        let bracket = self.source.token_from(self.offset(decomposition)?);
        let close = self.source.partner(bracket).filter(|_| self.source.kind(bracket) == TokenKind::Open(b'['))?;
        Some(self.source.token_span(close))
    }

    fn bindings_of(&self, decomposition: Entity<'tu>) -> Vec<Entity<'tu>> {
        decomposition.get_children().into_iter().filter(|&it| self.is_binding(it)).collect()
    }

    pub(super) fn note_unbindable_bindings(&mut self, decomposition: Entity<'tu>) {
        let Some(declared) = decomposition.get_type().map(|it| it.get_canonical_type()) else { return };
        let Some(class) = declared.get_pointee_type().unwrap_or(declared).get_declaration() else { return };
        if !class.is_class() || self.is_standard(class) {
            return;
        }
        let class = self.decomposed_class(class);
        let fields = self.fields_of(class).into_iter().filter(|it| it.get_name().is_some());
        for (binding, field) in self.bindings_of(decomposition).into_iter().zip(fields) {
            self.unbindable_bindings.extend(self.offset(binding).filter(|_| is_unbindable(field)));
        }
    }

    pub(super) fn read_decomposition(&mut self, declaration: Entity<'tu>, span: Span) -> Option<Node> {
        let bracket = self.closing_bracket(declaration)?;
        self.note_unbindable_bindings(declaration);
        let bindings: Vec<_> = self.bindings_of(declaration).into_iter().map(|it| self.read_variable(it)).collect();
        let declared = self.type_of(declaration);
        if declared.referent().is_dependent() {
            self.open.decompositions.insert(bindings.len());
        }
        let children = self.read_initializers(declaration);
        let mut node = self.statement(Kind::Decomposition(bracket, bindings), span, children);
        node.value_type = if let Shape::Reference { to, .. } = &declared.shape { to.clone() } else { declared };
        Some(node)
    }

    pub(super) fn read_local(&mut self, declaration: Entity<'tu>) -> Option<Node> {
        let span = self.span(declaration)?;
        match declaration.get_kind() {
            EntityKind::VarDecl => {
                if let Some(index) = self.marked_construct(declaration) {
                    let mut lambda = declaration.expressions().last().copied();
                    while let Some(outer) = lambda.filter(|it| !it.is(EntityKind::LambdaExpr)) {
                        lambda = outer.get_child(0);
                    }
                    return self.read_construct(index, lambda.and_then(|it| it.get_children().last().copied()));
                }
                let children = self.read_initializers(declaration);
                let kind = Kind::Declaration(self.read_variable(declaration));
                Some(self.statement(kind, span, children))
            }
            EntityKind::StaticAssert => None,
            _ if !declaration.is_declaration() => None,
            _ => self.read_decomposition(declaration, span).or_else(|| {
                if declaration.is_class() {
                    self.open.local_classes.push(declaration);
                    self.read_declaration(declaration);
                }
                Some(self.statement(Kind::Opaque, span, Vec::new()))
            }),
        }
    }

    pub(super) fn read_statement(&mut self, cursor: Entity<'tu>, span: Span) -> Node {
        use EntityKind::*;
        let first = self.source.token_from(span.start);
        if self.source.is(first, "co_return") && cursor.is(UnexposedStmt) {
            let operand = self.read_operand(cursor, span).into_iter().collect();
            return self.statement(Kind::Return, span, operand);
        }
        if let Some(variable) = cursor.is(ForRangeStmt).then(|| cursor.get_child(0)).flatten() {
            self.converted_variables.extend(self.offset(variable).filter(|_| is_converted(variable)));
        }
        let read = |child: Entity<'tu>| if child.is_code() { self.read_code(child) } else { self.read_local(child) };
        let children: Vec<Node> = cursor.get_children().into_iter().filter_map(read).collect();
        let kind = match cursor.get_kind() {
            ReturnStmt => Kind::Return,
            ForStmt => Kind::For,
            ForRangeStmt => return self.read_range_for(span, children),
            WhileStmt | DoStmt => Kind::While,
            SwitchStmt => Kind::Switch,
            CaseStmt | DefaultStmt => Kind::Case,
            AsmStmt | MsAsmStmt => Kind::Assembly,
            CompoundStmt => {
                self.check_nothing_dropped(span, &children);
                Kind::Statement
            }
            IfStmt | TryStmt | CatchStmt | DeclStmt | NullStmt | BreakStmt | ContinueStmt | GotoStmt => Kind::Statement,
            // A statement with an attribute.
            UnexposedStmt if children.len() == 1 => Kind::Statement,
            _ => Kind::Opaque,
        };
        self.statement(kind, span, children)
    }

    /// The variable's initializer is clang's own, and not in the text.
    fn read_range_for(&mut self, span: Span, mut children: Vec<Node>) -> Node {
        if let Some(variable) =
            children.iter_mut().find(|it| matches!(it.kind, Kind::Declaration(_) | Kind::Decomposition(..)))
        {
            variable.children.clear();
        }
        let is_whole = children.len() == 3;
        if is_whole && children[1].is_dependent() {
            self.ask_meanings("begin");
        }
        self.statement(if is_whole { Kind::RangeFor } else { Kind::Opaque }, span, children)
    }
}
