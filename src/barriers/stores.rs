//! Barriers for the built-in operators, for those that a template leaves open, and for `new` and `delete`.

use super::walk::{Use, Walker};
use super::{Barrier, Effect, Guard, Route};
use crate::model::{Kind, Node, Shape};
use std::mem::discriminant;

impl Walker<'_> {
    pub fn operator(&mut self, node: &Node, usage: Use) {
        let children = &node.children[..];
        let (Kind::Prefix(operator) | Kind::Postfix(operator) | Kind::Binary(operator)) = node.kind else { return };
        if let Some(operand) = node.written_operand() {
            self.store(node, operand, |walker, joins| walker.built_in_store(node, operand, joins));
            let is_value = operand.value_type.is_scalar() && operand.value_type.pointee().is_none();
            return self.visit_all(&children[1..], if is_value || operator != "=" { Use::Read } else { Use::Kept });
        }
        if children.iter().any(Node::is_dependent) {
            self.unresolved_operator(node, operator);
        }
        for (index, child) in children.iter().enumerate() {
            let leads_there = match operator {
                "*" | "&" | "__real__" | "__imag__" => children.len() == 1,
                "+" | "-" => child.value_type.pointee().is_some() || (child.is_dependent() && index == 0),
                ".*" | "->*" => index == 0,
                "," => index == 1,
                _ => false,
            };
            let is_extracted = operator == ">>" && child.is_dependent();
            self.visit(
                child,
                if leads_there {
                    usage
                } else if is_extracted {
                    Use::Passed
                } else {
                    Use::Read
                },
            );
        }
    }

    /// Reads the left side of a store, and puts what `barriers` adds around the barriers in it. A store
    /// through an accessor joins that one's guard, so that the two count as one write.
    pub fn store(&mut self, node: &Node, operand: &Node, barriers: impl FnOnce(&mut Self, bool)) {
        let (first, accessors, suspends) = (self.barriers.len(), self.expression.accessors, self.expression.suspends);
        // The left side is evaluated after the right, and so after any suspension in that.
        self.expression.suspends &= operand.suspends() || !self.is_whole_expression(node);
        self.visit(operand, Use::Stored);
        let inner = self.barriers.split_off(first);
        barriers(self, self.expression.accessors > accessors);
        self.barriers.extend(inner);
        self.expression.suspends = suspends;
    }

    pub fn can_be_plain_store(&self, operand: &Node) -> bool {
        !self.is_calm && self.unbindable(operand).is_none() && !matches!(operand.bare().kind, Kind::Conditional)
    }

    pub fn plain_store(&mut self, node: &Node, operand: &Node) {
        self.barriers.push(Barrier::Store(node.span));
        self.barriers.extend(self.may_move_itself(operand.bare()).then_some(Barrier::Pin(operand.span)));
    }

    fn built_in_store(&mut self, node: &Node, operand: &Node, joins: bool) {
        let target = operand.bare();
        let stored = &target.value_type;
        if self.facts.locals.is_private(operand)
            || !stored.is_writable()
            || stored.is_variably_sized()
            || self.is_being_set_up(target)
        {
            return;
        }
        if stored.is_scalar() && !joins && !is_fold(node) && self.can_be_plain_store(operand) {
            return match node.kind {
                Kind::Postfix(step) => {
                    let (span, operand) = (node.span, operand.span);
                    self.barriers.push(Barrier::PostfixStep { span, operand, increments: step == "++" });
                }
                _ => self.plain_store(node, operand),
            };
        }
        let effect = match node.kind {
            _ if joins => Effect::Joined,
            Kind::Binary("=") => Effect::Assigned,
            _ => Effect::Updated,
        };
        let call = self.next_call();
        match (&target.kind, &target.children[..]) {
            (Kind::Conditional, [_, branches @ ..]) => {
                branches.iter().filter(|it| it.is_glvalue()).for_each(|branch| self.hand_object(branch, effect, call))
            }
            (Kind::Name(variable), _) if self.facts.locals.is_unexposed(variable) && stored.is_dependent() => {
                self.hand(target.span, Route::Local, effect, call);
            }
            _ if stored.is_dependent() && self.is_followed(node) && !joins && self.unbindable(operand).is_none() => {
                self.barriers.push(Barrier::OpenStore(node.span));
                let effect = if effect == Effect::Assigned { Effect::AssignedObject } else { Effect::UpdatedObject };
                self.hand_object(operand, effect, call);
            }
            _ => {
                // g++ assigns to no bit-field behind a comma.
                let around_store =
                    |it: Guard| if it.route == Route::Unknown { Guard { span: node.span, ..it } } else { it };
                self.add(self.object_guard(operand, effect, call).map(around_store))
            }
        }
    }

    /// Whether the rest of the expression may look at what a store has set off.
    fn is_followed(&self, store: &Node) -> bool {
        !self.is_whole_expression(store)
            && !self.is_calm
            && !self.expression.suspends
            && !is_fold(store)
            && !matches!(store.kind, Kind::Postfix(_))
    }

    /// A constexpr constructor sets up what nothing can watch yet. With a barrier, g++ 12 would no
    /// longer initialize a global of its class at compile time.
    fn is_being_set_up(&self, target: &Node) -> bool {
        let is_own = |root: &Node| {
            matches!(&root.kind, Kind::Member { field, .. } if !field.is_reference)
                && root.children.iter().all(|it| matches!(it.bare().kind, Kind::This))
        };
        let root = target.root();
        self.is_constexpr_constructor && is_own(root) && root.value_type.is_inert()
    }

    /// For the result of `a[a[0]] = 1`, g++ computes the address again, after the store.
    fn may_move_itself(&self, operand: &Node) -> bool {
        let is_any_type = matches!(operand.value_type.shape, Shape::Integer { size: 1, .. } | Shape::Class(_));
        let may_be_overwritten = |part: &Node| {
            let is_alike = discriminant(&part.value_type.shape) == discriminant(&operand.value_type.shape);
            part.value_type.is_scalar()
                && (is_any_type || is_alike)
                && part.is_lvalue()
                && !self.facts.locals.is_private(part)
        };
        // In constant evaluation, only a plain assignment can start the life of a union's member.
        let is_in_union = |part: &Node| matches!(&part.kind, Kind::Member { field, .. } if field.is_in_union);
        operand.children.iter().any(|child| child.any(&may_be_overwritten)) && !operand.any(&is_in_union)
    }

    /// Whatever makes an r-value of an object lets the rest of the expression move from it.
    pub fn move_from(&mut self, node: &Node) {
        let may_move = match &node.kind {
            Kind::Cast { may_move, .. } => *may_move && node.is_glvalue(),
            Kind::Call(call) => self.may_return_rvalue(node, call),
            Kind::Prefix("*") => node.is_dependent() && self.facts.has_move_iterators,
            _ => false,
        };
        let is_guarded = matches!(self.barriers.last(), Some(Barrier::Guard(it)) if it.span == node.span);
        if may_move && !is_guarded && node.value_type.is_writable() && !node.value_type.is_inert() {
            let call = self.next_call();
            self.add(self.value_guard(node, Effect::Moved, call));
        }
    }

    pub fn release(&mut self, node: &Node, is_array: bool) {
        if let [operand] = &node.children[..]
            && self.unbindable(operand).is_none()
            && !operand.value_type.is_variably_sized()
        {
            self.barriers.push(Barrier::Release { span: node.span, operand: operand.span, is_array });
        }
        self.visit_all(&node.children, Use::Read);
    }

    pub fn allocation(&mut self, node: &Node, placement: usize, is_array: bool) {
        let (places, initializers) = node.children.split_at(placement);
        let may_be_address =
            |it: &Node| it.value_type.pointee().is_some() || it.value_type.is_array() || it.is_dependent();
        let made = node.value_type.pointee();
        let call = self.next_call();
        // A placement `new` writes wherever its result points.
        if places.iter().any(may_be_address) {
            self.hand(node.span, Route::Value, if is_array { Effect::Pointed } else { Effect::Pointee }, call);
        } else if !is_array && made.is_some_and(|it| it.class().map_or(it.is_dependent(), |class| class.has_bases)) {
            self.barriers.push(Barrier::Allocation(node.span));
        }
        for place in places {
            if self.is_handable(place) && place.value_type.class().is_some() {
                self.hand_object(place, Effect::Examined, call);
            }
            self.visit(place, Use::Passed);
        }
        self.visit_all(initializers, Use::Kept);
    }
}

/// As in `(total += ... += terms)`, whose parentheses are part of it.
fn is_fold(node: &Node) -> bool {
    node.children[0].span.start != node.span.start && matches!(node.kind, Kind::Binary(_))
}
