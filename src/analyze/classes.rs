//! What the later stages need to know of a class.

use super::Analyzer;
use super::cursor::Cursor;
use super::types::ClangType;
use crate::model::Class;
use clang::{Entity, EntityKind, TypeKind};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Ends the walk for a template that derives from itself.
const DEEPEST_NESTING: usize = 16;

/// The standard classes that lead to storage which is none of their elements.
const STANDARD_POINTERS: &[&str] =
    &["unique_ptr", "shared_ptr", "weak_ptr", "reference_wrapper", "span", "function", "any"];

/// A class as it is written. The instantiations of a template share one.
#[derive(Default)]
pub struct Outline<'tu> {
    pub members: Vec<Entity<'tu>>,
    /// None for one that only an instantiation knows.
    bases: Vec<Option<Entity<'tu>>>,
    pub fields: Vec<Entity<'tu>>,
    pub method_names: FxHashSet<String>,
    /// The name and the number of parameters of each const member function.
    pub const_methods: FxHashSet<(String, usize)>,
}

fn without_bounds(written: Option<ClangType>) -> Option<ClangType> {
    let mut part = written?.get_canonical_type();
    while matches!(part.get_kind(), TypeKind::ConstantArray | TypeKind::DependentSizedArray) {
        part = part.get_element_type()?;
    }
    Some(part)
}

fn class_named_by(written: Option<ClangType>) -> Option<Entity> {
    written?.get_canonical_type().get_declaration().filter(|it| it.is_class())
}

/// Whether an initializer does more than compute a value from its arguments.
fn does_more_than_compute(code: Entity) -> bool {
    use EntityKind::*;
    match code.get_kind() {
        CompoundStmt => !code.get_children().is_empty(),
        ParmDecl | UnexposedExpr | ParenExpr | InitListExpr => {
            let is_pointer = |it: ClangType| it.get_canonical_type().get_kind() == TypeKind::Pointer;
            (code.is_expression() && code.get_type().is_some_and(is_pointer))
                || code.get_children().into_iter().any(does_more_than_compute)
        }
        DeclRefExpr | IntegerLiteral | FloatingLiteral | CharacterLiteral | StringLiteral | BoolLiteralExpr
        | NullPtrLiteralExpr => false,
        _ => code.is_code(),
    }
}

/// Whether a member may run code when an object is made, copied or destroyed.
fn runs_code(member: Entity) -> bool {
    match member.declared_kind() {
        EntityKind::BaseSpecifier => true,
        _ if member.is_function() && member.is_virtual_method() => true,
        _ if member.is_function() && member.is_defaulted() => false,
        EntityKind::Destructor => true,
        EntityKind::Constructor => {
            member.get_definition().is_none_or(|it| it.get_children().into_iter().any(does_more_than_compute))
        }
        EntityKind::FieldDecl => member.get_children().into_iter().any(does_more_than_compute),
        _ => false,
    }
}

/// A base that depends on a template's parameters may turn out to be a specialization with any number of its own.
fn has_at_most_one_base(members: &[Entity]) -> bool {
    let mut bases = members.iter().filter(|it| it.is(EntityKind::BaseSpecifier));
    let is_known =
        |base: &Entity| base.get_type().is_some_and(|it| it.get_canonical_type().get_kind() == TypeKind::Record);
    bases.next().is_none_or(is_known) && bases.next().is_none()
}

pub fn parameter_count(function: Entity) -> usize {
    function.get_type().and_then(|it| it.get_argument_types()).map_or(0, |it| it.len())
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn outline_of(&mut self, class: Entity<'tu>) -> Rc<Outline<'tu>> {
        if let Some(known) = self.outlines.get(&class) {
            return known.clone();
        }
        let outline = match class.written_definition() {
            None => Rc::default(),
            Some(written) if written != class => self.outline_of(written),
            Some(written) => {
                let mut outline = Outline { members: written.get_children(), ..Outline::default() };
                for &member in &outline.members {
                    if member.is(EntityKind::BaseSpecifier) {
                        outline.bases.push(class_named_by(member.get_type()));
                    } else if member.is(EntityKind::FieldDecl) {
                        outline.fields.push(member);
                    } else if member.is_function() {
                        if member.is_const_method() {
                            outline.const_methods.insert((member.name(), parameter_count(member)));
                        }
                        outline.method_names.insert(member.name());
                    }
                }
                Rc::new(outline)
            }
        };
        self.outlines.insert(class, outline.clone());
        outline
    }

    /// The class and its bases. None stands for a base that is not known.
    pub(super) fn lineage(&mut self, class: Entity<'tu>) -> Vec<Option<Entity<'tu>>> {
        let mut lineage = vec![Some(class)];
        let mut next = 0;
        while let Some(&member) = lineage.get(next).filter(|_| next < 4 * DEEPEST_NESTING) {
            next += 1;
            let Some(member) = member.filter(|it| !self.is_standard(*it)) else { continue };
            for &base in &self.outline_of(member).bases {
                lineage.extend((!lineage.contains(&base)).then_some(base));
            }
        }
        lineage
    }

    /// What the body of a class finds ahead of the names around it.
    pub(super) fn member_names(&mut self, class: Entity<'tu>) -> FxHashSet<String> {
        let (mut names, mut unread, mut seen) = (FxHashSet::default(), vec![class], FxHashSet::default());
        while let Some(next) = unread.pop() {
            let outline = self.outline_of(next);
            let is_named = |it: &&Entity| {
                it.is_declaration()
                    && !matches!(
                        it.declared_kind(),
                        EntityKind::Constructor
                            | EntityKind::BaseSpecifier
                            | EntityKind::FriendDecl
                            | EntityKind::UsingDeclaration
                            | EntityKind::TemplateTypeParameter
                            | EntityKind::NonTypeTemplateParameter
                            | EntityKind::TemplateTemplateParameter
                    )
            };
            names.extend(outline.members.iter().filter(is_named).filter_map(Entity::get_name));
            // A base that depends on the class's own parameters hides nothing.
            unread.extend(
                outline.bases.iter().flatten().filter(|it| (next != class || !it.is_template()) && seen.insert(**it)),
            );
        }
        names
    }

    pub(super) fn is_standard(&self, declaration: Entity) -> bool {
        declaration.is_in_standard_namespace() && self.is_foreign(declaration)
    }

    /// An instantiation's own, whose types are resolved.
    pub(super) fn fields_of(&mut self, class: Entity<'tu>) -> Vec<Entity<'tu>> {
        let resolved = class.get_type().and_then(|it| it.get_canonical_type().get_fields());
        resolved.filter(|it| !it.is_empty()).unwrap_or_else(|| self.outline_of(class).fields.clone())
    }

    /// The class among `class` and its bases that has the fields which a structured binding names.
    pub(super) fn decomposed_class(&mut self, class: Entity<'tu>) -> Entity<'tu> {
        let lineage = self.lineage(class);
        lineage.into_iter().flatten().find(|&it| !self.outline_of(it).fields.is_empty()).unwrap_or(class)
    }

    /// See `hcpp_lvalue::wrapping`.
    fn wrapping_of(&mut self, mut class: Entity<'tu>) -> u8 {
        let mut wrapping = 0;
        for _ in 0..4 * DEEPEST_NESTING {
            let outline = self.outline_of(class);
            let inner = match (&outline.bases[..], &outline.fields[..]) {
                ([base], []) => *base,
                ([], [field]) => {
                    wrapping += 1;
                    class_named_by(field.get_type())
                }
                _ => break,
            };
            let Some(inner) = inner.filter(|it| !it.is_template() && !it.is_in_standard_namespace()) else { break };
            class = inner;
        }
        wrapping
    }

    fn constructs_of(&self, class: Entity) -> usize {
        if self.constructs_in_class.is_empty() {
            return 0;
        }
        let count = |body: Entity| self.constructs_in_class.get(&self.span(body)?.end).copied();
        class.written_definition().and_then(count).unwrap_or(0)
    }

    fn holds_constructs(&mut self, class: Entity<'tu>) -> bool {
        if self.constructs_in_class.is_empty() {
            return false;
        }
        let is_in_field = |this: &mut Self, field: Entity<'tu>| {
            let part = without_bounds(field.get_type()).filter(|it| it.get_kind() == TypeKind::Record);
            part.is_some_and(|it| this.read_type(Some(it)).class().is_some_and(|it| it.holds_constructs))
        };
        self.lineage(class)
            .into_iter()
            .flatten()
            .any(|it| self.constructs_of(it) != 0 || self.fields_of(it).into_iter().any(|it| is_in_field(self, it)))
    }

    pub(super) fn is_polymorphic(&mut self, class: Entity<'tu>) -> bool {
        let is_virtual = |it: &Entity| it.is_function() && it.is_virtual_method();
        self.lineage(class).into_iter().flatten().any(|it| self.outline_of(it).members.iter().any(is_virtual))
    }

    pub(super) fn has_dispatching_base(&mut self, class: Entity<'tu>) -> bool {
        !self.dispatching_classes.is_empty()
            && self.lineage(class).into_iter().skip(1).flatten().any(|base| {
                let body = base.written_definition().and_then(|it| self.span(it));
                body.is_some_and(|it| self.dispatching_classes.contains(&it.end))
            })
    }

    fn holds_only_values(&mut self, class: ClangType<'tu>) -> bool {
        class.get_fields().into_iter().flatten().all(|field| match without_bounds(field.get_type()) {
            // Reading what a pointer points to could lead back here.
            Some(part) if part.get_kind() == TypeKind::Record => self.read_type(Some(part)).is_inert(),
            Some(part) => !matches!(part.get_kind(), TypeKind::LValueReference | TypeKind::RValueReference),
            None => false,
        })
    }

    /// The marked text leaves out the hidden members, so a class with constructs may pass for plain data.
    fn is_plain(&mut self, declaration: Entity<'tu>, is_foreign: bool) -> bool {
        let Some(class) = declaration.get_type().filter(|it| it.get_kind() == TypeKind::Record) else { return false };
        if is_foreign {
            return class.is_pod() && (self.constructs_in_class.is_empty() || self.holds_only_values(class));
        }
        declaration.get_definition().is_some()
            && class.get_sizeof().is_ok()
            && self.constructs_of(declaration) == 0
            && !self.outline_of(declaration).members.iter().any(|&it| runs_code(it))
            && self.holds_only_values(class)
    }

    /// As far as the class's own text shows: it has no base, and no member that takes part in a copy.
    fn is_trivially_copyable(&mut self, declaration: Entity<'tu>) -> bool {
        let takes_part = |it: &Entity| match it.declared_kind() {
            EntityKind::BaseSpecifier => true,
            _ if it.is_function() && it.is_virtual_method() => true,
            _ if !it.is_function() || it.is_defaulted() => false,
            EntityKind::Constructor => it.is_copy_constructor() || it.is_move_constructor(),
            kind => kind == EntityKind::Destructor || it.name() == "operator=",
        };
        let is_complete =
            declaration.get_type().is_some_and(|it| it.get_kind() == TypeKind::Record && it.get_sizeof().is_ok());
        if !is_complete
            || self.constructs_of(declaration) != 0
            || self.outline_of(declaration).members.iter().any(takes_part)
        {
            return false;
        }
        self.fields_of(declaration).into_iter().all(|field| match without_bounds(field.get_type()) {
            Some(part) if part.get_kind() == TypeKind::Record => {
                part.get_declaration().is_some_and(|it| self.read_class(it).is_trivially_copyable)
            }
            part => part.is_some(),
        })
    }

    fn is_indirect_type(&mut self, written: Option<ClangType<'tu>>, depth: usize) -> bool {
        let Some(part) = without_bounds(written) else { return true };
        match part.get_kind() {
            TypeKind::Pointer | TypeKind::LValueReference | TypeKind::RValueReference => {
                let is_function = |it: ClangType| it.get_kind() == TypeKind::FunctionPrototype;
                part.get_pointee_type().is_none_or(|it| !it.is_const_qualified() && !is_function(it))
            }
            TypeKind::Record => part.get_declaration().is_none_or(|class| self.is_indirect(class, depth + 1)),
            TypeKind::Unexposed | TypeKind::Dependent | TypeKind::Auto => true,
            _ => false,
        }
    }

    fn is_indirect(&mut self, class: Entity<'tu>, depth: usize) -> bool {
        if let Some(known) = self.classes.get(&class).filter(|it| !it.is_standard) {
            return known.is_indirect;
        }
        if depth > DEEPEST_NESTING {
            return true;
        }
        if self.is_standard(class) {
            let arguments = class.get_type().and_then(|it| it.get_template_argument_types()).unwrap_or_default();
            return STANDARD_POINTERS.contains(&&*class.name())
                || arguments.into_iter().flatten().take(2).any(|it| self.is_indirect_type(Some(it), depth + 1));
        }
        // What a class's own containers hold of it adds nothing.
        if self.open.enclosing_classes.contains(&class) {
            return false;
        }
        self.open.enclosing_classes.push(class);
        let bases = self.outline_of(class).bases.clone();
        let is_indirect = self.fields_of(class).into_iter().any(|it| self.is_indirect_type(it.get_type(), depth))
            || bases.into_iter().any(|base| base.is_none_or(|it| self.is_indirect(it, depth + 1)));
        self.open.enclosing_classes.pop();
        is_indirect
    }

    fn has_pointer_elements(&self, class: Entity<'tu>, depth: usize) -> bool {
        let wraps_pointer = ["__normal_iterator", "__wrap_iter", "reverse_iterator"].contains(&&*class.name());
        let arguments = class.get_type().and_then(|it| it.get_template_argument_types()).unwrap_or_default();
        arguments.into_iter().flatten().take(2).any(|argument| {
            let argument = argument.get_canonical_type();
            let element = argument.get_pointee_type().filter(|_| wraps_pointer).unwrap_or(argument);
            let inner = element.get_declaration().filter(|&it| depth < DEEPEST_NESTING && self.is_standard(it));
            element.get_kind() == TypeKind::Pointer
                || inner.is_some_and(|it| {
                    STANDARD_POINTERS.contains(&&*it.name()) || self.has_pointer_elements(it, depth + 1)
                })
        })
    }

    pub(super) fn read_class(&mut self, declaration: Entity<'tu>) -> Rc<Class> {
        if let Some(known) = self.classes.get(&declaration) {
            return known.clone();
        }
        // An instantiation may be placed where the program first names it.
        let is_foreign = self.is_foreign(declaration.written_definition().unwrap_or(declaration));
        let mut class = Class {
            name: declaration.name(),
            is_foreign,
            is_standard: is_foreign && declaration.is_in_standard_namespace(),
            is_plain: self.is_plain(declaration, is_foreign),
            has_foreign_part: is_foreign,
            is_defined: declaration.written_definition().is_some(),
            ..Class::default()
        };
        class.has_pointer_elements = class.is_standard && self.has_pointer_elements(declaration, 0);
        if !class.is_standard {
            let lineage = self.lineage(declaration);
            class.has_bases = lineage.len() > 1;
            class.has_foreign_part |= lineage.iter().any(|it| it.is_none_or(|it| self.is_foreign(it)));
            let has_unknown_base = lineage.iter().any(|it| it.is_none_or(|it| self.is_standard(it)));
            let outlines: Vec<_> = lineage.into_iter().flatten().map(|it| self.outline_of(it)).collect();
            let has = |name: &str| outlines.iter().any(|it| it.method_names.contains(name));
            let is_virtual = |it: &Entity| it.is(EntityKind::BaseSpecifier) && it.is_virtual_base();
            class.may_have_virtual_base =
                has_unknown_base || outlines.iter().flat_map(|it| &it.members).any(is_virtual);
            class.may_have_scattered_bases =
                class.may_have_virtual_base || outlines.iter().any(|it| !has_at_most_one_base(&it.members));
            class.is_iterator = has("operator++") && has("operator*");
            class.is_iterable = has("begin") && has("end");
            class.is_searchable = ["contains", "count", "find", "size"].into_iter().any(has);
            class.is_trivially_copyable = self.is_trivially_copyable(declaration);
            class.is_dense = has("data");
            class.is_allocator = has("allocate") && has("deallocate");
            class.is_matrix = is_foreign && declaration.parents().last().is_some_and(|it| it.name() == "Eigen");
            class.is_indirect = self.is_indirect(declaration, 0);
            class.has_mutable = outlines.iter().flat_map(|it| &it.fields).any(Entity::is_mutable);
        }
        if !is_foreign {
            class.wrapping = self.wrapping_of(declaration);
            let decomposed = self.decomposed_class(declaration);
            class.constructs = self.constructs_of(decomposed);
            class.holds_constructs = self.holds_constructs(declaration);
        }
        let class = Rc::new(class);
        self.classes.insert(declaration, class.clone());
        class
    }
}
