//! What the functions that a call in a template can mean may do with each argument.

use crate::barriers::walk::{Use, Walker};
use crate::barriers::{CallId, Effect, Guard};
use crate::library::{self, Treatment};
use crate::model::{Function, Kind, Node, Origin, Shape, Type};

/// What may become of one argument, apart from a move.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Exposure {
    /// It may be written itself.
    pub itself: bool,
    /// There may be writes where it leads, if it is a pointer, an iterator or a view.
    pub through: bool,
    /// Some of those writes may have no barrier.
    pub unseen: bool,
    /// Another library takes it in order to modify it.
    pub counts: bool,
}

impl Exposure {
    pub const NONE: Self = Self { itself: false, through: false, unseen: false, counts: false };
    pub const LENT: Self = Self { itself: true, through: true, ..Self::NONE };
    pub const FULL: Self = Self { unseen: true, ..Self::LENT };

    pub fn of_parameter(parameter: &Type, is_forwarding: bool) -> Self {
        let value = parameter.referent();
        let itself = is_forwarding || parameter.is_mutable_reference() || parameter.is_rvalue_reference();
        let through = value.is_mutable_pointer() || value.is_dependent() || library::may_lead_on(value);
        Self { itself, through, unseen: itself || through, counts: false }
    }

    /// `usage` is that of the call's result.
    pub fn of(function: &Function, index: usize, count: usize, usage: Use) -> Self {
        let pack = function.parameters.last().filter(|it| it.declared_type.is_dependent());
        let parameter = function.parameters.get(index).or(pack);
        let variadic = Self { itself: false, ..Self::FULL };
        let declared = parameter.map_or(variadic, |it| Self::of_parameter(&it.declared_type, it.is_forwarding));
        let is_plain_reference = parameter.is_some_and(|it| it.declared_type.is_mutable_reference());
        let (seen, only_itself) = (Self { unseen: false, ..declared }, Self { through: false, ..Self::FULL });
        match (function.origin, library::treatment(function, count)) {
            (Origin::Tracked, _) if !function.is_virtual => seen,
            (Origin::Defaulted, _) | (_, Treatment::Reads | Treatment::SetsJump | Treatment::StartsThread(_)) => {
                Self::NONE
            }
            (_, Treatment::Wraps) if usage >= Use::Lent => declared,
            (_, Treatment::Selects) if usage >= Use::Passed && !function.result.is_reference() => declared,
            (_, Treatment::Selects | Treatment::Wraps) if usage >= Use::Lent => seen,
            (_, Treatment::Keeps) if is_plain_reference => only_itself,
            (_, Treatment::Constructs) if declared.itself => only_itself,
            (_, Treatment::Selects | Treatment::Wraps | Treatment::Keeps | Treatment::Constructs) => Self::NONE,
            _ => Self { counts: is_plain_reference && function.is_third_party(), ..declared },
        }
    }

    /// What a function with barriers does needs no guard, so it adds nothing to what one without does.
    pub fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::NONE, |one, other| match (one.unseen, other.unseen) {
            (true, false) => one,
            (false, true) => other,
            (unseen, _) => Self {
                itself: one.itself || other.itself,
                through: one.through || other.through,
                unseen,
                counts: one.counts || other.counts,
            },
        })
    }

    fn effect(self) -> Option<Effect> {
        match (self.itself, self.through) {
            _ if !self.unseen => None,
            (true, true) => Some(Effect::Passed),
            (true, false) => Some(Effect::Examined),
            (false, _) => Some(Effect::Led),
        }
    }

    fn usage(self, argument: &Node, of_result: Use) -> Use {
        let is_element = matches!(argument.bare().kind, Kind::Subscript | Kind::Member { .. });
        match self {
            _ if !self.itself && (!self.through || is_element) => Use::Read,
            Self { unseen: true, through: true, .. } => Use::Passed,
            _ => of_result.clamp(Use::Lent, Use::Passed),
        }
    }
}

/// Only a variable is sure to mean the same in a guard.
fn is_count(argument: &Node) -> bool {
    let variable = argument.variable().filter(|it| it.is_automatic);
    variable.is_some_and(|it| matches!(it.declared_type.shape, Shape::Integer { size: 4.., .. }))
}

impl Walker<'_> {
    pub(super) fn expose_all(
        &mut self,
        arguments: &[Node],
        usage: Use,
        id: CallId,
        exposure_at: impl Fn(usize) -> Exposure,
    ) {
        /// After a pack, an argument may go to any of this many later parameters.
        const LONGEST_PACK: usize = 8;
        let first_pack = arguments.iter().position(|it| matches!(it.kind, Kind::Expansion));
        let mut needs_numbers = false;
        for (index, argument) in arguments.iter().enumerate() {
            let places =
                first_pack.filter(|&pack| pack <= index).map_or(index..index + 1, |pack| pack..index + LONGEST_PACK);
            let exposure = Exposure::worst(places.map(&exposure_at));
            let known = self.barriers.len();
            if let Some(effect) = exposure.effect() {
                let may_be_opaque = argument.is_dependent() || argument.value_type.is_opaque();
                let otherwise = (exposure.counts && may_be_opaque).then_some(Effect::Changed);
                self.add(self.argument_guard(argument, effect, id).map(|it| Guard { otherwise, ..it }));
            }
            if self.barriers.len() > known {
                needs_numbers |= exposure.through && argument.value_type.class().is_none() && id.number != 0;
            } else if needs_numbers && is_count(argument) {
                self.add(self.value_guard(argument, Effect::Hinted, id));
            }
            self.visit(argument, exposure.usage(argument, usage));
        }
    }
}
