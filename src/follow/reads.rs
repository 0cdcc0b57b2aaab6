//! Finds the l-values that a followed function reads, by the rules for those that a construct names.

use crate::graph::{is_outer_name, unfollowed_library_call};
use crate::model::{Call, CallForm, Definition, Kind, Model, Node, Shape, Variable};
use crate::text::{Problem, Source, Span};
use rustc_hash::FxHashSet;

/// See `reads.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Whole,
    Structure,
    Variable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadForm {
    Itself(Depth),
    /// Likewise, for a name whose `decltype` must stay as it is.
    Declared,
    /// The span is the range of a loop. Were that a constant expression, g++ would run its barrier at compile time.
    Range(Depth),
    /// The span is the left side of `->`, and its object is read.
    Through,
    /// This other object is read, which can be named a second time.
    Beside(String),
    /// The span ends the declaration of this local.
    Own(String),
    /// The span is the name of a member template, which needs the keyword now.
    TemplateName,
}

#[derive(Debug)]
pub struct Read {
    pub span: Span,
    pub form: ReadForm,
    /// It is in a body that is copied, and is on in one copy only.
    pub is_switched: bool,
}

pub struct Planner<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    /// The function or lambda, whose variables are its own.
    span: Span,
    /// The construct involves the outer names already.
    in_construct: bool,
    is_switched: bool,
    has_this: bool,
    is_constexpr: bool,
    returns_reference: bool,
    returns_declared_type: bool,
    /// The variables of loops over temporaries.
    transient: FxHashSet<usize>,
    reads: Vec<Read>,
    problems: Vec<Problem>,
}

/// The members of standard classes whose result depends on no element's value.
const STRUCTURAL: &[&str] = &[
    "size",
    "length",
    "empty",
    "capacity",
    "operator*",
    "operator->",
    "get",
    "has_value",
    "operator ",
    "find",
    "count",
    "contains",
];
/// Likewise, if the result is a reference.
const ELEMENTS: &[&str] = &["operator[]", "at", "front", "back", "top", "value"];

fn is_structural(call: &Call) -> bool {
    let Some(callee) = call.callee.as_ref().filter(|it| it.is_standard) else { return false };
    let class = callee.class.as_ref().map_or("", |it| &it.name);
    let is_searched = class.starts_with("basic_string") || matches!(class, "path" | "bitset");
    match &*call.name {
        "size" | "length" | "empty" => class != "path",
        name if ELEMENTS.contains(&name) => callee.result.is_reference(),
        name => STRUCTURAL.contains(&name) && !is_searched,
    }
}

/// Whether a call's result is storage that its operands do not show.
fn returns_place(node: &Node, call: &Call) -> bool {
    let is_selector = call.is_surely_standard() && ["min", "max", "clamp", "move", "forward"].contains(&&*call.name);
    node.is_lvalue() && !is_selector && call.operator().is_none_or(|it| ["[]", "*", "()"].contains(&it))
}

fn is_place(node: &Node) -> bool {
    match &node.kind {
        Kind::Name(_) | Kind::DependentName(_) | Kind::Prefix("*") | Kind::Binary("->*") => true,
        Kind::Member { .. } | Kind::Subscript | Kind::Binary(".*") => node.is_glvalue(),
        Kind::Call(call) => returns_place(node, call),
        _ => false,
    }
}

fn is_unchanging(variable: &Variable) -> bool {
    let declared = &variable.declared_type;
    let is_constant_object =
        declared.is_const && !variable.is_automatic && declared.class().is_some_and(|it| !it.has_mutable);
    declared.is_constant() || is_constant_object || variable.standard_name.is_some()
}

impl<'a> Planner<'a> {
    pub fn new(source: &'a Source<'a>, model: &'a Model, span: Span) -> Self {
        Self {
            source,
            model,
            span,
            in_construct: false,
            is_switched: false,
            has_this: false,
            is_constexpr: false,
            returns_reference: false,
            returns_declared_type: false,
            transient: FxHashSet::default(),
            reads: Vec::new(),
            problems: Vec::new(),
        }
    }

    pub fn function(
        mut self,
        definition: &Definition,
        block: &Node,
        is_copied: bool,
        problems: &mut Vec<Problem>,
    ) -> Vec<Read> {
        (self.is_switched, self.has_this) = (is_copied, definition.owner.is_some());
        self.is_constexpr =
            self.source.has_token(Span::new(definition.span.start, block.span.start), &["constexpr", "consteval"]);
        self.returns_reference = definition.function.result.is_reference();
        self.returns_declared_type = self.has_declared_type(Span::new(definition.span.start, block.span.start));
        self.statement(block);
        problems.append(&mut self.problems);
        self.reads
    }

    pub fn lambda_alone(mut self, lambda: &Node, in_construct: bool, problems: &mut Vec<Problem>) -> Vec<Read> {
        self.in_construct = in_construct;
        self.lambda_body(lambda);
        problems.append(&mut self.problems);
        self.reads
    }

    fn has_declared_type(&self, head: Span) -> bool {
        self.source.tokens_in(head).any(|index| self.source.is(index, "decltype") && self.source.is(index + 2, "auto"))
    }

    fn add(&mut self, span: Span, form: ReadForm) {
        self.reads.push(Read { span, form, is_switched: self.is_switched });
    }

    fn is_own(&self, variable: &Variable) -> bool {
        let is_local = variable.is_automatic && !variable.is_reference() && self.span.has(variable.offset);
        is_local || self.transient.contains(&variable.offset)
    }

    /// The outermost member on the way to `node` that no reference can name.
    fn unbindable<'n>(&self, node: &'n Node) -> Option<&'n Node> {
        let is_unbindable = match &node.kind {
            Kind::Member { field, .. } if field.is_resolved => field.is_unbindable,
            Kind::Member { field, .. } => self.model.meanings.get(&field.name).is_some_and(|it| it.has_unbindable),
            Kind::Subscript => node.whole().is_some_and(|it| !it.value_type.is_array()),
            _ => false,
        };
        node.whole().and_then(|it| self.unbindable(it)).or(is_unbindable.then_some(node))
    }

    fn needs_barrier(&self, node: &Node, depth: Depth) -> bool {
        let value = &node.value_type;
        let has_size = !matches!(value.shape, Shape::Function(_) | Shape::Void | Shape::Other)
            && (!value.is_array() || value.is_bounded_array())
            && !value.is_variably_sized();
        let may_be_view = depth != Depth::Structure && (value.is_span() || value.is_dependent());
        let is_known = node
            .root()
            .variable()
            .is_some_and(|it| is_unchanging(it) || it.is_unbindable || (self.is_own(it) && !may_be_view));
        let is_function = matches!(&node.kind, Kind::DependentName(name) if self.model.meanings.get(name).is_none_or(|it| !it.has_object));
        let is_involved = self.in_construct && is_outer_name(node, self.span);
        has_size && !is_known && !is_function && !is_involved && !value.is_volatile && !value.is_shared_state()
    }

    /// Reads a place, and what leads to it.
    fn read(&mut self, node: &Node, depth: Depth) {
        match self.unbindable(node).map(|part| (&part.kind, part.children.first())) {
            _ if !self.needs_barrier(node, depth) => {}
            Some((Kind::Member { arrow: true, .. }, Some(pointer))) => return self.through(pointer),
            Some((_, Some(object))) => return self.value(object),
            Some((_, None)) => self.add(node.span, ReadForm::Beside("*this".into())),
            None if matches!(node.kind, Kind::DependentName(_)) => {
                self.add(node.span, ReadForm::Itself(Depth::Variable))
            }
            None => self.add(node.span, ReadForm::Itself(depth)),
        }
        self.path(node);
    }

    fn through(&mut self, pointer: &Node) {
        self.add(pointer.bare().span, ReadForm::Through);
        self.base(pointer);
    }

    fn value(&mut self, node: &Node) {
        let node = node.bare();
        match &node.kind {
            _ if node.is_statement() => self.statement(node),
            _ if is_place(node) => self.read(node, Depth::Whole),
            Kind::Lambda => self.lambda(node),
            Kind::Prefix("&") => node.children.iter().for_each(|it| self.path(it)),
            Kind::Call(call) => {
                if node.value_type.is_span() && call.form != CallForm::Constructor {
                    self.add(node.span, ReadForm::Itself(Depth::Whole));
                }
                self.call(node, call);
            }
            Kind::Binary("=") => self.discarded(node),
            _ => node.children.iter().for_each(|it| self.value(it)),
        }
    }

    fn declared_value(&mut self, node: &Node) {
        let known = self.reads.len();
        self.value(node);
        let is_named = node.is_named() && node.span == node.bare().span;
        if let Some(read) = self.reads.get_mut(known).filter(|it| is_named && it.span == node.span) {
            read.form = if matches!(read.form, ReadForm::Itself(_)) { ReadForm::Declared } else { read.form.clone() };
        }
    }

    /// What only counts or logs does not bear on the result.
    fn discarded(&mut self, node: &Node) {
        let bare = node.bare();
        let modified = bare.written_operand().or_else(|| {
            let call = bare.call().filter(|it| it.callee.as_ref().is_some_and(|it| it.is_standard && !it.is_const))?;
            call.object(bare)
        });
        let Some(modified) = modified else { return self.value(node) };
        self.path(modified);
        bare.children[1..].iter().for_each(|it| self.value(it));
    }

    /// Reads what decides where `node` lies.
    fn path(&mut self, node: &Node) {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            (Kind::Member { arrow: true, .. } | Kind::Prefix("*"), [pointer]) => self.base(pointer),
            (Kind::Member { .. } | Kind::Cast { to_reference: true, .. }, [object]) => self.path(object),
            (Kind::Subscript | Kind::Binary("->*"), [base, index]) => {
                self.base(base);
                self.value(index);
            }
            (Kind::Binary(".*"), [object, member]) => {
                self.path(object);
                self.value(member);
            }
            (Kind::Conditional, [condition, branches @ ..]) if node.is_glvalue() => {
                self.value(condition);
                branches.iter().for_each(|it| self.path(it));
            }
            (Kind::Call(call), _) if is_place(node) => self.call(node, call),
            (_, children) if is_place(node) => children.iter().for_each(|it| self.value(it)),
            _ => self.value(node),
        }
    }

    /// Reads a pointer, or as much of a container as decides where its elements are.
    fn base(&mut self, node: &Node) {
        match node.bare() {
            array if array.value_type.is_array() => self.path(array),
            place if is_place(place) => self.read(place, Depth::Structure),
            other => self.value(other),
        }
    }

    fn object(&mut self, node: &Node, call: &Call) {
        let is_arrow = call.form == CallForm::Method { arrow: true };
        let is_method = call.callee.as_ref().map_or(self.has_this, |it| it.is_method);
        match call.object(node) {
            Some(object) if call.is_followed() && is_arrow => self.base(object),
            Some(object) if call.is_followed() => self.path(object),
            Some(pointer) if is_arrow => self.through(pointer),
            Some(object) if is_structural(call) => self.base(object),
            Some(object) => self.value(object),
            None if call.form == CallForm::OwnMethod && is_method && !call.is_followed() && !self.in_construct => {
                self.add(node.span, ReadForm::Beside("*this".into()))
            }
            None if call.form == CallForm::Function && call.name.is_empty() => self.value(&node.children[0]),
            None => {}
        }
    }

    fn call(&mut self, node: &Node, call: &Call) {
        self.problems.extend(unfollowed_library_call(self.source, node));
        let known = self.reads.len();
        self.object(node, call);
        let name = self.source.token_from(call.name_span.start);
        let is_dependent = matches!(call.form, CallForm::Method { .. }) && node.children[0].any(&Node::is_dependent);
        if is_dependent
            && self.reads.len() > known
            && self.source.is(name + 1, "<")
            && !self.source.is(name - 1, "template")
            && !self.source.is(name, "operator")
        {
            self.add(call.name_span, ReadForm::TemplateName);
        }
        let is_comparison = matches!(call.operator(), Some("==" | "!="));
        for (index, argument) in call.arguments(node).iter().enumerate() {
            let bare = argument.bare();
            let end = bare.call().filter(|it| it.is_standard() && matches!(&*it.name, "end" | "cend"));
            match (&bare.kind, &bare.children[..]) {
                _ if call.is_followed() && call.lends(index, argument) => self.path(argument),
                (Kind::Prefix("&"), [object]) if !call.is_followed() => self.value(object),
                (_, [container])
                    if is_comparison && end.is_some_and(|it| it.form == CallForm::Method { arrow: false }) =>
                {
                    self.base(container)
                }
                _ => self.value(argument),
            }
        }
    }

    fn lambda_body(&mut self, lambda: &Node) {
        let Some((body, captures)) = lambda.children.split_last() else { return };
        captures.iter().for_each(|it| self.value(it));
        let outer = (self.is_switched, self.has_this, self.returns_reference, self.returns_declared_type);
        self.is_switched &= !self.model.followed.contains(&lambda.span);
        (self.has_this, self.returns_reference) = (false, false);
        self.returns_declared_type = self.has_declared_type(Span::new(lambda.span.start, body.span.start));
        self.statement(body);
        (self.is_switched, self.has_this, self.returns_reference, self.returns_declared_type) = outer;
    }

    /// Capturing by copy reads what a reference refers to.
    fn lambda(&mut self, lambda: &Node) {
        let source = self.source;
        let first = source.token_from(lambda.span.start);
        let captures = first + 1..source.after(first) - 1;
        let mut copied = Vec::new();
        lambda.walk(&mut |node| {
            let Kind::Name(variable) = &node.kind else { return };
            let name = source.name_at(variable.offset);
            let is_copied = match captures.clone().find(|&index| source.is(index, &name)) {
                Some(index) => !source.is(index - 1, "&"),
                None => source.is(first + 1, "="),
            };
            let is_outer = (variable.is_automatic || variable.is_binding) && !lambda.span.has(variable.offset);
            if is_copied && is_outer && variable.is_reference() && !variable.is_pack && !copied.contains(&name) {
                copied.push(name);
            }
        });
        copied.extend(
            captures.clone().any(|it| source.is(it, "*") && source.is(it + 1, "this")).then(|| "*this".to_owned()),
        );
        copied.into_iter().for_each(|object| self.add(lambda.span, ReadForm::Beside(object)));
        self.lambda_body(lambda);
    }

    fn declaration(&mut self, node: &Node, variable: &Variable) {
        for initializer in &node.children {
            match () {
                _ if variable.is_reference() && !initializer.is_read() => self.path(initializer),
                _ if self.has_declared_type(Span::new(node.span.start, variable.offset)) => {
                    self.declared_value(initializer)
                }
                _ => self.value(initializer),
            }
        }
    }

    fn traversal(&mut self, variable: &Node, range: &Node) {
        let (is_reference, variables) = match &variable.kind {
            Kind::Declaration(it) => (it.is_reference() && !it.is_converted, std::slice::from_ref(it)),
            Kind::Decomposition(_, bindings) => (self.source.has_token(variable.span, &["&", "&&"]), &bindings[..]),
            _ => (false, &[][..]),
        };
        let range_type = &range.bare().value_type;
        if !range.is_glvalue() && range_type.is_standard(&["vector", "deque", "list", "set", "map", "basic_string"]) {
            self.transient.extend(variables.iter().map(|it| it.offset));
        }
        // Elements that are proxies, or are converted, are read where no barrier can go.
        let is_plain = !variable.value_type.is_dependent()
            && !variables.iter().any(|it| {
                it.declared_type.referent().is_standard(&["_Bit_reference"])
                    || it.declared_type.referent().is_constant()
            });
        let known = self.reads.len();
        if is_reference && is_plain {
            self.base(range)
        } else {
            self.value(range)
        }
        for read in self.reads[known..].iter_mut().filter(|it| !self.is_constexpr && it.span == range.bare().span) {
            if let ReadForm::Itself(depth) = read.form {
                read.form = ReadForm::Range(depth);
            }
        }
    }

    /// The elements of a local container are freed with it, so they must not stay involved.
    fn own_containers(&mut self, statement: &Node) {
        let end = self.source.token_span(self.source.token_from(statement.span.end) - 1);
        for declaration in &statement.children {
            let Kind::Declaration(variable) = &declaration.kind else { continue };
            let declared = &variable.declared_type;
            let may_own = declared.class().is_some()
                && !declared.is_inert()
                && !declared.is_smart_pointer()
                && !declared.is_span();
            if self.is_own(variable) && may_own && !declared.is_standard(&["basic_string"]) {
                self.add(end, ReadForm::Own(self.source.name_at(variable.offset)));
            }
        }
    }

    fn statement(&mut self, node: &Node) {
        let source = self.source;
        let first = source.token_from(node.span.start);
        match (&node.kind, &node.children[..]) {
            (Kind::Construct(..) | Kind::Assembly, _) => {}
            (Kind::Declaration(variable), _) => self.declaration(node, variable),
            (Kind::Decomposition(bracket, _), [object])
                if source.has_token(Span::new(node.span.start, bracket.start), &["&", "&&"]) =>
            {
                self.path(object)
            }
            // A barrier would keep a local from being moved.
            (Kind::Return, [result]) if result.variable().is_some_and(|it| self.is_own(it)) => {}
            (Kind::Return, [result]) if self.returns_reference => self.path(result),
            (Kind::Return, [result]) if self.returns_declared_type => self.declared_value(result),
            (Kind::RangeFor, [variable, range, body]) => {
                self.traversal(variable, range);
                self.discarded(body);
            }
            (Kind::Statement | Kind::For | Kind::While | Kind::Case | Kind::Opaque, children) => {
                let is_block = source.is(first, "{");
                for child in children {
                    let is_last = source.is(source.token_from(child.span.end), ";") && !matches!(node.kind, Kind::For);
                    let is_step = matches!(node.kind, Kind::For) && source.is(source.token_from(child.span.end), ")");
                    if is_last || is_step {
                        self.discarded(child)
                    } else {
                        self.value(child)
                    }
                    if is_block
                        && matches!(child.kind, Kind::Statement)
                        && source.is(source.token_from(child.span.end) - 1, ";")
                        && !source.is_any(source.token_from(child.span.start), &["if"])
                    {
                        self.own_containers(child);
                    }
                }
            }
            (_, children) => children.iter().for_each(|it| self.value(it)),
        }
    }
}
