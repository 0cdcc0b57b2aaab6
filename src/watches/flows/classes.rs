//! The rules that tie a class to its members, and to what templates do with it.

use super::Flows;
use super::spots::{Place, Role, Spot, UNKNOWN};
use super::types::Leads;
use crate::model::{Class, ClassKind, Declared, Field, Layout, Type};
use crate::watches::key::Kind;
use crate::watches::rules::{EVERYTHING, INDIRECT, Subject};
use std::rc::Rc;

/// The bytes of a member of a generic class. Any template may write them under another name.
const GENERIC_STORAGE: Spot = Spot { watched: INDIRECT, source: INDIRECT, role: Role::Storage };

impl Flows<'_> {
    /// All objects of a class that is not the standard library's.
    pub fn class(&mut self, class: &Class) -> Spot {
        let address = std::ptr::from_ref(class);
        if let Some(&known) = self.classes.get(&address) {
            return known;
        }
        let Some(symbol) = self.symbols.classes.get(&address) else { return UNKNOWN };
        let [watched, source, takes] =
            [Kind::Shows, Kind::Whole, Kind::Takes].map(|it| self.shared_fact(it, &symbol.name));
        self.imply(source, watched);
        let mut spot = Spot { watched, source, role: Role::Class { takes } };
        if !matches!(symbol.kind, ClassKind::Concrete | ClassKind::Incomplete) {
            // Another file may see only its declaration, or may not take its header for foreign.
            self.open(spot);
            self.imply(source, EVERYTHING);
            spot = UNKNOWN;
        }
        self.classes.insert(address, spot);
        spot
    }

    /// What passes through the members of a class that are called without being named: by the standard library,
    /// by a range-based `for`, or to convert an initializer.
    pub fn implicit_calls(&mut self, class: Spot) -> Spot {
        match &self.rules.facts[class.watched as usize] {
            Subject::Shared(key) if class.is_class() => self.shared_holder(&format!("{}#implicit", key.name).into()),
            _ => UNKNOWN,
        }
    }

    /// None for a member of a standard class, which is a part of its object.
    pub fn field(&mut self, field: &Field) -> Option<Place> {
        let Some(symbol) = self.symbols.fields.get(&std::ptr::from_ref(field)) else { return Some(Place::unknown()) };
        let owner = symbol.owner.as_ref().filter(|it| !it.is_standard)?;
        let name = symbol.union.as_ref().unwrap_or(&symbol.name);
        let own = self.storage(Some(name));
        let (at, holder) = match self.class(owner) {
            UNKNOWN => (vec![own, GENERIC_STORAGE], UNKNOWN),
            _ => (vec![own], self.shared_holder(name)),
        };
        let place = if field.is_reference { Place::behind(vec![holder]) } else { Place { at, to: vec![holder] } };
        Some(self.typed(place, symbol.declared_type.referent()))
    }

    pub fn type_of_field(&self, field: &Field) -> Option<Rc<Type>> {
        self.symbols.fields.get(&std::ptr::from_ref(field)).map(|it| it.declared_type.clone())
    }

    /// Whoever has an object of `class` can reach `parts`.
    pub fn expose(&mut self, parts: &[Spot], class: Spot) {
        for &part in parts.iter().filter(|&&it| it != UNKNOWN) {
            self.imply(part.watched, class.watched);
            if part.role != Role::Storage {
                self.imply(part.takes(), class.takes());
            }
        }
    }

    pub fn layout(&mut self, layout: &Layout) {
        self.offset = layout.offset;
        let class = self.class(&layout.class);
        for member in &layout.member_types {
            let classes = self.reach(member).classes.clone();
            self.expose(&classes, class);
        }
        for base in layout.bases.iter().filter_map(|it| it.class()).filter(|it| !it.is_standard) {
            let base = self.class(base);
            self.derive(class, base);
        }
        // An object that is watched through this class may be of any class that a template derives from it.
        if layout.has_virtual_functions {
            self.imply(class.source, class.takes());
        }
        let shows_elements = layout.class.is_iterable || layout.class.is_dense;
        if shows_elements {
            let calls = self.implicit_calls(class);
            self.imply(class.source, calls.source);
        }
        for field in &layout.fields {
            self.member(layout, class, field, shows_elements);
        }
    }

    fn derive(&mut self, class: Spot, base: Spot) {
        if class == UNKNOWN {
            return self.open(base);
        }
        self.merge(class, base);
        self.imply(class.takes(), base.takes());
        self.imply(base.takes(), class.takes());
        let (one, other) = (self.implicit_calls(class), self.implicit_calls(base));
        self.merge(one, other);
    }

    fn member(&mut self, layout: &Layout, class: Spot, field: &Field, shows_elements: bool) {
        let (Some(place), Some(declared)) = (self.field(field), self.type_of_field(field)) else { return };
        let reach = self.reach(&declared);
        self.expose(&place.all(), class);
        if class == UNKNOWN {
            return;
        }
        if !field.is_reference {
            self.watch_whole(&place, &declared, class.source);
        }
        // A view, or a container that keeps its elements behind pointers.
        if shows_elements {
            place.all().iter().for_each(|it| self.imply(class.source, it.source));
        }
        if !layout.has_constructors && reach.has_addresses() {
            let initializers = self.implicit_calls(class);
            self.flow(&[initializers], &place.all(), reach.is_deep());
            for &inner in reach.classes.iter().filter(|_| declared.pointee().is_none()) {
                let inner = self.implicit_calls(inner);
                self.connect(initializers, inner);
            }
        }
        let union = self.symbols.fields[&std::ptr::from_ref(field)].union.clone();
        if let Some(name) = union.filter(|_| layout.is_union) {
            let shared = self.storage(Some(&name));
            self.expose(&[shared], class);
            self.imply(class.source, shared.source);
            reach.classes.iter().filter(|it| it.is_class()).for_each(|&inner| self.merge_bytes(shared, inner));
            // An address may be read back as a number.
            if reach.leads != Leads::Nowhere || !self.is_concrete(&declared) && reach.has_addresses() {
                self.open(class);
            }
        }
    }

    fn merge_bytes(&mut self, storage: Spot, class: Spot) {
        self.imply(storage.watched, class.source);
        self.imply(class.watched, storage.watched);
    }

    /// Opens the classes that templates have, and lets out what is named outside any expression, as in `f<x>`.
    pub fn what_templates_name(&mut self) {
        let symbols = self.symbols;
        for (span, named) in &symbols.generic_types {
            self.offset = span.start;
            let classes = self.reach(named).classes.clone();
            self.let_out(&classes, false);
        }
        let mut stray: Vec<_> =
            symbols.references.iter().filter(|it| !self.followed_references.contains(it.0)).collect();
        stray.sort_by_key(|it| it.0);
        for (span, declared) in stray {
            self.offset = span.start;
            let place = match declared {
                Declared::Variable(variable) => self.variable(variable),
                Declared::Field(field) => self.field(field).unwrap_or_default(),
                Declared::Function(function) => self.function_value(function),
            };
            self.let_out(&place.all(), true);
        }
    }
}
