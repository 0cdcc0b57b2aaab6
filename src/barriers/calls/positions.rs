//! Barriers for the pointers and iterators that a call is handed: how far may it write through each?

use crate::barriers::guards::{addressed_variable, as_written};
use crate::barriers::walk::{Use, Walker};
use crate::barriers::{CallId, Effect, Route};
use crate::library::{self, Treatment, Written};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Shape, Type};
use std::rc::Rc;

/// A pointer, array or iterator, or what may turn out to be one.
pub fn is_position(node: &Node) -> bool {
    let node = as_written(node);
    match (&node.kind, &node.value_type.shape) {
        (Kind::Braces | Kind::Lambda | Kind::FunctionName { .. }, _) => false,
        (_, Shape::Dependent) => true,
        (_, Shape::Array { element, .. }) => element.is_writable() && !node.value_type.is_const && node.is_lvalue(),
        (_, Shape::Class(_)) => node.value_type.is_any_iterator() && library::may_lead_on(&node.value_type),
        _ => node.value_type.is_mutable_pointer(),
    }
}

/// Two of these bound a range that is safe to look at, even if they are not in order.
fn is_contiguous_iterator(node: &Node) -> bool {
    as_written(node).value_type.is_standard(&["__normal_iterator", "__wrap_iter"])
}

fn have_one_type(one: &Node, other: &Node) -> bool {
    Rc::ptr_eq(&as_written(one).value_type, &as_written(other).value_type)
}

/// Calling it runs only code that has barriers.
fn is_tracked_function(function: &Node) -> bool {
    let function = as_written(function);
    matches!(function.kind, Kind::Lambda) || function.value_type.class().is_some_and(|it| !it.has_foreign_part)
}

/// One argument of a call that is no known algorithm.
struct Argument<'a> {
    node: &'a Node,
    /// None in the `...` of a C function.
    parameter: Option<&'a Type>,
}

impl Argument<'_> {
    fn is_size(&self) -> bool {
        self.parameter.is_some_and(|it| matches!(it.shape, Shape::Integer { is_size: true, .. }))
    }

    fn is_wide_integer(&self) -> bool {
        self.is_size() || self.parameter.is_some_and(|it| matches!(it.shape, Shape::Integer { size: 8, .. }))
    }

    /// A number that a barrier can copy. In a constructor's braces only a constant may narrow.
    fn may_be_count(&self, call: &Call) -> bool {
        let bare = self.node.bare();
        let is_number = (matches!(bare.value_type.shape, Shape::Integer { .. })
            || (bare.is_dependent() && self.is_size()))
            && !matches!(bare.kind, Kind::Braces | Kind::Expansion)
            && !bare.suspends()
            && bare.call().is_none_or(|it| it.name != "operator ");
        let takes_integer = self.parameter.is_some_and(|it| matches!(it.shape, Shape::Integer { size: 4.., .. }));
        is_number && (self.is_size() || (takes_integer && call.form != CallForm::Constructor))
    }

    fn is_written_pointer(&self, treatment: Treatment) -> bool {
        let is_text = |it: &Rc<Type>| matches!(it.shape, Shape::Void | Shape::Integer { size: 1, .. });
        let may_write = match self.parameter {
            None if treatment == Treatment::Unknown => true,
            None => self.node.value_type.pointee().is_some_and(|it| !is_text(it)),
            Some(it) => it.referent().is_mutable_pointer() && !it.pointee().is_some_and(|to| to.is_shared_state()),
        };
        may_write && is_position(self.node) && as_written(self.node).value_type.class().is_none()
    }

    fn leads_on(&self, call: &Call, callee: &Function) -> bool {
        let only_marks_place = call.form == CallForm::Operator && call.operator() != Some("()")
            || (callee.is_standard && callee.name == "advance")
            || callee.class.as_ref().is_some_and(|it| it.is_iterator);
        library::may_lead_on(&as_written(self.node).value_type) && !only_marks_place
    }
}

impl Walker<'_> {
    pub(super) fn positions(
        &mut self,
        call: &Call,
        callee: &Function,
        nodes: &[Node],
        treatment: Treatment,
        id: CallId,
    ) {
        let parameter = |index: usize| callee.parameters.get(index).map(|it| &*it.declared_type);
        let arguments: Vec<_> =
            nodes.iter().enumerate().map(|(index, node)| Argument { node, parameter: parameter(index) }).collect();
        let hints: Vec<_> = arguments.iter().filter(|it| it.may_be_count(call)).collect();
        let wanted = if let Treatment::Counted(count) = treatment { count } else { 0 };
        let counts: Vec<_> = hints.iter().copied().filter(|it| it.is_wide_integer()).take(wanted).collect();

        let mut needs_numbers = false;
        let mut rest = arguments.iter().peekable();
        while let Some(argument @ &Argument { node, parameter }) = rest.next() {
            if argument.leads_on(call, callee) {
                match rest.next_if(|next| is_contiguous_iterator(node) && have_one_type(next.node, node)) {
                    Some(last) => self.range(node, last.node, id.unless_tracked),
                    None => {
                        self.position(node, Effect::Led, id);
                        needs_numbers |= is_contiguous_iterator(node);
                    }
                }
            } else if !argument.is_written_pointer(treatment) {
                continue;
            } else if let Some(pointee) = parameter.and_then(Type::pointee).filter(|_| !counts.is_empty()) {
                let effect = if matches!(pointee.shape, Shape::Void) { Effect::Addressed } else { Effect::Pointed };
                self.position(node, effect, id);
                needs_numbers = true;
            } else {
                needs_numbers |=
                    self.pointer(node, callee.origin == Origin::Foreign, !hints.is_empty() && parameter.is_some(), id);
            }
        }
        let (numbers, effect) = if counts.is_empty() { (hints, Effect::Hinted) } else { (counts, Effect::Counted) };
        for number in numbers.into_iter().filter(|_| needs_numbers && id.number != 0) {
            self.hand(number.node.span, if number.is_size() { Route::Size } else { Route::Value }, effect, id);
        }
        if callee.origin == Origin::Foreign {
            self.moved_ranges(nodes);
        }
    }

    fn position(&mut self, argument: &Node, effect: Effect, id: CallId) {
        self.add(self.value_guard(argument, effect, id));
    }

    /// A pointer that comes with no known count. True if how far it reaches is not known.
    fn pointer(&mut self, argument: &Node, is_foreign: bool, may_have_count: bool, id: CallId) -> bool {
        let bare = argument.bare();
        let pointee = match &bare.value_type.shape {
            Shape::Pointer(pointee) | Shape::Array { element: pointee, .. } => Some(pointee),
            _ => None,
        };
        let is_one_object = match (&bare.kind, bare.children.first().map(Node::bare)) {
            (Kind::This, _) => true,
            (Kind::Prefix("&"), Some(object)) if object.is_named() => object.variable().is_some() || !may_have_count,
            _ => !may_have_count && bare.value_type.pointee().is_some_and(|it| it.class().is_some()),
        };
        let is_unwatchable =
            |it: &Rc<Type>| it.is_shared_state() || it.class().is_some_and(|it| it.is_foreign && !it.is_defined);
        if pointee.is_some_and(is_unwatchable) || matches!(bare.kind, Kind::New { .. }) {
            return false;
        }
        // A row of a table may stand for the rest of the table.
        if bare.value_type.is_bounded_array() && bare.whole().is_none_or(|it| !it.value_type.is_array()) {
            self.hand_object(bare, Effect::Examined, id);
            return false;
        }
        if is_foreign && bare.value_type.pointee().is_some_and(|it| it.is_opaque()) {
            self.add(self.pointee_guard(bare, Effect::Changed, id));
            return false;
        }
        if let Some(object) = addressed_variable(bare) {
            self.hand_reference(object, Effect::Examined, id);
            return false;
        }
        self.position(argument, if is_one_object { Effect::Pointee } else { Effect::Pointed }, id);
        !is_one_object
    }

    fn range(&mut self, first: &Node, last: &Node, unless_tracked: Option<u64>) {
        let id = CallId { unless_tracked, ..self.next_call() };
        if is_position(first) {
            self.position(first, Effect::First, id);
        }
        if is_position(last) {
            self.position(last, Effect::Last, id);
        }
    }

    /// Whatever reads through a `move_iterator` moves from the elements.
    pub(super) fn moved_ranges(&mut self, arguments: &[Node]) {
        let is_moving = |it: &Node| as_written(it).value_type.is_standard(&["move_iterator"]);
        if let Some([first, last]) = arguments.windows(2).find(|pair| pair.iter().all(is_moving)) {
            self.range(first, last, None);
        }
    }

    /// Gives the algorithm at `node` an adaptor for an iterator of the user's. False if it cannot have one.
    fn adapt(&mut self, node: &Node, iterator: &Node, other_end: Option<&Node>) -> bool {
        let is_deduced = |call: &Call| {
            let is_named = self.source.is(self.source.token_from(call.name_span.end), "(");
            call.callee.is_some() && is_named && library::takes_any_iterator(&call.name)
        };
        let is_adaptable = |it: &Node| {
            let route = self.value_guard(it, Effect::First, CallId::default()).map(|guard| guard.route);
            as_written(it).value_type.class().is_some_and(|class| !class.is_standard)
                && is_position(it)
                && matches!(route, Some(Route::Itself | Route::Probed))
                && self.source.origins.is_movable(it.span)
                && !it.any(&|part| matches!(part.kind, Kind::Lambda) || part.is_statement())
        };
        let is_plain_call = self.facts.optimizes && !self.is_calm && !self.expression.has_suspension;
        if !is_plain_call
            || !node.call().is_some_and(is_deduced)
            || !is_adaptable(iterator)
            || !other_end.is_none_or(is_adaptable)
        {
            return false;
        }
        let route = Route::Adapted { call: node.span, other_end: other_end.map(|it| as_written(it).span) };
        let id = self.next_call();
        self.hand(as_written(iterator).span, route, Effect::Led, id);
        true
    }

    fn algorithm_range(&mut self, node: &Node, first: &Node, last: &Node) {
        if !self.adapt(node, first, Some(last)) {
            self.range(first, last, None);
        }
    }

    /// The result of the call at `node` is the other end of what it writes.
    fn output(&mut self, node: &Node, output: &Node, [argument_end, result_end]: [Effect; 2]) {
        if is_position(output) && !self.adapt(node, output, None) {
            let id = self.next_call();
            if !as_written(output).value_type.class().is_some_and(|it| !it.is_standard || it.name.contains("insert_")) {
                self.hand(node.span, Route::Overloaded, result_end, id);
            }
            self.position(output, argument_end, id);
        }
    }

    pub(super) fn algorithm(&mut self, node: &Node, all: &[Node], written: Written) {
        const FORWARDS: [Effect; 2] = [Effect::First, Effect::Last];
        const BACKWARDS: [Effect; 2] = [Effect::Last, Effect::First];
        let is_policy =
            |it: &Node| it.value_type.class().is_some_and(|it| it.is_standard && it.name.ends_with("_policy"));
        let id = self.next_call();
        let mut lent = vec![0, 1];
        match written {
            // The tables count no policy, and a pack may stand for any number of arguments.
            _ if all.first().is_some_and(is_policy) || all.iter().any(|it| matches!(it.kind, Kind::Expansion)) => {
                all.iter().for_each(|it| self.hand_argument(it, Effect::Led, id));
                return self.visit_all(all, Use::Passed);
            }
            Written::Range(first, last) => {
                match last - first {
                    1 => self.algorithm_range(node, &all[first], &all[last]),
                    // A third iterator between them has the same type.
                    _ => self.range(&all[first], &all[last], None),
                }
                lent = vec![first, last];
            }
            Written::Visited if is_tracked_function(&all[2]) => {}
            Written::Visited => self.range(&all[0], &all[1], None),
            Written::Forwards(index) | Written::Backwards(index) => {
                self.output(node, &all[index], if written == Written::Forwards(index) { FORWARDS } else { BACKWARDS });
                self.moved_ranges(all);
                lent = vec![index];
            }
            Written::Swapped | Written::Moved { .. } => {
                self.algorithm_range(node, &all[0], &all[1]);
                self.output(
                    node,
                    &all[2],
                    if written == (Written::Moved { backwards: true }) { BACKWARDS } else { FORWARDS },
                );
                lent.push(2);
            }
            Written::Pointees => {
                all.iter().filter(|it| is_position(it)).for_each(|it| self.position(it, Effect::Pointee, id))
            }
        }
        for (index, argument) in all.iter().enumerate() {
            let is_function = !lent.contains(&index) && !is_position(argument);
            let is_wrapper = is_function && as_written(argument).value_type.is_standard(&["reference_wrapper"]);
            let usage = if lent.contains(&index) || is_wrapper { Use::Lent } else { Use::Read };
            self.visit(argument, usage);
        }
    }
}
