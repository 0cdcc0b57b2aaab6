//! A second walk of tracked code, for a watch set. It finds what the model leaves out because it writes
//! nothing: the classes, the names in template arguments, and what each initializer is for.

use super::Analyzer;
use super::cursor::Cursor;
use super::symbols::{full_name, is_templated};
use crate::model::{Declared, Symbols};
use clang::{Entity, EntityKind, TemplateArgument};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Default)]
struct Context<'tu> {
    /// The outermost template whose text this is in.
    template: Option<Entity<'tu>>,
    is_unevaluated: bool,
}

fn is_template_parameter(cursor: &Entity) -> bool {
    use EntityKind::*;
    matches!(cursor.get_kind(), TemplateTypeParameter | NonTypeTemplateParameter | TemplateTemplateParameter)
}

impl<'tu> Analyzer<'_, 'tu> {
    pub(super) fn read_symbols(&mut self, unit: Entity<'tu>) -> Symbols {
        let mut symbols = Symbols::default();
        for declaration in unit.get_children() {
            self.read_mentions(declaration, Context::default(), &mut symbols);
        }
        self.name_entities(&mut symbols);
        symbols
    }

    fn read_mentions(&mut self, cursor: Entity<'tu>, mut context: Context<'tu>, symbols: &mut Symbols) {
        use EntityKind::*;
        let kind = cursor.get_kind();
        if cursor.is_declaration()
            && self.span(cursor).is_none_or(|it| it.is_empty() || self.source.origins.is_all_foreign(it))
        {
            return;
        }
        let mut children = cursor.get_children();
        context.template = context.template.or_else(|| self.opens_template(cursor, &children).then_some(cursor));
        context.is_unevaluated = (context.is_unevaluated || kind == UnaryExpr) && kind != LambdaExpr;
        match kind {
            DeclRefExpr if !context.is_unevaluated => self.note_reference(cursor, symbols),
            UnexposedExpr if children.iter().any(|it| it.is(MemberRef)) && self.is_offset_of(cursor) => {
                children.iter().for_each(|&member| self.note_reference(member, symbols))
            }
            VarDecl | ParmDecl | FieldDecl | Constructor => self.note_initializers(cursor, &children, symbols),
            _ if cursor.is_class() => {
                let declaration = cursor.get_type().and_then(|it| it.get_canonical_type().get_declaration());
                self.read_class(declaration.filter(|it| it.is_class()).unwrap_or(cursor));
            }
            _ => {}
        }
        if matches!(kind, DeclRefExpr | MemberRefExpr) {
            self.note_instance(cursor, symbols);
        }
        for &name in children.iter().filter(|it| it.is(TemplateRef)) {
            self.note_template(name, cursor, context, symbols);
        }

        // Clang repeats a subtree for each use of its value.
        let mut places = FxHashSet::default();
        let has_several = children.len() > 1;
        children.retain(|it| !(has_several && it.is_value()) || places.insert((it.get_kind(), it.extent())));
        children.into_iter().for_each(|child| self.read_mentions(child, context, symbols));
    }

    fn is_offset_of(&self, cursor: Entity) -> bool {
        self.span(cursor).is_some_and(|it| self.source.is(self.source.token_from(it.start), "__builtin_offsetof"))
    }

    fn opens_template(&self, cursor: Entity<'tu>, children: &[Entity<'tu>]) -> bool {
        let has_auto = |it: &Entity| {
            it.is(EntityKind::ParmDecl) && self.span(*it).is_some_and(|span| self.source.has_token(span, &["auto"]))
        };
        match cursor.get_kind() {
            EntityKind::LambdaExpr => children.iter().any(|it| is_template_parameter(it) || has_auto(it)),
            EntityKind::TypeAliasTemplateDecl => true,
            // A variable template, unless it is a structured binding.
            EntityKind::UnexposedDecl => self.closing_bracket(cursor).is_none() && !self.is_binding(cursor),
            EntityKind::VarDecl => !cursor.parents().next().is_some_and(Cursor::is_function) && is_templated(cursor),
            _ => (cursor.is_class() || cursor.is_function()) && is_templated(cursor),
        }
    }

    /// `name` is that of a template, and `user` the declaration or expression that has it.
    fn note_template(&mut self, name: Entity<'tu>, user: Entity<'tu>, context: Context<'tu>, symbols: &mut Symbols) {
        let Some(template) = name.get_reference().filter(|it| !self.is_foreign(*it)) else { return };
        let is_open = match context.template {
            Some(around) => {
                let own = template.get_canonical_entity();
                ![around].into_iter().chain(around.parents()).any(|it| it.get_canonical_entity() == own)
            }
            // As in `make<Gauge<int>>()` or `Panel<Gauge>`, no type in sight need show the instance.
            None => {
                let next = self.span(name).map_or(0, |it| self.source.token_from(it.end));
                let is_argument = matches!(user.get_kind(), EntityKind::DeclRefExpr | EntityKind::MemberRefExpr)
                    && user.get_reference().is_none_or(|it| !self.is_standard(it));
                is_argument || self.source.is_any(next, &[">", ">>", ","])
            }
        };
        symbols.open_templates.extend(is_open.then(|| full_name(template)));
        self.type_of(user);
    }

    fn note_instance(&mut self, name: Entity<'tu>, symbols: &mut Symbols) {
        let is_instance = |it: &Entity| it.is_function() && it.get_template().is_some_and(|it| it.is_template());
        let Some(function) = name.get_reference().filter(is_instance).filter(|it| !self.is_foreign(*it)) else {
            return;
        };
        let given = function.get_template_arguments().into_iter().flatten();
        let given = given.filter_map(|it| if let TemplateArgument::Type(it) = it { Some(it) } else { None });
        // libclang does not show the types of a pack.
        for argument in given.chain(function.get_type().and_then(|it| it.get_argument_types()).into_iter().flatten()) {
            let argument = self.read_type(Some(argument));
            if !symbols.function_arguments.iter().any(|it| std::rc::Rc::ptr_eq(it, &argument)) {
                symbols.function_arguments.push(argument);
            }
        }
    }

    fn note_reference(&mut self, name: Entity<'tu>, symbols: &mut Symbols) {
        let Some((span, referenced)) = self.span(name).zip(name.get_reference()) else { return };
        let declared = match referenced.get_kind() {
            EntityKind::FieldDecl => Declared::Field(self.read_field(referenced)),
            EntityKind::VarDecl if !self.is_unevaluated(span) => Declared::Variable(self.read_variable(referenced)),
            _ => return,
        };
        if !matches!(&declared, Declared::Variable(it) if it.is_automatic) {
            symbols.references.insert(span, declared);
        }
    }

    fn note_initializers(&mut self, declaration: Entity<'tu>, children: &[Entity<'tu>], symbols: &mut Symbols) {
        // A template may name a static member that nothing else does.
        if declaration.is(EntityKind::VarDecl) {
            self.read_variable(declaration);
        }
        for (index, &value) in children.iter().enumerate().filter(|(_, it)| it.is_value()) {
            let member = index.checked_sub(1).map(|it| children[it]).filter(|it| it.is(EntityKind::MemberRef));
            let target = match declaration.get_kind() {
                EntityKind::Constructor => member.and_then(|it| it.get_reference()),
                _ => Some(declaration),
            };
            let declared = match target {
                Some(field) if field.is(EntityKind::FieldDecl) => Declared::Field(self.read_field(field)),
                Some(variable) if variable == declaration => Declared::Variable(self.read_variable(variable)),
                _ => continue,
            };
            symbols.initializers.extend(self.span(value).map(|span| (span, declared)));
        }
    }
}
