//! Lists the stores of a loop or function, or finds that it is not closed.

use super::reach::{self, Reach};
use super::{AliasClass, Test};
use crate::barriers::escape::Locals;
use crate::library;
use crate::model::{Body, Call, CallForm, Kind, Model, Node, Origin, Shape, Type, Variable};
use crate::text::{Source, Span, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Store<'a> {
    pub class: AliasClass,
    pub reach: Reach<'a>,
}

#[derive(Default)]
pub struct Effects<'a> {
    /// The loop or function.
    pub span: Span,
    pub stores: Vec<Store<'a>>,
    /// What each reference or pointer declared inside starts out as.
    pub aliases: FxHashMap<usize, Alias<'a>>,
    /// The variables that are assigned, and those that are only stepped by `++`, `+=` and their kin.
    pub assigned: FxHashSet<usize>,
    pub stepped: FxHashSet<usize>,
    /// The calls of functions that have barriers.
    pub calls: Vec<(&'a Node, &'a Body)>,
    /// What a template's types must turn out to be.
    pub requirements: Vec<Test>,
    pub has_barriers: bool,
}

#[derive(Clone, Copy)]
pub enum Alias<'a> {
    Of(&'a Node),
    ElementOf(&'a Node),
}

pub struct Survey<'a> {
    pub source: &'a Source<'a>,
    pub locals: &'a Locals,
    strict_aliasing: bool,
    /// By `Function::definition`.
    bodies: FxHashMap<usize, &'a Body>,
    functions: FxHashMap<usize, Option<Rc<Effects<'a>>>>,
    pub twinned: FxHashSet<usize>,
    pub redeclared_names: OnceCell<FxHashSet<&'a [u8]>>,
}

/// The standard classes whose accessors run no code of the user's.
const SEQUENCES: &[&str] = &["vector", "array", "basic_string", "deque", "valarray", "span", "basic_string_view"];
const HOLDERS: &[&str] =
    &["unique_ptr", "shared_ptr", "optional", "list", "map", "set", "unordered_map", "unordered_set"];

/// Making, copying and destroying one runs no code.
fn is_passive(value_type: &Type) -> bool {
    value_type.class().is_none() && !value_type.is_array()
        || value_type.is_inert()
        || value_type.is_standard(&["span", "basic_string_view"])
}

fn is_plain_iterator(value_type: &Type) -> bool {
    value_type.is_container_iterator() && value_type.class().is_some_and(|class| !class.name.contains("it_iterator"))
}

impl<'a> Survey<'a> {
    pub fn new(source: &'a Source<'a>, model: &'a Model, locals: &'a Locals, strict_aliasing: bool) -> Self {
        let bodies = model.definitions();
        Self {
            source,
            locals,
            strict_aliasing,
            bodies,
            functions: FxHashMap::default(),
            twinned: FxHashSet::default(),
            redeclared_names: OnceCell::new(),
        }
    }

    pub fn effects(&mut self, node: &'a Node) -> Option<Effects<'a>> {
        let mut effects = Effects { span: node.span, ..Effects::default() };
        self.visit(node, false, &mut effects)?;
        Some(effects)
    }

    pub fn function_effects(&mut self, body: &'a Body) -> Option<Rc<Effects<'a>>> {
        let definition = body
            .definition
            .as_ref()
            .filter(|it| !it.is_templated && !it.is_coroutine && !it.is_weak)
            // A read may start a watch.
            .filter(|it| !it.function.is_followed)?;
        if let Some(known) = self.functions.get(&definition.span.start) {
            return known.clone();
        }
        // A recursive call finds this.
        self.functions.insert(definition.span.start, None);
        let mut effects = Effects { span: definition.span, ..Effects::default() };
        definition.parameters.iter().all(|it| is_passive(&it.declared_type)).then_some(())?;
        body.code.iter().try_for_each(|code| self.visit(code, false, &mut effects))?;
        effects.has_barriers |= definition.owner.is_some()
            && !definition.function.is_const
            && body.code.iter().any(|code| code.any(&|it| it.call().is_some()));
        let effects = Some(Rc::new(effects));
        self.functions.insert(definition.span.start, effects.clone());
        effects
    }

    fn visit(&mut self, node: &'a Node, in_switch: bool, effects: &mut Effects<'a>) -> Option<()> {
        let is_dependent = node.value_type.mentions_dependent();
        match &node.kind {
            Kind::Opaque
            | Kind::Construct(..)
            | Kind::Lambda
            | Kind::New { .. }
            | Kind::Delete { .. }
            | Kind::Assembly
            | Kind::Suspension { .. }
            | Kind::UnknownExpression
            | Kind::Expansion
            | Kind::DependentName(_) => return None,
            Kind::Name(variable) if variable.is_unbindable => return None,
            _ if node.value_type.is_variably_sized() && is_dependent => return None,
            Kind::Case if !in_switch => return None,
            Kind::Declaration(variable) => self.declaration(node, variable, effects)?,
            Kind::Decomposition(..) if !node.value_type.is_inert() && !node.value_type.is_standard(&["pair"]) => {
                return None;
            }
            Kind::Decomposition(..)
                if !self.source.has_token(node.span, &["&", "&&"]) && !node.value_type.is_inert() =>
            {
                return None;
            }
            Kind::RangeFor => self.range(node, effects)?,
            _ if !node.is_statement()
                && !is_passive(&node.value_type)
                && !node.is_lvalue()
                && !matches!(node.kind, Kind::Constant) =>
            {
                return None;
            }
            Kind::Call(call) => self.call(node, call, effects)?,
            Kind::Name(variable) if is_dependent && !effects.span.has(variable.offset) => {
                effects.requirements.push(Test::PlainVariable(node.span))
            }
            Kind::Member { field, .. } if is_dependent && field.is_resolved && node.children.is_empty() => {
                effects.requirements.push(Test::PlainVariable(node.span));
            }
            Kind::Member { arrow: true, .. }
                if node.children.iter().any(|it| it.value_type.class().is_some_and(|class| !class.is_standard)) =>
            {
                return None;
            }
            Kind::Member { .. } | Kind::Cast { .. } | Kind::Relay | Kind::Braces | Kind::This if is_dependent => {
                return None;
            }
            Kind::Binary(_) | Kind::Subscript
                if is_dependent && node.children.iter().any(|it| it.value_type.class().is_some()) =>
            {
                return None;
            }
            _ => {}
        }
        if let Some(operand) =
            node.written_operand().filter(|_| node.call().is_none_or(|call| call.origin() != Some(Origin::Tracked)))
        {
            let is_step =
                !matches!(node.kind, Kind::Binary("=")) && node.call().is_none_or(|call| call.operator() != Some("="));
            self.store(operand, is_step, effects)?;
        }
        let in_switch = in_switch || matches!(node.kind, Kind::Switch);
        let skips_name = node.call().is_some_and(|call| call.form == CallForm::Function);
        node.children.iter().skip(usize::from(skips_name)).try_for_each(|child| self.visit(child, in_switch, effects))
    }

    fn declaration(&mut self, node: &'a Node, variable: &Variable, effects: &mut Effects<'a>) -> Option<()> {
        (variable.is_automatic && is_passive(&variable.declared_type)).then_some(())?;
        if variable.declared_type.mentions_dependent()
            && !self.source.has_token(Span::new(node.span.start, variable.offset), &["auto"])
        {
            let head = self.source.tokens_in(Span::new(node.span.start, variable.offset));
            let mut words = head.filter(|&index| !self.source.is_any(index, &["const", "*", "&"]));
            let word = words.next().filter(|&it| self.source.kind(it) == TokenKind::Word && words.next().is_none())?;
            (!self.source.has_token(effects.span, &["using", "typedef"])).then_some(())?;
            effects.requirements.push(Test::NumberType(self.source.token_span(word)));
        }
        if let [initializer] = &node.children[..] {
            effects.aliases.insert(variable.offset, Alias::Of(initializer));
        }
        Some(())
    }

    fn range(&mut self, node: &'a Node, effects: &mut Effects<'a>) -> Option<()> {
        let range = node.children[1].bare();
        let range_type = &range.value_type;
        (range_type.is_array()
            || range_type.is_dependent()
            || range_type.is_standard(SEQUENCES)
            || range_type.is_standard(HOLDERS))
        .then_some(())?;
        if let Kind::Declaration(variable) = &node.children[0].kind {
            // A conversion of an element may lead anywhere, or run code.
            (!variable.is_converted).then_some(())?;
            effects.aliases.insert(variable.offset, Alias::ElementOf(range));
        }
        Some(())
    }

    fn alias_class(&self, stored: &Node) -> AliasClass {
        let is_punned =
            |node: &Node| matches!(&node.kind, Kind::Member { field, .. } if field.is_in_union || field.is_unbindable);
        match stored.bare().value_type.shape {
            _ if !self.strict_aliasing || stored.any(&is_punned) => AliasClass::Bytes,
            Shape::Integer { size: 1, .. } => AliasClass::Bytes,
            Shape::Integer { size: 2, .. } => AliasClass::Int16,
            Shape::Integer { size: 4, .. } => AliasClass::Int32,
            Shape::Integer { size: 8, .. } => AliasClass::Int64,
            Shape::Floating { size: 4 } => AliasClass::Float32,
            Shape::Floating { size: 8 } => AliasClass::Float64,
            Shape::Pointer(_) => AliasClass::Pointer,
            _ => AliasClass::Other,
        }
    }

    fn store(&mut self, operand: &'a Node, is_step: bool, effects: &mut Effects<'a>) -> Option<()> {
        let stored = &operand.bare().value_type;
        (stored.is_inert() || stored.is_dependent()).then_some(())?;
        if let Some(variable) = operand.root().variable() {
            if is_step { &mut effects.stepped } else { &mut effects.assigned }.insert(variable.offset);
        }
        if self.locals.is_private(operand) || stored.is_volatile {
            return Some(());
        }
        let is_outer = operand.variable().is_none_or(|it| !effects.span.has(it.offset));
        if stored.is_dependent() && is_outer && matches!(operand.bare().kind, Kind::Name(_) | Kind::Member { .. }) {
            effects.requirements.push(Test::ScalarVariable(operand.bare().span));
        }
        if !operand.variable().is_some_and(|it| stored.is_dependent() && self.locals.is_unexposed(it)) {
            effects.has_barriers = true;
            effects.stores.push(Store { class: self.alias_class(operand), reach: Reach::Whole(operand) });
        }
        Some(())
    }

    fn call(&mut self, node: &'a Node, call: &Call, effects: &mut Effects<'a>) -> Option<()> {
        let (name, arguments) = (call.name.as_str(), call.arguments(node));
        let Some(callee) = &call.callee else {
            let is_standard = call.is_surely_standard();
            return match name {
                "swap" if is_standard => arguments.iter().try_for_each(|it| self.store(it, false, effects)),
                "min" | "max" if is_standard => (arguments.len() == 2).then_some(()),
                "size" | "empty" if call.form == (CallForm::Method { arrow: false }) => Some(()),
                _ => (is_standard && call.overloads.iter().all(|it| library::is_pure(it))).then_some(()),
            };
        };
        let first = node.children.first().map(|first| &*first.bare().value_type);
        let is_number = |it: &Node| it.value_type.is_scalar() && it.value_type.pointee().is_none();
        let is_known = match (callee.origin, call.form) {
            (_, CallForm::Constructor) => {
                is_passive(&node.value_type) && (callee.origin != Origin::Elsewhere && !callee.is_third_party())
            }
            (Origin::Defaulted, _) => call.operator() == Some("="),
            (Origin::Tracked, _) if !call.is_dynamic => {
                return self.tracked_call(node, call, self.bodies.get(&callee.definition?)?, effects);
            }
            (Origin::Tracked | Origin::Elsewhere, _) => false,
            _ if !callee.is_standard => library::is_pure(callee),
            (_, CallForm::Function) if name == "swap" => {
                return arguments.iter().try_for_each(|it| self.store(it, false, effects));
            }
            (_, CallForm::Function) if name == "move" => matches!(arguments, [only] if only.value_type.is_inert()),
            (_, CallForm::Function) => {
                (library::is_pure(callee) || matches!(name, "min" | "max" | "clamp" | "lowest"))
                    && arguments.iter().all(is_number)
            }
            (_, CallForm::Operator) if first.is_some_and(is_plain_iterator) => true,
            (_, CallForm::Operator) if name == "operator=" => first.is_some_and(Type::is_inert),
            _ => first.map(|it| it.pointee().map_or(it, |it| &**it)).is_some_and(|object| {
                let is_plain_access =
                    matches!(name, "size" | "length" | "empty" | "begin" | "end" | "get" | "operator*" | "operator ");
                let is_element = matches!(name, "operator[]" | "at" | "front" | "back" | "data");
                (object.is_standard(SEQUENCES) && (is_plain_access || is_element))
                    || (object.is_standard(HOLDERS) && is_plain_access)
                    || (object.is_standard(&["unique_ptr"]) && name == "operator[]")
            }),
        };
        is_known.then_some(())
    }

    fn tracked_call(&mut self, node: &'a Node, call: &Call, body: &'a Body, effects: &mut Effects<'a>) -> Option<()> {
        let inner = self.function_effects(body)?;
        let parameters = &body.definition.as_ref()?.parameters;
        (call.arguments(node).len() == parameters.len()).then_some(())?;
        for store in &inner.stores {
            let reach = reach::for_caller(self, &inner, store.reach, node, call, parameters);
            // An argument that the callee writes is no longer what it was before the loop.
            if let Some(Reach::Whole(argument) | Reach::Part(argument)) = reach {
                effects.assigned.extend(argument.root().variable().map(|it| it.offset));
            }
            effects.stores.extend(reach.map(|reach| Store { class: store.class, reach }));
        }
        // An assignment counts even if its operator writes nothing.
        if call.operator() == Some("=") {
            effects.stores.push(Store { class: AliasClass::Other, reach: Reach::Whole(&node.children[0]) });
        }
        if inner.has_barriers {
            effects.has_barriers = true;
            effects.calls.push((node, body));
        }
        Some(())
    }
}
