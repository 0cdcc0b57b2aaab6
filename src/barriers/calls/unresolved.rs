//! Barriers for a call whose callee is not known: one in a template, or through a pointer.
//!
//! A name in a template gets what the worst of its meanings needs. What differs between
//! instantiations is then decided by type, in the emitted code.

use super::arguments::treatment_of_object;
use super::exposure::Exposure;
use crate::barriers::walk::{Use, Walker};
use crate::barriers::{CallId, Effect, Guard};
use crate::library::{self, Treatment};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Type};
use std::num::NonZeroU32;

fn effect_of_unknown_method(object: &Type) -> Effect {
    if object.is_opaque() { Effect::Changed } else { Effect::Examined }
}

impl<'a> Walker<'a> {
    pub fn candidates(&self, name: &str, count: usize) -> impl Iterator<Item = &'a Function> + use<'a> {
        let functions = self.meanings(name).into_iter().flat_map(|it| &it.functions);
        functions.filter(move |it| it.accepts(count)).map(|it| &*it.function)
    }

    /// The functions that a named call can mean. None if it may also call an object, or something not in sight.
    fn callees<'c>(&self, node: &Node, call: &'c Call) -> Option<Vec<&'c Function>>
    where
        'a: 'c,
    {
        let arguments = call.arguments(node);
        let has_pack = arguments.iter().any(|it| matches!(it.kind, Kind::Expansion));
        if !call.overloads.is_empty() {
            let fits = |it: &&Function| has_pack || it.is_variadic || arguments.len() <= it.parameters.len();
            return Some(call.overloads.iter().map(|it| &**it).filter(fits).collect());
        }
        let meanings = self.meanings(&call.name).filter(|_| !call.name.is_empty() && self.facts.drops_barriers)?;
        let is_member = matches!(call.form, CallForm::Method { .. });
        let is_unqualified =
            call.form == CallForm::Function && matches!(node.children[0].bare().kind, Kind::FunctionName { .. });
        let fitting =
            meanings.functions.iter().filter(|it| has_pack || it.accepts(arguments.len())).map(|it| &*it.function);
        let functions: Vec<_> = fitting
            .filter(|it| if is_member { it.class.is_some() } else { !is_unqualified || !it.is_method })
            .collect();
        (!functions.is_empty() && (is_unqualified || !meanings.has_callable)).then_some(functions)
    }

    pub fn may_return_rvalue(&self, node: &Node, call: &Call) -> bool {
        let returns_rvalue = |it: &Function| {
            it.result.is_rvalue_reference()
                || (it.is_standard && it.name == "move_if_noexcept" && !it.result.is_reference())
        };
        match &call.callee {
            Some(callee) => returns_rvalue(callee),
            None if call.form == CallForm::Constructor => false,
            None => {
                match node.children.first().and_then(|it| it.value_type.signature()).filter(|_| call.name.is_empty()) {
                    Some(signature) => signature.result.is_rvalue_reference(),
                    // A member function returns one only on an object that is one, which has its own guard.
                    None if matches!(call.form, CallForm::Method { .. }) => self
                        .candidates(&call.name, call.arguments(node).len())
                        .any(|it| !it.is_standard && returns_rvalue(it)),
                    None => self.callees(node, call).is_some_and(|all| all.into_iter().any(returns_rvalue)),
                }
            }
        }
    }

    pub(super) fn unresolved_call(&mut self, node: &Node, call: &Call, usage: Use) {
        let arguments = call.arguments(node);
        if call.form == CallForm::Constructor {
            return self.unresolved_construction(arguments, usage);
        }
        if call.name.is_empty() {
            return self.call_of_value(node, &node.children[0], arguments, usage);
        }
        let callees = self.callees(node, call);
        match call.object(node) {
            Some(object) if call.name == "~" => return self.visit(object, Use::Read),
            Some(object) => self.unresolved_object(node, call, object, callees.as_deref(), usage),
            None if call.name == "~" => return,
            None => self.unresolved_own_object(node, call, callees.as_deref()),
        }
        let treatments = callees.iter().flatten().map(|it| library::treatment(it, arguments.len()));
        let id = self.next_call();
        match treatments.reduce(|one, other| if one == other { one } else { Treatment::Unknown }) {
            Some(Treatment::Algorithm(written)) => self.algorithm(node, arguments, written),
            Some(Treatment::StartsThread(0)) => self.given_to_thread(arguments),
            Some(Treatment::Counted(_) | Treatment::Prints | Treatment::Frees)
                if callees.as_ref().is_some_and(|it| it[0].is_c) =>
            {
                let callee = callees.iter().flatten().next().copied();
                callee.inspect(|callee| self.arguments(node, call, callee, usage, id));
            }
            _ => self.expose_all(arguments, usage, id, |index| match &callees {
                Some(callees) => {
                    Exposure::worst(callees.iter().map(|it| Exposure::of(it, index, arguments.len(), usage)))
                }
                None => Exposure::FULL,
            }),
        }
    }

    pub(super) fn unresolved_construction(&mut self, arguments: &[Node], usage: Use) {
        // No template is given a class whose name is reserved, such as the C library's `__pthread_cleanup_class`.
        let is_reserved = |it: &Function| it.class.as_ref().is_some_and(|it| it.name.starts_with("__"));
        let constructors = self.candidates("", arguments.len()).filter(|it| it.is_third_party() && !is_reserved(it));
        let (constructors, id): (Vec<_>, _) = (constructors.collect(), self.next_call());
        // What is constructed may be a wrapper, which a foreign function then writes through.
        let least = if usage >= Use::Passed { Exposure::FULL } else { Exposure { itself: false, ..Exposure::LENT } };
        self.expose_all(arguments, usage, id, |index| {
            Exposure::worst(
                constructors.iter().map(|it| Exposure::of(it, index, arguments.len(), usage)).chain([least]),
            )
        });
    }

    /// Calls a pointer, or an object whose `operator()` is not yet chosen.
    fn call_of_value(&mut self, node: &Node, callee: &Node, arguments: &[Node], usage: Use) {
        let id = self.next_call();
        let called = callee.bare();
        match (&called.kind, called.children.first()) {
            (Kind::Binary(".*"), Some(object)) if self.is_handable(object) => {
                self.hand_object(object, effect_of_unknown_method(&object.value_type), id)
            }
            (Kind::Binary("->*"), Some(pointer)) if pointer.value_type.class().is_none() => {
                let effect = pointer.value_type.pointee().map(|it| effect_of_unknown_method(it));
                self.add(effect.map_or_else(
                    || self.value_guard(pointer, Effect::Pointee, id),
                    |it| self.pointee_guard(pointer, it, id),
                ))
            }
            _ if self.is_handable(called) && !called.value_type.is_scalar() => {
                let methods: Vec<_> = self.candidates("operator()", arguments.len()).collect();
                let otherwise = Some(self.effect_on_other_classes(node, &methods, usage));
                if called.value_type.class().is_none_or(|it| it.has_foreign_part) || usage == Use::Stored {
                    let guard = self.value_guard(called, Effect::Shaped, id);
                    self.add_for_object(guard.map(|it| Guard { otherwise, ..it }));
                }
            }
            _ => {}
        }
        self.visit(callee, if called.is_glvalue() { usage } else { Use::Passed });
        let is_tracked =
            matches!(called.kind, Kind::Lambda) || called.value_type.class().is_some_and(|it| !it.has_foreign_part);
        let parameters = called.value_type.signature().map(|it| it.parameters.clone());
        let exposure = match treatment_of_object(called, arguments.len()) {
            Some(Treatment::Reads) => Exposure::NONE,
            Some(Treatment::Selects) if usage < Use::Passed => Exposure::LENT,
            _ if is_tracked && self.facts.drops_barriers => Exposure::LENT,
            _ => Exposure::FULL,
        };
        let is_local = called.is_dependent() && called.variable().is_some_and(|it| it.is_automatic && !it.is_pack);
        let may_be_tracked = is_local && self.facts.drops_barriers && !self.facts.has_foreign_lambdas;
        let unless_closure = NonZeroU32::new(called.span.start as u32).filter(|_| may_be_tracked);
        let id = CallId { unless_closure, ..self.next_call() };
        self.expose_all(arguments, usage, id, |index| match parameters.as_ref().map(|it| it.get(index)) {
            Some(Some(parameter)) if !parameter.referent().is_dependent() => Exposure::of_parameter(parameter, false),
            _ => exposure,
        });
    }

    pub fn unresolved_operator(&mut self, node: &Node, operator: &str) {
        let (name, count) = (format!("operator{operator}"), node.children.len());
        let id = self.next_call();
        for (index, operand) in node.children.iter().enumerate() {
            let is_chained = matches!(operand.bare().kind, Kind::Binary(inner) if inner == operator);
            let is_stream = index == 0 && matches!(operator, "<<" | ">>") && !operand.value_type.is_scalar();
            let is_extracted = index == 1 && operator == ">>" && !node.children[0].value_type.is_scalar();
            let writes_it = |function: &Function, index: usize| {
                function.origin != Origin::Tracked
                    && !function.is_standard
                    && Exposure::of(function, index, count, Use::Read).itself
            };
            let is_written = self.candidates(&name, count).any(|it| !it.is_method && writes_it(it, index))
                || self.candidates(&name, count - 1).filter(|it| it.is_method).any(|it| match index {
                    0 => it.is_third_party() && !it.is_const && !it.has_const_twin,
                    _ => writes_it(it, 0),
                });
            if is_chained || !self.is_handable(operand) || self.facts.locals.is_private(operand) {
                continue;
            }
            let guard = match () {
                _ if is_extracted || is_written => self.value_guard(operand, Effect::Examined, id),
                _ if is_stream => self.value_guard(operand, Effect::Shaped, id),
                _ => None,
            };
            let is_inserted = is_stream && is_written && operand.value_type.class().is_none_or(|it| it.is_opaque());
            self.add(guard.map(|it| Guard { otherwise: is_inserted.then_some(Effect::Changed), ..it }));
        }
    }
}
