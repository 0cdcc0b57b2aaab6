//! Finds the objects that one function writes several parts of. Their place in the filter is computed once.
//!
//! The emitted code uses an anchor only where the back end finds the part at a constant distance from it. So
//! an anchor that does not fit, as after an assignment to its pointer, costs time and misses nothing.

use super::{Barrier, Plan, pragmas};
use crate::model::{Body, Definition, Kind, Model, Node};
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

/// The object that `part` is a member of.
fn object_of(definition: &Definition, part: &Node) -> Option<Anchored> {
    let parameter = |node: &Node| {
        let variable = node.variable().filter(|it| !it.is_pack)?;
        let declared = &variable.declared_type;
        let is_object = declared.pointee().map_or(declared.referent(), |it| it).class().is_some();
        let is_parameter = definition.parameters.iter().any(|it| it.offset == variable.offset);
        (is_object && is_parameter).then(|| match declared.is_reference() {
            true => Anchored::Reference(variable.offset),
            false => Anchored::Pointer(variable.offset),
        })
    };
    let root = part.root();
    match (&root.kind, root.children.first().map(Node::bare)) {
        (Kind::Member { field, .. }, _) if field.is_reference => None,
        (Kind::Member { .. }, None | Some(Node { kind: Kind::This, .. })) => Some(Anchored::This),
        (Kind::Member { arrow: true, .. }, Some(pointer)) => {
            parameter(pointer).filter(|it| matches!(it, Anchored::Pointer(_)))
        }
        (Kind::Name(_), _) if part.whole().is_some() => {
            parameter(root).filter(|it| matches!(it, Anchored::Reference(_)))
        }
        _ => None,
    }
}

struct Search<'a> {
    source: &'a Source<'a>,
    definition: &'a Definition,
    /// The spans of the barriers that could use an anchor.
    candidates: &'a FxHashSet<Span>,
    users: BTreeMap<Anchored, Vec<Span>>,
}

impl Search<'_> {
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
            && let Some(object) = node.written_operand().and_then(|it| object_of(self.definition, it))
        {
            self.users.entry(object).or_default().push(node.span);
        }
        node.children.iter().for_each(|child| self.visit(child));
    }
}

fn anchors_of(source: &Source, body: &Body, candidates: &FxHashSet<Span>) -> Vec<Anchor> {
    let Some((definition, block)) = body.definition.as_ref().zip(body.code.last()) else { return Vec::new() };
    let first = source.token_from(block.span.start);
    if definition.is_coroutine || source.kind(first) != TokenKind::Open(b'{') {
        return Vec::new();
    }
    let brace = source.token_span(first);
    let mut search = Search { source, definition, candidates, users: BTreeMap::new() };
    if candidates.contains(&brace) {
        search.users.insert(Anchored::This, vec![brace]);
    }
    search.visit(block);
    let shared = search.users.into_iter().filter(|(_, users)| users.len() > 1);
    shared.map(|(object, users)| Anchor { brace, object, users }).collect()
}

pub fn add(source: &Source, model: &Model, plan: &mut Plan) {
    let candidates = plan.barriers.iter().filter_map(|barrier| match *barrier {
        Barrier::Store(span) | Barrier::PostfixStep { span, .. } => Some(span),
        Barrier::Scope(scope) => Some(scope.brace),
        _ => None,
    });
    let candidates = candidates.collect();
    plan.anchors = model.bodies.iter().flat_map(|body| anchors_of(source, body, &candidates)).collect();
}
