//! Calls. A function borrows all that it is handed, unless it is one of the standard library's that only looks.

use super::types::is_pointer_like;
use super::{Effect, Lowering, Place, Value, class_type, dependent_type};
use crate::model::{Call, CallForm, Function, Node, Origin, Parameter, Shape, Type};
use std::rc::Rc;

fn takes_const_reference(parameter: &Parameter) -> bool {
    let declared = &parameter.declared_type;
    !parameter.is_forwarding && declared.is_reference() && declared.referent().is_const
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, node: &Node, call: &Call) -> Value {
        if let Some(value) = self.selection(node, call) {
            return value;
        }
        if call.form == CallForm::Function {
            self.operand(&node.children[0]);
        }
        let Some(callee) = &call.callee else { return self.unresolved_call(node, call) };
        let class = callee.class.as_ref().map_or_else(dependent_type, class_type);
        let object = match call.object(node) {
            Some(pointer) if call.form == (CallForm::Method { arrow: true }) => Some(self.pointee(pointer, class)),
            Some(object) => Some(self.expression(object).place()),
            None => (call.form == CallForm::OwnMethod && callee.is_method).then(|| self.own_object()),
        };
        let owner = object.as_ref().filter(|it| callee.is_standard && self.symbols.is_owner(&it.value_type));
        self.arguments(node, call, callee, owner.is_some());
        if let Some(owner) = owner {
            return self.access(node, call, owner);
        }
        object.iter().for_each(|it| self.borrow(it));
        if callee.origin == Origin::Foreign {
            self.library_result(node, call, object.as_ref());
            self.receive_result(node, call, callee);
        }
        if let Some(assigned) =
            object.as_ref().filter(|_| callee.origin == Origin::Defaulted && callee.name == "operator=")
        {
            return Value::named(assigned.clone(), &node.value_type);
        }
        let place = match callee.definition.and_then(|it| self.getters.get(&it)).zip(object) {
            Some((fields, object)) => {
                let member = fields.iter().fold(object.clone(), |it, field| self.member(&it, field, &node.value_type));
                self.lowered.getter_calls.insert(node.span, (object, member.clone()));
                member
            }
            None => Place::anywhere(&node.value_type),
        };
        if node.is_glvalue() { Value::named(place, &node.value_type) } else { Value::of_type(&node.value_type) }
    }

    /// For `hcpp::changed` and its kin, or a standard function that returns one of its arguments or the address of one.
    fn selection(&mut self, node: &Node, call: &Call) -> Option<Value> {
        let (arguments, result) = (call.arguments(node), &node.value_type);
        if call.remembering().is_some() {
            arguments.iter().for_each(|it| drop(self.expression(it)));
            return Some(Value::of_type(result));
        }
        (call.form == CallForm::Function && call.is_surely_standard()).then_some(())?;
        match (call.name.as_str(), arguments) {
            ("move" | "forward" | "as_const" | "move_if_noexcept", [only]) => {
                Some(Value { is_loaded: false, ..self.expression(only) })
            }
            ("addressof", [only]) => Some(Value::pointing(self.expression(only).place(), result)),
            ("min" | "max" | "clamp", [_, _, ..]) if arguments.iter().all(|it| it.value_type.is_number()) => {
                let values: Vec<Value> = arguments.iter().map(|it| self.expression(it)).collect();
                Some(self.choice(&values, result))
            }
            _ => None,
        }
    }

    fn arguments(&mut self, node: &Node, call: &Call, callee: &Function, is_on_owner: bool) {
        let keeps_nothing = callee.is_standard
            && (is_on_owner
                || call.operator().is_some_and(|it| it != "()")
                || self.symbols.is_self_contained(&node.value_type));
        let is_for_library = std::mem::replace(&mut self.is_for_library, callee.origin == Origin::Foreign);
        for (index, argument) in call.arguments(node).iter().enumerate() {
            let value = match callee.parameters.get(index) {
                Some(it) if keeps_nothing && self.is_used_in_place(it, argument) => self.expression(argument),
                Some(parameter) => self.hand_over(argument, &parameter.declared_type),
                None => self.escaping(argument),
            };
            self.lend(node, callee, index, &value);
        }
        self.is_for_library = is_for_library;
    }

    /// As `x` is in `stream << x` or `stream >> x`. A write to it is for the guard of that call to report.
    fn is_used_in_place(&self, parameter: &Parameter, argument: &Node) -> bool {
        let declared = &parameter.declared_type;
        let takes_number = !parameter.is_forwarding && declared.is_reference() && declared.referent().is_number();
        (takes_number || takes_const_reference(parameter)) && self.symbols.is_self_contained(&argument.value_type)
    }

    /// Whether a standard container may take over the elements of an argument, or may show its own to one.
    pub(super) fn may_take_over(&self, node: &Node, call: &Call) -> bool {
        let parameters = call.callee.as_ref().map_or(&[][..], |it| &it.parameters);
        call.arguments(node).iter().enumerate().any(|(index, argument)| {
            let given = &argument.value_type;
            let is_data = (given.is_scalar() && given.signature().is_none()) || given.is_array();
            !is_data
                && !given.is_standard(&["initializer_list"])
                && !parameters.get(index).is_some_and(takes_const_reference)
        })
    }

    /// A member function of a standard object that owns its elements.
    fn access(&mut self, node: &Node, call: &Call, owner: &Rc<Place>) -> Value {
        let result = &node.value_type;
        let is_position = result.class().is_some() && !node.is_glvalue() && !self.symbols.is_self_contained(result);
        if is_position || self.may_take_over(node, call) {
            self.borrow(&owner.contents(&dependent_type()));
        }
        if call.name.contains("emplace") {
            self.effect(Effect::Initialize(owner.value_type.clone()));
        }
        let is_itself = result.class().zip(owner.value_type.class()).is_some_and(|(a, b)| std::ptr::eq(a, b));
        match result.pointee() {
            _ if node.is_glvalue() => {
                Value::named(if is_itself { owner.clone() } else { owner.contents(result) }, result)
            }
            Some(element) if matches!(&*call.name, "data" | "c_str" | "operator->" | "begin" | "end") => {
                Value::pointing(owner.contents(element), result)
            }
            Some(element) => {
                self.borrow(&owner.contents(element));
                Value::of_type(result)
            }
            None => Value::of_type(result),
        }
    }

    /// `part` comes from a library that was handed an `object`.
    pub(super) fn expose(&mut self, object: &Rc<Type>, part: &Rc<Type>) {
        if object.class().is_some() && !is_pointer_like(object) && !self.symbols.is_owner(object) {
            self.effect(Effect::Expose { object: object.clone(), part: part.clone() });
        }
    }

    /// What the result of a foreign function may have to do with its operands.
    fn library_result(&mut self, node: &Node, call: &Call, object: Option<&Rc<Place>>) {
        let (result, arguments) = (&node.value_type, call.arguments(node));
        let written = arguments.iter().map(|it| &it.bare().value_type);
        let operands: Vec<_> = written.chain(object.map(|it| &it.value_type)).collect();
        // A pointer to a class mostly leads to another object.
        let part = if node.is_glvalue() { Some(result) } else { result.pointee().filter(|it| it.is_scalar()) };
        if let Some(part) = part {
            operands.iter().for_each(|it| self.expose(it.pointee().unwrap_or(it), part));
        }
        if !arguments.is_empty() && result.class().is_some() {
            self.effect(Effect::Initialize(result.clone()));
        }
        let targets = self.symbols.targets_of(result);
        let is_untyped = |it: &Rc<Type>| it.is_void() || (it.is_byte() && call.name.contains("bytes"));
        let may_convert = call.name.ends_with("_cast") || (result.class().is_some() && targets.iter().any(is_untyped));
        for from in operands.iter().filter(|_| may_convert).flat_map(|it| self.symbols.targets_of(it)) {
            for to in &targets {
                self.effect(Effect::Convert { from: Place::anywhere(&from), to: to.clone(), is_for_library: false });
            }
        }
    }

    /// A call in a template, or through a pointer.
    fn unresolved_call(&mut self, node: &Node, call: &Call) -> Value {
        let model = self.model;
        let candidates = model.candidates(call);
        let signature = node.children.first().and_then(|it| it.value_type.signature());
        for (index, argument) in call.arguments(node).iter().enumerate() {
            let mut declared = candidates.iter().filter_map(|it| Some(&it.parameters.get(index)?.declared_type));
            let untyped = declared.find(|it| it.pointee().is_some_and(|it| it.is_void()));
            let is_foreign = !candidates.is_empty() && candidates.iter().all(|it| it.origin == Origin::Foreign);
            let is_for_library = std::mem::replace(&mut self.is_for_library, is_foreign);
            let value = match untyped.or(signature.and_then(|it| it.parameters.get(index))) {
                Some(declared) => self.hand_over(argument, declared),
                None => self.escaping(argument),
            };
            for callee in &candidates {
                self.lend(node, callee, index, &value);
            }
            self.is_for_library = is_for_library;
        }
        if call.form == CallForm::Constructor || call.name.contains("emplace") || call.name.starts_with("make_") {
            self.effect(Effect::Initialize(dependent_type()));
        }
        let object = call.object(node).map(|object| match call.form {
            CallForm::Method { arrow: true } => self.pointee(object, dependent_type()),
            _ => self.expression(object).place(),
        });
        object.iter().for_each(|it| self.borrow(it));
        let result = &node.value_type;
        let is_named = !candidates.is_empty() && model.meanings.get(&call.name).is_none_or(|it| !it.has_callable);
        let Some(object) = object.filter(|_| is_named && result.is_dependent()) else {
            return Value::named(Place::anywhere(result), result);
        };
        // Each member function of that name tells what it can return.
        let (standard, others): (Vec<&Rc<Function>>, _) = candidates.into_iter().partition(|it| it.is_standard);
        let mut places = Vec::from_iter((!standard.is_empty()).then(|| object.contents(result)));
        places.extend(others.iter().filter_map(|it| match &it.result.shape {
            Shape::Reference { to, .. } => Some(Place::anywhere(to)),
            Shape::Dependent => Some(Place::anywhere(result)),
            _ => None,
        }));
        if places.is_empty() { Value::of_type(result) } else { Value::named(Place::either(places), result) }
    }
}
