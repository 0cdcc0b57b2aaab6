//! The facts about a place: those under which it may be watched, and those that hold if it is.

use super::Survey;
use crate::model::{Field, Shape, Type, Variable};
use crate::places::types::{allocates_elements, is_always_borrowed, is_bit_proxy};
use crate::places::{Path, Place, class_type};
use crate::watches::key::{Key, Kind};
use crate::watches::rules::{Among, Cause, Fact, Subject};
use std::rc::Rc;

/// The facts of a variable or a member.
#[derive(Clone, Copy)]
pub struct Home {
    pub itself: Fact,
    /// All that it owns, or all that it may point to.
    pub contents: Fact,
    /// Some of what it may point to.
    pub leads: Fact,
}

/// So many members at most make a class a value like `Vec2`, whose members are no use as keys: all code has them.
const MOST_MEMBERS_OF_A_VALUE: usize = 4;

impl Survey<'_> {
    fn new_home(&mut self, name: &str, mut fact: impl FnMut(&mut Self, Key) -> Fact) -> Home {
        let itself = fact(self, Key::new(Kind::Storage, name));
        let contents = fact(self, Key::new(Kind::Storage, format!("{name}[]")));
        Home { itself, contents, leads: fact(self, Key::new(Kind::Leads, name)) }
    }

    fn shared_home(&mut self, name: &str) -> Home {
        self.new_home(name, |survey, key| survey.find_fact(Subject::Shared(key)).0)
    }

    fn variable_home(&mut self, variable: &Variable) -> Home {
        if let Some(&known) = self.variables.get(&std::ptr::from_ref(variable)) {
            return known;
        }
        let symbol = self.symbols.variable(variable);
        let home = match &symbol.name {
            Some(name) => self.shared_home(name),
            None => self.new_home(&symbol.identifier, |survey, key| survey.new_fact(Subject::Local(key))),
        };
        *self.variables.entry(variable).or_insert(home)
    }

    pub(super) fn field_home(&mut self, field: &Field) -> Home {
        if let Some(&known) = self.fields.get(&std::ptr::from_ref(field)) {
            return known;
        }
        let symbol = self.symbols.field(field);
        let home = self.shared_home(symbol.union.as_ref().unwrap_or(&symbol.name));
        let holds = symbol.owner.as_ref().map_or(Vec::new(), |it| self.conclude(Kind::Holds, &class_type(it)));
        self.imply_always(&[home.itself], &holds, Cause::Layout, field.offset);
        if self.may_own(&symbol.declared_type) {
            self.imply_always(&[home.contents], &holds, Cause::Layout, field.offset);
        }
        *self.fields.entry(field).or_insert(home)
    }

    /// The variable or member that a place is, or is an array element of.
    pub(super) fn home(&mut self, place: &Place) -> Option<Home> {
        match &place.path {
            Path::Variable(variable) => Some(self.variable_home(variable)),
            Path::Member(_, field) => Some(self.field_home(field)),
            Path::Element(array) => self.home(array),
            _ => None,
        }
    }

    /// Only what is done to such an object by its name can lead to its contents.
    pub(super) fn may_own(&self, value: &Type) -> bool {
        let value = value.without_bounds();
        value.is_dependent() || self.symbols.is_owner(value)
    }

    /// The named standard object that `place` is, or lies in.
    fn container(&mut self, place: &Rc<Place>) -> Option<Rc<Place>> {
        match &place.path {
            Path::Contents(outer) => self.container(outer),
            Path::Element(array) if self.home(array).is_none() => self.container(array),
            _ => (self.may_own(&place.value_type) && self.home(place).is_some()).then(|| place.clone()),
        }
    }

    pub(super) fn is_in_named_container(&mut self, place: &Place) -> bool {
        matches!(&place.path, Path::Contents(outer) if self.container(outer).is_some())
    }

    /// The home of a pointer or reference to a number, if each place that it is aimed at is in sight.
    pub(super) fn followed_pointer(&mut self, pointer: &Place) -> Option<Home> {
        let is_followed = match &pointer.path {
            Path::Variable(variable) => !self.symbols.variable(variable).is_parameter,
            Path::Member(_, field) => {
                let symbol = self.symbols.field(field);
                symbol.union.is_none()
                    && !self.is_generic(field)
                    && symbol.owner.as_ref().is_some_and(|it| !it.is_foreign)
            }
            _ => false,
        };
        let (Shape::Pointer(to) | Shape::Reference { to, .. }) = &pointer.value_type.shape else { return None };
        (is_followed && to.is_number()).then(|| self.home(pointer)).flatten()
    }

    fn is_value(&self, value: &Type) -> bool {
        let Some(class) = value.class().filter(|it| !it.has_bases && it.constructs == 0) else { return false };
        let fields = &self.symbols.class(class).fields;
        let mut parts = fields.iter().map(|it| self.symbols.field(it).declared_type.without_bounds());
        (1..=MOST_MEMBERS_OF_A_VALUE).contains(&fields.len()) && parts.all(|it| it.is_number() || self.is_value(it))
    }

    /// The key of `origin.x`, for a small value that all files can name.
    fn member_of_variable(&mut self, object: &Place, field: &Field) -> Option<Fact> {
        let Path::Variable(variable) = &object.path else { return None };
        let name = self.symbols.variable(variable).name.as_ref().filter(|_| self.is_value(&object.value_type))?;
        let is_apart = self.symbols.field(field).union.is_none();
        is_apart.then(|| self.key(Kind::Storage, format!("{name}.{}", field.name)))
    }

    /// An object that `place` is a member of is watched whole.
    fn if_around(&mut self, place: &Place) -> Vec<Fact> {
        match &place.path {
            Path::Member(object, field) => {
                let mut facts = self.if_watched(object);
                facts.extend(self.member_of_variable(object, field));
                facts
            }
            Path::Element(array) => self.if_around(array),
            // A closure may have a copy of it.
            Path::Variable(variable) if variable.is_automatic && self.lowered.is_captured(variable) => {
                vec![self.closure_key()]
            }
            _ => Vec::new(),
        }
    }

    /// All of `place` may be watched, by itself or with something around it.
    pub(super) fn if_watched(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let mut facts = self.if_named_watched(place);
        let is_pointed = match &place.path {
            Path::Anywhere | Path::Target(_) => true,
            // An accessor of an unknown class may lead anywhere.
            Path::Contents(outer) => outer.value_type.is_dependent() || self.container(outer).is_none(),
            _ => false,
        };
        if is_pointed {
            self.types_at(place).iter().for_each(|it| facts.extend(self.premises(Kind::Some, it)));
        }
        facts
    }

    /// Likewise, apart from what holds of any pointer to its type.
    pub(super) fn if_named_watched(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let mut facts = match &place.path {
            Path::Anywhere => return Vec::new(),
            Path::Target(pointer) => {
                return self.followed_pointer(pointer).map_or(Vec::new(), |it| vec![it.contents, it.leads]);
            }
            Path::Either(all) => return all.iter().flat_map(|it| self.if_watched(it)).collect(),
            Path::Element(array) => return self.if_watched(array),
            Path::Temporary => Vec::new(),
            Path::Variable(_) | Path::Member(..) => {
                self.home(place).map(|it| it.itself).into_iter().chain(self.if_around(place)).collect()
            }
            Path::Contents(outer) => match self.container(outer) {
                Some(container) => self.if_contents_watched(&container),
                None if self.may_own(&outer.value_type) => Vec::new(),
                None => self.if_watched(outer),
            },
        };
        facts.extend(self.if_reached_unseen(&place.value_type));
        facts
    }

    fn if_contents_watched(&mut self, container: &Place) -> Vec<Fact> {
        let mut facts = self.if_around(container);
        if let Some(home) = self.home(container) {
            facts.push(home.contents);
            facts.extend((!allocates_elements(container.value_type.without_bounds())).then_some(home.itself));
        }
        if self.symbols.has_custom_allocator(&container.value_type) {
            facts.push(self.key(Kind::RawBytes, ""));
        }
        // A move takes the elements to that member of another object.
        if let Path::Member(_, field) = &container.path
            && let Some(owner) = &self.symbols.field(field).owner
        {
            facts.extend(self.premises(Kind::Some, &class_type(owner)));
        }
        facts
    }

    /// The types that `place` may have. The unspecified contents of a known object have any of its parts'.
    pub(super) fn types_at(&self, place: &Place) -> Vec<Rc<Type>> {
        match &place.path {
            Path::Contents(outer)
                if place.value_type.is_dependent() && self.symbols.is_owner(outer.value_type.without_bounds()) =>
            {
                self.symbols.contents_of(&outer.value_type)
            }
            _ => vec![place.value_type.clone()],
        }
    }

    /// Some part of `place` may be watched.
    fn if_part_watched(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let value = &place.value_type;
        let mut facts = Vec::new();
        self.types_at(place).iter().for_each(|it| facts.extend(self.if_holding(it)));
        match self.container(place) {
            Some(container) if self.may_own(value) => facts.extend(self.if_contents_watched(&container)),
            _ => self.symbols.contents_of(value).iter().for_each(|it| facts.extend(self.premises(Kind::Some, it))),
        }
        for field in value.class().map_or(&[][..], |it| &self.symbols.class(it).fields) {
            facts.extend(self.member_of_variable(place, field));
        }
        facts
    }

    /// `place` may share bytes with watched storage of its own type, or of that of a part of it or an object around it.
    pub(super) fn if_overlapping(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let choices = place.choices();
        choices.iter().flat_map(|it| [self.if_watched(it), self.if_part_watched(it)].concat()).collect()
    }

    /// A write to `place` may modify watched storage.
    pub fn if_written(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let mut facts = self.if_overlapping(place);
        // Another object may lie in an array of bytes, but not in a lone `char` or in a string.
        let may_be_raw = |it: &Rc<Place>| {
            let value = &it.value_type;
            let is_pointed = match &it.path {
                Path::Contents(outer) => outer.value_type.is_dependent(),
                path => matches!(path, Path::Anywhere | Path::Target(_)),
            };
            self.is_in_byte_array(it) || (is_pointed && (value.is_byte() || value.is_void() || value.is_dependent()))
        };
        if place.choices().iter().any(may_be_raw) {
            facts.push(self.key(Kind::Bytes, ""));
        }
        facts
    }

    /// A write to where a value of this type leads may modify watched storage.
    pub fn if_written_through(&mut self, value: &Type) -> Vec<Fact> {
        let targets = self.symbols.targets_of(value);
        targets.iter().flat_map(|it| self.if_written(&Place::anywhere(it))).collect()
    }

    /// A value of this type may be a proxy, to which a write is one to a watched standard container.
    pub fn if_proxy(&mut self, value: &Type) -> Vec<Fact> {
        let is_inserter = value.class().is_some_and(|it| it.is_standard && it.name.ends_with("insert_iterator"));
        match () {
            _ if value.is_dependent() => vec![self.if_declared(Kind::Some, Among::StandardClasses)],
            _ if is_inserter || is_bit_proxy(value) => self.if_written_through(value),
            _ => Vec::new(),
        }
    }

    /// An object of this class, or one around it, may be watched whole.
    pub fn if_whole(&mut self, class: &Type) -> Vec<Fact> {
        [self.premises(Kind::Some, class), self.scope_keys(class)].concat()
    }

    /// Two classes share one of these if one object can be of both.
    pub(super) fn scope_keys(&mut self, class: &Type) -> Vec<Fact> {
        let classes = class.class().map(|it| self.symbols.class(it)).into_iter();
        let kin = classes.flat_map(|it| [&it.class].into_iter().chain(&it.ancestors));
        let names: Vec<_> = kin.map(|it| self.symbols.class(it).name.clone()).collect();
        names.into_iter().map(|it| self.key(Kind::Scopes, &*it)).collect()
    }

    /// Some type that this file declares may be watched, or may have a watched part.
    pub fn if_anything(&mut self) -> Vec<Fact> {
        vec![self.if_declared(Kind::Some, Among::AllTypes), self.if_declared(Kind::Holds, Among::AllTypes)]
    }

    /// What holds if a construct watches the bytes of `place`. What it owns is another place.
    pub(super) fn conclude_watched(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let known = match &place.path {
            Path::Either(all) => return all.iter().flat_map(|it| self.conclude_watched(it)).collect(),
            Path::Temporary => return Vec::new(),
            Path::Element(array) => return self.conclude_watched(array),
            // The members of a library's class are written by code that does not tell which.
            Path::Member(object, field) if self.symbols.field(field).owner.as_ref().is_some_and(|it| it.is_foreign) => {
                let mut facts = self.conclude_watched(object);
                facts.extend(self.conclude_classes_in(&object.value_type));
                return facts;
            }
            Path::Variable(_) | Path::Member(..) => self.home(place).map(|it| it.itself),
            Path::Contents(outer) => self.container(outer).and_then(|it| self.home(&it)).map(|it| it.contents),
            Path::Target(pointer) => self.followed_pointer(pointer).map(|it| it.contents),
            Path::Anywhere => None,
        };
        match known {
            Some(fact) => vec![fact],
            None => self.types_at(place).iter().flat_map(|it| self.conclude(Kind::Any, it)).collect(),
        }
    }

    /// Likewise for `pos.x`, where that is better known by `pos` than by `Vec2::x`. None for any other place.
    pub(super) fn conclude_value_watched(&mut self, place: &Place) -> Option<Vec<Fact>> {
        let object = match &place.path {
            Path::Member(object, _) if self.is_value(&object.value_type) => object,
            Path::Element(array) => return self.conclude_value_watched(array),
            _ => return None,
        };
        if let Some(facts) = self.conclude_value_watched(object) {
            return Some(facts);
        }
        let is_named = match &object.path {
            Path::Contents(outer) => !outer.value_type.is_dependent() && self.is_in_named_container(object),
            _ => self.home(object).is_some(),
        };
        let own = if let Path::Member(_, field) = &place.path { self.member_of_variable(object, field) } else { None };
        let mut facts = own.map_or_else(|| self.conclude_watched(object), |it| vec![it]);
        facts.extend(self.conclude_classes_in(&object.value_type));
        (is_named && is_always_borrowed(&object.value_type)).then_some(facts)
    }
}
