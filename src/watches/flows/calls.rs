//! Calls: of tracked functions, of values, and of code that is not followed.

use super::Flows;
use super::declarations::Port;
use super::expressions::{Use, is_copied};
use super::library::{Operand, Outcome};
use super::spots::{Place, UNKNOWN};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin};

impl Flows<'_> {
    pub fn call(&mut self, node: &Node, call: &Call, usage: Use) -> Place {
        let named = node.children.first().filter(|_| call.form == CallForm::Function);
        let Some(callee) = call.callee.as_deref() else { return self.unresolved_call(node, call) };
        if let Some(name) = named.map(Node::bare) {
            self.followed_references.insert(name.span);
            name.children.iter().for_each(|object| drop(self.evaluate(object, Use::Value)));
        }
        let object = self.object(node, call, callee, usage);
        let mut arguments = call.arguments(node);
        // A static `operator()` still has its object written.
        if let (CallForm::Operator, Some(_), None, [unused, rest @ ..]) = (call.form, &callee.class, &object, arguments)
        {
            let place = self.evaluate(unused, Use::Value);
            self.let_out(&place.to, true);
            arguments = rest;
        }
        // Then no argument shows its conversion, and a pack may be for any parameter.
        if arguments.iter().any(Node::is_dependent) {
            let function = self.function_value(callee);
            self.let_out(&function.to, true);
            self.let_out(&object.unwrap_or_default().all(), true);
            for argument in arguments {
                let value = self.evaluate(argument, Use::Value);
                self.hand_out(&value, &argument.value_type, false);
            }
            return self.unknown_result(&callee.result);
        }
        if self.is_library(callee) || self.is_of_closure(callee) {
            return self.library_call(node, callee, object, arguments);
        }
        self.note_callee(callee);
        if self.is_generic(callee) {
            return self.generic_call(node, callee, object, arguments);
        }
        let values = self.tracked_arguments(callee, arguments);
        // An inherited constructor passes them on to another.
        let has_bases = callee.class.as_ref().is_some_and(|it| it.has_bases);
        if callee.is_constructor() && has_bases && callee.origin != Origin::Elsewhere {
            self.mix(&values, &node.value_type, Outcome::Any);
        }
        let spots = self.port_spots(callee, Port::Result, &callee.result);
        if callee.result.is_reference() { Place::behind(spots) } else { Place::value(spots) }
    }

    fn object(&mut self, node: &Node, call: &Call, callee: &Function, usage: Use) -> Option<Place> {
        let class =
            callee.class.as_ref().filter(|_| callee.is_method || matches!(call.form, CallForm::Method { .. }))?;
        let is_accessor = matches!(&*call.name, "operator[]" | "operator*" | "at" | "front" | "back");
        let mut place = match call.object(node) {
            Some(pointer) if call.form == (CallForm::Method { arrow: true }) => self.pointee(pointer, Use::Value),
            Some(object)
                if usage == Use::Base && is_accessor && self.passes_base(&object.value_type, &node.value_type) =>
            {
                return Some(self.evaluate(object, Use::Base));
            }
            Some(object) => return Some(self.evaluate(object, Use::Value)),
            None if class.is_standard => Place::unknown(),
            None => Place::default(),
        };
        // No expression stands for the object itself.
        let classes = self.reach_of_class(class).classes;
        place = place.or(&Place::behind(classes));
        self.touch(&place.all());
        self.watch_object(node, &place);
        Some(place)
    }

    fn tracked_arguments<'n>(&mut self, callee: &Function, arguments: &'n [Node]) -> Vec<Operand<'n>> {
        let mut values = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.evaluate(argument, Use::Value);
            let Some(declared) = callee.parameters.get(index).map(|it| &it.declared_type) else {
                self.hand_out(&value, &argument.value_type, true);
                continue;
            };
            let holders = self.port_spots(callee, Port::Parameter(index), declared);
            self.initialize(&holders, declared, &value, argument);
            values.push(Operand::new(value, &argument.value_type, declared));
        }
        for (index, defaulted) in callee.parameters.iter().enumerate().skip(arguments.len()) {
            let spots = self.port_spots(callee, Port::Parameter(index), &defaulted.declared_type);
            self.touch(&spots);
        }
        values
    }

    /// Of a template, or of another library's function.
    fn generic_call(&mut self, node: &Node, callee: &Function, object: Option<Place>, arguments: &[Node]) -> Place {
        self.let_out(&object.unwrap_or_default().all(), true);
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.evaluate(argument, Use::Value);
            let by_value = callee.parameters.get(index).is_some_and(|it| !it.declared_type.is_reference());
            self.hand_out(&value, &argument.value_type, by_value || is_copied(argument));
        }
        if callee.parameters.len() > arguments.len() {
            self.touch(&[UNKNOWN]);
        }
        self.unknown_result(&node.value_type)
    }

    fn unresolved_call(&mut self, node: &Node, call: &Call) -> Place {
        let called = node.children.first().filter(|_| call.form == CallForm::Function && call.name.is_empty());
        let signature = called.and_then(|it| it.value_type.signature()).filter(|_| !node.is_dependent());
        let Some((called, signature)) = called.zip(signature) else {
            self.note_called(&call.name);
            self.touch(&[UNKNOWN]);
            if call.form == CallForm::OwnMethod || matches!(call.form, CallForm::Method { arrow: true }) {
                self.watch_object(node, &Place::unknown());
            }
            // `T()` of a type that is known makes a zero.
            let is_zero = call.form == CallForm::Constructor && node.children.is_empty() && node.value_type.is_scalar();
            return if is_zero { Place::default() } else { self.unknown_operation(node) };
        };
        let mut operands = vec![Operand::by_reference(self.evaluate(called, Use::Value), &called.value_type)];
        for (index, argument) in call.arguments(node).iter().enumerate() {
            let value = self.evaluate(argument, Use::Value);
            operands.push(
                match signature.parameters.get(index).filter(|_| !matches!(argument.kind, Kind::Expansion)) {
                    Some(declared) => Operand::new(value, &argument.value_type, declared),
                    None => Operand::by_reference(value, &argument.value_type),
                },
            );
        }
        self.mix(&operands, &signature.result, Outcome::Any)
    }
}
