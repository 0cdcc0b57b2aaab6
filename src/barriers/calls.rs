//! Barriers for the storage that a call hands to code which may have none of its own.

use super::library::{self, Written};
use super::walk::Walker;
use super::{Barrier, CallId, Effect, Route};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Parameter, Shape, Type};

fn is_mutable_reference(parameter: &Type) -> bool {
    matches!(&parameter.shape, Shape::Reference { to, is_rvalue: false } if to.is_writable())
}

fn is_mutable_pointer(parameter: &Type) -> bool {
    parameter.pointee().is_some_and(|to| to.is_writable())
}

/// Whether a caller in another file would have anything to examine after a call.
pub fn is_handed_anything(function: &Function) -> bool {
    let can_write = |it: &Type| is_mutable_reference(it) || is_mutable_pointer(it) || it.is_iterator();
    (function.is_method && !function.is_const) || function.parameters.iter().any(|it| can_write(&it.declared_type))
}

fn is_never_watched(object: &Type) -> bool {
    object.class().is_some_and(|class| class.is_foreign && library::is_never_watched(&class.name))
}

/// A pointer, array or iterator, or what may turn out to be one.
fn is_position(node: &Node) -> bool {
    let node = node.bare();
    let is_possible = node.value_type.is_dependent()
        && !matches!(node.kind, Kind::Braces | Kind::Lambda | Kind::OtherExpression | Kind::FunctionName { .. });
    let is_writable_array = matches!(&node.value_type.shape, Shape::Array { element, .. } if element.is_writable());
    !matches!(node.kind, Kind::Constant)
        && (is_possible
            || is_mutable_pointer(&node.value_type)
            || (is_writable_array && node.is_lvalue() && !node.value_type.is_const)
            || node.value_type.is_iterator())
}

/// The container of `v.data()` or `v.begin() + 1`.
fn owner_of(position: &Node) -> Option<&Node> {
    let position = position.bare();
    match (&position.kind, &position.children[..]) {
        (Kind::Binary("+" | "-"), [start, _]) | (Kind::Cast { .. }, [start]) => owner_of(start),
        (Kind::Call(call), [start, _]) if matches!(call.operator(), Some("+" | "-")) => owner_of(start),
        (Kind::Call(call), [object])
            if call.form == (CallForm::Method { arrow: false }) && matches!(&*call.name, "data" | "begin") =>
        {
            Some(object)
        }
        _ => None,
    }
}

impl Walker<'_> {
    /// An l-value, or in a template what may be one, that is not const.
    pub fn is_handable(&self, node: &Node) -> bool {
        let bare = node.bare();
        let is_read = matches!(node.kind, Kind::Implicit) && bare.value_type.is_scalar();
        let may_be_constant = matches!(bare.kind, Kind::DependentName)
            || bare.variable().is_some_and(|it| !it.is_automatic && it.declared_type.is_const);
        !is_read
            && !may_be_constant
            && bare.is_lvalue()
            && bare.value_type.is_writable()
            && !is_never_watched(&bare.value_type)
    }

    pub fn is_standard_output(&self, stream: &Node) -> bool {
        let last = self.source.token_from(stream.span.end).wrapping_sub(1);
        stream.variable().is_some_and(|it| self.source.origins.is_foreign(it.offset))
            && self.source.is_any(last, &["cout", "cerr", "clog"])
    }

    pub fn call(&mut self, node: &Node, call: &Call) {
        if let (Some("="), Some(target)) = (call.operator(), node.children.first()) {
            return self.assignment(target);
        }
        if call.is_surely_tracked {
            return;
        }
        self.expression.starts_thread |= library::starts_thread(&call.name);
        if self.expression.starts_thread {
            return;
        }
        match call.callee.as_deref() {
            Some(callee) if callee.origin == Origin::Elsewhere && !is_handed_anything(callee) => {}
            Some(callee) => self.known_call(node, call, callee),
            None if call.form == CallForm::Constructor => {}
            None => self.unknown_call(node, call),
        }
    }

    /// An assignment to an object counts whole, whoever wrote the operator.
    fn assignment(&mut self, target: &Node) {
        let id = self.next_call();
        if self.is_handable(target) {
            self.hand_object(target, Effect::Assigned, id);
        } else {
            self.proxy(target, id);
        }
    }

    /// A write to `bits[i]` is a write to `bits`.
    fn proxy(&mut self, object: &Node, id: CallId) {
        let object = object.bare();
        if let Some(call) = object.call().filter(|call| call.origin() == Some(Origin::Foreign))
            && (call.operator() == Some("[]") || library::gives_access(&call.name))
            && !object.value_type.is_iterator()
            && let Some(owner) = call.object(object)
        {
            self.hand_called_object(call.form, owner, Effect::Changed, id);
        }
    }

    fn hand_called_object(&mut self, form: CallForm, object: &Node, effect: Effect, id: CallId) {
        if form != (CallForm::Method { arrow: true }) {
            if self.is_handable(object) {
                self.hand_object(object, effect, id);
            }
        } else if object.value_type.pointee().is_none_or(|it| it.is_writable() && !is_never_watched(it))
            && self.unbindable.outermost(object).is_none()
        {
            self.hand(object.span, Route::Arrow, effect, id);
        }
    }

    fn hand_this(&mut self, node: &Node, call: &Call, effect: Effect, id: CallId) {
        let is_chained = |object: &Node| {
            matches!(call.operator(), Some("<<" | ">>")) && object.bare().call().is_some_and(|it| it.name == call.name)
        };
        match call.object(node) {
            Some(object) if is_chained(object) || self.is_standard_output(object) => {}
            Some(object)
                if !object.is_lvalue()
                    && object.value_type.class().is_some()
                    && call.form != (CallForm::Method { arrow: true }) =>
            {
                self.proxy(object, id);
            }
            Some(object) => self.hand_called_object(call.form, object, effect, id),
            None if call.form == CallForm::OwnMethod => self.hand(node.span, Route::Own, effect, id),
            None => {}
        }
    }

    fn known_call(&mut self, node: &Node, call: &Call, callee: &Function) {
        let name = call.name.trim_start_matches("__builtin_");
        let is_built_in = call.name.starts_with("__") && callee.origin == Origin::Foreign && !callee.is_standard;
        if name == "~"
            || (is_built_in
                && library::counts(name) == 0
                && !name.ends_with("_overflow")
                && !name.starts_with("str")
                && !name.contains("scanf"))
        {
            return;
        }
        let id = CallId {
            unless_tracked: (callee.origin == Origin::Elsewhere).then_some(callee.identity),
            ..self.next_call()
        };
        if let Some(effect) = effect_on_object(node, call, callee) {
            self.hand_this(node, call, effect, id);
        }
        let arguments = call.arguments(node);
        match (name, arguments) {
            _ if callee.origin == Origin::Defaulted || (call.form == CallForm::Constructor && callee.is_standard) => {}
            ("free", [pointer])
                if callee.is_c && is_position(pointer) && self.unbindable.outermost(pointer).is_none() =>
            {
                self.barriers.push(Barrier::Free(pointer.bare().span));
            }
            ("move", [moved]) if callee.is_standard => {
                if self.is_handable(moved) && !moved.value_type.is_inert() {
                    self.hand_object(moved, Effect::Moved, id);
                }
            }
            _ if callee.origin == Origin::Foreign && call.form == CallForm::Function && library::only_reads(name) => {}
            _ if callee.is_standard && library::keeps_arguments(name) && !(callee.is_method && name == "get") => {}
            _ if callee.is_standard && call.form == CallForm::Function && self.algorithm(node, call) => {
                self.references(call, callee, arguments, id)
            }
            _ => {
                self.references(call, callee, arguments, id);
                self.positions(call, callee, arguments, id);
            }
        }
    }

    fn references(&mut self, call: &Call, callee: &Function, arguments: &[Node], id: CallId) {
        for (argument, parameter) in arguments.iter().zip(&callee.parameters) {
            let is_chained = matches!(call.operator(), Some("<<" | ">>"))
                && argument.bare().call().is_some_and(|it| it.name == call.name);
            if is_mutable_reference(&parameter.declared_type)
                && self.is_handable(argument)
                && !is_chained
                && !self.is_standard_output(argument)
            {
                self.hand_object(argument, effect_on_argument(call, parameter, argument), id);
            }
        }
    }

    /// The pointers and iterators of a call that is no known algorithm.
    fn positions(&mut self, call: &Call, callee: &Function, arguments: &[Node], id: CallId) {
        let name = call.name.trim_start_matches("__builtin_");
        let parameter = |index: usize| callee.parameters.get(index).map(|it| &*it.declared_type);
        let is_size_t =
            |index: usize| parameter(index).is_some_and(|it| matches!(it.shape, Shape::Integer { is_size: true, .. }));
        let integers: Vec<usize> = (0..arguments.len())
            .filter(|&index| parameter(index).is_some_and(|it| matches!(it.shape, Shape::Integer { size: 4.., .. })))
            .filter(|&index| {
                is_size_t(index)
                    || (arguments[index].bare().value_type.is_scalar()
                        && arguments[index].bare().call().is_none_or(|it| it.name != "operator "))
            })
            .collect();
        let is_size =
            |index: &usize| parameter(*index).is_some_and(|it| matches!(it.shape, Shape::Integer { size: 8, .. }));
        let wanted = if callee.origin == Origin::Foreign { library::counts(name) } else { 0 };
        let counts: Vec<usize> = integers.iter().copied().filter(is_size).take(wanted).collect();
        let mut is_open_ended = false;
        let mut index = 0;
        while let Some(argument) = arguments.get(index) {
            let is_variadic = parameter(index).is_none();
            let is_text =
                |it: &Type| matches!(it.shape, Shape::Void | Shape::Integer { size: 1, .. } | Shape::Dependent);
            let is_printed =
                is_variadic && name.contains("printf") && argument.value_type.pointee().is_none_or(|it| is_text(it));
            let takes_pointer = parameter(index).is_none_or(|it| {
                is_mutable_pointer(it) && !(callee.is_standard && it.pointee().is_some_and(|it| it.class().is_some()))
            });
            let is_iterator = |it: &Node| {
                it.bare().value_type.is_iterator()
                    && !(callee.is_standard && callee.is_method && name != "operator()")
                    && !name.starts_with("operator")
                    || it.bare().value_type.is_iterator() && name == "operator()"
            };
            if is_iterator(argument) && !parameter(index).is_some_and(is_mutable_reference) {
                match arguments
                    .get(index + 1)
                    .filter(|next| std::rc::Rc::ptr_eq(&next.bare().value_type, &argument.bare().value_type))
                {
                    Some(last) => {
                        self.range(argument, last, id.unless_tracked);
                        index += 1;
                    }
                    None => is_open_ended |= self.open_ended(argument, id),
                }
            } else if (takes_pointer || name == "operator()")
                && !is_printed
                && is_position(argument)
                && !argument.bare().value_type.is_iterator()
            {
                let is_bytes =
                    parameter(index).and_then(Type::pointee).is_some_and(|it| matches!(it.shape, Shape::Void));
                if counts.is_empty() {
                    is_open_ended |= self.pointer(argument, !integers.is_empty(), id);
                } else if !is_variadic {
                    self.position(argument, if is_bytes { Effect::Addressed } else { Effect::Pointed }, id);
                    is_open_ended = true;
                }
            }
            index += 1;
        }
        let (numbers, effect) = if counts.is_empty() { (integers, Effect::Hinted) } else { (counts, Effect::Counted) };
        for index in numbers.into_iter().filter(|_| is_open_ended) {
            // In braces only a constant may narrow, and a barrier is none.
            if is_size_t(index) || call.form != CallForm::Constructor {
                self.hand(arguments[index].span, if is_size_t(index) { Route::Size } else { Route::Value }, effect, id);
            }
        }
    }

    fn position(&mut self, argument: &Node, effect: Effect, id: CallId) {
        let is_copied = self.unbindable.outermost(argument).is_some()
            || argument.variable().is_some_and(|it| it.declared_type.is_const);
        self.hand(argument.bare().span, if is_copied { Route::Value } else { Route::Itself }, effect, id);
    }

    /// A pointer that comes with no count. True if how far it reaches is not known.
    fn pointer(&mut self, argument: &Node, may_have_count: bool, id: CallId) -> bool {
        let bare = argument.bare();
        let pointee = bare.value_type.pointee();
        let is_one_object = match (&bare.kind, bare.children.first().map(Node::bare)) {
            (Kind::Prefix("&"), Some(object)) if object.variable().is_some() => true,
            (Kind::Prefix("&"), Some(object)) if matches!(object.kind, Kind::Member { .. }) => !may_have_count,
            (kind, _) => {
                matches!(kind, Kind::This) || (!may_have_count && pointee.is_some_and(|it| it.class().is_some()))
            }
        };
        if pointee.is_some_and(|it| is_never_watched(it))
            || matches!(&bare.value_type.shape, Shape::Array { element, .. } if is_never_watched(element))
            || matches!(bare.kind, Kind::New { .. })
        {
            false
        } else if bare.value_type.is_bounded_array() && bare.whole().is_none_or(|it| !it.value_type.is_array()) {
            self.hand_object(bare, Effect::Examined, id);
            false
        } else if is_one_object {
            self.position(argument, Effect::Pointee, id);
            false
        } else {
            self.open_ended(argument, id)
        }
    }

    fn open_ended(&mut self, position: &Node, id: CallId) -> bool {
        let owner = owner_of(position).filter(|owner| {
            self.is_handable(owner) && owner.value_type.is_standard(&["vector", "basic_string", "array"])
        });
        match owner {
            Some(owner) => self.hand_object(owner, Effect::Examined, id),
            None => self.position(position, Effect::Pointed, id),
        }
        owner.is_none()
    }

    fn range(&mut self, first: &Node, last: &Node, unless_tracked: Option<u64>) {
        let id = CallId { unless_tracked, ..self.next_call() };
        if first.bare().value_type.is_standard(&["_Bit_iterator", "__bit_iterator"]) {
            self.open_ended(first, id);
        } else if is_position(first) && is_position(last) {
            self.position(first, Effect::First, id);
            self.position(last, Effect::Last, id);
        }
    }

    /// False if it is no algorithm that we know.
    fn algorithm(&mut self, node: &Node, call: &Call) -> bool {
        let is_policy = |it: &Node| it.value_type.class().is_some_and(|class| class.name.ends_with("_policy"));
        let arguments = call.arguments(node);
        let arguments = &arguments[usize::from(arguments.first().is_some_and(is_policy))..];
        let Some(written) = library::algorithm(&call.name, arguments.len()) else { return false };
        let (output, ends) = match written {
            Written::Range(first, last) => {
                self.range(&arguments[first], &arguments[last], None);
                return true;
            }
            Written::Swapped => {
                self.range(&arguments[0], &arguments[1], None);
                (&arguments[2], [Effect::First, Effect::Last])
            }
            Written::Forwards(index) => (&arguments[index], [Effect::First, Effect::Last]),
            Written::Backwards(index) => (&arguments[index], [Effect::Last, Effect::First]),
        };
        let is_inserter = output
            .bare()
            .value_type
            .class()
            .is_some_and(|it| it.name.contains("insert_") || it.name.contains("stream"));
        if is_position(output) && !is_inserter {
            let id = self.next_call();
            self.hand(node.span, Route::Value, ends[1], id);
            self.position(output, ends[0], id);
        }
        true
    }

    /// A call in a template, or through a pointer.
    fn unknown_call(&mut self, node: &Node, call: &Call) {
        let name = call.name.as_str();
        let arguments = call.arguments(node);
        let is_function = call.form == CallForm::Function;
        let is_standard = is_function
            && self.source.has_token(node.children[0].span, &["std"])
            && !self.source.has_token(node.children[0].span, &["ranges"]);
        if name == "~"
            || name.starts_with("__")
            || library::gives_access(name)
            || (is_standard && library::only_reads(name))
        {
            return;
        }
        let id = self.next_call();
        if !is_function {
            let effect = match name {
                _ if library::resizes(name) => Effect::Grown,
                _ if library::mutates(name) => Effect::Mutated,
                _ => Effect::Examined,
            };
            // Without an object the member may be static, and the function that calls it too.
            if call.form != CallForm::OwnMethod {
                self.hand_this(node, call, effect, id);
            }
            if effect != Effect::Examined && name != "swap" {
                return;
            }
        }
        let effect = match (name, arguments) {
            ("move", [_]) if is_standard => Effect::Moved,
            _ if is_standard
                && (library::keeps_arguments(name)
                    || self.algorithm(node, call)
                    || matches!(name, "min" | "max" | "clamp")) =>
            {
                return;
            }
            _ if library::makes_inserter(name) => Effect::Shaped,
            _ => Effect::Passed,
        };
        for argument in arguments {
            // A pack's `...` is outside the argument that it expands.
            let argument = match (&argument.kind, &argument.children[..]) {
                (Kind::OtherExpression, [pattern])
                    if self.source.is(self.source.token_from(pattern.span.end), "...") =>
                {
                    pattern
                }
                _ => argument,
            };
            let bare = argument.bare();
            let is_forwarded = bare.call().is_some_and(|it| it.name == "forward");
            if self.is_handable(argument) && (bare.call().is_none_or(|it| it.callee.is_some()) || is_forwarded) {
                self.hand_object(argument, effect, id);
            } else if effect == Effect::Passed && is_position(argument) && !bare.value_type.is_dependent() {
                self.pointer(argument, false, id);
            } else if effect == Effect::Passed
                && matches!(bare.kind, Kind::Prefix("&"))
                && self.is_handable(&bare.children[0])
            {
                self.position(argument, Effect::Pointee, id);
            }
        }
    }
}

fn effect_on_object(node: &Node, call: &Call, callee: &Function) -> Option<Effect> {
    let name = call.name.as_str();
    let returns_access = matches!(callee.result.shape, Shape::Reference { .. });
    let is_map = || {
        call.object(node).is_none_or(|it| {
            it.value_type.is_standard(&["map", "unordered_map", "flat_map"]) || it.value_type.pointee().is_some()
        })
    };
    Some(match name {
        _ if !callee.is_method || callee.is_const => return None,
        _ if callee.origin == Origin::Elsewhere => Effect::Examined,
        "operator=" => Effect::Assigned,
        _ if library::gives_access(name) => return None,
        "operator[]" if callee.is_standard => return is_map().then_some(Effect::Shaped),
        // It may insert, or stop sharing its elements.
        "operator[]" => Effect::Moved,
        "operator()" if returns_access => return None,
        _ if callee.is_standard && library::resizes(name) => Effect::Resized,
        _ => Effect::Changed,
    })
}

fn effect_on_argument(call: &Call, parameter: &Parameter, argument: &Node) -> Effect {
    let is_library_object = argument.bare().value_type.class().is_some_and(|class| class.is_foreign && !class.is_plain);
    let only_relays =
        parameter.is_forwarding || call.form == CallForm::Constructor || library::relays_arguments(&call.name);
    if call.is_standard() && library::makes_inserter(&call.name) {
        Effect::Shaped
    } else if is_library_object && call.origin() == Some(Origin::Foreign) && !only_relays {
        Effect::Changed
    } else {
        Effect::Examined
    }
}
