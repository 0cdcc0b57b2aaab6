//! Chooses the form of a guard, so that the expression in it means what it did.

use super::walk::Walker;
use super::{Barrier, CallId, Effect, Guard, Route};
use crate::model::{Kind, Meanings, Node, Shape};
use crate::text::Span;

/// Without the conversions, and the copies of a class, that are not written.
pub fn as_written(node: &Node) -> &Node {
    let bare = node.bare();
    match (bare.call(), &bare.children[..]) {
        (Some(call), [original]) if call.name.is_empty() && original.span == bare.span => as_written(original),
        // A pack's `...` stays outside a barrier.
        (None, [pattern]) if matches!(bare.kind, Kind::Expansion) => as_written(pattern),
        _ => bare,
    }
}

/// The `object` of `&object`, if it is a variable of a class. Unlike what a pointer leads to, it is surely constructed.
pub fn addressed_variable(pointer: &Node) -> Option<&Node> {
    let object = pointer.children.first().filter(|_| matches!(pointer.kind, Kind::Prefix("&")))?;
    object.variable().filter(|it| it.declared_type.class().is_some()).map(|_| object)
}

impl<'a> Walker<'a> {
    pub fn meanings(&self, name: &str) -> Option<&'a Meanings> {
        self.facts.model.meanings.get(name)
    }

    /// The outermost member on the way to `node` that no reference can name. In a template, that may be so.
    pub fn unbindable<'n>(&self, node: &'n Node) -> Option<&'n Node> {
        let node = node.bare();
        let (is_unbindable, outer) = match &node.kind {
            Kind::Member { field, arrow } if !field.is_resolved => (
                self.meanings(&field.name).is_some_and(|it| it.has_unbindable),
                node.children.first().filter(|_| !arrow),
            ),
            Kind::Member { field, .. } => (field.is_unbindable, node.whole()),
            Kind::Name(variable) => (variable.is_unbindable, None),
            Kind::DependentName(name) => (self.meanings(name).is_some_and(|it| it.has_unbindable), None),
            Kind::Subscript => (node.whole().is_some_and(|it| !it.value_type.is_array()), node.children.first()),
            Kind::Prefix("__real__" | "__imag__") => (true, node.children.first()),
            // These yield an operand, and so are what it is.
            Kind::Conditional => (node.children.iter().skip(1).any(|it| self.unbindable(it).is_some()), None),
            Kind::Binary(",") => (node.children.last().is_some_and(|it| self.unbindable(it).is_some()), None),
            _ if node.call().is_none() => {
                (node.written_operand().is_some_and(|it| self.unbindable(it).is_some()), None)
            }
            _ => (false, None),
        };
        let outer = outer.filter(|it| it.bare().value_type.pointee().is_none());
        outer.and_then(|outer| self.unbindable(outer)).or(is_unbindable.then_some(node))
    }

    /// Storage that is not const, or in a template what may be such.
    pub fn is_handable(&self, node: &Node) -> bool {
        let bare = node.bare();
        !node.is_read()
            && bare.is_glvalue()
            && bare.value_type.is_writable()
            && !bare.value_type.is_shared_state()
            && !self.is_standard_output(bare)
    }

    pub fn is_standard_output(&self, stream: &Node) -> bool {
        let name = stream.variable().and_then(|it| it.standard_name.as_deref());
        matches!(name, Some("cout" | "cerr" | "clog" | "wcout" | "wcerr" | "wclog"))
    }

    pub fn guard(&self, span: Span, route: Route, effect: Effect, call: CallId) -> Guard {
        let is_calm = self.is_calm || (self.facts.suspends_calmly && self.expression.has_suspension);
        let is_late = self.expression.suspends;
        Guard {
            span,
            route,
            effect,
            otherwise: None,
            is_argument: false,
            is_calm,
            is_late,
            is_for_classes: false,
            call,
            clue: None,
        }
    }

    pub fn add(&mut self, guard: Option<Guard>) {
        let has_effect = |it: &Guard| it.effect != Effect::None || it.otherwise.is_some_and(|it| it != Effect::None);
        let is_ours = |it: &Guard| !self.expression.starts_thread || it.effect == Effect::Moved;
        self.barriers.extend(guard.filter(has_effect).filter(is_ours).map(Barrier::Guard));
    }

    pub fn hand(&mut self, span: Span, route: Route, effect: Effect, call: CallId) {
        self.add(Some(self.guard(span, route, effect, call)));
    }

    /// For an object, or else for the nearest one around it that a reference can name.
    pub fn object_guard(&self, node: &Node, effect: Effect, call: CallId) -> Option<Guard> {
        let bare = node.bare();
        if self.facts.locals.is_private(node) || bare.value_type.is_volatile {
            return None;
        }
        if bare.value_type.is_variably_sized() {
            return bare.value_type.is_array().then(|| self.variably_sized(bare, call));
        }
        let Some(part) = self.unbindable(node) else {
            return Some(self.guard(bare.span, Route::Itself, effect, call));
        };
        let is_store = matches!(effect, Effect::Assigned | Effect::Updated | Effect::Joined | Effect::Copied);
        let effect = if is_store { Effect::Changed } else { Effect::Examined };
        Some(match (&part.kind, part.children.first()) {
            (Kind::Member { arrow: true, .. }, Some(pointer)) => self.guard(pointer.span, Route::Arrow, effect, call),
            (Kind::Member { .. } | Kind::Subscript | Kind::Prefix("__real__" | "__imag__"), Some(object)) => {
                self.guard(object.bare().span, Route::Itself, effect, call)
            }
            (Kind::Member { .. }, None) => self.guard(part.span, Route::Own, effect, call),
            _ => self.guard(part.span, Route::Unknown, effect, call),
        })
    }

    pub fn hand_object(&mut self, node: &Node, effect: Effect, call: CallId) {
        self.add(self.object_guard(node, effect, call));
    }

    /// For the object that `pointer->` leads to.
    pub fn pointee_guard(&self, pointer: &Node, effect: Effect, call: CallId) -> Option<Guard> {
        let may_write = pointer.value_type.pointee().is_none_or(|it| it.is_writable() && !it.is_shared_state());
        let pointer = pointer.bare();
        let route = if self.unbindable(pointer).is_some() { Route::Unknown } else { Route::Arrow };
        may_write.then(|| self.guard(pointer.span, route, effect, call))
    }

    fn variably_sized(&self, node: &Node, call: CallId) -> Guard {
        let route = if node.is_repeatable() { Route::Repeated } else { Route::Unknown };
        self.guard(node.span, route, Effect::Pointed, call)
    }

    /// A name of a function, or of several, has no type that a guard could ask for.
    fn may_name_overloads(&self, node: &Node) -> bool {
        match (&node.kind, &node.children[..]) {
            (Kind::DependentName(name), _) => self.meanings(name).is_some_and(|it| {
                !it.has_object || it.functions.iter().any(|it| it.function.class.is_some() && !it.function.is_method)
            }),
            (Kind::Prefix("&"), [operand]) => match &operand.bare().kind {
                Kind::DependentName(name) => {
                    self.meanings(name).is_some_and(|it| !it.has_object || !it.functions.is_empty())
                }
                kind => matches!(kind, Kind::FunctionName { .. }),
            },
            (kind, _) => matches!(kind, Kind::FunctionName { .. }),
        }
    }

    /// For a value of any kind, which may be a temporary or a constant with no definition.
    pub fn value_guard(&self, node: &Node, effect: Effect, call: CallId) -> Option<Guard> {
        let node = as_written(node);
        let is_braced = self.source.is_any(self.source.token_from(node.span.start), &["{", "."]);
        if is_braced || self.may_name_overloads(node) || matches!(node.kind, Kind::Lambda) || node.suspends() {
            return None;
        }
        let is_pointer = node.value_type.pointee().is_some();
        let is_constant = node.variable().is_some_and(|it| !it.is_automatic && it.declared_type.is_const);
        let route = match &node.kind {
            _ if node.value_type.is_variably_sized() => return Some(self.variably_sized(node, call)),
            _ if is_pointer && (is_constant || self.unbindable(node).is_some()) => Route::Value,
            _ if self.unbindable(node).is_some() => return self.object_guard(node, Effect::Examined, call),
            _ if is_pointer || self.is_surely_glvalue(node) && !is_constant => Route::Itself,
            _ if node.any(&|it| matches!(it.kind, Kind::Lambda) || it.is_statement()) => Route::Overloaded,
            _ if !self.source.origins.is_movable(node.span) => Route::Overloaded,
            _ => Route::Probed,
        };
        Some(self.guard(node.span, route, effect, call))
    }

    fn is_surely_glvalue(&self, node: &Node) -> bool {
        match &node.kind {
            Kind::Name(_) => true,
            Kind::Member { field, .. } => field.is_resolved && node.is_glvalue(),
            Kind::Call(call) if call.callee.is_none() && node.is_dependent() => {
                !call.overloads.is_empty()
                    && call
                        .overloads
                        .iter()
                        .all(|it| it.result.is_reference() || it.parameters.len() != call.arguments(node).len())
                    && call.overloads.iter().any(|it| it.parameters.len() == call.arguments(node).len())
            }
            _ => node.is_glvalue() && !node.is_dependent(),
        }
    }

    /// Hands an argument to a function that is not known, and may take it in any way.
    pub fn hand_argument(&mut self, argument: &Node, effect: Effect, call: CallId) {
        self.add(self.argument_guard(argument, effect, call));
    }

    pub fn argument_guard(&self, argument: &Node, effect: Effect, call: CallId) -> Option<Guard> {
        let written = as_written(argument);
        let value_type = &written.value_type;
        let may_lead_on = match &value_type.shape {
            Shape::Dependent => true,
            Shape::Pointer(pointee) => pointee.is_writable() && !pointee.is_shared_state(),
            Shape::Array { element, .. } => element.is_writable() && !value_type.is_const,
            Shape::Class(_) => crate::library::may_lead_on(value_type),
            _ => false,
        };
        let may_lead_on = may_lead_on && effect != Effect::Examined;
        let is_exposed = effect != Effect::Led && self.is_handable(written) && !self.facts.locals.is_private(written);
        let effect = match (&written.kind, written.children.first()) {
            _ if !may_lead_on && !is_exposed => return None,
            (_, Some(object)) if addressed_variable(written).is_some() => {
                return self.object_guard(object, Effect::Examined, call).map(|it| Guard { is_argument: true, ..it });
            }
            (Kind::Prefix("&"), Some(object)) if object.variable().is_some() => Effect::Pointee,
            (Kind::This, _) => Effect::Pointee,
            _ if is_exposed => effect,
            _ => Effect::Led,
        };
        self.value_guard(written, effect, call)
    }
}
