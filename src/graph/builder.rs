//! Walks a construct's expressions, and collects its l-values and the edges between them.

use super::check::Parts;
use super::following::may_follow;
use super::places::Place;
use super::{Dispatch, Graph, Lvalue, Memory, Redefinition, SmartType, Storage, Term, purity};
use crate::mark::{Form, MAX_NESTING, Written, too_deep};
use crate::model::{Body, Kind, Node, Shape};
use crate::text::{Problem, Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What an expression holds: the paper's `lvs`, and the text to replace.
#[derive(Default)]
pub struct Found {
    pub lvalues: Vec<usize>,
    pub parts: Vec<(Span, Rc<Term>)>,
}

pub struct Builder<'a> {
    pub source: &'a Source<'a>,
    pub scope: Rc<str>,
    pub is_at_namespace_scope: bool,
    pub problems: Vec<Problem>,
    pub memories: Vec<Memory>,
    pub followed_calls: Vec<String>,
    definitions: &'a FxHashMap<usize, &'a Body>,
    lvalues: Vec<Lvalue>,
    redefinitions: Vec<Redefinition>,
    /// The l-values inside each, at any depth.
    inside: Vec<FxHashSet<usize>>,
    by_key: FxHashMap<(String, SmartType), usize>,
    /// Evaluation may not get here.
    is_conditional: bool,
    /// How many l-values are around the one being read.
    depth: usize,
    /// The key of a constraint's target.
    target: Option<String>,
    names_internal: bool,
}

/// Overlapping parts come from nodes that clang repeats, as in `a ?: b`.
pub fn written(span: Span, mut parts: Vec<(Span, Rc<Term>)>) -> Rc<Term> {
    parts.sort_by_key(|(span, _)| span.start);
    parts.dedup_by(|later, earlier| later.0.start < earlier.0.end);
    Rc::new(Term::Written(span, parts))
}

impl Builder<'_> {
    pub fn conditionally<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_conditional, true);
        let result = read(self);
        self.is_conditional = outer;
        result
    }

    /// For what every evaluation begins with.
    pub fn unconditionally<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.is_conditional);
        let result = read(self);
        self.is_conditional = outer;
        result
    }

    /// Reads what lies inside an l-value. None if that nests too deep.
    pub fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth > MAX_NESTING && !self.problems.iter().any(Problem::is_error) {
            self.problems.push(too_deep(span));
        }
        if self.problems.iter().any(Problem::is_error) {
            return None;
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads an expression whose value is used.
    pub fn value(&mut self, node: &Node, found: &mut Found) {
        match (&node.kind, &node.children[..]) {
            (Kind::Lambda, _) => self.lambda(node, found),
            (Kind::Conditional | Kind::Binary("&&" | "||"), [first, rest @ ..]) => {
                self.value(first, found);
                self.conditionally(|builder| rest.iter().for_each(|branch| builder.value(branch, found)));
            }
            (Kind::Prefix("&"), [operand]) => {
                self.value(operand, found);
                // The address of an element leads to its neighbours.
                if let Some(array) = operand.whole().filter(|it| it.value_type.is_bounded_array()) {
                    let place = self.place(array).filter(|place| place.storage != Storage::Movable);
                    found.lvalues.extend(place.and_then(|place| self.watch_whole(place).1));
                }
            }
            (Kind::Parenthesized | Kind::Implicit | Kind::Cast { .. }, children) => {
                children.iter().for_each(|child| self.value(child, found));
            }
            _ => self.whole(node, found),
        }
    }

    /// Like `value`, but a cast to a reference names an object of its own type.
    pub fn whole(&mut self, node: &Node, found: &mut Found) {
        let node = node.bare();
        if let Some(place) = self.place(node) {
            let (term, lvalue) = self.watch_whole(place);
            found.parts.push((node.span, term));
            found.lvalues.extend(lvalue);
        } else if let Some(call) = node.call() {
            self.call(node, call, found);
        } else if matches!(node.kind, Kind::Lambda | Kind::Conditional | Kind::Binary("&&" | "||")) {
            self.value(node, found);
        } else {
            node.children.iter().for_each(|child| self.value(child, found));
        }
    }

    /// An expression on its own, and the outermost l-values in it.
    pub fn term(&mut self, node: &Node) -> (Rc<Term>, Vec<usize>) {
        let mut found = Found::default();
        self.value(node, &mut found);
        (written(node.span, found.parts), found.lvalues)
    }

    pub fn watch_whole(&mut self, place: Place) -> (Rc<Term>, Option<usize>) {
        let smart_type = match place.value_type.as_ref().map(|it| &it.shape) {
            Some(Shape::Function(_) | Shape::Void) => {
                return self.watch(Place { is_constant: true, ..place }, SmartType::Scalar);
            }
            Some(Shape::Pointer(_) | Shape::MemberPointer) => SmartType::Pointer,
            Some(Shape::Array { .. }) => SmartType::Array,
            Some(Shape::Class(_)) => SmartType::Object,
            Some(Shape::Dependent) | None => SmartType::Dependent,
            Some(_) => SmartType::Scalar,
        };
        self.watch(place, smart_type)
    }

    /// Makes a place one of the construct's l-values. Returns the term that binds it.
    pub fn watch(&mut self, place: Place, smart_type: SmartType) -> (Rc<Term>, Option<usize>) {
        if place.is_constant && place.redefiners.is_empty() {
            return (place.term, None);
        }
        if smart_type != SmartType::Presence {
            self.problems.extend(place.obstacle(smart_type).or_else(|| place.caveat()));
        }
        let (term, storage) = (place.term.clone(), place.storage);
        // A constraint's own target is not one of its sources.
        if self.depth == 0 && self.target.as_ref() == Some(&place.key) {
            return (term, None);
        }
        let key = (place.key.clone(), smart_type);
        let index = match self.by_key.get(&key).filter(|_| place.is_repeatable) {
            Some(&known) => known,
            None => {
                self.by_key.insert(key, self.lvalues.len());
                self.add(place, smart_type)
            }
        };
        self.lvalues[index].is_conditional &= self.is_conditional;
        (if storage == Storage::Fixed { term } else { Rc::new(Term::Bound(index, term)) }, Some(index))
    }

    /// The paper's `merge`: drops each l-value that is inside another.
    fn outermost(&self, mut lvalues: Vec<usize>) -> Vec<usize> {
        let mut dropped: FxHashSet<usize> = lvalues.iter().flat_map(|&it| self.inside[it].iter().copied()).collect();
        lvalues.retain(|&it| dropped.insert(it));
        lvalues
    }

    fn add(&mut self, place: Place, smart_type: SmartType) -> usize {
        let to = self.lvalues.len();
        let mut direct = self.outermost(place.redefiners.clone());
        direct.extend(place.through.iter().filter(|it| !direct.contains(it)).collect::<Vec<_>>());
        let edges = direct.iter().map(|&from| Redefinition { from, to, through: place.through.contains(&from) });
        self.redefinitions.extend(edges);
        direct.iter().for_each(|&from| self.lvalues[from].is_redefiner = true);
        self.inside.push(direct.iter().flat_map(|&it| self.inside[it].iter().copied().chain([it])).collect());
        self.lvalues.push(Lvalue {
            wrapping: match place.value_type.as_ref().map(|it| &it.shape) {
                Some(Shape::Class(class)) => Some(class.wrapping),
                Some(Shape::Dependent) | None => None,
                Some(_) => Some(0),
            },
            span: place.span,
            text: place.text,
            key: place.key,
            kin: place.kin,
            type_name: place.type_name,
            is_scoped: place.is_scoped,
            smart_type,
            storage: place.storage,
            is_conditional: self.is_conditional && place.storage == Storage::Movable,
            is_redefiner: false,
            is_standalone: place.is_standalone,
            is_member: place.is_member,
            term: place.term,
        });
        to
    }

    /// The left side of a constraint or monitor. It is never merged with another l-value.
    fn left_side(&mut self, node: &Node) -> Option<(Rc<Term>, usize)> {
        let Some(place) = self.place(node) else {
            let message =
                format!("'{}' is not an l-value whose storage can be followed", self.source.display(node.span));
            if !self.problems.iter().any(Problem::is_error) {
                self.problems.push(Problem::error(node.span, message));
            }
            return None;
        };
        let key = place.key.clone();
        // Finding `a[1]` touches nothing, so it need not wait for a guard.
        let is_at_hand = place.redefiners.is_empty() && node.root().is_named();
        let (term, index) = self.watch_whole(Place { is_constant: false, ..place });
        if index.is_none() {
            self.problems.push(Problem::error(node.span, "a function cannot be monitored"));
        }
        index.into_iter().for_each(|index| self.lvalues[index].is_conditional &= !is_at_hand);
        self.by_key.retain(|_, known| Some(*known) != index);
        self.target = Some(key);
        Some((term, index?))
    }

    fn note_linkage(&mut self, construct: &Node) {
        self.names_internal = construct.any(&|node| match &node.kind {
            Kind::Name(variable) => variable.is_internal && !variable.declared_type.is_const,
            Kind::FunctionName { is_internal, .. } => *is_internal,
            _ => false,
        });
    }

    /// The keys of what `node` reads by name, also in the functions that it calls. `call` is the one that the
    /// statement makes, and whether all on the way here are on its own object.
    fn reads(&self, node: &Node, call: Option<(Span, bool)>, seen: &mut Vec<usize>, reads: &mut Vec<(String, Span)>) {
        const MOST_FUNCTIONS: usize = 100;
        let (span, is_own) = call.unwrap_or((node.span, true));
        if matches!(node.kind, Kind::Name(_) | Kind::Member { .. }) {
            let names_this = node
                .any(&|it| it.is_own_object() || (it.is_named() && it.variable().is_none() && it.children.is_empty()));
            return reads.extend((is_own || !names_this).then(|| (self.key(node), span)));
        }
        let definition = node.call().and_then(|it| it.callee.as_ref()?.definition);
        if let Some(definition) = definition.filter(|it| !seen.contains(it) && seen.len() < MOST_FUNCTIONS) {
            seen.push(definition);
            for code in self.definitions.get(&definition).into_iter().flat_map(|it| &it.code) {
                self.reads(code, Some((span, is_own && node.own_call().is_some())), seen, reads);
            }
        }
        let is_overwritten =
            matches!(node.kind, Kind::Binary("=")) || node.call().is_some_and(|it| it.operator() == Some("="));
        if !matches!(node.kind, Kind::Lambda) {
            node.children.iter().skip(usize::from(is_overwritten)).for_each(|it| self.reads(it, call, seen, reads));
        }
    }
}

pub fn build<'a>(
    source: &Source,
    construct: &'a Written,
    node: &Node,
    parts: &Parts,
    definitions: &FxHashMap<usize, &Body>,
    problems: &mut Vec<Problem>,
) -> Option<Graph<'a>> {
    let Kind::Construct(_, scope) = &node.kind else { return None };
    let mut builder = Builder {
        source,
        scope: scope.clone(),
        is_at_namespace_scope: construct.scope == crate::mark::Scope::Namespace,
        problems: Vec::new(),
        memories: Vec::new(),
        followed_calls: Vec::new(),
        definitions,
        lvalues: Vec::new(),
        redefinitions: Vec::new(),
        inside: Vec::new(),
        by_key: FxHashMap::default(),
        is_conditional: parts.guard.is_some(),
        depth: 0,
        target: None,
        names_internal: false,
    };
    let graph = finish(&mut builder, construct, node, parts);
    let is_sound = !builder.problems.iter().any(Problem::is_error);
    builder.problems.dedup();
    problems.append(&mut builder.problems);
    graph.filter(|_| is_sound)
}

fn finish<'a>(builder: &mut Builder, construct: &'a Written, node: &Node, parts: &Parts) -> Option<Graph<'a>> {
    let mut sources = Vec::new();
    let mut read = |builder: &mut Builder, node: &Node| {
        let (term, lvalues) = builder.term(node);
        sources.extend(lvalues);
        term
    };
    let (left, left_index) = match construct.form {
        Form::Precondition { .. } => (read(builder, parts.left?), None),
        _ => builder.left_side(parts.left?).map(|(term, index)| (term, Some(index)))?,
    };
    let value = parts.value.map(|value| read(builder, value));
    builder.is_conditional = false;
    let guard = parts.guard.map(|guard| read(builder, guard));
    builder.note_linkage(node);
    let mut statement_reads = Vec::new();
    if let Form::Monitor { statement } = construct.form {
        for code in node.children.iter().filter(|it| statement.contains(it.span)) {
            builder.reads(code, None, &mut Vec::new(), &mut statement_reads);
        }
        // A monitor's left side is bound whole, each time.
        builder.lvalues.iter_mut().for_each(|lvalue| lvalue.is_conditional = false);
    }
    let previous = builder.previous_values(construct, node);
    let monitored_field = parts.left.map(Node::bare).and_then(|left| match &left.kind {
        Kind::Member { field, .. } if field.is_resolved => {
            Some((field.offset, left.children.iter().all(Node::is_own_object)))
        }
        _ => None,
    });
    let is_left_movable = left_index.is_some_and(|it| builder.lvalues[it].storage == Storage::Movable);
    let left_follows = is_left_movable && parts.left.is_some_and(may_follow);
    let is_monitor = matches!(construct.form, Form::Monitor { .. });
    let follows = if is_monitor { left_follows } else { parts.all().any(may_follow) };
    let is_simple = value.is_some()
        && !construct.is_two_way
        && construct.owner.is_none()
        && builder.lvalues.iter().all(|it| !it.is_conditional)
        && parts.all().all(|it| it.value_type.is_scalar());
    let only_computes = is_simple && parts.all().all(purity::only_computes);
    let is_repeatable = only_computes
        || (is_simple && follows && !left_follows && parts.all().all(|it| purity::only_gets(it, builder.definitions)));
    let condition = parts.left.filter(|_| matches!(construct.form, Form::Precondition { .. }) && guard.is_none());
    let compared_getters = condition.map_or(Vec::new(), |it| purity::compared_getters(it, builder.definitions));
    let mut seen = FxHashSet::default();
    sources.retain(|&source| seen.insert(source));
    Some(Graph {
        written: construct,
        scope: builder.scope.clone(),
        lvalues: std::mem::take(&mut builder.lvalues),
        redefinitions: std::mem::take(&mut builder.redefinitions),
        left,
        left_index,
        value,
        guard,
        sources,
        statement_reads,
        names_internal: builder.names_internal,
        only_computes,
        is_repeatable,
        compared_getters,
        follows,
        left_follows,
        followed_calls: std::mem::take(&mut builder.followed_calls),
        memories: std::mem::take(&mut builder.memories),
        previous,
        captures: Vec::new(),
        dispatch: Dispatch::default(),
        monitored_field: monitored_field.filter(|_| is_monitor),
    })
}
