//! The barriers of a member function. One makes constructs on its whole object wait. Others tell them of
//! writes to what the object keeps behind pointers, which no watch of its own bytes would see.

use super::library::{self, Access};
use super::{Barrier, Facts, Role, Scope, coroutines};
use crate::model::{Body, CallForm, Definition, Function, Kind, Model, Node, Origin, Shape, Type};
use crate::text::{Span, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether a value of this type can be used to write to something else.
fn is_handle(value: &Type) -> bool {
    match &value.shape {
        Shape::Reference { to, .. } | Shape::Pointer(to) => to.is_writable() && !to.is_shared_state(),
        Shape::Class(class) if class.is_standard => library::may_lead_on(value) || is_smart_pointer(value),
        Shape::Class(class) => class.is_iterator || class.is_indirect,
        shape => matches!(shape, Shape::Dependent),
    }
}

fn is_smart_pointer(value: &Type) -> bool {
    value.is_standard(&[
        "unique_ptr",
        "shared_ptr",
        "__shared_ptr",
        "__shared_ptr_access",
        "weak_ptr",
        "reference_wrapper",
        "span",
    ])
}

/// Where an expression leads, from the object whose member function it is in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Path {
    Elsewhere,
    /// To its own bytes, or to the elements of its standard containers.
    Inside,
    /// Through one of its pointers.
    Behind,
}

/// What is known of the locals of one member function, whatever the order of its statements.
#[derive(Default)]
struct Paths {
    /// By `Variable::offset`: where a reference leads, or where the value of a pointer or iterator does.
    locals: FxHashMap<usize, Path>,
}

impl Paths {
    fn of(body: &Body) -> Self {
        let mut paths = Self::default();
        loop {
            let known = paths.locals.clone();
            body.code.iter().for_each(|code| code.walk(&mut |node| paths.learn(node)));
            if paths.locals == known {
                return paths;
            }
        }
    }

    fn note(&mut self, offset: usize, path: Path) {
        let known = self.locals.entry(offset).or_insert(path);
        *known = path.max(*known);
    }

    fn learn(&mut self, node: &Node) {
        let (declared, source) = match (&node.kind, &node.children[..]) {
            (Kind::RangeFor, [variable, range, _]) => (variable, range),
            (Kind::Declaration(_) | Kind::Decomposition(..), [.., initializer]) => (node, initializer),
            (_, [target, value]) if node.written_operand().is_some() => (target.bare(), value),
            _ => return,
        };
        let is_element = matches!(node.kind, Kind::RangeFor);
        let storage = if is_element { self.element(source) } else { self.storage(source) };
        let value = if is_element { loaded(storage) } else { self.target(source) };
        match &declared.kind {
            Kind::Declaration(variable) if variable.is_reference() => self.note(variable.offset, storage),
            Kind::Declaration(variable) | Kind::Name(variable)
                if !variable.is_reference() && is_handle(&variable.declared_type) =>
            {
                self.note(variable.offset, value)
            }
            Kind::Decomposition(_, bindings) => bindings.iter().for_each(|it| self.note(it.offset, storage.max(value))),
            _ => {}
        }
    }

    fn element(&self, container: &Node) -> Path {
        let value = &container.bare().value_type;
        let owns_them = value.is_array() || value.class().is_some_and(|it| it.is_standard) && !is_handle(value);
        if owns_them { self.storage(container) } else { self.target(container) }
    }

    /// Where the storage lies that `node` names.
    fn storage(&self, node: &Node) -> Path {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), _) if variable.is_reference() => self.local(variable.offset),
            (Kind::DependentName(_), _) => Path::Inside,
            (Kind::Member { field, arrow }, object) => {
                let whole =
                    object.first().map_or(Path::Inside, |it| if *arrow { self.target(it) } else { self.storage(it) });
                if field.is_reference { loaded(whole) } else { whole }
            }
            (Kind::Subscript, [base, _]) => self.element(base),
            (Kind::Prefix("*") | Kind::Binary("->*"), [pointer, ..]) => self.target(pointer),
            (Kind::Call(_), _) => self.result(node),
            (Kind::Cast { .. } | Kind::Conditional | Kind::Binary(",") | Kind::Relay, children) => {
                children.iter().map(|it| self.storage(it)).max().unwrap_or(Path::Elsewhere)
            }
            (Kind::Prefix(_) | Kind::Binary(_), [left, ..]) if node.is_lvalue() => self.storage(left),
            _ => Path::Elsewhere,
        }
    }

    fn local(&self, offset: usize) -> Path {
        self.locals.get(&offset).copied().unwrap_or(Path::Elsewhere)
    }

    /// Where the value of `node` leads, as a pointer's or an iterator's does.
    fn target(&self, node: &Node) -> Path {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            _ if node.value_type.is_array() => self.storage(node),
            _ if !is_handle(&node.value_type) && !matches!(node.kind, Kind::This) => Path::Elsewhere,
            (Kind::This, _) => Path::Inside,
            (Kind::Name(variable), _) if !variable.is_reference() => self.local(variable.offset),
            (Kind::Prefix("&"), [object]) => self.storage(object),
            (Kind::Call(_), _) if !node.is_glvalue() || node.is_dependent() => self.result(node),
            (
                Kind::Name(_)
                | Kind::DependentName(_)
                | Kind::Member { .. }
                | Kind::Subscript
                | Kind::Prefix("*")
                | Kind::Call(_),
                _,
            ) => loaded(self.storage(node)),
            (_, children) => children.iter().map(|it| self.target(it)).max().unwrap_or(Path::Elsewhere),
        }
    }

    /// Where the reference, pointer or iterator leads that a call returns.
    fn result(&self, node: &Node) -> Path {
        let Some(call) = node.call() else { return Path::Elsewhere };
        let object = match (call.form, call.object(node)) {
            (CallForm::OwnMethod, _) => Path::Inside,
            (CallForm::Method { arrow: true }, Some(pointer)) => self.target(pointer),
            (_, Some(object)) => self.element(object).max(self.storage(object)),
            _ => Path::Elsewhere,
        };
        let arguments =
            call.arguments(node).iter().filter(|_| call.object(node).is_none() && call.form != CallForm::OwnMethod);
        let from = arguments.map(|it| self.storage(it).max(self.target(it))).fold(object, Path::max);
        let may_hide_pointer = call
            .callee
            .as_ref()
            .is_none_or(|it| !it.is_standard && it.class.as_ref().is_none_or(|it| it.is_foreign || it.is_indirect));
        if may_hide_pointer { loaded(from) } else { from }
    }

    /// Whether `node` itself may write to storage behind the object's pointers.
    fn reaches(&self, facts: &Facts, node: &Node) -> bool {
        if let Some(operand) = node.written_operand().filter(|it| self.storage(it) == Path::Behind) {
            return !operand.value_type.is_shared_state();
        }
        let call = match &node.kind {
            Kind::Delete { .. } | Kind::New { placement: 1.., .. } => {
                return node.children.first().is_some_and(|it| self.target(it) == Path::Behind);
            }
            Kind::Lambda => return node.children.iter().any(|it| it.any(&|part| self.reaches(facts, part))),
            Kind::Call(call) if call.form != CallForm::Constructor => call,
            _ => return false,
        };
        let arguments = call.arguments(node);
        let meanings = facts.model.meanings.get(&call.name).into_iter().flat_map(|it| &it.functions);
        let callees: Vec<&Function> = match &call.callee {
            Some(callee) => vec![callee],
            None if !call.overloads.is_empty() => call.overloads.iter().map(|it| &**it).collect(),
            None => meanings.filter(|it| it.accepts(arguments.len())).map(|it| &*it.function).collect(),
        };
        let modifies = |it: &&Function| match it.is_standard {
            true => {
                it.is_method
                    && library::access(it) >= Access::Finds
                    && !it.class.as_ref().is_some_and(|it| it.name.contains("stream"))
            }
            false => it.is_method && !it.is_const && !(it.has_const_twin && it.name != "operator[]"),
        };
        let object =
            call.object(node).filter(|it| !it.value_type.pointee().map_or(&it.value_type, |it| it).is_shared_state());
        let object = object
            .map(|it| if call.form == (CallForm::Method { arrow: true }) { self.target(it) } else { self.storage(it) });
        let may_write = |index: usize, argument: &Node| {
            let is_stream = argument.value_type.class().is_some_and(|it| it.is_standard && it.name.contains("stream"));
            let writes = |callee: &&Function| {
                use library::Treatment::*;
                let parameter = callee.parameters.get(index).map(|it| &*it.declared_type);
                let is_copied = matches!(
                    library::treatment(callee, arguments.len()),
                    Reads | Selects | Wraps | Keeps | Constructs | Prints
                );
                let path = match parameter {
                    Some(it) if it.is_mutable_reference() => self.storage(argument).max(self.target(argument)),
                    Some(it) if !is_handle(it.referent()) || it.referent().class().is_some_and(|it| it.is_indirect) => {
                        Path::Elsewhere
                    }
                    _ => self.target(argument),
                };
                !is_copied && path == Path::Behind
            };
            !is_stream && (callees.iter().any(writes) || (callees.is_empty() && self.target(argument) == Path::Behind))
        };
        (object == Some(Path::Behind) && callees.iter().any(modifies))
            || (call.operator().is_none_or(|it| matches!(it, "()" | ">>"))
                && arguments.iter().enumerate().any(|(index, it)| may_write(index, it)))
    }

    fn find_reaches(&self, facts: &Facts, node: &Node, found: &mut Vec<Barrier>) {
        let is_directed = facts
            .source
            .pragmas_before(node.span.start)
            .is_some_and(|it| super::pragmas::is_atomic(facts.source.text(it)));
        if is_directed || matches!(node.kind, Kind::Construct(..)) {
            return;
        }
        if self.reaches(facts, node) && !node.suspends() {
            return found.push(Barrier::Reach(node.span));
        }
        // It may not be wrapped, but what it writes is in it.
        if self.reaches(facts, node) {
            found.extend(
                node.children.first().filter(|it| !it.suspends() && it.is_glvalue()).map(|it| Barrier::Reach(it.span)),
            );
        }
        if !matches!(node.kind, Kind::Lambda) {
            node.children.iter().for_each(|child| self.find_reaches(facts, child, found));
        }
    }
}

/// Where a pointer leads that is stored at `path`.
fn loaded(path: Path) -> Path {
    if path == Path::Elsewhere { path } else { Path::Behind }
}

/// The member functions that return a way to write what their object keeps behind a pointer.
pub struct Lenders {
    /// By `Function::definition`.
    defined: FxHashSet<usize>,
}

fn may_lend(method: &Function) -> bool {
    let is_container = method.class.as_ref().is_some_and(|it| it.is_indirect && !it.is_iterator);
    method.is_method && !method.is_const && is_container && is_handle(&method.result)
}

impl Lenders {
    pub fn find(model: &Model) -> Self {
        let lender = |body: &Body| {
            let function = &body.definition.as_ref().filter(|it| may_lend(&it.function))?.function;
            let paths = Paths::of(body);
            let leads_behind = |value: &Node| {
                let is_reference = function.result.is_reference() || function.result.is_dependent();
                let wraps_this = value.value_type.class().is_some()
                    && !value.is_glvalue()
                    && value.any(&|it| matches!(it.kind, Kind::This));
                wraps_this
                    || (is_reference && paths.storage(value) == Path::Behind)
                    || (!function.result.is_reference() && paths.target(value) == Path::Behind)
            };
            let lends = |node: &Node| matches!(node.kind, Kind::Return) && node.children.iter().any(leads_behind);
            body.code.iter().any(|code| code.any(&lends)).then_some(function.definition?)
        };
        Self { defined: model.bodies.iter().filter_map(lender).collect() }
    }

    pub fn lends(&self, method: &Function) -> bool {
        match method.definition.filter(|_| method.origin == Origin::Tracked) {
            Some(definition) => self.defined.contains(&definition) && may_lend(method),
            None => {
                may_lend(method) && (method.has_const_twin || method.name.starts_with("operator") || !is_fluent(method))
            }
        }
    }
}

/// It returns a reference to its own class, which most likely is `*this`.
fn is_fluent(method: &Function) -> bool {
    let returned = method.result.referent().class().filter(|_| method.result.is_reference());
    returned.zip(method.class.as_deref()).is_some_and(|(one, other)| std::ptr::eq(one, other))
}

/// Whether code with no barrier of its own could still lead to a write.
fn calls_out(node: &Node) -> bool {
    match &node.kind {
        Kind::Call(call) => !call.callee.as_ref().is_some_and(|it| {
            it.is_standard && it.is_method && it.name != "operator()" && library::access(it) == Access::Gives
        }),
        Kind::Construct(..) | Kind::New { .. } | Kind::Suspension { .. } | Kind::UnknownExpression => true,
        Kind::Declaration(variable) => !variable.declared_type.is_inert() && !variable.is_reference(),
        _ => false,
    }
}

fn role(facts: &Facts, definition: &Definition, body: &Body, has_barriers: bool) -> Option<Role> {
    let (owner, function) = (definition.owner.as_ref()?, &definition.function);
    let may_write = has_barriers || body.code.iter().any(|code| code.any(&calls_out));
    // A virtual function of a derived class shows how large a watched object is. One that a caller
    // cannot see shows that it has barriers.
    let is_announced = (function.is_virtual && (owner.has_bases || !function.is_const))
        || (definition.is_exported && owner.is_indirect && !function.is_const);
    match () {
        _ if function.name == "~" => owner.shows_elements().then_some(Role::Destroys),
        _ if owner.shows_elements() && facts.lenders.lends(function) => Some(Role::Lends),
        _ if may_write && (!function.is_const || owner.has_mutable) => Some(Role::Writes),
        _ => is_announced.then_some(Role::ReadOnly),
    }
}

pub(super) fn barriers_of(facts: &Facts, definition: &Definition, body: &Body, has_barriers: bool) -> Vec<Barrier> {
    let source = facts.source;
    let (Some(owner), Some(role)) = (&definition.owner, role(facts, definition, body, has_barriers)) else {
        return Vec::new();
    };
    let is_parameter_list = |&index: &usize| source.is(index, "(") && source.is(index + 1, "this");
    let has_explicit_object =
        source.tokens_in(Span::new(definition.name_span.start, definition.body.start)).any(|it| is_parameter_list(&it));
    let brace = source.tokens_in(definition.body).find(|&index| source.kind(index) == TokenKind::Open(b'{'));
    let Some(brace) = brace.filter(|_| !has_explicit_object && !source.has_token(definition.body, &["musttail"]))
    else {
        return Vec::new();
    };
    // The handlers of a function-try-block are outside it.
    let block = source.span_of(brace, source.after(brace));
    let mut inside = Vec::new();
    body.code.iter().for_each(|code| code.walk(&mut |node| inside.extend((node.span == block).then_some(node))));
    let scope = Scope {
        brace: source.token_span(brace),
        wrapping: owner.wrapping,
        is_derived: owner.has_bases,
        role,
        is_coroutine: definition.is_coroutine && role != Role::ReadOnly,
    };
    let mut barriers = vec![Barrier::Scope(scope)];
    let Some(&block) = inside.first() else { return barriers };
    if matches!(role, Role::Writes | Role::Lends)
        && owner.is_indirect
        && !owner.is_iterator
        && !definition.function.is_const
    {
        Paths::of(body).find_reaches(facts, block, &mut barriers);
    }
    if scope.is_coroutine {
        coroutines::find_pauses(facts, block, false, &mut barriers);
    }
    barriers
}
