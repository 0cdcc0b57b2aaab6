//! The rules for what code does with addresses.

use super::Survey;
use crate::model::{ClassSymbol, Shape, Type};
use crate::places::types::is_always_borrowed;
use crate::places::{Effect, Path, Place, dependent_type};
use crate::watches::key::Kind;
use crate::watches::rules::Cause;
use std::rc::Rc;

/// Unlike the characters of a string, these may be the storage of other objects.
const BYTE_ARRAY: &str = "char[]";

impl<'a> Survey<'a> {
    pub(super) fn effect(&mut self, offset: usize, effect: &Effect) {
        self.offset = offset;
        match effect {
            Effect::Borrow(place) => {
                self.cause = Cause::Borrow;
                self.borrow(place);
            }
            Effect::Aim { pointer, target } => {
                self.cause = Cause::Aim;
                target.choices().iter().for_each(|it| self.aim(pointer, it));
            }
            Effect::Convert { from, to, is_for_library } => {
                self.cause = Cause::Conversion;
                from.choices().iter().for_each(|it| self.convert(it, to, *is_for_library));
            }
            Effect::Initialize(value) => {
                self.cause = Cause::Initialization;
                self.open_members(value);
            }
            Effect::Expose { object, part } => {
                self.cause = Cause::Library;
                self.expose(object, part);
            }
            Effect::Lend(bytes) => {
                self.cause = Cause::Library;
                bytes.choices().iter().for_each(|it| self.become_raw(it));
            }
            Effect::Allocate(made) => {
                self.cause = Cause::Library;
                self.allocate(made);
            }
        }
    }

    /// From here on, the place is known by its type as well as by its name.
    pub(super) fn borrow(&mut self, place: &Rc<Place>) {
        let value = &place.value_type;
        let is_in_library = match &place.path {
            Path::Either(all) => return all.iter().for_each(|it| self.borrow(it)),
            Path::Anywhere | Path::Temporary => return,
            Path::Target(pointer) if self.followed_pointer(pointer).is_none() => return,
            Path::Member(_, field) => self.symbols.field(field).owner.as_ref().is_some_and(|it| it.is_foreign),
            _ => false,
        };
        if is_always_borrowed(value) && !is_in_library {
            return;
        }
        let watched = self.if_named_watched(place);
        let is_named = !matches!(&place.path, Path::Contents(_)) || self.is_in_named_container(place);
        let marks = if is_named { self.conclude_watched(place) } else { Vec::new() };
        for borrowed in self.types_at(place) {
            // What has a dependent type gets its key for the type where a construct names it.
            if !borrowed.without_bounds().is_dependent() {
                let pointed = self.conclude(Kind::Some, &borrowed);
                self.imply(&watched, &pointed);
            }
            let reached = self.premises(Kind::Any, &borrowed);
            self.imply(&reached, &marks);
        }
        if self.is_in_byte_array(place) {
            let array = self.key(Kind::Some, BYTE_ARRAY);
            self.imply(&watched, &[array]);
        }
        if self.followed_pointer(place).is_some() {
            self.open_pointer(place);
        }
        let is_all_contents = matches!(place.path, Path::Contents(_)) && value.is_dependent();
        if self.may_own(value) && !is_all_contents {
            let contents = place.contents(&dependent_type());
            self.borrow(&contents);
            // A construct that reaches a container through a pointer may involve its elements too.
            if self.is_in_named_container(&contents) {
                let (reached, marks) = (self.premises(Kind::Any, value), self.conclude_watched(&contents));
                self.imply(&reached, &marks);
            }
        }
    }

    /// It is a built-in or standard array of bytes, or lies in one. So may what a followed pointer leads to.
    pub(super) fn is_in_byte_array(&self, place: &Place) -> bool {
        let value = &place.value_type;
        let is_bytes = |it: &Type| {
            let contents = self.symbols.contents_of(it);
            it.is_standard(&["vector", "array"]) && contents.iter().all(|it| it.is_byte())
        };
        match &place.path {
            Path::Contents(outer) if is_bytes(&outer.value_type) => true,
            Path::Element(_) | Path::Target(_) if value.is_byte() => true,
            _ => is_bytes(value) || (value.is_array() && value.without_bounds().is_byte()),
        }
    }

    /// Code that does not name the pointer may read it, and may set it.
    fn open_pointer(&mut self, pointer: &Rc<Place>) {
        let target = pointer.target();
        self.borrow(&target);
        self.aim(pointer, &Place::anywhere(&target.value_type));
    }

    fn aim(&mut self, pointer: &Rc<Place>, target: &Rc<Place>) {
        let Some(home) = self.followed_pointer(pointer) else { return self.borrow(target) };
        // A store through the pointer keeps its barrier anyway if any pointer of its type may lead to a watch.
        let watched = self.if_named_watched(target);
        self.imply(&watched, &[home.leads]);
        let mut marks = self.conclude_watched(target);
        marks.extend(self.conclude_classes_in(&target.value_type));
        self.imply(&[home.contents], &marks);
    }

    /// It says nothing of what lies there, as an opaque handle does not.
    fn is_untyped(&self, value: &Type) -> bool {
        let value = value.without_bounds();
        let is_handle = |it: &ClassSymbol| {
            !it.class.is_defined || (!it.class.is_foreign && it.fields.is_empty() && it.ancestors.is_empty())
        };
        value.is_void() || value.is_byte() || value.class().is_some_and(|it| is_handle(self.symbols.class(it)))
    }

    fn convert(&mut self, from: &Rc<Place>, to: &Rc<Type>, is_for_library: bool) {
        let seen = &from.value_type;
        let is_open = |it: &Type| it.without_bounds().is_dependent();
        if !self.is_untyped(seen) && !self.is_untyped(to) && !is_open(seen) && !is_open(to) {
            return self.join(seen, to);
        }
        if self.is_untyped(to) || is_open(to) {
            self.lose_type(from, to, is_for_library);
        }
        if !to.is_void() && (self.is_untyped(seen) || is_open(seen)) {
            self.regain_type(from, to);
        }
    }

    /// A direct cast between unrelated types: an object of one may be written, or watched, as the other.
    fn join(&mut self, one: &Rc<Type>, other: &Rc<Type>) {
        let (watched, pointed) = (self.if_overlapping(&Place::anywhere(one)), self.conclude(Kind::Some, other));
        self.imply(&watched, &pointed);
        let reached = [self.premises(Kind::Any, other), self.if_holding(other)].concat();
        let marks = self.conclude(Kind::Any, one);
        self.imply(&reached, &marks);
        [one, other].into_iter().for_each(|it| self.open_members(it));
    }

    /// The object comes back as its own type, as that of its first member, or as bytes.
    fn lose_type(&mut self, from: &Rc<Place>, to: &Rc<Type>, is_for_library: bool) {
        let seen = &from.value_type;
        let (watched, bytes) = (self.if_overlapping(from), self.key(Kind::Bytes, ""));
        self.imply(&watched, &[bytes]);
        if !is_for_library && !to.is_const && !to.without_bounds().is_byte() {
            self.become_raw(from);
        }
        if is_for_library {
            return self.open_members(seen);
        }
        // A construct may watch its bytes, through a pointer to those or by way of a `void*`.
        let view = if to.without_bounds().is_byte() {
            self.premises(Kind::Any, to)
        } else {
            vec![self.key(Kind::Any, "void")]
        };
        let is_known = !seen.without_bounds().is_dependent() || !to.without_bounds().is_dependent();
        let marks = if is_known { self.conclude_for_cast(Kind::Any, seen) } else { Vec::new() };
        self.imply(&view, &marks);
        if !self.strict_aliasing {
            self.imply(&[bytes], &marks);
        }
        self.open_members(seen);
        self.borrow_first_members(seen);
    }

    /// An allocator may get hold of `place`, if that is bytes.
    fn become_raw(&mut self, place: &Rc<Place>) {
        if place.value_type.without_bounds().is_byte() || self.is_in_byte_array(place) {
            let mut arrays = self.if_named_watched(place);
            arrays.push(self.key(Kind::Some, BYTE_ARRAY));
            let raw = self.key(Kind::RawBytes, "");
            self.imply(&arrays, &[raw]);
        }
    }

    /// An allocator makes objects of this type, perhaps in watched bytes.
    pub(super) fn allocate(&mut self, made: &Rc<Type>) {
        let types = [made.clone()].into_iter().chain(self.symbols.contents_of(made));
        let typed = types.filter(|it| !it.is_void() && !it.without_bounds().is_byte()).collect::<Vec<_>>();
        let pointed: Vec<_> = typed.iter().flat_map(|it| self.conclude_for_cast(Kind::Some, it)).collect();
        let raw = self.key(Kind::RawBytes, "");
        self.imply(&[raw], &pointed);
    }

    /// Untyped storage is taken for an object, which may also have been made there.
    fn regain_type(&mut self, from: &Rc<Place>, to: &Rc<Type>) {
        let bytes = self.key(Kind::Bytes, "");
        // Text is storage for other objects only where a cast of a `char*` shows so.
        let is_text = |it: &Type| matches!(it.without_bounds().shape, Shape::Integer { is_char: true, .. });
        let array = self.key(Kind::Some, BYTE_ARRAY);
        let storage = match &from.value_type {
            it if is_text(it) => self.if_watched(from),
            it if it.without_bounds().is_byte() => [self.if_named_watched(from), vec![array]].concat(),
            _ => Vec::new(),
        };
        if to.without_bounds().is_byte() {
            if !to.is_const && !is_text(to) {
                self.imply(&storage, &[array]);
            }
            let (reached, untyped) = (self.premises(Kind::Any, to), self.key(Kind::Any, "void"));
            return self.imply(&reached, &[untyped]);
        }
        let watched = [self.premises(Kind::Some, to), self.if_holding(to)].concat();
        self.imply(&watched, &[bytes]);
        let raw = [storage, vec![if self.strict_aliasing { self.key(Kind::RawBytes, "") } else { bytes }]].concat();
        let pointed = self.conclude_for_cast(Kind::Some, to);
        self.imply(&raw, &pointed);
    }

    /// The user's classes that an object of this type may be, or may own or point to as a standard class does.
    fn classes_in(&self, value: &Type) -> Vec<&'a ClassSymbol> {
        let (symbols, value) = (self.symbols, value.without_bounds());
        match value.class() {
            Some(class) if class.is_foreign => symbols.arguments_of(value).flat_map(|it| self.classes_in(it)).collect(),
            Some(class) => [class]
                .into_iter()
                .chain(symbols.class(class).ancestors.iter().map(|it| &**it))
                .map(|it| symbols.class(it))
                .collect(),
            None if value.is_dependent() => symbols.all_classes(),
            None => Vec::new(),
        }
    }

    /// Whether this is the first time that `action` is taken for the type.
    fn is_first(&mut self, action: &str, value: &Type) -> bool {
        let name = self.type_name(value).unwrap_or_default();
        (value.without_bounds().is_dependent() || value.without_bounds().class().is_some())
            && self.opened.insert(format!("{action} {name}").into())
    }

    /// The pointers in an object may be read and set unnamed, and the containers of an aggregate may be moved into.
    fn open_members(&mut self, value: &Type) {
        if !self.is_first("open", value) {
            return;
        }
        for class in self.classes_in(value) {
            for member in class.fields.iter().map(|it| Place::of_field(self.symbols, it)) {
                if self.followed_pointer(&member).is_some() {
                    self.open_pointer(&member);
                } else if !class.has_constructors && self.may_own(&member.value_type) {
                    self.borrow(&member.contents(&dependent_type()));
                }
                if !member.value_type.without_bounds().is_dependent() {
                    self.open_members(&member.value_type);
                }
            }
        }
    }

    fn borrow_first_members(&mut self, value: &Type) {
        if !self.is_first("first", value) {
            return;
        }
        let mut classes = self.classes_in(value);
        if value.without_bounds().is_dependent() {
            classes = self.template_arguments.iter().flat_map(|it| self.classes_in(it)).collect();
        }
        for field in classes.into_iter().filter_map(|it| it.fields.first()) {
            let member = Place::of_field(self.symbols, field);
            self.borrow(&member);
            if !member.value_type.without_bounds().is_dependent() {
                self.borrow_first_members(&member.value_type);
            }
        }
    }

    fn expose(&mut self, object: &Rc<Type>, part: &Rc<Type>) {
        if part.without_bounds().is_dependent() || self.type_name(object) == self.type_name(part) {
            return;
        }
        let mut watched = self.premises(Kind::Some, object);
        if object.class().is_some_and(|it| !it.is_foreign) {
            watched.extend(self.if_holding(object));
        }
        let pointed = self.conclude(Kind::Some, part);
        self.imply(&watched, &pointed);
        let (reached, holds) = (self.premises(Kind::Any, part), self.conclude(Kind::Holds, object));
        self.imply(&reached, &holds);
    }

    /// Foreign code may take the address of whatever it can name.
    pub(super) fn borrow_what_foreign_code_may_name(&mut self) {
        self.cause = Cause::ForeignName;
        let symbols = self.symbols;
        let mut named = Vec::new();
        for symbol in symbols.all_variables().into_iter().filter(|it| !it.variable.is_automatic || it.is_open) {
            let place = Place::of_variable(&symbol.variable);
            self.offset = symbol.variable.offset;
            if symbol.is_open {
                self.borrow(&place);
                let taken = symbol.name.as_ref().map(|it| self.key(Kind::Taken, &**it));
                let home = self.home(&place).map_or(Vec::new(), |it| vec![it.itself, it.contents, it.leads]);
                self.imply(&home, &Vec::from_iter(taken));
            } else {
                named.push((&symbol.identifier, self.offset, place));
            }
        }
        let fields = symbols.all_classes().into_iter().flat_map(|it| &it.fields);
        named.extend(fields.map(|it| (&it.name, it.offset, Place::of_field(symbols, it))));
        for (identifier, offset, place) in named {
            self.offset = offset;
            // Finding the facts first keeps the rules that come with them out of the conditional ones.
            self.if_overlapping(&place);
            self.conclude(Kind::Any, place.value_type.referent());
            let known = self.rules.rules.len();
            self.borrow(&place);
            let rules = self.rules.rules.split_off(known);
            for rule in &rules {
                self.known_rules.remove(&(rule.premise, rule.conclusion));
            }
            self.rules.if_spelled.entry(identifier.clone()).or_default().extend(rules);
        }
    }
}
