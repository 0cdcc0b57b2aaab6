//! The questions that the analysis asks of the `clang` crate's entities, in its own terms.

use clang::source::{SourceLocation, SourceRange};
use clang::{Entity, EntityKind, Linkage};

pub fn file_offset(location: SourceLocation) -> Option<usize> {
    let place = location.get_file_location();
    place.file.map(|_| place.offset as usize)
}

pub trait Cursor<'tu>: Copy {
    fn entity(self) -> Entity<'tu>;

    fn is(self, kind: EntityKind) -> bool {
        self.entity().get_kind() == kind
    }

    fn name(self) -> String {
        self.entity().get_name().unwrap_or_default()
    }

    /// An expression. libclang counts `__builtin_bit_cast` among the statements.
    fn is_value(self) -> bool {
        self.entity().is_expression() || self.is(EntityKind::BitCastExpr)
    }

    fn is_code(self) -> bool {
        self.entity().is_expression() || self.entity().is_statement()
    }

    fn is_class(self) -> bool {
        use EntityKind::*;
        matches!(
            self.entity().get_kind(),
            StructDecl | ClassDecl | UnionDecl | ClassTemplate | ClassTemplatePartialSpecialization
        )
    }

    fn is_function(self) -> bool {
        use EntityKind::*;
        matches!(
            self.entity().get_kind(),
            FunctionDecl | Method | Constructor | Destructor | ConversionFunction | FunctionTemplate
        )
    }

    fn is_template(self) -> bool {
        use EntityKind::*;
        matches!(self.entity().get_kind(), FunctionTemplate | ClassTemplate | ClassTemplatePartialSpecialization)
    }

    /// For a template, the kind of what it makes.
    fn declared_kind(self) -> EntityKind {
        let made = self.is_template().then(|| self.entity().get_template_kind()).flatten();
        made.unwrap_or_else(|| self.entity().get_kind())
    }

    /// In the parsed text.
    fn offset(self) -> Option<usize> {
        file_offset(self.entity().get_location()?)
    }

    fn extent(self) -> Option<(usize, usize)> {
        let written = |range: SourceRange| Some((file_offset(range.get_start())?, file_offset(range.get_end())?));
        // libclang gives a function with an `auto` parameter no extent, for want of a `template` to start at.
        let from_name = || Some((self.offset()?, self.entity().get_children().last()?.extent()?.1));
        self.entity().get_range().and_then(written).or_else(|| self.is_template().then(from_name).flatten())
    }

    fn expressions(self) -> Vec<Entity<'tu>> {
        let mut children = self.entity().get_children();
        children.retain(|child| child.is_value());
        children
    }

    /// The scopes that it is a member of, the innermost first. The file itself is none.
    fn parents(self) -> impl Iterator<Item = Entity<'tu>> {
        std::iter::successors(self.entity().get_semantic_parent(), Entity::get_semantic_parent)
            .take_while(Entity::is_declaration)
    }

    fn is_internal(self) -> bool {
        matches!(self.entity().get_linkage(), Some(Linkage::Internal | Linkage::UniqueExternal))
    }

    fn has_external_linkage(self) -> bool {
        self.entity().get_linkage() == Some(Linkage::External)
    }

    fn is_in_standard_namespace(self) -> bool {
        let outermost = self.parents().filter(|parent| parent.is(EntityKind::Namespace)).last();
        outermost.is_some_and(|namespace| matches!(&*namespace.name(), "std" | "__gnu_cxx" | "__gnu_debug"))
    }

    /// The text of each of its `annotate` attributes.
    fn annotations(self) -> Vec<String> {
        let entity = self.entity();
        let children = if entity.has_attributes() || self.is_template() { entity.get_children() } else { Vec::new() };
        children.into_iter().filter(|child| child.is(EntityKind::AnnotateAttr)).map(Cursor::name).collect()
    }

    /// The definition that shows a class's members. libclang shows none of an instantiation's.
    fn written_definition(self) -> Option<Entity<'tu>> {
        let own = self.entity().get_definition();
        let is_part = |it: &Entity| it.is_declaration() || it.is(EntityKind::BaseSpecifier);
        let has_members = own.is_some_and(|it| it.get_children().iter().any(is_part));
        if has_members { own } else { self.entity().get_template().and_then(Cursor::written_definition).or(own) }
    }
}

impl<'tu> Cursor<'tu> for Entity<'tu> {
    fn entity(self) -> Self {
        self
    }
}
