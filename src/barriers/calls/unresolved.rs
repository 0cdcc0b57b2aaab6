//! Barriers for a call whose callee is not known: one in a template, or through a pointer.
//!
//! A name in a template gets what the worst of its meanings needs. What differs between
//! instantiations is then decided by type, in the emitted code.

use super::arguments::treatment_of_object;
use super::objects::{standard_effect, third_party_effect};
use crate::barriers::library::{self, Access, Treatment};
use crate::barriers::walk::{Use, Walker, is_number};
use crate::barriers::{Effect, Guard};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Type};
use std::rc::Rc;

/// What a callee may do with one argument, apart from moving from it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exposure {
    Read,
    /// It has barriers, or its result leads there.
    Lent,
    /// It may write where a pointer, an iterator or a view leads.
    Led,
    /// It may write the argument itself, too.
    Passed,
}

fn exposure_by_type(parameter: &Type, is_forwarding: bool) -> Exposure {
    let value = parameter.referent();
    match value.pointee() {
        _ if is_forwarding || parameter.is_mutable_reference() => Exposure::Passed,
        Some(pointee) if pointee.is_writable() => Exposure::Led,
        None if value.is_dependent() || library::may_lead_on(value) => Exposure::Led,
        _ => Exposure::Read,
    }
}

fn exposure(function: &Function, index: usize, count: usize, usage: Use) -> Exposure {
    let parameter =
        function.parameters.get(index).or(function.parameters.last().filter(|it| it.declared_type.is_dependent()));
    let declared = parameter.map_or(Exposure::Led, |it| exposure_by_type(&it.declared_type, it.is_forwarding));
    let is_plain_reference = parameter.is_some_and(|it| it.declared_type.is_mutable_reference());
    match (function.origin, library::treatment(function, count)) {
        (Origin::Tracked, _) if !function.is_virtual => declared.min(Exposure::Lent),
        (Origin::Defaulted, _) | (_, Treatment::Reads | Treatment::SetsJump | Treatment::StartsThread(_)) => {
            Exposure::Read
        }
        (_, Treatment::Wraps) if usage >= Use::Lent => declared,
        (_, Treatment::Selects) if usage >= Use::Passed && !function.result.is_reference() => declared,
        (_, Treatment::Selects | Treatment::Wraps) => Exposure::Lent,
        (_, Treatment::Keeps | Treatment::Constructs) if is_plain_reference => Exposure::Passed,
        (_, Treatment::Constructs) if declared == Exposure::Passed => Exposure::Passed,
        (_, Treatment::Keeps | Treatment::Constructs) => Exposure::Read,
        _ => declared,
    }
}

/// The one effect that covers all of `effects`. Where they disagree, a comparison decides.
fn common(effects: impl Iterator<Item = Effect>) -> Effect {
    effects
        .reduce(|one, other| match (one, other) {
            _ if one == other => one,
            (Effect::Changed, Effect::Resized) | (Effect::Resized, Effect::Changed) => Effect::Changed,
            (Effect::None, Effect::Shaped) | (Effect::Shaped, Effect::None) => Effect::Shaped,
            _ => Effect::Examined,
        })
        .unwrap_or(Effect::None)
}

fn strongest(effects: impl Iterator<Item = Effect>) -> Effect {
    const ORDER: [Effect; 5] = [Effect::None, Effect::Shaped, Effect::Examined, Effect::Changed, Effect::Accessed];
    effects.max_by_key(|effect| ORDER.iter().position(|it| it == effect)).unwrap_or(Effect::None)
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
        match treatments.reduce(|one, other| if one == other { one } else { Treatment::Unknown }) {
            Some(Treatment::Algorithm(written)) => self.algorithm(node, arguments, written),
            Some(Treatment::StartsThread(0)) => self.given_to_thread(arguments),
            Some(Treatment::Counted(_) | Treatment::Prints | Treatment::Frees)
                if callees.as_ref().is_some_and(|it| it[0].is_c) =>
            {
                let callee = callees.iter().flatten().next().copied();
                let id = self.next_call();
                callee.inspect(|callee| self.arguments(node, call, callee, usage, id));
            }
            _ => self.expose_all(arguments, usage, |index| match &callees {
                Some(callees) => callees.iter().map(|it| exposure(it, index, arguments.len(), usage)).max(),
                None => Some(Exposure::Passed),
            }),
        }
    }

    fn expose_all(&mut self, arguments: &[Node], usage: Use, exposure_at: impl Fn(usize) -> Option<Exposure>) {
        let id = self.next_call();
        let first_pack = arguments.iter().position(|it| matches!(it.kind, Kind::Expansion));
        let mut needs_numbers = false;
        for (index, argument) in arguments.iter().enumerate() {
            // After a pack, an argument may go to any later parameter.
            let places = first_pack.filter(|&pack| pack <= index).map_or(index..index + 1, |pack| pack..index + 8);
            let exposure = places.filter_map(&exposure_at).max().unwrap_or(Exposure::Read);
            let count = self.barriers.len();
            match exposure {
                Exposure::Passed => self.hand_argument(argument, Effect::Passed, id),
                Exposure::Led => self.hand_argument(argument, Effect::Led, id),
                Exposure::Read | Exposure::Lent => {}
            }
            // Only a variable is sure to mean the same once it is copied.
            if needs_numbers && self.barriers.len() == count && exposure <= Exposure::Led && is_count(argument) {
                self.add(self.value_guard(argument, Effect::Hinted, id));
            }
            needs_numbers |= self.barriers.len() > count && argument.value_type.class().is_none() && id.number != 0;
            self.visit(
                argument,
                match exposure {
                    Exposure::Read => Use::Read,
                    Exposure::Lent => usage.clamp(Use::Lent, Use::Passed),
                    Exposure::Led | Exposure::Passed => Use::Passed,
                },
            );
        }
    }

    pub(super) fn unresolved_construction(&mut self, arguments: &[Node], usage: Use) {
        let constructors: Vec<_> = self.candidates("", arguments.len()).filter(|it| it.is_third_party()).collect();
        self.expose_all(arguments, usage, |index| {
            let exposures = constructors.iter().map(|it| exposure(it, index, arguments.len(), usage));
            exposures.max().max(Some(if usage >= Use::Passed { Exposure::Passed } else { Exposure::Lent }))
        });
    }

    /// Calls a pointer, or an object whose `operator()` is not yet chosen.
    fn call_of_value(&mut self, node: &Node, callee: &Node, arguments: &[Node], usage: Use) {
        let id = self.next_call();
        let called = callee.bare();
        match (&called.kind, called.children.first()) {
            (Kind::Binary(".*"), Some(object)) if self.is_handable(object) => {
                self.hand_object(object, Effect::Examined, id)
            }
            (Kind::Binary("->*"), Some(pointer)) if pointer.value_type.class().is_none() => {
                self.add(self.value_guard(pointer, Effect::Pointee, id))
            }
            _ if self.is_handable(called) && called.is_named() && !called.value_type.is_scalar() => {
                let methods: Vec<_> = self.candidates("operator()", arguments.len()).collect();
                let otherwise = Some(self.effect_on_other_classes(node, &methods, usage));
                if called.value_type.class().is_none_or(|it| it.has_foreign_part) || usage == Use::Stored {
                    let guard = self.object_guard(called, Effect::Shaped, id);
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
            Some(Treatment::Reads) => Exposure::Read,
            Some(Treatment::Selects) if usage < Use::Passed => Exposure::Lent,
            _ if is_tracked && self.facts.drops_barriers => Exposure::Lent,
            _ => Exposure::Passed,
        };
        self.expose_all(arguments, usage, |index| match parameters.as_ref().map(|it| it.get(index)) {
            Some(Some(parameter)) if !parameter.referent().is_dependent() => Some(exposure_by_type(parameter, false)),
            _ => Some(exposure),
        });
    }

    /// The effect of a call on an object whose class is none of the standard library's.
    fn effect_on_other_classes(&self, node: &Node, methods: &[&Function], usage: Use) -> Effect {
        let effect_of = |method: &Function| match method.origin {
            _ if !method.is_method || method.is_const => Effect::None,
            // The user's class may derive from it.
            Origin::Foreign if method.is_standard => match standard_effect(method, usage) {
                Effect::None => Effect::None,
                _ => Effect::Examined,
            },
            Origin::Foreign => third_party_effect(method, usage),
            Origin::Tracked if !method.is_virtual => self.tracked_effect(method, usage),
            _ => strongest([Effect::Examined, self.tracked_effect(method, usage)].into_iter()),
        };
        let possible = strongest(methods.iter().map(|it| effect_of(it)));
        let is_shared =
            methods.iter().any(|it| it.is_method && !it.is_standard && !it.is_const && effect_of(it) != possible);
        match self.facts.model.instantiations.callees.get(&node.span) {
            // In case one was not found, the object is still compared.
            Some(found) if possible != Effect::None => {
                strongest(found.iter().map(|it: &Rc<Function>| effect_of(it)).chain([Effect::Examined]))
            }
            // Whether the result is written is not known either, so no tracked class is taken for changed.
            None if is_shared
                && usage < Use::Modified
                && !methods.iter().any(|it| it.is_third_party() && !it.is_const) =>
            {
                Effect::Examined
            }
            _ => possible,
        }
    }

    fn unresolved_object(
        &mut self,
        node: &Node,
        call: &Call,
        object: &Node,
        callees: Option<&[&Function]>,
        usage: Use,
    ) {
        let all: Vec<_> = self.candidates(&call.name, call.arguments(node).len()).collect();
        let methods = callees.unwrap_or(&all);
        let standard = || methods.iter().filter(|it| it.is_standard && it.is_method);
        // A const overload beside one that modifies is chosen only for a const object, which has no guard.
        let has_twin = |it: &Function| {
            standard().any(|other| {
                !other.is_const && other.class.as_ref().map(Rc::as_ptr) == it.class.as_ref().map(Rc::as_ptr)
            })
        };
        let mut effect =
            common(standard().filter(|it| !it.is_const || !has_twin(it)).map(|it| standard_effect(it, usage)));
        let mut otherwise = self.effect_on_other_classes(node, methods, usage);
        if callees.is_none() {
            otherwise = strongest([otherwise, Effect::Examined].into_iter());
            effect = if effect == Effect::None { Effect::Examined } else { effect };
        }
        let id = self.next_call();
        let is_argument = call.name == "assign";
        let guard = self.called_guard(node, call, effect, id);
        self.add_for_object(guard.map(|it| Guard { otherwise: Some(otherwise), is_argument, ..it }));
        let modifies = |it: &&Function| match it.is_standard {
            true => library::access(it) > Access::Finds,
            false => it.is_method && !it.is_const && !it.has_const_twin,
        };
        let is_sure = !methods.is_empty() && methods.iter().all(modifies);
        self.visit(object, if is_sure { usage.max(Use::Modified) } else { usage });
    }

    /// A member of a dependent base, as in `Base<T>::clear()`. It may be static, and so may the caller.
    fn unresolved_own_object(&mut self, node: &Node, call: &Call, callees: Option<&[&Function]>) {
        let may_modify = |it: &&Function| it.is_method && !it.is_const && it.origin == Origin::Foreign;
        let all: Vec<_> = self.candidates(&call.name, call.arguments(node).len()).collect();
        if call.form == CallForm::OwnMethod && self.has_this && callees.unwrap_or(&all).iter().any(may_modify) {
            let id = self.next_call();
            self.hand(node.span, crate::barriers::Route::This, Effect::Examined, id);
        }
    }

    pub fn subscript(&mut self, node: &Node, usage: Use) {
        let [base, index] = &node.children[..] else { return self.visit_all(&node.children, usage) };
        let is_open = base.is_dependent() || (base.value_type.class().is_some() && index.is_dependent());
        if is_open && self.is_handable(base) && self.unbindable(base).is_none() {
            let methods: Vec<_> = self.candidates("operator[]", 1).filter(|it| !it.is_standard).collect();
            let effect = if usage >= Use::Lent { Effect::IndexedForWrite } else { Effect::Subscripted };
            let otherwise = match self.effect_on_other_classes(node, &methods, usage) {
                Effect::None => effect,
                other => other,
            };
            let id = self.next_call();
            let guard = self.object_guard(base, effect, id);
            self.add_for_object(guard.map(|it| Guard { otherwise: Some(otherwise), ..it }));
        }
        self.visit(base, usage);
        self.visit(index, if is_number(&index.value_type.shape) { Use::Read } else { Use::Kept });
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
                    && exposure(function, index, count, Use::Read) == Exposure::Passed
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
                _ if is_stream && operand.is_named() => self.value_guard(operand, Effect::Shaped, id),
                _ => None,
            };
            self.add(guard);
        }
    }
}

fn is_count(argument: &Node) -> bool {
    let variable = argument.variable().filter(|it| it.is_automatic);
    variable.is_some_and(|it| matches!(it.declared_type.shape, crate::model::Shape::Integer { size: 4.., .. }))
}
