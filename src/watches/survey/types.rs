//! The facts about a type.

use super::Survey;
use crate::model::{Class, ClassKind, Shape, Type};
use crate::places::class_type;
use crate::places::types::is_always_borrowed;
use crate::watches::key::{Key, Kind, OTHER_TYPES};
use crate::watches::rules::{Among, Cause, Fact, Subject};
use std::rc::Rc;

const CLOSURE: &str = "(lambda)";

impl Survey<'_> {
    pub(super) fn class_name(&mut self, class: &Class) -> Rc<str> {
        if let Some(known) = self.class_names.get(&std::ptr::from_ref(class)) {
            return known.clone();
        }
        let symbols = self.symbols;
        let symbol = symbols.class(class);
        let name: Rc<str> = match symbol.kind {
            ClassKind::Closure => CLOSURE.into(),
            ClassKind::Instance => {
                let arguments = symbols.arguments_of(&class_type(&symbol.class));
                let names: Vec<_> = arguments.map(|it| self.type_name(it).unwrap_or("?".into())).collect();
                format!("{}<{}>", symbol.name, names.join(", ")).into()
            }
            ClassKind::Ordinary | ClassKind::Template => symbol.name.clone(),
        };
        self.class_names.insert(std::ptr::from_ref(class), name.clone());
        name
    }

    /// An array counts as its elements. None for a dependent type, or for one that has no objects.
    pub(super) fn type_name(&mut self, value: &Type) -> Option<Rc<str>> {
        let name = match &value.without_bounds().shape {
            Shape::Class(class) => return Some(self.class_name(class)),
            Shape::Integer { is_byte: true, .. } => "char",
            Shape::Integer { size: 1, .. } => "bool",
            Shape::Integer { size: 2, .. } => "short",
            Shape::Integer { size: 4, .. } => "int",
            Shape::Integer { size: 8, .. } => "long",
            Shape::Floating { size: 4 } => "float",
            Shape::Floating { size: 8 } => "double",
            Shape::Integer { .. } | Shape::Floating { .. } | Shape::Packed => "(wide number)",
            Shape::Pointer(_) | Shape::MemberPointer => "(pointer)",
            Shape::Void => "void",
            Shape::Array { .. } | Shape::Reference { .. } | Shape::Function(_) | Shape::Dependent | Shape::Other => {
                return None;
            }
        };
        Some(name.into())
    }

    /// The key of this kind for a type that is known.
    fn type_key(&mut self, kind: Kind, value: &Type) -> Option<Fact> {
        let value = value.without_bounds();
        let name = match value.class() {
            // The instances of a template share the keys of their members.
            Some(class) if kind == Kind::Holds && !class.is_standard => self.symbols.class(class).name.clone(),
            None if kind == Kind::Holds => return None,
            _ => self.type_name(value)?,
        };
        let (fact, is_new) = self.find_fact(Subject::Shared(Key::new(kind, &*name)));
        if is_new && kind == Kind::Any && !value.is_void() {
            let parts = self.symbols.contents_of(value);
            let mut implied = self.conclude(Kind::Some, value);
            parts.iter().for_each(|it| implied.extend(self.conclude(Kind::Some, it)));
            self.imply(&[fact], &implied);
        }
        Some(fact)
    }

    pub(super) fn closure_key(&mut self) -> Fact {
        self.key(Kind::Some, CLOSURE)
    }

    /// That the set has such a key for some type which a template of this file may be given.
    pub(super) fn if_declared(&mut self, kind: Kind, among: Among) -> Fact {
        self.find_fact(Subject::Declared(kind, among)).0
    }

    /// The premises that stand for a key of this kind for this type. Any one is enough.
    pub(super) fn premises(&mut self, kind: Kind, value: &Type) -> Vec<Fact> {
        let value = value.without_bounds();
        if value.is_dependent() {
            return vec![self.if_declared(kind, Among::AllTypes)];
        }
        let Some(own) = self.type_key(kind, value) else { return Vec::new() };
        let is_other = kind != Kind::Holds && !value.is_void() && value.class().is_none_or(|it| it.is_foreign);
        [own].into_iter().chain(is_other.then(|| self.key(kind, OTHER_TYPES))).collect()
    }

    /// The conclusions that make such a key hold. A dependent type may be any that this file declares.
    pub(super) fn conclude(&mut self, kind: Kind, value: &Type) -> Vec<Fact> {
        if !value.without_bounds().is_dependent() {
            return Vec::from_iter(self.type_key(kind, value));
        }
        let (all, is_new) = self.find_fact(Subject::Local(Key::new(kind, "(dependent type)")));
        if is_new {
            let classes = self.symbols.all_classes().into_iter().filter(|it| !it.class.is_foreign);
            let mut keys: Vec<_> = classes.filter_map(|it| self.type_key(kind, &class_type(&it.class))).collect();
            keys.extend([self.key(kind, OTHER_TYPES), self.key(Kind::Some, OTHER_TYPES)]);
            self.imply_always(&[all], &keys, Cause::Template, self.offset);
        }
        vec![all]
    }

    /// Likewise, where a dependent type is one that templates are given.
    pub(super) fn conclude_for_cast(&mut self, kind: Kind, value: &Type) -> Vec<Fact> {
        if !value.without_bounds().is_dependent() {
            return self.conclude(kind, value);
        }
        let (all, is_new) = self.find_fact(Subject::Local(Key::new(kind, "(template argument)")));
        if is_new {
            let keys: Vec<_> =
                self.template_arguments.clone().iter().filter_map(|it| self.type_key(kind, it)).collect();
            self.imply_always(&[all], &keys, Cause::Template, self.offset);
        }
        vec![all]
    }

    /// An object of this type may be watched through a pointer, though no code in sight takes its address.
    pub(super) fn if_reached_unseen(&mut self, value: &Type) -> Vec<Fact> {
        match value.without_bounds() {
            it if it.is_dependent() => vec![self.if_declared(Kind::Any, Among::UserClasses)],
            it if is_always_borrowed(it) => self.premises(Kind::Any, it),
            _ => Vec::new(),
        }
    }

    /// An object of this type has a watched part, whichever object it is.
    pub(super) fn if_holding(&mut self, value: &Type) -> Vec<Fact> {
        let mut facts = self.premises(Kind::Holds, value);
        for part in self.symbols.contents_of(value) {
            facts.extend(self.premises(Kind::Holds, &part));
            facts.extend(self.if_reached_unseen(&part));
        }
        facts
    }

    /// What follows for the classes in an object of this type that is watched whole, since pointers may lead to them.
    pub(super) fn conclude_classes_in(&mut self, value: &Rc<Type>) -> Vec<Fact> {
        let parts = [value.clone()].into_iter().chain(self.symbols.contents_of(value));
        parts.filter(|it| is_always_borrowed(it)).flat_map(|it| self.conclude(Kind::Some, &it)).collect()
    }
}
