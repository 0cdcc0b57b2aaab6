//! The rules that tie a class to its members, its bases and its elements.

use super::Survey;
use crate::model::{ClassKind, ClassSymbol, Field, Type};
use crate::places::{Place, class_type};
use crate::watches::key::Kind;
use crate::watches::rules::{Cause, Fact};
use std::rc::Rc;

/// After a template's name: one of its instances, where the name alone would stand for all.
const SOME_INSTANCE: &str = "<...>";

impl Survey<'_> {
    /// A member of a template, or of an instance of one, whose type depends on a parameter.
    pub(super) fn is_generic(&self, field: &Field) -> bool {
        self.generic_fields.contains(&self.symbols.field(field).name)
    }

    pub(super) fn layout(&mut self, symbol: &ClassSymbol) {
        let class = &symbol.class;
        if !class.is_foreign {
            let name = self.class_name(class);
            self.rules.classes.insert(name.split('<').next().unwrap_or_default().to_owned());
        }
        (self.cause, self.offset) = (Cause::Layout, symbol.span.start);
        let own = class_type(class);
        if class.is_standard {
            if self.symbols.has_custom_allocator(&own) {
                self.symbols.contents_of(&own).iter().for_each(|it| self.allocate(it));
            }
            return;
        }
        let (whole, holds) = (self.premises(Kind::Some, &own), self.conclude(Kind::Holds, &own));
        for base in &symbol.ancestors {
            self.derive(&own, &class_type(base));
        }
        if symbol.kind == ClassKind::Instance {
            // The template's own text knows `*this` only by the template's name.
            let (some, any) = (self.key(Kind::Some, &*symbol.name), self.key(Kind::Any, &*symbol.name));
            self.imply(&whole, &[some]);
            let instance = self.conclude(Kind::Any, &own);
            self.imply(&[any], &instance);
            let some_instance = self.key(Kind::Any, format!("{}{SOME_INSTANCE}", symbol.name));
            self.imply(&instance, &[some_instance]);
        }
        // What libclang does not show of such a class is made of its template arguments.
        for argument in symbol.arguments.iter().filter(|_| class.is_foreign || symbol.has_dependent_base) {
            let parts = [argument.clone()].into_iter().chain(self.symbols.contents_of(argument));
            for part in parts.filter(|it| !it.is_dependent() && it.class().is_none_or(|it| !std::ptr::eq(it, &**class)))
            {
                let pointed = self.conclude(Kind::Some, &part);
                self.imply(&whole, &pointed);
                let inside = [self.premises(Kind::Any, &part), self.if_holding(&part)].concat();
                self.imply(&inside, &holds);
            }
            // The argument may be the base itself.
            if symbol.has_dependent_base && argument.class().is_some() {
                let (reached, any) = (self.premises(Kind::Any, argument), self.conclude(Kind::Any, &own));
                self.imply(&reached, &any);
            }
        }
        for field in &symbol.fields {
            self.member(symbol, field, &whole, &holds);
        }
        if class.shows_elements() || (class.is_foreign && (class.is_iterable || class.is_dense)) {
            self.offset = symbol.span.start;
            let elements: Vec<_> =
                self.elements_of(symbol).iter().flat_map(|it| self.conclude(Kind::Any, it)).collect();
            self.imply(&whole, &elements);
        }
    }

    fn derive(&mut self, derived: &Rc<Type>, base: &Rc<Type>) {
        // An instance knows a base such as `Base<T>` only by its template, which then stands for all instances.
        let template = base.class().map(|it| self.symbols.class(it)).filter(|it| it.kind == ClassKind::Template);
        let whole = self.premises(Kind::Some, derived);
        let mut parts = self.conclude(if template.is_some() { Kind::Any } else { Kind::Some }, base);
        let contents = self.symbols.contents_of(base);
        contents.iter().for_each(|it| parts.extend(self.conclude(Kind::Some, it)));
        self.imply(&whole, &parts);
        let (mut reached, any) = (self.premises(Kind::Any, base), self.conclude(Kind::Any, derived));
        reached.extend(template.map(|it| self.key(Kind::Any, format!("{}{SOME_INSTANCE}", it.name))));
        self.imply(&reached, &any);
        let (mut inside, holds) = (self.if_holding(base), self.conclude(Kind::Holds, derived));
        contents.iter().for_each(|it| inside.extend(self.premises(Kind::Any, it)));
        self.imply(&inside, &holds);
        // A pointer to the base may be all that `delete` or `memset` is given.
        let base_holds = self.conclude(Kind::Holds, base);
        self.imply(&holds, &base_holds);
    }

    fn member(&mut self, owner: &ClassSymbol, field: &Rc<Field>, whole: &[Fact], holds: &[Fact]) {
        let symbol = self.symbols.field(field);
        let declared = &symbol.declared_type;
        if declared.without_bounds().is_dependent() || field.is_reference {
            return;
        }
        self.offset = field.offset;
        let classes = self.conclude_classes_in(declared);
        self.imply(whole, &classes);
        let inside = [self.if_holding(declared), self.if_reached_unseen(declared)].concat();
        self.imply(&inside, holds);
        let home = self.field_home(field);
        if symbol.union.is_some() {
            self.imply(&inside, &[home.itself]);
            self.imply(&[home.itself], &classes);
            self.imply(&[home.contents], &[home.itself]);
        }
        // The template's text may take its address, without knowing its type.
        if self.is_generic(field) {
            let parts = [declared.clone()].into_iter().chain(self.symbols.contents_of(declared));
            let pointed: Vec<_> = parts.flat_map(|it| self.conclude(Kind::Some, &it)).collect();
            self.imply(&[whole, &[home.itself, home.contents]].concat(), &pointed);
        }
        // A watch of the only member has the extent of the whole object, and its member functions must tell so.
        if owner.class.wrapping != 0 && declared.class().is_some() {
            let own = self.conclude(Kind::Some, &class_type(&owner.class));
            self.imply(&[home.itself], &own);
        }
    }

    /// The types of what a container may show that keeps its elements behind pointers.
    fn elements_of(&self, symbol: &ClassSymbol) -> Vec<Rc<Type>> {
        let symbols = self.symbols;
        let mut elements: Vec<_> = symbol.positions.iter().flat_map(|it| symbols.targets_of(it)).collect();
        // In a template, the result of `begin` is not known.
        if symbol.kind == ClassKind::Instance {
            elements.extend(symbol.arguments.iter().cloned());
            let members = symbol.fields.iter().map(|it| Place::of_field(symbols, it));
            elements.extend(members.flat_map(|it| symbols.targets_of(&it.value_type)));
        }
        elements.retain(|it| !it.is_dependent() && !it.is_void());
        elements
    }
}
