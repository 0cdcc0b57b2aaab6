//! The test that covers each store of a closed loop. One with bounds holds whatever else is watched.

use super::closed::{Effects, Store, Survey};
use super::reach::{OWNERS, POINTERS, Reach, is_own_member, resolve};
use super::{AliasClass, Shift, Test};
use crate::model::{Kind, Node, Shape, Variable};
use crate::text::Span;
use std::rc::Rc;

struct Loop<'s, 'a> {
    survey: &'s Survey<'a>,
    node: &'a Node,
    effects: &'s Effects<'a>,
}

impl<'a> Loop<'_, 'a> {
    /// It names the same storage before the loop as in it, and naming it reads nothing.
    fn is_stable(&self, node: &Node) -> bool {
        let node = node.bare();
        match (&node.kind, &node.children[..]) {
            _ if node.value_type.is_variably_sized() => false,
            (Kind::Name(variable), []) => !self.effects.span.has(variable.offset) && !variable.is_binding,
            (Kind::Member { field, .. }, _) if field.is_unbindable => false,
            (Kind::Member { arrow: false, .. }, [object]) => self.is_stable(object),
            _ => is_own_member(node),
        }
    }

    /// The pointer cannot leave its array in the loop.
    fn stays_in_array(&self, pointer: &Node) -> bool {
        let may_store_pointer = |class| matches!(class, AliasClass::Pointer | AliasClass::Bytes | AliasClass::Other);
        let is_unexposed = pointer.variable().is_some_and(|it| self.survey.locals.is_unexposed(it));
        // A template's stores through a subscript are of numbers, or its tests fail.
        let is_number = |reach| matches!(reach, Reach::Whole(it) if it.value_type.is_dependent() && !it.is_named());
        self.is_stable(pointer)
            && !pointer.root().variable().is_some_and(|it| self.effects.assigned.contains(&it.offset))
            && (is_unexposed
                || self.effects.stores.iter().all(|store| !may_store_pointer(store.class) || is_number(store.reach)))
    }

    fn is_unwritten(&self, variable: &Variable) -> bool {
        !self.effects.assigned.contains(&variable.offset) && !self.effects.stepped.contains(&variable.offset)
    }

    /// A number that can be computed before the loop, and does not change in it.
    fn is_invariant(&self, node: &Node) -> bool {
        let bare = node.bare();
        matches!(bare.value_type.shape, Shape::Integer { .. })
            && match &bare.kind {
                Kind::Constant => true,
                Kind::Name(variable) => {
                    let is_fixed = self.survey.locals.is_unexposed(variable) || variable.declared_type.is_const;
                    is_fixed && self.is_stable(bare) && self.is_unwritten(variable)
                }
                Kind::Binary("+" | "-" | "*") => bare.children.iter().all(|it| self.is_invariant(it)),
                Kind::Call(call) => {
                    call.name == "size"
                        && matches!(&bare.children[..], [it] if it.value_type.is_standard(OWNERS) && self.is_stable(it))
                }
                _ => false,
            }
    }

    /// The variable, `from` and `to` of `for (T variable = from; variable < to; ++variable)`. A pointer may be
    /// compared by `!=`. Without a declaration, the variable itself is `from`.
    fn counting(&self) -> Option<(&'a Rc<Variable>, &'a Node, &'a Node)> {
        let (Kind::For, [start @ .., condition, step, body]) = (&self.node.kind, &self.node.children[..]) else {
            return None;
        };
        let [tested, to] = &condition.bare().children[..] else { return None };
        let counter = tested.variable().filter(|it| self.survey.locals.is_unexposed(it))?;
        let is_counter = |node: &Node| node.variable().is_some_and(|it| Rc::ptr_eq(it, counter));
        let from = match start {
            [] => tested,
            [start] => match &start.children[..] {
                [Node { kind: Kind::Declaration(declared), children, .. }] if Rc::ptr_eq(declared, counter) => {
                    children.first().filter(|_| children.len() == 1)?
                }
                _ => return None,
            },
            _ => return None,
        };
        let is_pointer = counter.declared_type.pointee().is_some_and(|it| !it.is_dependent());
        let is_counting = (is_pointer || matches!(counter.declared_type.shape, Shape::Integer { size: 4.., .. }))
            && matches!(condition.bare().kind, Kind::Binary(operator) if operator == "<" || (is_pointer && operator == "!="))
            && matches!(step.bare().kind, Kind::Prefix("++") | Kind::Postfix("++"))
            && step.bare().written_operand().is_some_and(is_counter)
            && !self.effects.assigned.contains(&counter.offset)
            && !body.any(&|node| node.written_operand().is_some_and(is_counter));
        is_counting.then_some((counter, from, to))
    }

    /// For `pointer[counter]`, or the same with a number added or taken away.
    fn stretch(&self, class: AliasClass, pointer: Span, index: &Node) -> Option<Test> {
        let (counter, from, to) = self.counting()?;
        let is_counter = |node: &Node| node.variable().is_some_and(|it| Rc::ptr_eq(it, counter));
        let shift = match (&index.bare().kind, &index.bare().children[..]) {
            _ if is_counter(index) => Shift::None,
            (Kind::Binary("+"), [one, by] | [by, one]) if is_counter(one) && self.is_invariant(by) => {
                Shift::Up(by.span)
            }
            (Kind::Binary("-"), [one, by]) if is_counter(one) && self.is_invariant(by) => Shift::Down(by.span),
            _ => return None,
        };
        ((is_counter(from) || self.is_invariant(from))
            && self.is_invariant(to)
            && counter.declared_type.pointee().is_none())
        .then_some(Test::Stretch { class, pointer, from: from.span, to: to.span, shift })
    }

    /// A pointer that can be computed before the loop, and does not change in it.
    fn is_fixed_pointer(&self, node: &Node) -> bool {
        match (&node.bare().kind, &node.bare().children[..]) {
            (Kind::Name(variable), []) if node.bare().value_type.pointee().is_some() => {
                self.survey.locals.is_unexposed(variable) && self.is_stable(node) && self.is_unwritten(variable)
            }
            (Kind::Binary("+"), [start, offset]) => self.is_fixed_pointer(start) && self.is_invariant(offset),
            _ => false,
        }
    }

    /// For a store to `*p` or `p->member`, where the loop takes `p` from one pointer to another.
    fn walk(&self, store: &Store) -> Option<Test> {
        let Reach::Whole(stored) = store.reach else { return None };
        let (counter, from, to) = self.counting()?;
        let is_counter = |node: &Node| node.variable().is_some_and(|it| Rc::ptr_eq(it, counter));
        let root = stored.root();
        let is_inside = match &root.kind {
            Kind::Prefix("*") => true,
            Kind::Member { field, arrow } => *arrow && !field.is_reference,
            _ => false,
        };
        // A conversion to a base would move `from`.
        let has_type = |end: &Node| {
            let pointees = end.bare().value_type.pointee().zip(counter.declared_type.pointee());
            pointees.is_some_and(|(one, other)| Rc::ptr_eq(one, other))
        };
        (is_inside
            && root.children.first().is_some_and(is_counter)
            && !counter.declared_type.pointee()?.class().is_some_and(|it| it.may_have_virtual_base)
            && (is_counter(from) || self.is_fixed_pointer(from))
            && self.is_fixed_pointer(to)
            && has_type(from)
            && has_type(to))
        .then_some(Test::Between { from: from.span, to: to.span })
    }

    /// For the elements of `table[row]`.
    fn row(&self, class: AliasClass, container: &Node) -> Option<Test> {
        let call = container.call().filter(|it| it.is_standard() && it.operator() == Some("[]"));
        let (Some(_), [table, row]) = (call, &container.children[..]) else { return None };
        (table.value_type.is_standard(&["vector", "array"]) && self.is_stable(table) && self.is_invariant(row))
            .then_some(Test::Row { class, table: table.span, row: row.span })
    }

    fn test(&self, class: AliasClass, reach: Reach) -> Test {
        match reach {
            Reach::Whole(node) if self.is_stable(node) => Test::Object(node.span),
            Reach::Part(node)
                if self.is_stable(node) && (!node.value_type.is_array() || node.value_type.is_bounded_array()) =>
            {
                Test::PartOf(class, node.span)
            }
            Reach::Elements(container) if self.is_stable(container) => Test::Elements(class, container.span),
            Reach::Elements(container) => self.row(class, container).unwrap_or(Test::Parts(class)),
            Reach::Array(base, _)
                if base.value_type.pointee().map_or(&base.value_type, |it| it).is_dependent()
                    && self.stays_in_array(base) =>
            {
                Test::Subscripted(base.span)
            }
            Reach::Array(pointer, index) if self.stays_in_array(pointer) => {
                let is_fixed = (pointer.value_type.pointee().is_some() || pointer.value_type.is_standard(POINTERS))
                    && pointer.root().variable().is_none_or(|it| self.is_unwritten(it));
                let bounded = |index: &Node| match index.bare().value_type.shape {
                    Shape::Integer { size: 1, .. } => Some(Test::ByByte(class, pointer.span)),
                    _ => self.stretch(class, pointer.span, index),
                };
                index.filter(|_| is_fixed).and_then(bounded).unwrap_or(Test::Array(class, pointer.span))
            }
            Reach::Part(_) | Reach::OwnPart | Reach::Parts => Test::Parts(class),
            _ => Test::Everywhere(class),
        }
    }
}

pub fn tests<'a>(survey: &Survey<'a>, node: &'a Node, effects: &Effects<'a>) -> Vec<Test> {
    let hoisted = Loop { survey, node, effects };
    let stores = effects.stores.iter().filter_map(|store| {
        hoisted.walk(store).or_else(|| Some(hoisted.test(store.class, resolve(survey, effects, store.reach)?)))
    });
    effects.requirements.iter().copied().chain(stores).collect()
}
