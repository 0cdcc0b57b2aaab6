//! Barriers for the pointers and iterators that a call is handed: how far may it write through each?

use super::library::{self, Written};
use super::walk::Walker;
use super::{CallId, Effect, Route};
use crate::model::{Call, CallForm, Function, Kind, Node, Origin, Shape, Type};
use std::rc::Rc;

/// A pointer, array or iterator, or what may turn out to be one.
pub fn is_position(node: &Node) -> bool {
    let node = node.bare();
    match (&node.kind, &node.value_type.shape) {
        (Kind::Constant, _) => false,
        (kind, Shape::Dependent) => {
            !matches!(kind, Kind::Braces | Kind::Lambda | Kind::OtherExpression | Kind::FunctionName { .. })
        }
        (_, Shape::Array { element, .. }) => element.is_writable() && !node.value_type.is_const && node.is_lvalue(),
        _ => node.value_type.is_mutable_pointer() || node.value_type.is_iterator(),
    }
}

/// The container of `v.data()` or `v.begin() + 1`.
pub fn owner_of(position: &Node) -> Option<&Node> {
    let position = position.bare();
    match (&position.kind, &position.children[..]) {
        (Kind::Binary("+" | "-"), [start, _]) | (Kind::Cast { .. }, [start]) => owner_of(start),
        (Kind::Call(call), [start, _]) if matches!(call.operator(), Some("+" | "-")) => owner_of(start),
        (Kind::Call(call), [object]) if call.form == (CallForm::Method { arrow: false }) => {
            matches!(&*call.name, "data" | "begin" | "rbegin").then_some(object)
        }
        _ => None,
    }
}

/// Two of these bound a range that is safe to look at, even if they are not in order.
fn is_contiguous_iterator(node: &Node) -> bool {
    node.bare().value_type.is_standard(&["__normal_iterator", "__wrap_iter"])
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
        self.parameter.is_some_and(|it| matches!(it.shape, Shape::Integer { size: 8, .. }))
    }

    /// A number that a barrier can copy. In a constructor's braces only a constant may narrow.
    fn may_be_count(&self, call: &Call) -> bool {
        let bare = self.node.bare();
        let is_number = bare.value_type.is_scalar() && bare.call().is_none_or(|it| it.name != "operator ");
        let takes_integer = self.parameter.is_some_and(|it| matches!(it.shape, Shape::Integer { size: 4.., .. }));
        self.is_size() || (takes_integer && is_number && call.form != CallForm::Constructor)
    }

    fn is_written_pointer(&self, call: &Call, callee: &Function) -> bool {
        let is_text =
            |it: &Rc<Type>| matches!(it.shape, Shape::Void | Shape::Integer { size: 1, .. } | Shape::Dependent);
        let may_write = match self.parameter {
            None => !(call.name.contains("printf") && self.node.value_type.pointee().is_none_or(is_text)),
            // A standard class takes a pointer to an object in order to keep it.
            Some(it) if callee.is_standard && callee.is_method && call.operator() != Some("()") => {
                it.is_mutable_pointer() && it.pointee().is_some_and(|it| it.class().is_none())
            }
            Some(it) => it.is_mutable_pointer() || (call.operator() == Some("()") && it.is_reference()),
        };
        may_write && is_position(self.node) && !self.node.bare().value_type.is_iterator()
    }

    fn is_written_iterator(&self, call: &Call, callee: &Function) -> bool {
        let only_marks_place = call.form == CallForm::Operator || (callee.is_standard && callee.is_method);
        self.node.bare().value_type.is_iterator()
            && (call.operator() == Some("()") || !only_marks_place)
            && !self.parameter.is_some_and(Type::is_mutable_reference)
    }
}

impl Walker<'_> {
    pub fn positions(&mut self, call: &Call, callee: &Function, nodes: &[Node], id: CallId) {
        let parameter = |index: usize| callee.parameters.get(index).map(|it| &*it.declared_type);
        let arguments: Vec<_> =
            nodes.iter().enumerate().map(|(index, node)| Argument { node, parameter: parameter(index) }).collect();
        let hints: Vec<_> = arguments.iter().filter(|it| it.may_be_count(call)).collect();
        let wanted = if callee.origin == Origin::Foreign { library::counts(&call.name) } else { 0 };
        let counts: Vec<_> = hints.iter().copied().filter(|it| it.is_wide_integer()).take(wanted).collect();

        let mut needs_numbers = false;
        let mut rest = arguments.iter().peekable();
        while let Some(argument @ &Argument { node, parameter }) = rest.next() {
            if argument.is_written_iterator(call, callee) {
                match rest.next_if(|next| {
                    is_contiguous_iterator(node) && Rc::ptr_eq(&next.node.bare().value_type, &node.bare().value_type)
                }) {
                    Some(last) => self.range(node, last.node, id.unless_tracked),
                    None => needs_numbers |= self.open_ended(node, id),
                }
            } else if !argument.is_written_pointer(call, callee) {
                continue;
            } else if counts.is_empty() {
                needs_numbers |= self.pointer(node, !hints.is_empty(), id);
            } else if let Some(pointee) = parameter.and_then(Type::pointee) {
                self.position(
                    node,
                    if matches!(pointee.shape, Shape::Void) { Effect::Addressed } else { Effect::Pointed },
                    id,
                );
                needs_numbers = true;
            }
        }
        let (numbers, effect) = if counts.is_empty() { (hints, Effect::Hinted) } else { (counts, Effect::Counted) };
        for number in numbers.into_iter().filter(|_| needs_numbers) {
            self.hand(number.node.span, if number.is_size() { Route::Size } else { Route::Value }, effect, id);
        }
    }

    pub fn position(&mut self, argument: &Node, effect: Effect, id: CallId) {
        let has_no_address = self.unbindable.outermost(argument).is_some()
            || argument.variable().is_some_and(|it| it.declared_type.is_const);
        self.hand(argument.bare().span, if has_no_address { Route::Value } else { Route::Itself }, effect, id);
    }

    /// A pointer that comes with no known count. True if how far it reaches is not known.
    pub fn pointer(&mut self, argument: &Node, may_have_count: bool, id: CallId) -> bool {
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
        if pointee.is_some_and(|it| library::is_never_watched(it)) || matches!(bare.kind, Kind::New { .. }) {
            return false;
        }
        // A row of a table may stand for the rest of the table.
        if bare.value_type.is_bounded_array() && bare.whole().is_none_or(|it| !it.value_type.is_array()) {
            self.hand_object(bare, Effect::Examined, id);
        } else if is_one_object {
            self.position(argument, Effect::Pointee, id);
        } else {
            return self.open_ended(argument, id);
        }
        false
    }

    fn open_ended(&mut self, position: &Node, id: CallId) -> bool {
        const OWNERS: &[&str] =
            &["vector", "basic_string", "array", "deque", "list", "forward_list", "map", "unordered_map"];
        let owner = owner_of(position).filter(|owner| self.is_handable(owner) && owner.value_type.is_standard(OWNERS));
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

    /// The result of the call at `node` is the other end of what it writes.
    fn output(&mut self, node: &Node, output: &Node, [argument_end, result_end]: [Effect; 2]) {
        let is_inserter = |name: &str| name.contains("insert_") || name.contains("stream");
        if is_position(output) && !output.bare().value_type.class().is_some_and(|it| is_inserter(&it.name)) {
            let id = self.next_call();
            self.hand(node.span, Route::Value, result_end, id);
            self.position(output, argument_end, id);
        }
    }

    /// False if it is no standard algorithm that we know.
    pub fn algorithm(&mut self, node: &Node, call: &Call) -> bool {
        let is_policy = |it: &Node| it.value_type.class().is_some_and(|class| class.name.ends_with("_policy"));
        let arguments = call.arguments(node);
        let arguments = &arguments[usize::from(arguments.first().is_some_and(is_policy))..];
        match library::algorithm(&call.name, arguments.len()) {
            None => return false,
            Some(Written::Range(first, last)) => self.range(&arguments[first], &arguments[last], None),
            Some(Written::Forwards(index)) => self.output(node, &arguments[index], [Effect::First, Effect::Last]),
            Some(Written::Backwards(index)) => self.output(node, &arguments[index], [Effect::Last, Effect::First]),
            Some(Written::Swapped) => {
                self.range(&arguments[0], &arguments[1], None);
                self.output(node, &arguments[2], [Effect::First, Effect::Last]);
            }
            Some(Written::Pointees) => {
                let id = self.next_call();
                arguments.iter().filter(|it| is_position(it)).for_each(|it| self.position(it, Effect::Pointee, id));
            }
        }
        true
    }
}
