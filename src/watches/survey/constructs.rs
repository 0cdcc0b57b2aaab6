//! What constructs and followed functions involve: the facts that all others follow from.

use super::Survey;
use crate::model::{ClassKind, Field, Type};
use crate::places::types::is_always_borrowed;
use crate::places::{Path, Place, dependent_type};
use crate::text::Span;
use crate::watches::involvement::{Aspect, Involved};
use crate::watches::key::{Key, Kind};
use crate::watches::rules::{ALWAYS, Cause, Fact};
use std::rc::Rc;

impl Survey<'_> {
    pub(super) fn involve(&mut self, &Involved { span, aspect }: &Involved) {
        (self.cause, self.offset) = (Cause::Construct, span.start);
        let lowered = self.lowered;
        let values = lowered.values.get(&span).into_iter().flatten();
        let places: Vec<Rc<Place>> = match aspect {
            Aspect::OwnObject => vec![lowered.own_object(span.start)],
            Aspect::Pointee => values.flat_map(|it| self.pointees(it)).collect(),
            Aspect::Captures => {
                let inside =
                    lowered.values.range(span..Span::at(span.end)).flat_map(|it| it.1).filter_map(|it| it.at.clone());
                inside.filter(|it| matches!(&it.path, Path::Target(name) if name.value_type.is_reference())).collect()
            }
            Aspect::Gotten => Vec::from_iter(lowered.getter_calls.get(&span).map(|(object, member)| {
                // The construct still waits for the object's member functions.
                let scopes = self.scope_keys(&object.value_type);
                self.imply(&[ALWAYS], &scopes);
                member.clone()
            })),
            _ => values.map(|it| it.place()).collect(),
        };
        for place in places.iter().flat_map(Place::choices) {
            if aspect == Aspect::Linked && !place.value_type.is_number() {
                self.borrow(&place);
            }
            let facts = self.watch(&place, aspect != Aspect::Structure);
            self.imply(&[ALWAYS], &facts);
            self.note_for_format_1(&place);
        }
    }

    fn pointees(&self, pointer: &crate::places::Value) -> Vec<Rc<Place>> {
        let Some(class) = pointer.value_type.class() else { return vec![pointer.target()] };
        // `operator->` gives what a smart pointer, an iterator or an `optional` is of.
        let symbol = self.symbols.class(class);
        let shown = symbol.positions.iter().chain(symbol.arguments.first());
        shown.map(|it| Place::anywhere(it.pointee().unwrap_or(it))).collect()
    }

    fn watch(&mut self, place: &Rc<Place>, is_whole: bool) -> Vec<Fact> {
        let value = &place.value_type;
        let mut facts = Vec::new();
        // A view stands for what it shows.
        if is_whole && value.is_span() {
            self.symbols.targets_of(value).iter().for_each(|it| facts.extend(self.conclude(Kind::Any, it)));
        }
        if matches!(place.path, Path::Temporary) {
            return facts;
        }
        let is_known = self.types_at(place).iter().all(|it| !it.without_bounds().is_dependent());
        if !is_known {
            return self.watch_in_template(place);
        }
        facts.extend(self.conclude_value_watched(place).unwrap_or_else(|| self.conclude_watched(place)));
        if is_whole || is_always_borrowed(value) {
            self.types_at(place).iter().for_each(|it| facts.extend(self.conclude_classes_in(it)));
        }
        let contents = place.contents(&dependent_type());
        if is_whole && self.is_in_named_container(&contents) {
            facts.extend(self.conclude_watched(&contents));
        }
        // A template may take the address of its own variables, without knowing their types.
        if matches!(&place.path, Path::Variable(it) if self.symbols.variable(it).is_open) {
            facts.extend(self.conclude(Kind::Some, value));
        }
        facts
    }

    /// The types that a member of a template has in this file, if all the instances are in sight.
    fn instances_of(&self, field: &Field) -> Option<Vec<Rc<Type>>> {
        let symbols = self.symbols;
        let (member, owner) = (symbols.field(field), symbols.class(symbols.field(field).owner.as_ref()?));
        let mut scopes = symbols.open_templates.iter();
        if scopes.any(|it| owner.name.strip_prefix(&**it).is_some_and(|rest| rest.is_empty() || rest.starts_with("::")))
        {
            return None;
        }
        let instances =
            symbols.all_classes().into_iter().filter(|it| it.kind == ClassKind::Instance && it.name == owner.name);
        let members = instances.flat_map(|it| &it.fields).map(|it| symbols.field(it));
        let types = members.filter(|it| it.name == member.name).map(|it| it.declared_type.clone());
        Some(types.filter(|it| !it.without_bounds().is_dependent()).collect())
    }

    /// A place of a dependent type. Unless the instances tell, that may be any type which this file declares.
    fn watch_in_template(&mut self, place: &Rc<Place>) -> Vec<Fact> {
        let (mut root, mut is_behind) = (place, false);
        while let Path::Element(outer) | Path::Contents(outer) | Path::Target(outer) = &root.path {
            is_behind |= !matches!(root.path, Path::Element(_));
            root = outer;
        }
        let mut facts = self.home(root).map_or(Vec::new(), |it| vec![it.itself, it.contents]);
        let instances = match &root.path {
            Path::Member(_, field) => self.instances_of(field),
            _ => None,
        };
        // The accessor of a class of the user's may lead anywhere.
        let Some(instances) = instances.filter(|all| !is_behind || !all.iter().any(|it| is_always_borrowed(it))) else {
            let is_reached = is_behind || facts.is_empty();
            facts.extend(self.conclude(if is_reached { Kind::Any } else { Kind::Some }, &dependent_type()));
            return facts;
        };
        // The layout of each instance says what follows for the member's own type.
        let mut unread: Vec<_> = instances.into_iter().filter(|it| is_behind || it.is_span()).collect();
        while let Some(outer) = unread.pop() {
            let targets = self.symbols.targets_of(&outer);
            targets.iter().for_each(|it| facts.extend(self.conclude(Kind::Any, it)));
            unread.extend(
                targets.into_iter().filter(|it| it.class().is_none_or(|it| it.is_standard) && !it.is_dependent()),
            );
        }
        facts
    }

    /// A set of format 1 that lacks the name of such a number is stale.
    fn note_for_format_1(&mut self, place: &Place) {
        let symbols = self.symbols;
        let name = match &place.path {
            Path::Variable(variable) if !variable.declared_type.is_const => symbols.variable(variable).name.as_ref(),
            Path::Member(_, field) => {
                let symbol = symbols.field(field);
                let is_ordinary = |it: &Rc<_>| symbols.class(it).kind == ClassKind::Ordinary && !it.has_foreign_part;
                Some(&symbol.name).filter(|_| {
                    symbol.union.is_none() && !field.is_in_union && symbol.owner.as_ref().is_some_and(is_ordinary)
                })
            }
            _ => None,
        };
        let name = name.filter(|it| place.value_type.is_number() && !it.contains('('));
        self.rules.named.extend(name.map(|it| (Key::new(Kind::Storage, &**it), self.offset as u32)));
    }
}
