//! Bodies, statements and initializers. Every kind of statement is named here.

use super::Flows;
use super::declarations::Port;
use super::expressions::Use;
use super::library::{Operand, Outcome};
use super::spots::{Place, Spot, UNKNOWN};
use super::types::Leads;
use crate::graph::Parts;
use crate::model::{Body, Declared, Kind, Node, Type, Variable};
use crate::text::Span;
use std::rc::Rc;

/// Where a `return` puts its value.
#[derive(Clone, Default)]
pub struct Destination {
    holders: Vec<Spot>,
    is_reference: bool,
    is_deep: bool,
    /// No type tells the caller what a lambda returns.
    is_closure: bool,
}

impl Destination {
    fn unknown() -> Self {
        Self { holders: vec![UNKNOWN], is_reference: true, is_deep: true, is_closure: false }
    }
}

impl Flows<'_> {
    pub fn body(&mut self, body: &Body) {
        self.destination = Destination::unknown();
        if let Some(definition) = &body.definition {
            self.definition(definition);
            let result = &definition.function.result;
            if !definition.is_coroutine && !self.is_unknown(result) {
                self.destination = Destination {
                    holders: self.port_spots(&definition.function, Port::Result, result),
                    is_reference: result.is_reference(),
                    is_deep: self.reach(result).is_deep(),
                    is_closure: false,
                };
            }
        }
        self.watching = body.definition.as_ref().filter(|it| it.function.is_followed).map(|it| it.span);
        for code in &body.code {
            if code.is_statement() {
                self.statement(code);
            } else {
                self.initializer(code);
            }
        }
    }

    /// One of a global, a member, a parameter or a base.
    fn initializer(&mut self, code: &Node) {
        let value = self.full(code);
        let (place, declared) = match self.symbols.initializers.get(&code.span) {
            Some(Declared::Variable(variable)) => (Some(self.variable(variable)), Some(variable.declared_type.clone())),
            Some(Declared::Field(field)) => (self.field(field), self.type_of_field(field)),
            Some(Declared::Function(_)) | None => (None, None),
        };
        match place.zip(declared) {
            Some((place, declared)) => self.initialize(&place.all(), &declared, &value, code),
            None if self.is_concrete(&code.value_type) => {}
            None => self.let_out(&value.all(), true),
        }
    }

    /// What is declared with this type, and leads to `holders`, gets the `value` of `node`.
    pub fn initialize(&mut self, holders: &[Spot], declared: &Type, value: &Place, node: &Node) {
        if self.is_unknown(declared.referent()) {
            return self.hand_out(value, &node.value_type, false);
        }
        // In a template, a conversion may be still to come.
        if node.is_dependent() {
            self.let_out(holders, true);
        }
        let is_deep = self.reach(declared).is_deep();
        let is_address = declared.is_reference() || (node.value_type.is_array() && !declared.is_array());
        self.flow(&if is_address { value.all() } else { value.to.clone() }, holders, is_deep);
    }

    /// Reads a full expression. One in a lambda counts as part of the one around it.
    pub fn full(&mut self, node: &Node) -> Place {
        if self.touched.is_some() {
            return self.evaluate(node, Use::Value);
        }
        self.touched = Some(Vec::new());
        let place = self.evaluate(node, Use::Value);
        let touched = self.touched.take().filter(|it| !it.is_empty());
        self.uses.expressions.extend(touched.map(|facts| (node.span, facts)));
        place
    }

    /// Returns the value of its last expression, which a `({ })` yields.
    pub fn statement(&mut self, node: &Node) -> Place {
        let was_directed = self.is_directed;
        self.is_directed |= self.source.pragmas_before(node.span.start).is_some();
        self.offset = node.span.start;
        let value = if node.is_statement() { self.undirected(node) } else { self.full(node) };
        self.is_directed = was_directed;
        value
    }

    fn undirected(&mut self, node: &Node) -> Place {
        match (&node.kind, &node.children[..]) {
            (Kind::Declaration(variable), initializers) => self.declaration(node, variable, initializers),
            (Kind::Decomposition(_, bindings), initializers) => {
                let whole = initializers.iter().fold(Place::default(), |all, it| all.or(&self.full(it)));
                self.decompose(&whole, &node.value_type, bindings);
            }
            (Kind::Return, values) => values.iter().for_each(|value| self.return_value(value)),
            (Kind::RangeFor, [variable, range, body]) => {
                self.traverse(variable, range);
                self.statement(body);
            }
            (Kind::Construct(index, _), children) => {
                let known = self.watched_parts.len();
                self.watched_parts.extend(Parts::find(&self.constructs[*index], node).all().map(std::ptr::from_ref));
                let outer = (self.watching.take(), std::mem::take(&mut self.destination));
                children.iter().for_each(|child| drop(self.statement(child)));
                let parts = Parts::find(&self.constructs[*index], node);
                // Addresses also go from the view of a link to its model.
                if let Some((view, model)) = parts.left.zip(parts.value).filter(|_| self.constructs[*index].is_two_way)
                {
                    let (from, to) = (self.full(view), self.full(model.bare()));
                    self.initialize(&to.to, &model.bare().value_type, &from, view);
                }
                (self.watching, self.destination) = outer;
                self.watched_parts.truncate(known);
            }
            (Kind::For | Kind::While | Kind::Switch | Kind::Case | Kind::Statement, children) => {
                return children.iter().fold(Place::default(), |_, child| self.statement(child));
            }
            // `asm`, and what libclang does not explain.
            (_, children) => {
                for child in children {
                    let place = self.statement(child);
                    self.let_out(&place.all(), true);
                }
            }
        }
        Place::default()
    }

    fn declaration(&mut self, node: &Node, variable: &Variable, initializers: &[Node]) {
        let place = self.variable(variable);
        if self.source.is(self.source.token_from(node.span.start).wrapping_sub(2), "catch") {
            self.flow(&[UNKNOWN], &place.all(), true);
        }
        for initializer in initializers {
            let value = self.full(initializer);
            self.initialize(&place.all(), &variable.declared_type, &value, initializer);
        }
    }

    fn return_value(&mut self, node: &Node) {
        let value = self.full(node);
        let Destination { holders, is_reference, is_deep, is_closure } = self.destination.clone();
        if is_closure {
            self.hide_classes(&value.all(), holders[0]);
        }
        if holders == [UNKNOWN] && is_reference {
            return self.hand_out(&value, &node.value_type, false);
        }
        let is_address = is_reference || node.value_type.is_array();
        self.flow(&if is_address { value.all() } else { value.to }, &holders, is_deep);
    }

    /// Each binding may stand for any part of `whole`.
    fn decompose(&mut self, whole: &Place, decomposed: &Type, bindings: &[Rc<Variable>]) {
        let mut parts = whole.all();
        let mut classes = Vec::from_iter(decomposed.class());
        while let Some(class) = classes.pop() {
            let Some(layout) = self.symbols.layouts.get(&std::ptr::from_ref(class)) else { continue };
            classes.extend(layout.bases.iter().filter_map(|it| it.class()));
            for field in &layout.fields {
                parts.extend(self.field(field).unwrap_or_default().all());
            }
        }
        let reach = self.reach(decomposed);
        parts.extend(reach.classes.iter().map(|&class| self.implicit_calls(class)));
        for binding in bindings {
            let place = self.variable(binding);
            let is_deep = self.reach(binding.declared_type.referent()).leads != Leads::Nowhere;
            self.flow(&parts, &place.all(), is_deep);
        }
    }

    fn traverse(&mut self, variable: &Node, range: &Node) {
        let operand = Operand::by_reference(self.full(range), &range.value_type);
        match &variable.kind {
            Kind::Declaration(variable) => {
                let declared = &variable.declared_type;
                let element = self.mix(&[operand], declared, Outcome::Element);
                let (place, is_deep) = (self.variable(variable), self.reach(declared).is_deep());
                self.flow(&element.all(), &place.all(), is_deep);
            }
            Kind::Decomposition(_, bindings) => {
                let element = self.mix(&[operand], &variable.value_type, Outcome::Element);
                self.decompose(&element, &variable.value_type, bindings);
            }
            _ => self.let_out(&operand.place.all(), true),
        }
    }

    /// A closure leads to its parameters and its result. What it captures is known by its own name.
    pub fn lambda(&mut self, lambda: &Node) -> Place {
        let Some((body, captures)) = lambda.children.split_last() else { return Place::unknown() };
        let closure = self.local_holder();
        let head = Span::new(lambda.span.start, body.span.start);
        let after_captures = self.source.after(self.source.token_from(head.start));
        let parameters = Span::new(self.source.token_span(after_captures).start, head.end);
        let is_mutable = self.source.has_token(head, &["mutable"]);
        let mut variables: Vec<&Rc<Variable>> = Vec::new();
        lambda.walk(&mut |node| variables.extend(node.variable().filter(|it| it.is_automatic)));
        for variable in variables {
            let place = self.variable(variable);
            if parameters.has(variable.offset) {
                let reach = self.reach(&variable.declared_type);
                self.flow(&[closure], &place.all(), reach.is_deep() || reach.classes.contains(&UNKNOWN));
                reach.classes.iter().for_each(|class| self.imply(class.takes(), closure.source));
            } else if is_mutable && !body.span.has(variable.offset) {
                self.flow(&place.at, &[closure], false);
            }
        }
        // A generic one is a template.
        if body.suspends() || self.source.is(after_captures, "<") || self.source.has_token(parameters, &["auto"]) {
            self.merge(closure, UNKNOWN);
        }
        let is_reference = self.source.has_token(head, &["->"]);
        let destination = Destination { holders: vec![closure], is_reference, is_deep: true, is_closure: true };
        let outer = (self.watching, std::mem::replace(&mut self.destination, destination));
        if self.followed.contains(&lambda.span) {
            self.watching = self.watching.filter(|around| !around.is_empty()).or(Some(lambda.span));
        }
        captures.iter().chain([body]).for_each(|code| drop(self.statement(code)));
        (self.watching, self.destination) = outer;
        Place::value(vec![closure])
    }
}
