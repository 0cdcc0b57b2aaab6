//! What an object of each type owns, and where it leads.

use super::class_type;
use crate::library::is_custom_allocator;
use crate::model::{Class, ClassKind, Shape, Symbols, Type};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The standard containers whose elements lie outside their own bytes.
const ALLOCATING: &[&str] = &[
    "vector",
    "deque",
    "list",
    "forward_list",
    "map",
    "multimap",
    "set",
    "multiset",
    "unordered_map",
    "unordered_multimap",
    "unordered_set",
    "unordered_multiset",
    "valarray",
];
/// The other standard classes whose accessors lead only to what they own.
const OWNING: &[&str] =
    &["basic_string", "array", "optional", "pair", "tuple", "variant", "stack", "queue", "priority_queue"];
/// Template arguments that hold nothing.
const POLICIES: &[&str] = &["allocator", "char_traits", "less", "greater", "equal_to", "hash", "default_delete"];

pub fn allocates_elements(value: &Type) -> bool {
    value.is_standard(ALLOCATING)
}

/// A standard class that stands for other storage, as an iterator, a smart pointer or a view does.
pub fn is_pointer_like(value: &Type) -> bool {
    let is_view = |it: &Class| it.is_standard && it.name.ends_with("_view");
    value.is_iterator()
        || value.is_smart_pointer()
        || value.class().is_some_and(is_view)
        || value.is_standard(&["span", "subrange", "reference_wrapper", "initializer_list", "function"])
        || is_bit_proxy(value)
}

pub fn is_bit_proxy(value: &Type) -> bool {
    value.is_standard(&["_Bit_reference", "__bit_reference", "reference"])
}

/// A class whose constructor may keep `this`, so that a pointer may lead to any object of it.
pub fn is_always_borrowed(value: &Type) -> bool {
    value.without_bounds().class().is_some_and(|it| !it.is_standard)
}

impl Symbols {
    pub fn arguments_of<'a>(&'a self, value: &Type) -> impl Iterator<Item = &'a Rc<Type>> + use<'a> {
        let all = value.class().map_or(&[][..], |it| &self.class(it).arguments);
        all.iter().filter(|it| !it.is_standard(POLICIES))
    }

    /// A standard object that is or has a container whose elements may lie anywhere, as those of a `pmr::vector` may.
    pub fn has_custom_allocator(&self, value: &Type) -> bool {
        self.contents_of(value).iter().any(|it| is_custom_allocator(it))
    }

    /// A standard container, string, `optional` or the like. A `pair` of references owns nothing.
    pub fn is_owner(&self, value: &Type) -> bool {
        (allocates_elements(value) || value.is_standard(OWNING))
            && !self.arguments_of(value).any(|it| it.is_reference())
    }

    /// An object of it holds no address, and has no code of the user's.
    pub fn is_self_contained(&self, value: &Type) -> bool {
        value.is_number() || (self.is_owner(value) && self.arguments_of(value).all(|it| self.is_self_contained(it)))
    }

    /// The types of all that a standard object owns, at any depth. The members of other classes are not listed.
    pub fn contents_of(&self, value: &Type) -> Vec<Rc<Type>> {
        let value = value.without_bounds();
        if !self.is_owner(value) {
            return Vec::new();
        }
        let parts = self.arguments_of(value);
        parts.flat_map(|part| [part.clone()].into_iter().chain(self.contents_of(part))).collect()
    }

    /// The types that a value of this type can be used to write. A dependent one stands for any.
    pub fn targets_of(&self, value: &Type) -> Vec<Rc<Type>> {
        let anything = || vec![super::dependent_type()];
        match &value.shape {
            Shape::Pointer(to) | Shape::Reference { to, .. } => vec![to.clone()],
            Shape::Array { element, .. } => self.targets_of(element),
            Shape::Dependent => anything(),
            Shape::Class(class) if !class.is_standard => {
                if class.is_iterator || class.is_iterable {
                    anything()
                } else {
                    Vec::new()
                }
            }
            Shape::Class(_) if is_pointer_like(value) => {
                // `__normal_iterator<int*, vector<int>>` has its pointer first, and `_Bit_iterator` has no argument.
                let Some(first) = self.arguments_of(value).next().filter(|_| !is_bit_proxy(value)) else {
                    return anything();
                };
                [first.clone()].into_iter().chain(self.targets_of(first)).collect()
            }
            Shape::Class(_) => self.arguments_of(value).flat_map(|it| self.targets_of(it)).collect(),
            _ => Vec::new(),
        }
    }

    /// What the parameters of the user's templates stand for in this file, and the classes inside those.
    pub fn template_arguments(&self) -> Vec<Rc<Type>> {
        let classes = self.all_classes();
        let own = classes.iter().filter(|it| !it.class.is_foreign && it.kind != ClassKind::Ordinary);
        let mut unread: Vec<_> =
            own.flat_map(|it| it.arguments.iter().cloned().chain([class_type(&it.class)])).collect();
        unread.extend(self.function_arguments.iter().cloned());
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(next) = unread.pop() {
            match &next.shape {
                Shape::Pointer(to) | Shape::Reference { to, .. } | Shape::Array { element: to, .. } => {
                    unread.push(to.clone())
                }
                Shape::Class(class) if !seen.insert(Rc::as_ptr(class)) => continue,
                Shape::Class(class) => {
                    let scope = format!("{}::", self.class(class).name);
                    let nested = classes.iter().filter(|it| !it.class.is_foreign && it.name.starts_with(&scope));
                    unread.extend(nested.map(|it| class_type(&it.class)).chain(self.arguments_of(&next).cloned()));
                }
                _ => {}
            }
            found.extend((!next.mentions_dependent() && !next.is_void()).then_some(next));
        }
        found
    }

    /// Whether one is a base of the other, or may be.
    pub fn are_related(&self, one: &Class, other: &Class) -> bool {
        let derives = |derived: &Class, base: &Class| {
            let (derived, name) = (self.class(derived), &self.class(base).name);
            let arguments = derived.arguments.iter().filter(|_| derived.has_dependent_base).filter_map(|it| it.class());
            derived.ancestors.iter().map(|it| &**it).chain(arguments).any(|it| self.class(it).name == *name)
        };
        derives(one, other) || derives(other, one)
    }
}
