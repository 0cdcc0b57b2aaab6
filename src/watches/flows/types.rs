//! Where a value of each type can lead.

use super::Flows;
use super::spots::{Place, Role, Spot, UNKNOWN, union};
use crate::model::{Class, ClassKind, Shape, Type};
use crate::watches::rules::INDIRECT;
use std::rc::Rc;

/// Apart from objects that are known by their class.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leads {
    #[default]
    Nowhere,
    /// To elements of its own, which hold no address. A copy has others.
    Owned,
    /// To storage that holds no address.
    Shallow,
    Deep,
}

#[derive(Clone, Default)]
pub struct Reach {
    pub leads: Leads,
    /// The classes of the user's that the type is made of, or the unknown.
    pub classes: Vec<Spot>,
}

impl Reach {
    pub fn is_deep(&self) -> bool {
        self.leads == Leads::Deep
    }

    pub fn has_addresses(&self) -> bool {
        self.leads != Leads::Nowhere || !self.classes.is_empty()
    }

    /// That of a pointer to it. `has_storage`: it is not known by its class alone.
    fn behind_pointer(&self, has_storage: bool) -> Self {
        let leads = match self.leads {
            Leads::Nowhere if has_storage => Leads::Shallow,
            Leads::Nowhere => Leads::Nowhere,
            _ => Leads::Deep,
        };
        Self { leads, classes: self.classes.clone() }
    }
}

pub fn is_in(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|it| it == name)
}

/// These hold their arguments in place, if at all.
const STANDARD_VALUES: &str = "basic_string array optional pair tuple variant complex atomic __atomic_base bitset \
    allocator char_traits less greater equal_to hash plus minus multiplies default_delete duration time_point ratio \
    system_clock steady_clock nullopt_t monostate integral_constant basic_ostream basic_istream basic_iostream basic_ios \
    ios_base basic_ostringstream basic_istringstream basic_stringstream basic_ofstream basic_ifstream basic_fstream _Setw \
    _Setprecision _Setfill mutex recursive_mutex path mersenne_twister_engine uniform_int_distribution \
    uniform_real_distribution normal_distribution strong_ordering partial_ordering weak_ordering exception runtime_error \
    logic_error out_of_range invalid_argument nothrow_t";
const STANDARD_CONTAINERS: &str = "vector deque list forward_list map multimap set multiset unordered_map \
    unordered_multimap unordered_set unordered_multiset";
const STANDARD_POINTERS: &str =
    "unique_ptr shared_ptr __shared_ptr __shared_ptr_access weak_ptr span basic_string_view initializer_list";

pub fn without_bounds(value: &Type) -> &Type {
    if let Shape::Array { element, .. } = &value.shape { without_bounds(element) } else { value }
}

pub fn is_byte(value: &Type) -> bool {
    matches!(without_bounds(value).shape, Shape::Integer { size: 1, .. })
}

pub fn is_smart_pointer(value: &Type) -> bool {
    value.is_smart_pointer()
}

pub fn is_container(value: &Type) -> bool {
    value.class().is_some_and(|it| it.is_standard && is_in(STANDARD_CONTAINERS, &it.name))
}

impl Flows<'_> {
    pub fn kind_of(&self, class: &Class) -> ClassKind {
        self.symbols.classes.get(&std::ptr::from_ref(class)).map_or(ClassKind::Generic, |it| it.kind)
    }

    pub fn is_concrete(&self, value: &Type) -> bool {
        without_bounds(value).class().is_some_and(|it| self.kind_of(it) == ClassKind::Concrete)
    }

    /// Nothing tells one object of this type from another, or from what it leads to.
    pub fn is_unknown(&self, value: &Type) -> bool {
        let value = without_bounds(value);
        value.is_dependent()
            || value.class().is_some_and(|it| self.kind_of(it) == ClassKind::Generic && !value.is_shared_state())
    }

    pub fn reach(&mut self, value: &Type) -> Rc<Reach> {
        if let Some(known) = self.reaches.get(&std::ptr::from_ref(value)) {
            return known.clone();
        }
        let reach = Rc::new(match &value.shape {
            Shape::Void | Shape::Integer { .. } | Shape::Floating { .. } | Shape::Packed | Shape::Other => {
                Reach::default()
            }
            Shape::Pointer(to) | Shape::Reference { to, .. } => self.reach_of_pointer(to),
            Shape::Array { element, .. } => (*self.reach(element)).clone(),
            Shape::Function(signature) => {
                let parts = signature.parameters.iter().chain([&signature.result]);
                Reach { leads: Leads::Deep, ..self.reach_of_all(parts) }
            }
            Shape::MemberPointer => Reach { leads: Leads::Deep, classes: Vec::new() },
            Shape::Dependent => Reach { leads: Leads::Nowhere, classes: vec![UNKNOWN] },
            Shape::Class(class) if !class.is_standard && value.is_shared_state() => Reach::default(),
            Shape::Class(class) => self.reach_of_class(class),
        });
        self.reaches.insert(std::ptr::from_ref(value), reach.clone());
        reach
    }

    fn reach_of_pointer(&mut self, to: &Type) -> Reach {
        match to.shape {
            Shape::Void => Reach { leads: Leads::Deep, classes: Vec::new() },
            _ => self.reach(to).behind_pointer(!self.is_concrete(to) && !self.is_unknown(to)),
        }
    }

    fn reach_of_all<'t>(&mut self, parts: impl IntoIterator<Item = &'t Rc<Type>>) -> Reach {
        parts.into_iter().fold(Reach::default(), |all, part| {
            let part = self.reach(part);
            Reach { leads: all.leads.max(part.leads), classes: union(&all.classes, &part.classes) }
        })
    }

    pub fn reach_of_class(&mut self, class: &Class) -> Reach {
        let (leads, classes) = match self.kind_of(class) {
            ClassKind::Concrete => (Leads::Nowhere, vec![self.class(class)]),
            // Another file may know it as any other kind.
            ClassKind::Incomplete => (Leads::Deep, vec![self.class(class)]),
            ClassKind::Generic => (Leads::Nowhere, vec![self.class(class)]),
            ClassKind::Closure => (Leads::Deep, Vec::new()),
            ClassKind::Standard => return self.reach_of_standard_class(class),
        };
        Reach { leads, classes }
    }

    fn reach_of_standard_class(&mut self, class: &Class) -> Reach {
        let arguments = &self.symbols.classes[&std::ptr::from_ref(class)].arguments;
        let mut all = self.reach_of_all(arguments);
        // It may make one of its own.
        if arguments.iter().filter_map(|it| it.class()).any(|it| self.kind_of(it) == ClassKind::Closure) {
            all.classes = union(&all.classes, &[UNKNOWN]);
        }
        let leads = match (class.name.as_str(), arguments.first()) {
            (name, _) if is_in(STANDARD_VALUES, name) => all.leads,
            (name, _) if is_in(STANDARD_CONTAINERS, name) && all.leads == Leads::Nowhere => Leads::Owned,
            (name, Some(first)) if is_in(STANDARD_POINTERS, name) && all.leads == Leads::Nowhere => {
                self.reach_of_pointer(first).leads
            }
            ("__normal_iterator" | "__wrap_iter", Some(pointer)) => self.reach(pointer).leads,
            _ => Leads::Deep,
        };
        Reach { leads, ..all }
    }

    /// Keeps of `place` what an expression of this type can stand for, and adds what the type itself says.
    pub fn typed(&mut self, mut place: Place, value: &Type) -> Place {
        let reach = self.reach(value);
        if self.is_unknown(value) {
            self.let_out(&place.all(), true);
            return Place::unknown();
        }
        if self.is_concrete(value) {
            return Place { at: reach.classes.clone(), to: Vec::new() };
        }
        if reach.classes.contains(&UNKNOWN) {
            self.let_out(&place.to, true);
        }
        place.to.retain(|it| reach.leads != Leads::Nowhere && !it.is_class());
        if value.class().is_some_and(|it| self.kind_of(it) == ClassKind::Incomplete) {
            place.at = union(&place.at, &reach.classes);
        }
        // Unknown code may have made a watched object in it.
        if let Some(&first) = place.at.first().filter(|_| value.is_array() && is_byte(value)) {
            place.at = union(&place.at, &[Spot { watched: INDIRECT, source: first.source, role: Role::Storage }]);
        }
        Place { at: place.at, to: union(&place.to, &reach.classes) }
    }

    /// Gives `place` to unknown code, which may take it by reference unless it `is_copied`.
    pub fn hand_out(&mut self, place: &Place, value: &Type, is_copied: bool) {
        let leads = self.reach(value).leads;
        let is_deep = leads == Leads::Deep || (leads == Leads::Shallow && !is_copied);
        let is_value = is_copied && !value.is_array() && !self.is_concrete(value);
        self.let_out(&if is_value { place.to.clone() } else { place.all() }, is_deep);
    }
}
