//! Barriers for the arguments of a function that is known.

use super::is_tracked;
use super::positions::is_position;
use crate::barriers::guards::as_written;
use crate::barriers::walk::{Use, Walker};
use crate::barriers::{Barrier, CallId, Effect, Guard, Route};
use crate::library::{self, Treatment};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Parameter, Shape};

/// For a function object such as `std::ranges::sort`, whose class says nothing.
pub fn treatment_of_object(object: &Node, arguments: usize) -> Option<Treatment> {
    const ADAPTORS: &[&str] = &["all", "filter", "take", "drop", "take_while", "drop_while", "keys", "values", "join"];
    let name = object.variable()?.standard_name.as_deref()?;
    Some(match library::standard_function(name, arguments) {
        _ if ADAPTORS.contains(&name) => Treatment::Selects,
        // A range stands where the tables expect two iterators, and `T&&` where they expect `T&`.
        Treatment::Algorithm(_) | Treatment::Keeps => Treatment::Unknown,
        treatment => treatment,
    })
}

fn effect_on_reference(callee: &Function, parameter: &Parameter, argument: &Node) -> Effect {
    let object = &argument.bare().value_type;
    let is_library_object = object.class().is_some_and(|class| class.is_foreign && !class.is_plain);
    let only_relays = parameter.is_forwarding || callee.is_constructor() || callee.name == "operator()";
    let is_known = library::treatment(callee, callee.parameters.len()) != Treatment::Unknown;
    // A comparison shows whether a relayed call has changed an object, unless that is opaque.
    let counts = if object.is_opaque() { !(only_relays && is_known) } else { is_library_object && !only_relays };
    if counts && callee.origin == Origin::Foreign { Effect::Changed } else { Effect::Examined }
}

impl Walker<'_> {
    pub(super) fn arguments(&mut self, node: &Node, call: &Call, callee: &Function, usage: Use, id: CallId) {
        let arguments = call.arguments(node);
        if is_tracked(call, callee) || callee.origin == Origin::Defaulted {
            return self.tracked_arguments(callee, arguments, usage, id);
        }
        let object = call.object(node).filter(|_| call.operator() == Some("()"));
        let treatment = object.and_then(|it| treatment_of_object(it, arguments.len()));
        let treatment = treatment.unwrap_or_else(|| library::treatment(callee, arguments.len()));
        match treatment {
            Treatment::Reads => {
                self.moved_ranges(arguments);
                self.visit_all(arguments, Use::Read)
            }
            Treatment::Selects | Treatment::Wraps => self.selected(callee, treatment, arguments, usage, id),
            Treatment::Keeps | Treatment::Constructs => {
                if callee.name == "insert_or_assign" {
                    let effect = if callee.result.is_iterator() { Effect::Pointee } else { Effect::Found };
                    self.hand(node.span, Route::Value, effect, id);
                }
                let is_written = |it: &Parameter| !it.is_forwarding || treatment == Treatment::Constructs;
                self.references(call, callee, arguments, is_written, id);
                self.moved_ranges(arguments);
                for (index, argument) in arguments.iter().enumerate() {
                    let is_swapped = callee.name == "swap" || (callee.name == "exchange" && index == 0);
                    let is_reader = argument.value_type.is_standard(&["istream_iterator", "istreambuf_iterator"]);
                    self.visit(argument, if is_swapped || is_reader { Use::Modified } else { Use::Kept });
                }
            }
            Treatment::Algorithm(written) => {
                self.references(call, callee, arguments, |_| true, id);
                self.algorithm(node, arguments, written);
            }
            Treatment::Frees => {
                let is_freed = |it: &&Node| is_position(it) && self.unbindable(it).is_none();
                let pointer = arguments.first().filter(is_freed).filter(|it| !it.bare().value_type.is_variably_sized());
                self.barriers.extend(pointer.map(|it| Barrier::Free(it.bare().span)));
                self.visit_all(arguments, Use::Read);
            }
            Treatment::SetsJump => {
                self.landing(node);
                self.visit_all(arguments, Use::Read);
            }
            Treatment::StartsThread(first) => {
                let (own, given) = arguments.split_at(first.min(arguments.len()));
                self.exposed(call, callee, own, treatment, id);
                self.given_to_thread(given);
            }
            Treatment::Counted(_) | Treatment::Prints | Treatment::Unknown => {
                // A default argument is in no text of this call.
                let is_variable = |it: &Parameter| {
                    it.declared_type.is_mutable_reference()
                        && !it.declared_type.referent().class().is_some_and(|it| it.is_standard)
                };
                if call.form != CallForm::Constructor
                    && call.form != CallForm::Operator
                    && callee.parameters.iter().skip(arguments.len()).any(is_variable)
                    && !arguments.iter().any(|it| matches!(it.kind, Kind::Expansion))
                {
                    self.hand(node.span, Route::Unknown, Effect::Examined, id);
                }
                self.exposed(call, callee, arguments, treatment, id)
            }
        }
    }

    pub(super) fn given_to_thread(&mut self, arguments: &[Node]) {
        let outer = std::mem::replace(&mut self.expression.starts_thread, true);
        self.visit_all(arguments, Use::Kept);
        self.expression.starts_thread = outer;
    }

    fn tracked_arguments(&mut self, callee: &Function, arguments: &[Node], usage: Use, id: CallId) {
        let only_copies = callee.origin == Origin::Defaulted;
        for (index, argument) in arguments.iter().enumerate() {
            // Until it returns, such a container may be in no state to be walked.
            let shows_elements = argument.value_type.class().is_some_and(|it| it.shows_elements());
            let is_reference = callee.parameters.get(index).is_some_and(|it| it.declared_type.is_mutable_reference());
            if shows_elements && is_reference && callee.name == "swap" {
                self.hand_object(argument, Effect::Shaped, id);
            }
            let is_copy = only_copies && callee.is_constructor() && library::may_lead_on(&argument.value_type);
            let argument_usage = match () {
                _ if is_copy => usage,
                _ if only_copies => Use::Read,
                // A wrapper of the user's own, made for a foreign function.
                _ if callee.is_constructor() && usage >= Use::Passed => {
                    if is_reference || is_position(argument) {
                        self.hand_argument(argument, if is_reference { Effect::Passed } else { Effect::Led }, id);
                    }
                    Use::Passed
                }
                _ => Use::Lent,
            };
            self.visit(argument, argument_usage);
        }
    }

    /// A write through the result is a write to the arguments. One to a reference has a barrier of its own.
    fn selected(&mut self, callee: &Function, treatment: Treatment, arguments: &[Node], usage: Use, id: CallId) {
        let least = if treatment == Treatment::Wraps { Use::Lent } else { Use::Passed };
        let is_position = callee.result.pointee().is_some() || callee.result.is_iterator();
        let is_holder = callee.is_constructor() && callee.class.as_ref().is_some_and(|it| holds_copies(&it.name));
        let id = CallId { unless_tracked: self.expression.receiver, ..id };
        self.moved_ranges(arguments);
        for (argument, parameter) in arguments.iter().zip(&callee.parameters) {
            let is_third_party = argument.value_type.class().is_some_and(|it| it.is_foreign && !it.is_standard);
            let is_reference = parameter.declared_type.is_mutable_reference() && self.is_handable(argument);
            if is_holder || callee.result.is_reference() {
                break;
            } else if is_reference && (usage >= least || (is_third_party && usage >= Use::Lent)) {
                self.hand_reference(argument, Effect::Examined, id);
            } else if usage >= least && !is_position && argument.value_type.class().is_none() {
                self.hand_argument(argument, Effect::Led, id);
            }
        }
        self.visit_all(arguments, if is_holder { usage.min(Use::Kept) } else { usage });
    }

    pub fn hand_reference(&mut self, argument: &Node, effect: Effect, id: CallId) {
        self.add(self.object_guard(argument, effect, id).map(|it| Guard { is_argument: true, ..it }));
    }

    fn references(
        &mut self,
        call: &Call,
        callee: &Function,
        arguments: &[Node],
        is_written: impl Fn(&Parameter) -> bool,
        id: CallId,
    ) {
        for (argument, parameter) in arguments.iter().zip(&callee.parameters) {
            let is_chained = matches!(call.operator(), Some("<<" | ">>"))
                && argument.bare().call().is_some_and(|it| it.name == call.name);
            let is_opaque = argument.bare().value_type.class().is_some_and(|it| it.is_foreign && !it.is_defined);
            if parameter.declared_type.is_mutable_reference()
                && is_written(parameter)
                && self.is_handable(argument)
                && !is_chained
                && !is_opaque
            {
                self.hand_reference(argument, effect_on_reference(callee, parameter, argument), id);
            }
        }
    }

    /// For a function that may write all that it is handed.
    fn exposed(&mut self, call: &Call, callee: &Function, arguments: &[Node], treatment: Treatment, id: CallId) {
        self.references(call, callee, arguments, |_| true, id);
        for (argument, parameter) in arguments.iter().zip(&callee.parameters) {
            // Moving from plain data copies it, so `move_from` has no guard for that.
            if parameter.declared_type.is_rvalue_reference()
                && argument.value_type.is_inert()
                && self.is_handable(argument)
            {
                self.hand_reference(argument, Effect::Examined, id);
            }
        }
        self.positions(call, callee, arguments, treatment, id);
        let outer = std::mem::replace(&mut self.expression.receiver, id.unless_tracked);
        for (index, argument) in arguments.iter().enumerate() {
            let parameter = callee.parameters.get(index).map(|it| &*it.declared_type);
            let is_read_only = parameter.is_some_and(|it| it.pointee().is_some_and(|to| to.is_const));
            let is_stream =
                call.form == CallForm::Operator && as_written(argument).call().is_some_and(|it| it.name == call.name);
            self.visit(argument, if is_read_only || is_stream { Use::Read } else { Use::Passed });
        }
        self.expression.receiver = outer;
    }

    /// The members of an aggregate, or the arguments of a constructor that only an instantiation knows.
    pub fn initializers(&mut self, node: &Node, values: &[Node], usage: Use) {
        if node.is_dependent() || values.iter().any(Node::is_dependent) || matches!(node.value_type.shape, Shape::Void)
        {
            return self.unresolved_construction(values, usage);
        }
        if usage >= Use::Passed {
            // A wrapper made in the same expression, such as `iovec{&x, 4}`.
            let id = self.next_call();
            for value in values {
                let effect = if value.is_read() || !value.is_glvalue() { Effect::Led } else { Effect::Passed };
                self.hand_argument(value, effect, id);
            }
        }
        self.visit_all(values, usage.clamp(Use::Kept, Use::Passed));
    }
}

/// A standard class that copies from the positions which it is constructed from, and keeps none.
fn holds_copies(class: &str) -> bool {
    let is_view = class.ends_with("_view") && class != "basic_string_view";
    let is_wrapper = matches!(class, "span" | "subrange" | "reference_wrapper" | "pair" | "tuple" | "__wrap_iter");
    !(is_view || is_wrapper || class.ends_with("terator"))
}
