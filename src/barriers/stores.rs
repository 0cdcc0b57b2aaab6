//! Barriers for the built-in operators, for those that a template leaves open, and for `new` and `delete`.

use super::walk::Walker;
use super::{Barrier, CallId, Effect, Route};
use crate::model::{Kind, Node, Shape};
use std::mem::discriminant;

impl Walker<'_> {
    pub fn operator(&mut self, node: &Node) {
        match (node.written_operand(), &node.kind, &node.children[..]) {
            (Some(operand), ..) => self.store(node, operand),
            // A map inserts.
            (_, Kind::Subscript, [base, _]) if self.may_be_mutable_object(base) => {
                let is_stored = self.barriers.last().is_some_and(|last| {
                    matches!(last, Barrier::Hand { span, effect: Effect::Stored, .. } if *span == base.bare().span)
                });
                if !is_stored {
                    let call = self.next_call();
                    self.hand(base.bare().span, Route::Itself, Effect::Subscripted, call);
                }
            }
            // Either side may be a stream, or what is read from one.
            (_, Kind::Binary(operator @ (">>" | "<<")), [stream, value])
                if node.value_type.is_dependent() && !stream.value_type.is_scalar() =>
            {
                let call = self.next_call();
                if self.is_handable(stream) && stream.is_named() && !self.is_standard_output(stream) {
                    self.hand_object(stream, Effect::Shaped, call);
                }
                if *operator == ">>" && self.is_handable(value) {
                    self.hand_object(value, Effect::Examined, call);
                }
            }
            _ => {}
        }
    }

    fn may_be_mutable_object(&self, base: &Node) -> bool {
        base.value_type.is_dependent() && self.is_handable(base) && self.unbindable.outermost(base).is_none()
    }

    fn store(&mut self, node: &Node, operand: &Node) {
        let stored = &operand.bare().value_type;
        if self.locals.is_private(operand) || !stored.is_writable() {
            return;
        }
        let effect = if matches!(node.kind, Kind::Binary("=")) { Effect::Assigned } else { Effect::Updated };
        if stored.is_scalar()
            && self.unbindable.outermost(operand).is_none()
            && !matches!(operand.bare().kind, Kind::Conditional)
        {
            return match node.kind {
                Kind::Postfix(step) => {
                    self.barriers.push(Barrier::PostfixStep {
                        span: node.span,
                        operand: operand.span,
                        increments: step == "++",
                    });
                }
                _ if self.is_fold(node) => self.hand(operand.span, Route::Itself, effect, CallId::default()),
                _ => {
                    self.barriers.push(Barrier::Store(node.span));
                    self.barriers.extend(self.may_move_itself(operand.bare()).then_some(Barrier::Pin(operand.span)));
                }
            };
        }
        let call = self.next_call();
        match (&operand.bare().kind, &operand.bare().children[..]) {
            (Kind::Conditional, [_, branches @ ..]) => {
                branches.iter().for_each(|branch| self.hand_object(branch, effect, call))
            }
            (Kind::Name(variable), _) if self.locals.is_unexposed(variable) && stored.is_dependent() => {
                self.hand(operand.bare().span, Route::Local, effect, call);
            }
            (Kind::Subscript, [base, _]) if self.may_be_mutable_object(base) => {
                self.hand_object(operand, effect, call);
                self.hand(base.bare().span, Route::Itself, Effect::Stored, call);
            }
            _ => self.hand_object(operand, effect, call),
        }
    }

    /// For the result of `a[a[0]] = 1`, g++ computes the address again, after the store.
    fn may_move_itself(&self, operand: &Node) -> bool {
        let is_byte = matches!(operand.value_type.shape, Shape::Integer { size: 1, .. });
        let may_be_overwritten = |part: &Node| {
            let is_alike = discriminant(&part.value_type.shape) == discriminant(&operand.value_type.shape);
            part.value_type.is_scalar() && (is_byte || is_alike) && part.is_lvalue() && !self.locals.is_private(part)
        };
        // In constant evaluation, only a plain assignment can start the life of a union's member.
        let is_in_union = |part: &Node| matches!(&part.kind, Kind::Member { field, .. } if field.is_in_union);
        operand.children.iter().any(|child| child.any(&may_be_overwritten)) && !operand.any(&is_in_union)
    }

    /// As in `(total += ... += terms)`, whose parentheses are part of it.
    fn is_fold(&self, node: &Node) -> bool {
        node.children[0].span.start != node.span.start && matches!(node.kind, Kind::Binary(_))
    }

    pub fn release(&mut self, node: &Node, is_array: bool) {
        if let [operand] = &node.children[..]
            && self.unbindable.outermost(operand).is_none()
        {
            self.barriers.push(Barrier::Release { span: node.span, operand: operand.span, is_array });
        }
    }

    /// `new (&object) T(...)` writes the object.
    pub fn placement(&mut self, node: &Node) {
        let is_address = |it: &&Node| matches!(it.bare().kind, Kind::Prefix("&"));
        if let Some(address) = node.children.iter().min_by_key(|it| it.span.start).filter(is_address) {
            let call = self.next_call();
            self.hand(address.bare().span, Route::Itself, Effect::Pointee, call);
        }
    }
}
