//! The forms of l-value (the paper's Table 2, and ours): what each names, and what redefines it.

use super::builder::{Builder, Found, written};
use super::{DECLARED_AT, Kin, SmartType, Storage, Term};
use crate::diagnostic::Warning;
use crate::model::{CallForm, Kind, Node, Origin, Shape, Type};
use crate::text::{Problem, Span};
use std::rc::Rc;

/// An l-value that is not yet watched. As the `a` of `a.m`, it never will be.
pub struct Place {
    pub span: Span,
    pub text: String,
    pub key: String,
    pub kin: Kin,
    /// None if only the back end will know.
    pub value_type: Option<Rc<Type>>,
    pub type_name: String,
    pub term: Rc<Term>,
    pub storage: Storage,
    pub redefiners: Vec<usize>,
    /// The redefiners that are pointers to it.
    pub through: Vec<usize>,
    pub is_constant: bool,
    /// Written twice, it names the same storage twice.
    pub is_repeatable: bool,
    pub is_scoped: bool,
    pub is_standalone: bool,
    pub is_member: bool,
    pub is_unbindable: bool,
}

impl Place {
    /// Why a watch of it may miss changes.
    pub fn caveat(&self) -> Option<Problem> {
        let cause = "it changes in ways that are not tracked, so the construct does not run when it does; \
            keep what you need of it in an ordinary variable";
        let is_untracked = self
            .value_type
            .as_ref()
            .is_some_and(|it| it.is_shared_state() && !it.is_standard(&["atomic", "atomic_flag", "atomic_ref"]));
        is_untracked.then(|| {
            Problem::warning(Warning::UnfollowedType, self.span, format!("'{}' is not followed: {cause}", self.text))
        })
    }

    /// Why it cannot be watched.
    pub fn obstacle(&self, smart_type: SmartType) -> Option<Problem> {
        let value_type = self.value_type.as_ref()?;
        let cause = if value_type.is_volatile {
            "it is volatile, and may change with no write in the program; copy it to an ordinary variable"
        } else if value_type.is_standard(&["atomic", "atomic_flag", "atomic_ref"]) {
            "it is a std::atomic, whose writes are not tracked; use an ordinary variable and a lock"
        } else if self.is_unbindable {
            "it is a bit-field or a packed member, which has no address of its own; name the whole object"
        } else if smart_type == SmartType::Array && !value_type.is_bounded_array() {
            "the size of this array is not known; name its elements, or use a std::vector"
        } else {
            return None;
        };
        Some(Problem::error(self.span, format!("'{}' cannot be watched: {cause}", self.text)))
    }
}

/// What an l-value goes through: a pointer, an array, a container or a smart pointer.
pub struct Base {
    pub term: Rc<Term>,
    pub redefiners: Vec<usize>,
    pub through: Vec<usize>,
}

fn is_this(node: &Node) -> bool {
    matches!(node.bare().kind, Kind::This)
}

impl Builder<'_> {
    /// Compares as syntax trees do.
    pub fn key(&self, node: &Node) -> String {
        let node = node.bare();
        let children = || node.children.iter().map(|child| self.key(child)).collect::<Vec<_>>().join(",");
        match &node.kind {
            Kind::Name(variable) => {
                variable.unified_name.clone().unwrap_or_else(|| format!("{DECLARED_AT}{}", variable.offset))
            }
            Kind::This => format!("this@{}", self.scope),
            Kind::Member { .. } if node.children.is_empty() => {
                format!("(this@{}).{}", self.scope, self.source.display(node.span))
            }
            Kind::Member { field, .. } => format!("({}).{}", children(), field.name),
            Kind::Prefix(operator) | Kind::Binary(operator) => format!("{operator}({})", children()),
            Kind::Subscript => format!("[]({})", children()),
            _ => format!("{}({})", self.source.display(node.span), children()),
        }
    }

    fn own_key(&self) -> String {
        format!("*(this@{})", self.scope)
    }

    fn kin(&self, node: &Node) -> Kin {
        let mut kin = Kin::default();
        let mut part = node.bare();
        let is_own = |member: &Node| member.children.first().is_none_or(is_this);
        if let Kind::Member { field, .. } = &part.kind {
            (kin.member, kin.is_own_member) = (field.is_resolved.then_some(field.offset), is_own(part));
            let object = part.children.first().filter(|_| !kin.is_own_member).map(|it| &it.bare().value_type);
            kin.class = match object {
                Some(object) => {
                    object.pointee().unwrap_or(object).class().map(|it| it.name.clone()).unwrap_or_default()
                }
                None => self.scope.rsplit("::").next().unwrap_or_default().to_owned(),
            };
        }
        loop {
            let whole = match (&part.kind, part.children.first()) {
                (Kind::Member { field, .. }, _) if field.is_reference => None,
                (Kind::Member { .. }, _) if is_own(part) => {
                    kin.wholes.push(self.own_key());
                    None
                }
                (Kind::Member { arrow: true, .. }, Some(pointer)) => {
                    kin.wholes.push(format!("*({})", self.key(pointer)));
                    None
                }
                (Kind::Member { .. }, object) => object,
                (Kind::Subscript, base) => base.filter(|it| it.bare().value_type.is_array()),
                (Kind::Call(call), _) => {
                    call.object(part).filter(|it| it.bare().value_type.class().is_some_and(|it| it.shows_elements()))
                }
                _ => None,
            };
            let Some(whole) = whole else { return kin };
            kin.wholes.push(self.key(whole));
            part = whole.bare();
        }
    }

    /// `node` as a place that nothing redefines.
    pub fn fixed(&self, node: &Node) -> Place {
        let is_own = |node: &Node| match &node.kind {
            Kind::Name(variable) => !variable.scope.is_empty(),
            Kind::Member { .. } => node.children.is_empty(),
            Kind::Call(call) => call.form == CallForm::OwnMethod,
            kind => matches!(kind, Kind::This),
        };
        let may_differ =
            |node: &Node| node.call().is_some_and(|call| call.form != CallForm::Operator && !call.is_standard());
        Place {
            span: node.span,
            text: self.source.display(node.span),
            key: self.key(node),
            kin: self.kin(node),
            value_type: Some(node.value_type.clone()),
            type_name: node.type_name.as_deref().unwrap_or_default().to_owned(),
            term: written(node.span, Vec::new()),
            storage: Storage::Fixed,
            redefiners: Vec::new(),
            through: Vec::new(),
            is_constant: false,
            is_repeatable: !node.any(&may_differ),
            is_scoped: node.any(&is_own),
            is_standalone: false,
            is_member: false,
            is_unbindable: false,
        }
    }

    pub fn movable(&self, node: &Node, base: Base) -> Place {
        Place {
            term: base.term,
            storage: Storage::Movable,
            redefiners: base.redefiners,
            through: base.through,
            ..self.fixed(node)
        }
    }

    /// `*this`, for a member function called at `node`.
    pub fn own_object(&self, node: &Node) -> Place {
        Place {
            text: "*this".into(),
            key: self.own_key(),
            kin: Kin::default(),
            value_type: None,
            type_name: self.scope.to_string(),
            term: Rc::new(Term::OwnObject),
            is_repeatable: true,
            is_scoped: true,
            ..self.fixed(node)
        }
    }

    /// None if `node` is no l-value, or one that may be a temporary. Then nothing has been read.
    pub fn place(&mut self, node: &Node) -> Option<Place> {
        let node = node.bare();
        self.nested(node.span, |builder| match (&node.kind, &node.children[..]) {
            (Kind::Name(_) | Kind::DependentName(_), _) => builder.name(node),
            (Kind::Member { .. }, _) => builder.member(node),
            (Kind::Prefix("*"), [pointer]) if is_this(pointer) => Some(builder.fixed(node)),
            (Kind::Prefix("*"), [pointer]) => Some(builder.dereference(node, pointer)),
            (Kind::Subscript, [index, base]) if matches!(index.value_type.shape, Shape::Integer { .. }) => {
                builder.element(node, base, index)
            }
            (Kind::Subscript, [base, index]) => builder.element(node, base, index),
            (Kind::Binary(".*" | "->*"), [object, member]) => builder.by_member_pointer(node, object, member),
            (Kind::Conditional, [condition, first, second]) if node.is_lvalue() => {
                builder.choice(node, condition, [first, second])
            }
            (Kind::Cast { to_reference: true, .. }, [operand]) => {
                let inner = builder.place(operand)?;
                let part = builder.part_of(node, operand, inner);
                Some(Place { storage: part.storage.max(Storage::Referred), ..part })
            }
            (Kind::Call(call), _) => builder.returned(node, call),
            _ => None,
        })
    }

    fn name(&mut self, node: &Node) -> Option<Place> {
        let Kind::Name(variable) = &node.kind else {
            return Some(Place { storage: Storage::Referred, ..self.fixed(node) });
        };
        let declared = &variable.declared_type;
        if variable.is_pack {
            let message = format!("'{}' cannot be watched: it is a parameter pack", self.source.display(node.span));
            self.problems.push(Problem::error(node.span, message));
            return None;
        }
        if variable.is_thread_local && self.is_at_namespace_scope {
            let message = format!(
                "'{}' is thread_local, and this construct follows only the first thread's; \
                 put the construct in a block that each thread runs, or in a class of which each has an object",
                self.source.display(node.span)
            );
            self.problems.push(Problem::warning(Warning::ThreadLocal, node.span, message));
        }
        let may_refer = variable.is_reference() || declared.is_dependent();
        Some(Place {
            storage: if variable.is_reference() { Storage::Referred } else { Storage::Fixed },
            is_constant: !may_refer && declared.is_constant(),
            is_standalone: !may_refer,
            is_unbindable: variable.is_unbindable,
            ..self.fixed(node)
        })
    }

    /// `node` lies inside `object`, and moves with it.
    fn part_of(&self, node: &Node, object: &Node, whole: Place) -> Place {
        Place {
            term: written(node.span, vec![(object.bare().span, whole.term)]),
            storage: whole.storage,
            redefiners: whole.redefiners,
            through: whole.through,
            is_constant: whole.is_constant && node.value_type.is_constant(),
            is_unbindable: whole.is_unbindable,
            ..self.fixed(node)
        }
    }

    fn member(&mut self, node: &Node) -> Option<Place> {
        let Kind::Member { field, arrow } = &node.kind else { return None };
        let mut place = match node.children.first() {
            Some(object) if !arrow => match self.place(object) {
                Some(whole) => self.part_of(node, object, whole),
                None if field.is_reference => {
                    let (term, redefiners) = self.term(object);
                    self.movable(
                        node,
                        Base { term: written(node.span, vec![(object.span, term)]), redefiners, through: Vec::new() },
                    )
                }
                None => return None,
            },
            Some(pointer) if !is_this(pointer) => self.dereference(node, pointer),
            _ => self.fixed(node),
        };
        if field.is_reference || !field.is_resolved {
            place.storage = place.storage.max(Storage::Referred);
            place.is_constant = false;
        }
        place.is_member = !field.is_reference;
        place.is_unbindable |= field.is_unbindable;
        Some(place)
    }

    /// Watches only as much of a base as decides where its elements are.
    pub fn watch_base(&mut self, place: Place) -> Base {
        let value_type = place.value_type.clone();
        let is_pointer = value_type.as_ref().is_some_and(|it| it.pointee().is_some() || it.is_dependent());
        let (term, lvalue) = match value_type.as_ref().map(|it| (it, &it.shape)) {
            Some((it, _)) if it.is_array() || it.is_standard(&["array"]) => {
                self.problems.extend(place.is_unbindable.then(|| place.obstacle(SmartType::Scalar)).flatten());
                return Base { term: place.term, redefiners: place.redefiners, through: place.through };
            }
            Some((_, Shape::Class(class))) if class.is_foreign => self.watch(place, SmartType::Structure),
            Some((_, Shape::Dependent)) | None => self.watch(place, SmartType::DependentBase),
            _ => self.watch_whole(place),
        };
        Base {
            term,
            redefiners: lvalue.into_iter().collect(),
            through: lvalue.into_iter().filter(|_| is_pointer).collect(),
        }
    }

    pub fn base(&mut self, node: &Node) -> Base {
        // Which branch is taken decides where it leads, and so does the value of that branch.
        let place = if matches!(node.bare().kind, Kind::Conditional) { None } else { self.place(node) };
        match place {
            Some(place) => {
                let base = self.watch_base(place);
                Base { term: written(node.span, vec![(node.bare().span, base.term)]), ..base }
            }
            None => {
                let (term, redefiners) = self.term(node);
                Base { term, redefiners, through: Vec::new() }
            }
        }
    }

    /// `*pointer` or `pointer->member`.
    pub fn dereference(&mut self, node: &Node, pointer: &Node) -> Place {
        let base = self.base(pointer);
        let term = written(node.span, vec![(pointer.span, Rc::new(Term::Through(base.term)))]);
        self.movable(node, Base { term, ..base })
    }

    /// The object that `pointer->` leads to.
    pub fn pointee(&mut self, pointer: &Node) -> Place {
        if is_this(pointer) {
            return self.own_object(pointer);
        }
        let base = self.base(pointer);
        let term = Rc::new(Term::Pointee(Rc::new(Term::Through(base.term))));
        let place = self.movable(pointer.bare(), Base { term, ..base });
        let type_name =
            place.type_name.strip_suffix('*').map_or(format!("*{}", place.type_name), |it| it.trim_end().to_owned());
        let value_type = pointer.value_type.pointee().cloned();
        Place {
            text: format!("*{}", place.text),
            key: format!("*({})", place.key),
            kin: Kin::default(),
            value_type,
            type_name,
            ..place
        }
    }

    pub fn indexed(&mut self, mut base: Base, index: &Node, by_at: bool) -> Base {
        let (mut term, redefiners) = self.term(index);
        if index.variable().is_some_and(|it| it.declared_type.is_const && it.declared_type.is_scalar()) {
            term = Rc::new(Term::Copied(term));
        }
        base.redefiners.extend(redefiners);
        Base { term: Rc::new(Term::Indexed { base: base.term, index: term, by_at }), ..base }
    }

    pub fn element(&mut self, node: &Node, base: &Node, index: &Node) -> Option<Place> {
        let base_type = &base.bare().value_type;
        if matches!(base_type.shape, Shape::Packed)
            || (base_type.is_array() && !base.is_lvalue() && !matches!(base.bare().kind, Kind::Constant))
        {
            return None;
        }
        let base = self.base(base);
        let indexed = self.indexed(base, index, false);
        Some(self.movable(node, indexed))
    }

    fn by_member_pointer(&mut self, node: &Node, object: &Node, member: &Node) -> Option<Place> {
        let mut base = match node.kind {
            Kind::Binary("->*") => {
                let base = self.base(object);
                Base { term: Rc::new(Term::Through(base.term)), ..base }
            }
            _ => {
                let whole = self.place(object)?;
                Base {
                    term: written(object.span, vec![(object.bare().span, whole.term)]),
                    redefiners: whole.redefiners,
                    through: whole.through,
                }
            }
        };
        let (pointer, redefiners) = self.term(member);
        base.redefiners.extend(redefiners);
        let term = written(node.span, vec![(object.span, base.term), (member.span, Rc::new(Term::Through(pointer)))]);
        Some(self.movable(node, Base { term, ..base }))
    }

    /// `condition ? a : b`, as a target or as the object of a member.
    fn choice(&mut self, node: &Node, condition: &Node, branches: [&Node; 2]) -> Option<Place> {
        let mut found = Found::default();
        self.value(condition, &mut found);
        for branch in branches {
            self.conditionally(|builder| match builder.place(branch) {
                Some(place) => {
                    found.lvalues.extend(place.redefiners);
                    found.parts.push((branch.bare().span, place.term));
                }
                None => builder.value(branch, &mut found),
            });
        }
        Some(self.movable(
            node,
            Base { term: written(node.span, found.parts), redefiners: found.lvalues, through: Vec::new() },
        ))
    }
}

pub fn is_foreign_or_unknown(origin: Option<Origin>) -> bool {
    origin.is_none_or(|origin| origin == Origin::Foreign)
}
