//! Finds all that the names which templates leave open can mean, in tracked and foreign code alike.

use super::Analyzer;
use super::cursor::Cursor;
use super::functions::{name_of, pack_pattern};
use super::variables::is_unbindable;
use crate::model::{Candidate, Origin};
use clang::{Entity, EntityKind, TypeKind};
use rustc_hash::FxHashSet;

/// What the walk over tracked code has left for later.
#[derive(Default)]
pub struct OpenQuestions<'tu> {
    /// The member functions that are called on an object of unknown class, with the number of arguments.
    pub methods: FxHashSet<(String, usize)>,
    /// How many names each structured binding of an unknown type has.
    pub decompositions: FxHashSet<usize>,
    /// One of those may be of a class with a bit-field.
    pub may_bind_bit_field: bool,
    pub local_classes: Vec<Entity<'tu>>,
    pub enclosing_classes: Vec<Entity<'tu>>,
}

fn may_be_callable(object: Entity) -> bool {
    use TypeKind::*;
    let declared = object.get_type().map(|it| it.get_canonical_type());
    let value = declared.map(|it| it.get_pointee_type().unwrap_or(it));
    value.is_none_or(|it| matches!(it.get_kind(), FunctionPrototype | Record | Unexposed | Auto | Pointer))
}

fn required_arguments(function: Entity) -> usize {
    let is_required = |parameter: &Entity| {
        let has_default = parameter.expressions().iter().any(|it| it.offset() > parameter.offset());
        !has_default && parameter.get_type().and_then(pack_pattern).is_none()
    };
    function.get_children().iter().filter(|it| it.is(EntityKind::ParmDecl)).take_while(|it| is_required(it)).count()
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn ask_meanings(&mut self, name: &str) {
        if !self.model.meanings.contains_key(name) {
            self.model.meanings.insert(name.to_owned(), Default::default());
        }
    }

    pub(super) fn read_meanings(&mut self, unit: Entity<'tu>) {
        if !self.model.meanings.is_empty() || !self.open.decompositions.is_empty() {
            for scope in [unit].into_iter().chain(std::mem::take(&mut self.open.local_classes)) {
                self.search(scope);
            }
        }
    }

    fn search(&mut self, scope: Entity<'tu>) {
        use EntityKind::*;
        let (mut fields, mut has_unbindable) = (0, false);
        for member in scope.get_children() {
            match member.get_kind() {
                Namespace | LinkageSpec | FriendDecl => self.search(member),
                _ if member.is_class() => self.search(member),
                _ if member.is_function() => self.consider_function(member),
                kind @ (FieldDecl | VarDecl | UnexposedDecl) => {
                    let is_unbindable = kind == FieldDecl && is_unbindable(member);
                    fields += usize::from(kind == FieldDecl);
                    has_unbindable |= is_unbindable;
                    let is_foreign = self.is_foreign(member);
                    if let Some(meanings) = self.model.meanings.get_mut(&member.name()) {
                        meanings.has_object = true;
                        meanings.has_foreign_object |= is_foreign;
                        meanings.has_callable |= scope.is_class()
                            && may_be_callable(member)
                            && (!scope.is_in_standard_namespace() || scope.name() == "pair");
                        meanings.has_unbindable |= is_unbindable;
                    }
                }
                _ => {}
            }
        }
        self.open.may_bind_bit_field |=
            has_unbindable && self.open.decompositions.contains(&fields) && !self.is_standard(scope);
    }

    fn consider_function(&mut self, declaration: Entity<'tu>) {
        let name = name_of(declaration);
        if !self.model.meanings.contains_key(&name) || declaration.get_canonical_entity() != declaration {
            return;
        }
        // No standard constructor writes to an argument of a template's, but by moving from it.
        if name.is_empty() && declaration.is_in_standard_namespace() {
            return;
        }
        if declaration.get_availability() == clang::Availability::Unavailable {
            return;
        }
        let candidate =
            Candidate { function: self.read_function(declaration), required: required_arguments(declaration) };
        self.model.meanings.entry(name).or_default().functions.push(candidate);
    }

    /// Whether some template's text cannot decide what to emit.
    pub(super) fn needs_instantiations(&self) -> bool {
        // A foreign call may modify its object unseen, and no type tells a foreign class from a tracked one.
        let is_undecided = |(name, count): &(String, usize)| {
            let functions = self.model.meanings.get(name).into_iter().flat_map(|it| &it.functions);
            let methods = functions.filter(|it| it.accepts(*count)).map(|it| &it.function);
            let methods = methods.filter(|it| it.is_method && !it.is_standard);
            let (foreign, own): (Vec<_>, Vec<_>) = methods.partition(|it| it.origin == Origin::Foreign);
            let const_count = foreign.iter().filter(|it| it.is_const).count();
            let twin_count = foreign.iter().filter(|it| it.has_const_twin).count();
            const_count < foreign.len() && (!own.is_empty() || const_count > twin_count)
        };
        self.open.may_bind_bit_field
            || (!self.open.decompositions.is_empty() && !self.constructs_in_class.is_empty())
            || self.open.methods.iter().any(is_undecided)
    }
}
