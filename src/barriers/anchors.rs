//! Finds the objects that one function writes several parts of. Their place in the filter is computed once: for `*this`
//! and a parameter's object at the function's start, and for any other at the first of a row of stores.

use super::escape::Locals;
use super::{Barrier, Effect, Guard, Plan, Route, pragmas};
use crate::model::{Body, Class, Definition, Kind, Model, Node, Variable};
use crate::text::{Source, Span, TokenKind};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchored {
    This,
    /// A parameter, by where it is declared.
    Pointer(usize),
    Reference(usize),
    /// What a local pointer or reference leads to, at the start of a row.
    Near {
        variable: usize,
        is_pointer: bool,
    },
}

/// What a store writes.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub span: Span,
    /// In `p[1].x`, the `p[1]`.
    pub element: Option<Span>,
}

impl Part {
    fn of(node: &Node) -> Self {
        let root = node.root();
        Self { span: node.span, element: matches!(root.kind, Kind::Subscript).then_some(root.span) }
    }
}

#[derive(Debug)]
pub struct Anchor {
    /// The opening brace of the function.
    pub brace: Span,
    pub object: Anchored,
    /// The spans of the barriers that use it, each with the part that it writes. A scope writes none.
    pub users: Vec<(Span, Option<Part>)>,
    /// Those of them that set it, if it is `Near`.
    pub setters: Vec<Span>,
}

fn is_shielded(source: &Source, node: &Node) -> bool {
    let pragmas = node.is_statement().then(|| source.pragmas_before(node.span.start)).flatten();
    // None of these can name a local of the function unasked.
    matches!(node.kind, Kind::Lambda | Kind::Construct(..))
        || pragmas.is_some_and(|it| pragmas::has_directive(source.text(it)))
}

/// The local pointer or reference that `part` lies at a constant distance behind.
fn base_of<'n>(locals: &Locals, part: &'n Node) -> Option<&'n Rc<Variable>> {
    let part = part.bare();
    let local =
        |node| Node::variable(node).filter(|it| it.is_automatic && !it.is_pack && !it.declared_type.is_volatile);
    let has_constant_index = || part.children.get(1).is_some_and(|it| matches!(it.bare().kind, Kind::Constant));
    let pointer = match &part.kind {
        Kind::Name(_) => return local(part).filter(|it| it.is_reference() && !it.is_unbindable),
        Kind::Subscript if !has_constant_index() => return None,
        _ if part.whole().is_some() => return base_of(locals, part.whole()?),
        Kind::Member { field, arrow: true } if !field.is_reference => part.children.first()?,
        Kind::Subscript | Kind::Prefix("*") => part.children.first()?,
        _ => return None,
    };
    local(pointer.bare())
        .filter(|_| locals.is_out_of_reach(pointer))
        .filter(|it| it.declared_type.pointee().is_some_and(|to| !to.is_variably_sized()))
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
    taken: FxHashSet<Span>,
    anchors: BTreeMap<Anchored, Anchor>,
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

    /// The span of the barrier on a store, if that could use an anchor.
    fn candidate(&self, store: &Node) -> Option<Span> {
        // The part is written once more, to give its offset.
        let part = store.written_operand().filter(|it| self.source.origins.is_movable(it.span))?;
        let spans = [store.span, part.bare().span];
        spans.into_iter().find(|it| self.candidates.contains(it) && !self.taken.contains(it))
    }

    fn stores<'n>(&self, node: &'n Node, found: &mut Vec<(Span, &'n Node)>) {
        if !is_shielded(self.source, node) {
            found.extend(self.candidate(node).zip(node.written_operand()));
            node.children.iter().for_each(|child| self.stores(child, found));
        }
    }

    fn add(&mut self, brace: Span, object: Anchored, users: Vec<(Span, Option<Part>)>) {
        if users.len() > 1 {
            self.taken.extend(users.iter().map(|it| it.0));
            let anchor = self.anchors.entry(object);
            let anchor = anchor.or_insert(Anchor { brace, object, users: Vec::new(), setters: Vec::new() });
            anchor.setters.extend(matches!(object, Anchored::Near { .. }).then_some(users[0].0));
            anchor.users.extend(users);
        }
    }

    /// A row starts with a statement of a block, and ends where the pointer is changed.
    fn find_rows(&mut self, brace: Span, node: &Node) {
        if is_shielded(self.source, node) {
            return;
        }
        let is_block = node.is_statement() && self.source.is(self.source.token_from(node.span.start), "{");
        let mut open: BTreeMap<Anchored, Vec<_>> = BTreeMap::new();
        let near = |it: &Rc<Variable>| Anchored::Near { variable: it.offset, is_pointer: !it.is_reference() };
        for statement in node.children.iter().filter(|_| is_block) {
            let mut moved = Vec::new();
            statement.walk(&mut |it| {
                moved.extend(it.written_operand().and_then(Node::variable).filter(|it| !it.is_reference()).map(near))
            });
            for (object, users) in moved.iter().filter_map(|it| open.remove_entry(it)) {
                self.add(brace, object, users);
            }
            let mut stores = Vec::new();
            self.stores(statement, &mut stores);
            for (span, part) in stores {
                let Some(object) = base_of(self.locals, part).map(near).filter(|it| !moved.contains(it)) else {
                    continue;
                };
                // No other store of the statement that sets the anchor is sequenced after that.
                let is_set =
                    open.get(&object).is_some_and(|users: &Vec<(Span, _)>| !statement.span.contains(users[0].0));
                if is_set || self.candidate(statement.bare()) == Some(span) {
                    open.entry(object).or_default().push((span, Some(Part::of(part))));
                }
            }
        }
        open.into_iter().for_each(|(object, users)| self.add(brace, object, users));
        node.children.iter().for_each(|child| self.find_rows(brace, child));
    }
}

fn anchors_of(source: &Source, locals: &Locals, body: &Body, candidates: &FxHashSet<Span>) -> Vec<Anchor> {
    let Some((definition, block)) = body.definition.as_ref().zip(body.code.last()) else { return Vec::new() };
    let first = source.token_from(block.span.start);
    if definition.is_coroutine || source.kind(first) != TokenKind::Open(b'{') {
        return Vec::new();
    }
    let brace = source.token_span(first);
    let (taken, anchors) = Default::default();
    let mut search = Search { source, locals, definition, block, candidates, taken, anchors };
    let mut users: BTreeMap<Anchored, Vec<_>> = BTreeMap::new();
    if candidates.contains(&brace) {
        users.insert(Anchored::This, vec![(brace, None)]);
    }
    let mut stores = Vec::new();
    search.stores(block, &mut stores);
    for (span, part) in stores {
        if let Some(object) = search.object_of(part) {
            users.entry(object).or_default().push((span, Some(Part::of(part))));
        }
    }
    users.into_iter().for_each(|(object, users)| search.add(brace, object, users));
    search.find_rows(brace, block);
    search.anchors.into_values().collect()
}

/// It may turn out to be a plain store.
pub fn can_be_anchored(guard: &Guard) -> bool {
    guard.route == Route::Itself
        && matches!(guard.effect, Effect::Copied | Effect::Assigned | Effect::Updated)
        && !guard.is_calm
        && !guard.is_late
}

pub fn add(source: &Source, model: &Model, locals: &Locals, plan: &mut Plan) {
    let candidates = plan.barriers.iter().filter_map(|barrier| match *barrier {
        Barrier::Store(span) | Barrier::PostfixStep { span, .. } => Some(span),
        Barrier::Guard(guard) if can_be_anchored(&guard) => Some(guard.span),
        Barrier::Scope(scope) => Some(scope.brace),
        _ => None,
    });
    let candidates = candidates.filter(|span| !plan.crowded.contains(span)).collect();
    plan.anchors = model.bodies.iter().flat_map(|body| anchors_of(source, locals, body, &candidates)).collect();
}
