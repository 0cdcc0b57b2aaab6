//! What one function reads that is not its own, and what it passes on to the functions that it calls.

use crate::model::{Call, CallForm, Callee, Function, Kind, Model, Node, Origin, Shape, Type, Variable};
use crate::text::Source;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Root {
    Global(String),
    /// A static local, which only its function writes unless that lets it out.
    Static,
    /// What the object is, or an argument leads to. The object is the first.
    Operand(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub root: Root,
    /// It lies behind a pointer that is kept in the root, and is no element of it.
    pub is_beyond: bool,
}

/// None for the function's own storage.
pub type Places = Vec<Place>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Access {
    pub places: Places,
    pub text: String,
    /// The function returns a way to it, and leaves the reading to its caller.
    pub is_result: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallSite {
    pub key: String,
    pub operands: Vec<Places>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Summary {
    pub name: String,
    pub reads: Vec<Access>,
    pub calls: Vec<CallSite>,
}

/// The key of a function together with its overrides.
pub fn virtual_key(unified_name: &str) -> String {
    format!("virtual {unified_name}")
}

/// The keys of the tracked functions that a call may run, and that are not followed.
pub fn keys_of(model: &Model, call: &Call) -> Vec<String> {
    model.candidates(call).into_iter().filter_map(|it| key_of(model, it, call.is_dynamic)).collect()
}

fn key_of(model: &Model, function: &Function, is_dynamic: bool) -> Option<String> {
    let is_followed = function.is_followed || function.definition.is_some_and(|it| model.is_followed(it));
    let name = Some(&function.unified_name).filter(|it| !it.is_empty() && !is_followed)?;
    Some(if is_dynamic { virtual_key(name) } else { name.clone() })
}

/// Likewise for the functions that a library is handed. With each comes the number of its operands.
pub fn callbacks_of(model: &Model, node: &Node, call: &Call) -> Vec<(String, usize)> {
    call.callbacks(node).filter_map(|it| Some((key_of(model, it, it.is_virtual)?, 1 + it.parameters.len()))).collect()
}

/// Whether the elements that a library passes to such a function lead on to other storage.
pub fn passes_pointers(node: &Node, call: &Call) -> bool {
    call.arguments(node).iter().any(|it| it.bare().value_type.has_pointer_elements())
}

fn beyond(mut places: Places) -> Places {
    places.iter_mut().for_each(|it| it.is_beyond = true);
    places
}

/// It leads to storage as a reference does, without owning it.
fn is_handle(value: &Type) -> bool {
    value.is_any_iterator() || value.is_span() || value.is_standard(&["reference_wrapper"])
}

struct Summarizer<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    callee: &'a Callee,
    /// By `Variable::offset`: what a local refers to, leads to or is a copy of.
    aliases: FxHashMap<usize, Places>,
    /// What the parameters of a lambda are, in the call of an algorithm.
    elements: Places,
    summary: Summary,
}

impl Summarizer<'_> {
    fn operand_at(&self, index: usize) -> Places {
        vec![Place { root: Root::Operand(index), is_beyond: false }]
    }

    /// For a pointer or a handle, this is where it leads.
    fn variable(&self, variable: &Variable) -> Places {
        let parameter = self.callee.parameters.iter().position(|it| it.offset == variable.offset);
        let mut places = parameter.map_or(Vec::new(), |index| self.operand_at(index + 1));
        let is_inside = self.callee.code.span.has(variable.offset);
        let root = match self.aliases.get(&variable.offset) {
            Some(aliases) => return [places, aliases.clone()].concat(),
            None if parameter.is_some() => return places,
            None if variable.is_automatic && is_inside && variable.declared_type.pointee().is_some() => {
                return beyond(self.elements.clone());
            }
            None if (variable.is_automatic || variable.is_binding) && is_inside => return self.elements.clone(),
            None if variable.is_automatic && !self.callee.shares_captures => return places,
            None if self.source.origins.is_foreign(variable.offset) => return places,
            None if is_inside => Root::Static,
            None => Root::Global(self.source.name_at(variable.offset)),
        };
        places.push(Place { root, is_beyond: false });
        places
    }

    fn is_local_pointer(&self, node: &Node) -> bool {
        node.variable().is_some_and(|it| {
            let is_own = self.callee.code.span.has(it.offset)
                || self.callee.parameters.iter().any(|own| own.offset == it.offset);
            it.is_automatic && is_own && it.declared_type.pointee().is_some()
        })
    }

    /// The storage that an expression names, or was copied from.
    fn place(&self, node: &Node) -> Places {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), _) => self.variable(variable),
            (Kind::Member { field, arrow }, objects) => {
                let whole = match objects.first() {
                    // An element of a generic lambda's that has a `->` is taken for a pointer.
                    Some(pointer) if *arrow && pointer.is_dependent() && !self.elements.is_empty() => {
                        beyond(self.place(pointer))
                    }
                    Some(pointer) if *arrow => self.lead(pointer),
                    Some(object) => self.place(object),
                    None => self.operand_at(0),
                };
                if field.is_reference { beyond(whole) } else { whole }
            }
            (Kind::Prefix("*") | Kind::Subscript | Kind::Binary("->*"), [base, ..]) => self.lead(base),
            (Kind::Cast { .. } | Kind::Binary(".*"), [object, ..]) => self.place(object),
            (Kind::Conditional, [_, branches @ ..]) => branches.iter().flat_map(|it| self.place(it)).collect(),
            (Kind::Call(call), [first, ..])
                if call.form == CallForm::Constructor && first.bare().value_type.class().is_some() =>
            {
                self.place(first)
            }
            (Kind::Call(call), _) if node.is_glvalue() || is_handle(&node.value_type) => self.result(node, call),
            _ => Vec::new(),
        }
    }

    /// Where the result of a library's function leads. That of a tracked one is among its own reads.
    fn result(&self, node: &Node, call: &Call) -> Places {
        let operand = call.object(node).or(call.arguments(node).first());
        match operand.filter(|_| call.origin() == Some(Origin::Foreign)) {
            Some(pointer) if call.form == (CallForm::Method { arrow: true }) => self.lead(pointer),
            Some(operand) if matches!(&*call.name, "move" | "forward" | "as_const") => self.place(operand),
            Some(operand) => self.lead(operand),
            None => Vec::new(),
        }
    }

    /// Where a pointer, a handle or a container leads.
    fn lead(&self, node: &Node) -> Places {
        let node = node.bare();
        let is_pointer = node.value_type.pointee().is_some() || node.value_type.is_smart_pointer();
        let is_container = self.callee.function.class.as_ref().is_some_and(|it| it.shows_elements() || it.is_iterator);
        match (&node.kind, &node.children[..]) {
            (Kind::This, _) => self.operand_at(0),
            (Kind::Prefix("&"), [object]) => self.place(object),
            (Kind::Prefix("++" | "--") | Kind::Postfix(_) | Kind::Binary("+" | "-"), [pointer, ..]) => {
                self.lead(pointer)
            }
            (Kind::Cast { to_reference: false, .. }, [pointer]) => self.lead(pointer),
            (Kind::Conditional, [_, branches @ ..]) => branches.iter().flat_map(|it| self.lead(it)).collect(),
            (Kind::Call(call), _) if node.value_type.pointee().is_some() && !node.is_glvalue() => {
                self.result(node, call)
            }
            _ if !is_pointer || self.is_local_pointer(node) => self.place(node),
            // The elements of the user's own container are involved with it.
            (Kind::Member { .. }, _) if is_container => self.place(node),
            _ => beyond(self.place(node)),
        }
    }

    fn operand(&self, node: &Node) -> Places {
        let value = &node.value_type;
        if value.pointee().is_some() || is_handle(value) { self.lead(node) } else { self.place(node) }
    }

    fn note_read(&mut self, node: &Node, mut places: Places, is_result: bool) {
        places.retain(|it| it.root != Root::Static || is_result || it.is_beyond);
        if !places.is_empty() {
            self.summary.reads.push(Access { places, text: self.source.display(node.span), is_result });
        }
    }

    fn is_changeable(&self, node: &Node) -> bool {
        let is_fixed = |it: &Type| it.is_constant() || (it.is_const && it.class().is_some());
        let is_letter = node.value_type.is_const
            && matches!(node.value_type.shape, Shape::Integer { size: 1, .. })
            && !node.is_named();
        let is_own = |it: &Variable| {
            (self.aliases.contains_key(&it.offset) || self.is_local_pointer(node)) && !it.is_reference()
        };
        !is_letter
            && !node.value_type.is_shared_state()
            && !node.root().variable().is_some_and(|it| is_fixed(&it.declared_type) || is_own(it))
    }

    fn value(&mut self, node: &Node) {
        let bare = node.bare();
        let is_element = bare.call().is_some_and(|it| {
            it.origin() == Some(Origin::Foreign)
                && matches!(&*it.name, "operator*" | "operator[]" | "at" | "front" | "back")
        });
        let is_place = bare.is_named() || matches!(bare.kind, Kind::Prefix("*") | Kind::Subscript) || is_element;
        self.inside(bare);
        if is_place && self.is_changeable(bare) {
            self.note_read(bare, self.place(bare), false);
        }
    }

    fn alias(&mut self, variable: &Variable, places: Places) {
        let aliases = self.aliases.entry(variable.offset).or_default();
        places.into_iter().for_each(|it| aliases.extend((!aliases.contains(&it)).then_some(it)));
    }

    /// Reads all but `node` itself.
    fn inside(&mut self, node: &Node) {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            (Kind::Construct(..), _) => {}
            (Kind::Lambda, _) if self.model.followed.contains(&node.span) => {}
            (Kind::Member { arrow: false, .. } | Kind::Prefix("&"), [object]) => self.inside(object),
            (Kind::Declaration(variable), _) if !variable.is_automatic => {}
            (Kind::Declaration(variable), initializers) => {
                let places = initializers
                    .iter()
                    .flat_map(|it| if variable.is_reference() { self.place(it) } else { self.operand(it) });
                self.alias(variable, places.collect());
                initializers
                    .iter()
                    .for_each(|it| if variable.is_reference() { self.inside(it) } else { self.value(it) });
            }
            (Kind::Decomposition(_, bindings), [object]) => {
                bindings.iter().for_each(|it| self.alias(it, self.place(object)));
                self.value(object);
            }
            (Kind::RangeFor, [variable, range, body]) => {
                let elements = self.lead(range);
                match &variable.kind {
                    Kind::Declaration(it) if it.declared_type.pointee().is_some() => self.alias(it, beyond(elements)),
                    Kind::Declaration(it) => self.alias(it, elements),
                    Kind::Decomposition(_, bindings) => bindings.iter().for_each(|it| self.alias(it, elements.clone())),
                    _ => {}
                }
                [range, body].into_iter().for_each(|it| self.value(it));
            }
            (Kind::Return, [result]) if self.callee.function.result.is_reference() => {
                self.inside(result);
                if self.is_changeable(result.bare()) {
                    self.note_read(result, self.place(result), true);
                }
            }
            (Kind::Return, [result])
                if self.callee.function.result.pointee().is_some_and(|it| it.class().is_some()) =>
            {
                self.value(result);
                self.note_read(result, self.lead(result), true);
            }
            (_, [target, rest @ ..])
                if node.written_operand().is_some() && node.call().is_none_or(Call::is_standard) =>
            {
                if let (Some(variable), [source]) =
                    (target.variable().filter(|it| it.is_automatic && !it.is_reference()), rest)
                {
                    self.alias(variable, self.operand(source));
                }
                self.inside(target);
                rest.iter().for_each(|it| self.value(it));
            }
            (Kind::Call(call), _) => self.call(node, call),
            (_, children) => children.iter().for_each(|it| self.value(it)),
        }
    }

    fn call(&mut self, node: &Node, call: &Call) {
        let is_arrow = call.form == CallForm::Method { arrow: true };
        let object = match call.object(node) {
            Some(pointer) if is_arrow => self.lead(pointer),
            Some(object) => self.place(object),
            None => self.operand_at(0),
        };
        let arguments = call.arguments(node);
        let is_tracked = call.callee.as_ref().is_some_and(|it| !it.unified_name.is_empty());
        let is_logging = call
            .callee
            .as_ref()
            .is_some_and(|it| it.is_method && !it.is_const && matches!(it.result.shape, Shape::Void));
        match call.object(node) {
            Some(pointer) if is_arrow => {
                self.value(pointer);
                if !is_tracked && !is_logging {
                    self.note_read(node, object.clone(), false);
                }
            }
            Some(object) if is_tracked || is_logging => self.inside(object),
            Some(object) => self.value(object),
            None => {}
        }
        let mut operands = vec![object];
        operands.extend(arguments.iter().map(|it| self.operand(it)));
        let handles = arguments
            .iter()
            .zip(&operands[1..])
            .filter(|it| it.0.value_type.is_any_iterator() || it.0.value_type.class().is_some_and(|it| it.is_standard));
        let elements: Places = handles.flat_map(|it| it.1.clone()).collect();
        let passed = if passes_pointers(node, call) { beyond(elements.clone()) } else { elements.clone() };
        for (key, count) in callbacks_of(self.model, node, call) {
            self.summary.calls.push(CallSite { key, operands: vec![passed.clone(); count] });
        }
        let outer = std::mem::replace(&mut self.elements, if is_tracked { Vec::new() } else { elements });
        for (index, argument) in arguments.iter().enumerate() {
            if is_tracked && call.lends(index, argument) { self.inside(argument) } else { self.value(argument) }
        }
        self.elements = outer;
        self.summary
            .calls
            .extend(keys_of(self.model, call).into_iter().map(|key| CallSite { key, operands: operands.clone() }));
    }
}

pub fn summarize(source: &Source, model: &Model, callee: &Callee) -> Summary {
    let (aliases, elements, summary) = Default::default();
    let mut summarizer = Summarizer { source, model, callee, aliases, elements, summary };
    // In a loop, a pointer is read before it is assigned.
    summarizer.value(&callee.code);
    summarizer.summary = Summary { name: callee.function.name.clone(), ..Summary::default() };
    summarizer.value(&callee.code);
    summarizer.summary
}
