//! Finds the objects that one function writes several parts of. Their place in the filter is computed once.

use super::escape::Locals;
use super::{Barrier, Plan, pragmas};
use crate::model::{Body, Class, Definition, Kind, Model, Node};
use crate::text::{Source, Span, TokenKind};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchored {
    This,
    /// A parameter, by where it is declared.
    Pointer(usize),
    Reference(usize),
}

#[derive(Debug)]
pub struct Anchor {
    /// The opening brace of the function.
    pub brace: Span,
    pub object: Anchored,
    /// The spans of the barriers that use it.
    pub users: Vec<Span>,
}

/// A member of a virtual base may lie outside the extent of its class.
fn is_compact(class: Option<&Class>) -> bool {
    class.is_some_and(|it| it.is_defined && !it.is_standard && !it.may_have_virtual_base)
}

struct Search<'a> {
    source: &'a Source<'a>,
    locals: &'a Locals,
    definition: &'a Definition,
    block: &'a Node,
    /// The spans of the barriers that could use an anchor.
    candidates: &'a FxHashSet<Span>,
    users: BTreeMap<Anchored, Vec<Span>>,
}

impl Search<'_> {
    /// One that stands for the same object all through the function.
    fn parameter(&self, node: &Node) -> Option<Anchored> {
        let variable = node.variable().filter(|it| !it.is_pack && !it.declared_type.is_volatile)?;
        self.definition.parameters.iter().find(|it| it.offset == variable.offset)?;
        let declared = &variable.declared_type;
        if declared.is_reference() {
            return is_compact(declared.referent().class()).then_some(Anchored::Reference(variable.offset));
        }
        let moves_it =
            |it: &Node| it.written_operand().and_then(Node::variable).is_some_and(|it| it.offset == variable.offset);
        (is_compact(declared.pointee()?.class()) && self.locals.is_unexposed(variable) && !self.block.any(&moves_it))
            .then_some(Anchored::Pointer(variable.offset))
    }

    /// The object that `part` lies in. An index may run past its array, into a block that is larger than its class.
    fn object_of(&self, part: &Node) -> Option<Anchored> {
        let (Kind::Member { field, arrow }, object) = (&part.bare().kind, part.bare().children.first()) else {
            return None;
        };
        match object.map(Node::bare) {
            _ if field.is_reference || !field.is_resolved => None,
            None | Some(Node { kind: Kind::This, .. }) => self.has_compact_this().then_some(Anchored::This),
            Some(pointer) if *arrow => self.parameter(pointer).filter(|it| matches!(it, Anchored::Pointer(_))),
            Some(name) if name.variable().is_some() => {
                self.parameter(name).filter(|it| matches!(it, Anchored::Reference(_)))
            }
            Some(outer) => self.object_of(outer),
        }
    }

    fn has_compact_this(&self) -> bool {
        is_compact(self.definition.function.class.as_deref())
    }

    fn visit(&mut self, node: &Node) {
        let pragmas = node.is_statement().then(|| self.source.pragmas_before(node.span.start)).flatten();
        // None of these can name a local of the function unasked.
        if matches!(node.kind, Kind::Lambda | Kind::Construct(..))
            || pragmas.is_some_and(|it| pragmas::has_directive(self.source.text(it)))
        {
            return;
        }
        if self.candidates.contains(&node.span)
            && node.call().is_none()
            && let Some(object) = node.written_operand().and_then(|it| self.object_of(it))
        {
            self.users.entry(object).or_default().push(node.span);
        }
        node.children.iter().for_each(|child| self.visit(child));
    }
}

fn anchors_of(source: &Source, locals: &Locals, body: &Body, candidates: &FxHashSet<Span>) -> Vec<Anchor> {
    let Some((definition, block)) = body.definition.as_ref().zip(body.code.last()) else { return Vec::new() };
    let first = source.token_from(block.span.start);
    if definition.is_coroutine || source.kind(first) != TokenKind::Open(b'{') {
        return Vec::new();
    }
    let brace = source.token_span(first);
    let mut search = Search { source, locals, definition, block, candidates, users: BTreeMap::new() };
    if candidates.contains(&brace) {
        search.users.insert(Anchored::This, vec![brace]);
    }
    search.visit(block);
    let shared = search.users.into_iter().filter(|(_, users)| users.len() > 1);
    shared.map(|(object, users)| Anchor { brace, object, users }).collect()
}

pub fn add(source: &Source, model: &Model, locals: &Locals, plan: &mut Plan) {
    let candidates = plan.barriers.iter().filter_map(|barrier| match *barrier {
        Barrier::Store(span) | Barrier::PostfixStep { span, .. } => Some(span),
        Barrier::Scope(scope) => Some(scope.brace),
        _ => None,
    });
    let candidates = candidates.filter(|span| !plan.crowded.contains(span)).collect();
    plan.anchors = model.bodies.iter().flat_map(|body| anchors_of(source, locals, body, &candidates)).collect();
}
