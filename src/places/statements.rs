//! Bodies, statements and initializers.

use super::{Effect, Lowering, Path, Place, Value, dependent_type};
use crate::model::{Body, CallForm, ClassKind, ClassSymbol, Declared, Kind, Node, Shape, Type, Variable};
use crate::text::Span;
use std::rc::Rc;

impl<'a> Lowering<'a> {
    pub(super) fn note_class(&mut self, symbol: &'a ClassSymbol) {
        // An instance has the text of its template, unless it is a specialization.
        let is_written = |it: &(Span, _)| it.0 == symbol.span;
        if symbol.kind == ClassKind::Template {
            self.lowered.members.retain(|it| !is_written(it));
        }
        if symbol.kind != ClassKind::Closure && !self.lowered.members.iter().any(is_written) {
            self.lowered.members.push((symbol.span, symbol.class.clone()));
        }
        for field in &symbol.fields {
            self.by_name.entry(&field.name).or_default().push(Declared::Field(field.clone()));
        }
    }

    pub(super) fn effect(&mut self, effect: Effect) {
        self.lowered.effects.push((self.offset, effect));
    }

    pub(super) fn borrow(&mut self, place: &Rc<Place>) {
        if !matches!(place.path, Path::Anywhere | Path::Temporary) {
            self.effect(Effect::Borrow(place.clone()));
        }
    }

    /// The value goes where it is not followed. Unless it is only loaded, so does its own address.
    pub(super) fn let_out(&mut self, value: &Value) {
        value.at.iter().filter(|_| !value.is_loaded).chain(&value.to).for_each(|place| self.borrow(place));
    }

    pub(super) fn body(&mut self, body: &Body) {
        self.own_object = None;
        let definition = body.definition.as_ref().filter(|it| !it.is_coroutine);
        self.result = Some(definition.map_or_else(dependent_type, |it| it.function.result.clone()));
        for code in &body.code {
            match self.symbols.initializers.get(&code.span) {
                _ if code.is_statement() => self.statement(code),
                Some(declared) => self.initialize(&Place::of_declared(self.symbols, declared), code),
                None => drop(self.hand_over(code, &dependent_type())),
            }
        }
    }

    /// What is named outside any expression, as in `f<x>`, `&C::member` or `offsetof`.
    pub(super) fn borrow_stray_names(&mut self) {
        let symbols = self.symbols;
        let mut stray: Vec<_> = symbols.references.iter().filter(|it| !self.names_read.contains(it.0)).collect();
        stray.sort_by_key(|it| it.0);
        for (span, declared) in stray {
            self.offset = span.start;
            self.borrow(&Place::of_declared(symbols, declared));
        }
    }

    /// `node` initializes something of this type that is not followed, such as a parameter or a result.
    pub(super) fn hand_over(&mut self, node: &Node, declared: &Type) -> Value {
        let value = self.expression(node);
        self.convert_in_template(&value, declared);
        // The clean-up of temporaries around an l-value looks like a load.
        let is_bound = declared.is_reference() || declared.is_dependent();
        self.let_out(&Value { is_loaded: value.is_loaded && !is_bound, ..value.clone() });
        value
    }

    /// Makes the pointer or reference at `pointer` lead where `value` does, or to `value` itself.
    pub(super) fn aim(&mut self, pointer: &Rc<Place>, value: &Value) {
        self.convert_in_template(value, &pointer.value_type);
        let target = match &pointer.value_type.shape {
            Shape::Reference { to, .. } if value.value_type.is_number() && to.is_number() => value.place(),
            Shape::Pointer(_) if value.value_type.pointee().is_some() || value.value_type.is_array() => value.target(),
            Shape::Pointer(to) | Shape::Reference { to, .. } => {
                self.let_out(&Value { is_loaded: false, ..value.clone() });
                Place::anywhere(to)
            }
            _ => return self.let_out(value),
        };
        self.effect(Effect::Aim { pointer: pointer.clone(), target });
    }

    /// Whether a standard object that `node` makes has elements to which no pointer exists yet.
    fn is_fresh(&self, node: &Node) -> bool {
        let node = node.bare();
        match node.call() {
            Some(call) => call.form == CallForm::Constructor && call.is_standard() && !self.may_take_over(node, call),
            None => matches!(node.kind, Kind::Braces) && node.children.iter().all(Node::is_read),
        }
    }

    fn initialize(&mut self, place: &Rc<Place>, initializer: &Node) {
        self.offset = initializer.span.start;
        let declared = &place.value_type;
        if declared.is_reference() || declared.pointee().is_some() {
            let value = self.expression(initializer);
            return self.aim(place, &value);
        }
        self.hand_over(initializer, declared);
        if !declared.is_scalar() && !self.is_fresh(initializer) {
            self.borrow(&place.contents(&dependent_type()));
        }
    }

    /// For a variable whose initializer is not in the text: that of a `catch` or of a range-based `for`.
    fn initialize_unseen(&mut self, variable: &Rc<Variable>) {
        let pointer = Place::of_variable(variable);
        if let Shape::Pointer(to) | Shape::Reference { to, .. } = &variable.declared_type.shape {
            self.effect(Effect::Aim { target: Place::anywhere(to), pointer });
        }
    }

    pub(super) fn statement(&mut self, node: &Node) {
        self.offset = node.span.start;
        match (&node.kind, &node.children[..]) {
            _ if !node.is_statement() => drop(self.expression(node)),
            (Kind::Declaration(variable), []) => self.initialize_unseen(variable),
            (Kind::Declaration(variable), initializers) => {
                initializers.iter().for_each(|it| self.initialize(&Place::of_variable(variable), it))
            }
            (Kind::Decomposition(_, bindings), initializers) => {
                initializers.iter().for_each(|it| drop(self.hand_over(it, &dependent_type())));
                self.decompose(&node.value_type, bindings.len());
            }
            (Kind::Return, values) => {
                for node in values {
                    match self.result.clone() {
                        Some(result) => drop(self.hand_over(node, &result)),
                        None => self.operand(node),
                    }
                }
            }
            (Kind::RangeFor, [variable, range, body]) => {
                self.traverse(variable, range);
                self.statement(body);
            }
            (Kind::For | Kind::While | Kind::Switch | Kind::Case | Kind::Statement, children) => {
                children.iter().for_each(|child| self.statement(child))
            }
            (Kind::Construct(..), children) => {
                let outer = self.result.take();
                children.iter().for_each(|child| self.statement(child));
                self.result = outer;
            }
            // `asm`, and what libclang does not explain.
            (_, children) => children.iter().for_each(|child| self.operand(child)),
        }
    }

    /// A binding is a reference to a member. In a template, the class may be any that has as many.
    fn decompose(&mut self, whole: &Type, count: usize) {
        let symbols = self.symbols;
        let classes = match whole.class().map(|it| symbols.class(it)) {
            Some(symbol) => symbol.ancestors.iter().map(|it| symbols.class(it)).chain([symbol]).collect(),
            None if whole.is_dependent() => symbols.all_classes(),
            None => Vec::new(),
        };
        for field in classes.into_iter().filter(|it| it.fields.len() == count).flat_map(|it| &it.fields) {
            self.borrow(&Place::of_field(symbols, field));
        }
    }

    fn traverse(&mut self, variable: &Node, range: &Node) {
        let range = self.expression(range);
        let (place, range_type) = (range.place(), &range.value_type);
        let declared = match &variable.kind {
            Kind::Declaration(it) => Some(it),
            Kind::Decomposition(_, bindings) => {
                self.decompose(&variable.value_type, bindings.len());
                None
            }
            _ => None,
        };
        let element = declared.map_or(&variable.value_type, |it| match &it.declared_type.shape {
            Shape::Reference { to, .. } => to,
            _ => &it.declared_type,
        });
        let is_known = range_type.is_array() || self.symbols.is_owner(range_type);
        match declared.filter(|it| is_known && element.is_number() && !it.is_converted) {
            Some(variable) if variable.is_reference() => {
                let target = if range_type.is_array() { place.target() } else { place.contents(element) };
                self.effect(Effect::Aim { pointer: Place::of_variable(variable), target });
            }
            Some(_) => {}
            None => {
                self.borrow(&place);
                self.expose(range_type, element);
                declared.into_iter().for_each(|it| self.initialize_unseen(it));
            }
        }
    }

    /// What it captures is known by its own name.
    pub(super) fn lambda(&mut self, lambda: &Node) {
        let Some((body, captures)) = lambda.children.split_last() else { return };
        captures.iter().for_each(|it| self.operand(it));
        body.walk(&mut |node| {
            self.lowered.captured.extend(node.variable().map(|it| it.offset).filter(|&it| !body.span.has(it)))
        });
        let has_result_type = self.source.has_token(Span::new(lambda.span.start, body.span.start), &["->"]);
        let outer = std::mem::replace(&mut self.result, has_result_type.then(dependent_type));
        self.statement(body);
        self.result = outer;
    }
}
