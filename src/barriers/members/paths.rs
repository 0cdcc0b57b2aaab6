//! Finds where an expression in a member function leads: into its object, or behind that one's pointers.

use crate::library;
use crate::model::{Body, CallForm, Kind, Node, Shape, Type, Variable};
use rustc_hash::FxHashMap;

/// Whether a value of this type can be used to write to something else.
pub fn is_handle(value: &Type) -> bool {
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
pub enum Path {
    Elsewhere,
    /// To its own bytes, or to the elements of its standard containers.
    Inside,
    /// Through one of its pointers.
    Behind,
}

/// What is known of the locals of one member function, whatever the order of its statements.
pub struct Paths {
    /// By `Variable::offset`: where a reference leads, or where the value of a pointer or iterator does.
    locals: FxHashMap<usize, Path>,
    /// Where `this` leads.
    this: Path,
}

impl Paths {
    pub fn of(body: &Body) -> Self {
        Self { locals: FxHashMap::default(), this: Path::Inside }.learned_from(body)
    }

    /// From the object that a parameter refers or points to.
    pub fn from_parameter(body: &Body, parameter: &Variable) -> Self {
        Self { locals: [(parameter.offset, Path::Inside)].into_iter().collect(), this: Path::Elsewhere }
            .learned_from(body)
    }

    fn learned_from(self, body: &Body) -> Self {
        let mut paths = self;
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
    pub fn storage(&self, node: &Node) -> Path {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), _) if variable.is_reference() => self.local(variable.offset),
            (Kind::DependentName(_), _) => self.this,
            (Kind::Member { field, arrow }, object) => {
                let whole =
                    object.first().map_or(self.this, |it| if *arrow { self.target(it) } else { self.storage(it) });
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
    pub fn target(&self, node: &Node) -> Path {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            _ if node.value_type.is_array() => self.storage(node),
            _ if !is_handle(&node.value_type) && !matches!(node.kind, Kind::This) => Path::Elsewhere,
            (Kind::This, _) => self.this,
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
            (CallForm::OwnMethod, _) => self.this,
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
}

/// Where a pointer leads that is stored at `path`.
fn loaded(path: Path) -> Path {
    if path == Path::Elsewhere { path } else { Path::Behind }
}
