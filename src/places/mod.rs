//! Lowers each body to what it does with *places*: which addresses it takes, where it puts them, and how it converts
//! them. It looks at one expression at a time, and knows nothing of constructs or barriers.
//!
//! It fails closed: an operand that no rule here understands is borrowed.

mod calls;
mod casts;
mod expressions;
mod lending;
mod statements;
pub mod types;

use crate::model::{Body, Class, Declared, Field, Model, Shape, Symbols, Type, Variable};
use crate::text::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Storage, by the path that leads to it.
pub struct Place {
    pub path: Path,
    pub value_type: Rc<Type>,
}

pub enum Path {
    Variable(Rc<Variable>),
    Member(Rc<Place>, Rc<Field>),
    /// An element of a built-in array.
    Element(Rc<Place>),
    /// What a standard object owns, such as `v[i]` or `pair.first`. Its type is dependent if that may be any part.
    /// In a template, also what an accessor of an unknown class gives.
    Contents(Rc<Place>),
    /// What the pointer or reference at that place leads to.
    Target(Rc<Place>),
    /// Wherever a pointer of its type can lead: `*this`, or the result of a call.
    Anywhere,
    /// A temporary or a literal.
    Temporary,
    Either(Vec<Rc<Place>>),
}

pub enum Effect {
    /// Its address goes where it is not followed, and may come back as any pointer of its type.
    Borrow(Rc<Place>),
    /// The pointer or reference at `pointer` is made to lead to `target`.
    Aim { pointer: Rc<Place>, target: Rc<Place> },
    /// A pointer to `from` becomes one to another type. A number counts as a `void*`.
    Convert { from: Rc<Place>, to: Rc<Type>, is_for_library: bool },
    /// The members of an object of this type are set or copied without being named, as by `{a, b}` or `memcpy`.
    Initialize(Rc<Type>),
    /// A library that is handed an `object` returns what may be a `part` of it.
    Expose { object: Rc<Type>, part: Rc<Type> },
    /// A library may keep the address of these bytes, and make objects in them.
    Lend(Rc<Place>),
    /// A library hands out a pointer to this type, which may lead into any bytes that it was lent.
    Allocate(Rc<Type>),
}

/// What an expression stands for.
#[derive(Clone)]
pub struct Value {
    /// Where it lies, if it names storage.
    pub at: Option<Rc<Place>>,
    /// Where it leads, if it is a pointer that was computed and not only named.
    to: Option<Rc<Place>>,
    pub value_type: Rc<Type>,
    /// Only a copy of what lies at `at` is used.
    is_loaded: bool,
}

#[derive(Default)]
pub struct Lowered {
    /// Each with its offset.
    pub effects: Vec<(usize, Effect)>,
    /// An expression shares its span with its implicit conversions.
    pub values: BTreeMap<Span, Vec<Value>>,
    /// For each call of a getter that is in view: its object, and the member that it returns.
    pub getter_calls: BTreeMap<Span, (Rc<Place>, Rc<Place>)>,
    /// The classes' definitions, and those of their member functions.
    members: Vec<(Span, Rc<Class>)>,
    /// By `Variable::offset`: the locals that a lambda names from outside.
    captured: FxHashSet<usize>,
}

fn unqualified(shape: Shape) -> Rc<Type> {
    Rc::new(Type { shape, is_const: false, is_volatile: false })
}

pub fn class_type(class: &Rc<Class>) -> Rc<Type> {
    unqualified(Shape::Class(class.clone()))
}

pub fn dependent_type() -> Rc<Type> {
    unqualified(Shape::Dependent)
}

impl Place {
    pub fn new(path: Path, value_type: &Rc<Type>) -> Rc<Self> {
        Rc::new(Self { path, value_type: value_type.clone() })
    }

    pub fn anywhere(value_type: &Rc<Type>) -> Rc<Self> {
        Self::new(Path::Anywhere, value_type)
    }

    /// For a reference, this is the reference itself.
    pub fn of_variable(variable: &Rc<Variable>) -> Rc<Self> {
        Self::new(Path::Variable(variable.clone()), &variable.declared_type)
    }

    /// That member of any object. For a reference, this is the reference itself.
    pub fn of_field(symbols: &Symbols, field: &Rc<Field>) -> Rc<Self> {
        let symbol = symbols.field(field);
        let object = Self::anywhere(&symbol.owner.as_ref().map_or_else(dependent_type, class_type));
        Self::new(Path::Member(object, field.clone()), &symbol.declared_type)
    }

    fn of_declared(symbols: &Symbols, declared: &Declared) -> Rc<Self> {
        match declared {
            Declared::Variable(variable) => Self::of_variable(variable),
            Declared::Field(field) => Self::of_field(symbols, field),
        }
    }

    /// What a name of it means: for a reference, what that refers to.
    fn referent(self: Rc<Self>) -> Rc<Self> {
        match &self.value_type.shape {
            Shape::Reference { to, .. } => Self::new(Path::Target(self.clone()), to),
            _ => self,
        }
    }

    /// Where it leads, as a pointer, a reference or an array.
    pub fn target(self: &Rc<Self>) -> Rc<Self> {
        match (&self.path, &self.value_type.shape) {
            (Path::Either(all), _) => Self::either(all.iter().map(Self::target).collect()),
            (_, Shape::Array { element, .. }) => Self::new(Path::Element(self.clone()), element),
            (_, Shape::Pointer(to) | Shape::Reference { to, .. }) => Self::new(Path::Target(self.clone()), to),
            _ => self.contents(&dependent_type()),
        }
    }

    pub fn contents(self: &Rc<Self>, value_type: &Rc<Type>) -> Rc<Self> {
        match &self.path {
            Path::Either(all) => Self::either(all.iter().map(|it| it.contents(value_type)).collect()),
            _ => Self::new(Path::Contents(self.clone()), value_type),
        }
    }

    fn either(mut all: Vec<Rc<Self>>) -> Rc<Self> {
        let value_type = all.first().map_or_else(dependent_type, |it| it.value_type.clone());
        if all.len() == 1 { all.remove(0) } else { Self::new(Path::Either(all), &value_type) }
    }

    /// The places that it may be, none of which is a choice itself.
    pub fn choices(self: &Rc<Self>) -> Vec<Rc<Self>> {
        match &self.path {
            Path::Either(all) => all.iter().flat_map(Self::choices).collect(),
            _ => vec![self.clone()],
        }
    }
}

impl Value {
    fn of_type(value_type: &Rc<Type>) -> Self {
        Self { at: None, to: None, value_type: value_type.clone(), is_loaded: false }
    }

    fn named(place: Rc<Place>, value_type: &Rc<Type>) -> Self {
        Self { at: Some(place), ..Self::of_type(value_type) }
    }

    fn pointing(target: Rc<Place>, value_type: &Rc<Type>) -> Self {
        Self { to: Some(target), ..Self::of_type(value_type) }
    }

    pub fn place(&self) -> Rc<Place> {
        self.at.clone().unwrap_or_else(|| Place::new(Path::Temporary, &self.value_type))
    }

    /// Where it leads, as a pointer or an array.
    pub fn target(&self) -> Rc<Place> {
        self.to.clone().unwrap_or_else(|| self.place().target())
    }
}

impl Lowered {
    pub fn is_captured(&self, variable: &Variable) -> bool {
        self.captured.contains(&variable.offset)
    }

    /// `*this`, in the code at `offset`.
    pub fn own_object(&self, offset: usize) -> Rc<Place> {
        let around = self.members.iter().filter(|it| it.0.has(offset)).min_by_key(|it| it.0.end - it.0.start);
        Place::anywhere(&around.map_or_else(dependent_type, |it| class_type(&it.1)))
    }
}

struct Lowering<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    symbols: &'a Symbols,
    lowered: Lowered,
    /// Where the effects that are now found come from.
    offset: usize,
    /// `*this`, once the current body has needed it.
    own_object: Option<Rc<Place>>,
    /// The result type of the innermost function. None in a lambda that returns a value of a deduced type.
    result: Option<Rc<Type>>,
    /// The expression being read is an argument of a foreign function.
    is_for_library: bool,
    /// What a name in a template may turn out to mean.
    by_name: FxHashMap<&'a str, Vec<Declared>>,
    /// By `Function::definition`: the members by which a function that only returns one gets there.
    getters: FxHashMap<usize, Vec<Rc<Field>>>,
    /// The references of `Symbols` that are expressions of the model.
    names_read: FxHashSet<Span>,
}

/// The model must have its symbols.
pub fn lower(source: &Source, model: &Model) -> Lowered {
    let symbols = &model.symbols;
    let getter = |body: &Body| body.definition.as_ref()?.function.definition.zip(body.returned_members());
    let mut lowering = Lowering {
        source,
        model,
        symbols,
        lowered: Lowered::default(),
        offset: 0,
        own_object: None,
        result: None,
        is_for_library: false,
        by_name: FxHashMap::default(),
        getters: model.bodies.iter().filter_map(getter).collect(),
        names_read: FxHashSet::default(),
    };
    for symbol in symbols.all_classes().into_iter().filter(|it| !it.class.is_foreign) {
        lowering.note_class(symbol);
    }
    for symbol in symbols.all_variables().into_iter().filter(|it| !it.variable.is_automatic) {
        lowering.by_name.entry(&symbol.identifier).or_default().push(Declared::Variable(symbol.variable.clone()));
    }
    let definitions = model.bodies.iter().filter_map(|it| it.definition.as_ref());
    lowering.lowered.members.extend(definitions.filter_map(|it| Some((it.span, it.function.class.clone()?))));
    model.bodies.iter().for_each(|body| lowering.body(body));
    lowering.borrow_stray_names();
    lowering.lowered
}
