//! What each expression stands for. Every kind of node is named here, so a new kind cannot pass for harmless.

use super::Flows;
use super::casts::{is_same_type, target_of};
use super::library::{Operand, Outcome};
use super::spots::{Place, UNKNOWN, union};
use super::types::{is_byte, is_container, is_smart_pointer, without_bounds};
use crate::model::{ClassKind, Declared, Field, Kind, Node, Shape, Type};
use crate::text::{Span, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Value,
    /// A number, which is only read.
    Loaded,
    /// It only leads to a member that is known by its declaration.
    Base,
}

/// It is surely a copy of a scalar's value, and no reference to it.
pub fn is_copied(node: &Node) -> bool {
    node.is_read() && !node.value_type.is_const && !node.value_type.is_volatile
}

fn is_number(value: &Type) -> bool {
    matches!(value.shape, Shape::Integer { .. } | Shape::Floating { .. })
}

/// It is a pointer to bytes, which a cast has made of another pointer.
fn is_cast_address(node: &Node) -> bool {
    match (&node.kind, &node.children[..]) {
        (Kind::Parenthesized | Kind::Implicit, [inner]) => is_cast_address(inner),
        (Kind::Cast { .. }, [operand]) => {
            target_of(&node.value_type).is_some_and(is_byte)
                && (target_of(&operand.value_type).is_some_and(|it| !is_byte(it)) || is_cast_address(operand))
        }
        _ => false,
    }
}

impl Flows<'_> {
    pub fn evaluate(&mut self, node: &Node, usage: Use) -> Place {
        let outer = (self.offset, self.watching);
        self.offset = node.span.start;
        if self.watched_parts.contains(&std::ptr::from_ref(node)) {
            self.watching = Some(Span::default());
        }
        let place = self.untyped(node, usage);
        // The braces inside others may have no type.
        let is_untyped = matches!((&node.kind, &node.value_type.shape), (Kind::Braces | Kind::Relay, Shape::Void));
        let place = if is_untyped { place } else { self.typed(place, &node.value_type) };
        match usage {
            _ if (usage == Use::Loaded || is_copied(node) && is_number(&node.value_type)) && !self.is_directed => {}
            Use::Base if self.is_concrete(&node.value_type) || node.value_type.pointee().is_some() => {}
            Use::Base => self.touch(&place.at),
            _ => self.touch(&place.all()),
        }
        self.watch_expression(node, &place, usage);
        (self.offset, self.watching) = outer;
        place
    }

    fn untyped(&mut self, node: &Node, usage: Use) -> Place {
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), objects) => {
                self.followed_references.insert(node.span);
                self.evaluate_all(objects, Use::Value);
                self.variable(variable)
            }
            (Kind::FunctionName { .. }, objects) => self.function_name(node, objects),
            (Kind::Constant, objects) => {
                self.evaluate_all(objects, Use::Value);
                self.constant(node)
            }
            (Kind::This, _) => Place::value(Vec::from_iter(node.value_type.pointee().is_none().then_some(UNKNOWN))),
            (Kind::Member { field, arrow }, objects) if field.is_resolved => self.member_of(objects, field, *arrow),
            (Kind::Parenthesized | Kind::Expansion, [inner]) => self.evaluate(inner, usage),
            (Kind::Implicit | Kind::Cast { .. }, [operand]) => {
                let is_loaded = is_copied(node) && is_number(&operand.value_type);
                let place = self.evaluate(operand, if is_loaded { Use::Loaded } else { usage });
                self.convert(node, operand, place)
            }
            (Kind::Call(call), _) => {
                let result = self.call(node, call, usage);
                let is_temporary = call.callee.is_some() && !node.is_glvalue() && !self.is_unknown(&node.value_type);
                if is_temporary { Place::value(result.to) } else { result }
            }
            (Kind::Lambda, _) => self.lambda(node),
            (Kind::Delete { .. }, operands) => Place::value(self.evaluate_all(operands, Use::Value).to),
            (Kind::DependentName(name), _) => {
                self.note_called(name);
                self.unknown_operation(node)
            }
            _ if node.is_dependent() || node.children.iter().any(Node::is_dependent) => self.unknown_operation(node),

            (Kind::Subscript, [one, other]) => {
                let (base, index) = if is_number(&one.value_type) { (other, one) } else { (one, other) };
                self.evaluate(index, Use::Value);
                let place = self.evaluate(base, if usage == Use::Base { usage } else { Use::Value });
                if base.value_type.pointee().is_some() { Place::behind(place.to) } else { place }
            }
            (Kind::Prefix("*"), [pointer]) => {
                let place = self.evaluate(pointer, if usage == Use::Base { usage } else { Use::Value });
                if pointer.value_type.is_array() { place } else { Place::behind(place.to) }
            }
            (Kind::Prefix("&"), [operand]) => self.address(node, operand),
            (Kind::Prefix(_) | Kind::Postfix(_), [operand]) => self.evaluate(operand, Use::Value),
            (Kind::Binary(operator), [left, right]) => self.binary(node, operator, left, right),
            (Kind::Conditional, [condition, branches @ ..]) => {
                self.evaluate(condition, Use::Value);
                self.evaluate_all(branches, Use::Value)
            }
            (Kind::Braces, values) => self.braces(node, values),
            (Kind::New { placement, .. }, children) => self.allocation(node, children.split_at(*placement)),
            (Kind::Relay, children) => self.relay(node, children),
            (Kind::Cast { .. }, []) => Place::default(),

            (Kind::Member { .. } | Kind::Parenthesized | Kind::Expansion | Kind::Implicit | Kind::Cast { .. }, _)
            | (Kind::Subscript | Kind::Prefix(_) | Kind::Postfix(_) | Kind::Binary(_) | Kind::Conditional, _)
            | (Kind::Suspension(_) | Kind::UnknownExpression, _) => self.unknown_operation(node),
            (Kind::Declaration(_) | Kind::Decomposition(..) | Kind::Return | Kind::For | Kind::RangeFor, _)
            | (Kind::While | Kind::Switch | Kind::Case | Kind::Statement | Kind::Assembly | Kind::Opaque, _)
            | (Kind::Construct(..), _) => self.statement(node),
        }
    }

    fn evaluate_all(&mut self, nodes: &[Node], usage: Use) -> Place {
        nodes.iter().fold(Place::default(), |all, node| {
            let place = if node.is_statement() { self.statement(node) } else { self.evaluate(node, usage) };
            all.or(&place)
        })
    }

    /// It may do anything with its operands.
    pub fn unknown_operation(&mut self, node: &Node) -> Place {
        if let Kind::Prefix(operator) | Kind::Postfix(operator) | Kind::Binary(operator) = node.kind {
            self.note_called(&format!("operator{operator}"));
        }
        for (index, child) in node.children.iter().enumerate() {
            let place = self.evaluate_all(std::slice::from_ref(child), Use::Value);
            let is_assigned = index == 0 && matches!(node.kind, Kind::Binary("=")) && is_number(&child.value_type);
            self.hand_out(&place, &child.value_type, is_assigned || is_copied(child));
            if is_assigned {
                self.evaluate_all(&node.children[1..], Use::Value);
                return Place { at: union(&place.at, &[UNKNOWN]), ..Place::unknown() };
            }
        }
        self.unknown_result(&node.value_type)
    }

    pub fn unknown_result(&mut self, result: &Type) -> Place {
        let classes = self.reach(result).classes.clone();
        self.let_out(&classes, false);
        Place::unknown()
    }

    fn function_name(&mut self, node: &Node, objects: &[Node]) -> Place {
        self.followed_references.insert(node.span);
        if let (Some(Declared::Function(function)), []) = (self.symbols.references.get(&node.span), objects) {
            return self.function_value(function);
        }
        for index in self.source.tokens_in(node.span).filter(|&it| self.source.kind(it) == TokenKind::Word) {
            self.note_called(&crate::text::decode_name(self.source.spelling(index)));
        }
        self.unknown_operation(node)
    }

    /// The object that `pointer->` leads to.
    pub fn pointee(&mut self, pointer: &Node, usage: Use) -> Place {
        let value = &pointer.value_type;
        let is_plain = value.class().is_none() || is_smart_pointer(value) || value.is_container_iterator();
        let place = self.evaluate(pointer, if is_plain { usage } else { Use::Value });
        match value.class() {
            None if value.is_array() => place,
            None => Place::behind(place.to),
            Some(_) if is_plain => Place::behind(place.to),
            Some(_) => {
                let holder = self.local_holder();
                self.flow(&place.all(), &[holder], true);
                for class in self.reach(value).classes.clone() {
                    let calls = self.implicit_calls(class);
                    self.merge(calls, holder);
                }
                Place::behind(union(&[holder], &place.to))
            }
        }
    }

    fn member_of(&mut self, objects: &[Node], field: &Field, arrow: bool) -> Place {
        let own = self.field(field);
        let usage = if own.is_some() { Use::Base } else { Use::Value };
        let object = objects.first().map(|it| if arrow { self.pointee(it, usage) } else { self.evaluate(it, usage) });
        match (own, object) {
            (Some(own), _) => own,
            (None, Some(object)) if field.is_reference => Place::behind(object.to),
            (None, Some(object)) => object,
            (None, None) => Place::unknown(),
        }
    }

    fn address(&mut self, node: &Node, operand: &Node) -> Place {
        let mut spots = self.evaluate(operand, Use::Value).all();
        match &operand.bare().kind {
            Kind::Constant if matches!(node.value_type.shape, Shape::MemberPointer) => spots.push(UNKNOWN),
            // As in `(&x)[i]`, the address of a number may stand for those of its neighbours.
            Kind::Member { field, .. } if is_number(&operand.value_type) && !field.is_reference => {
                let symbol = self.symbols.fields.get(&std::rc::Rc::as_ptr(field));
                if let Some(owner) = symbol.and_then(|it| it.owner.as_ref()).filter(|it| !it.is_standard) {
                    let (owner, neighbours) = (self.class(owner), self.local_holder());
                    self.connect(owner, neighbours);
                    spots.push(neighbours);
                }
            }
            _ => {}
        }
        Place::value(spots)
    }

    fn binary(&mut self, node: &Node, operator: &str, left: &Node, right: &Node) -> Place {
        let (one, other) = (self.evaluate(left, Use::Value), self.evaluate(right, Use::Value));
        match operator {
            "," => other,
            ".*" | "->*" => {
                self.let_out(&one.or(&other).all(), true);
                self.unknown_result(&node.value_type)
            }
            // The distance between two objects leads from one to the other, as in a relative pointer.
            "-" if is_number(&node.value_type) && (is_cast_address(left) || is_cast_address(right)) => {
                self.let_out(&union(&one.to, &other.to), true);
                Place::default()
            }
            "+" | "-" => Place::value(union(&one.to, &other.to)),
            "*" | "/" | "%" | "<<" | ">>" | "&" | "|" | "^" | "&&" | "||" => Place::default(),
            "==" | "!=" | "<" | ">" | "<=" | ">=" | "<=>" => Place::default(),
            // An assignment, also that of a constraint.
            _ => {
                self.initialize(&one.to, &left.value_type, &other, right);
                one
            }
        }
    }

    /// libclang does not show which member each value is for, or how it is converted.
    fn braces(&mut self, node: &Node, values: &[Node]) -> Place {
        let made = &node.value_type;
        let mut operands = Vec::new();
        for value in values {
            let place = self.evaluate(value, Use::Value);
            let is_read = is_copied(value) || (made.is_array() && is_number(without_bounds(made)));
            operands.push(match value.value_type.shape {
                Shape::Void => Operand::untyped(place),
                _ => Operand::by_reference(if is_read { Place::value(place.to) } else { place }, &value.value_type),
            });
        }
        let all = || operands.iter().flat_map(|it| it.place.all()).collect();
        match (&made.shape, values) {
            (Shape::Void, _) => Place::value(all()),
            _ if self.is_unknown(made) => Place::value(all()),
            (Shape::Class(class), []) if self.kind_of(class) == ClassKind::Closure => Place::unknown(),
            // It may bind a reference.
            (_, [only]) if is_same_type(&only.value_type, made) && only.value_type.is_array() == made.is_array() => {
                operands[0].place.or(&self.mix(&operands, made, Outcome::Any))
            }
            _ => self.mix(&operands, made, Outcome::Any),
        }
    }

    /// Any but a literal may be a template's argument. A literal with a suffix of the user's is a call.
    fn constant(&self, node: &Node) -> Place {
        let first = self.source.token_from(node.span.start);
        let suffix = self.source.text(node.span).rsplit(|it| b"\"'".contains(it)).next().unwrap_or_default();
        match self.source.kind(first) {
            TokenKind::Literal if suffix.contains(&b'_') => Place::unknown(),
            TokenKind::Literal => Place::default(),
            _ if self.source.is(first, "nullptr") => Place::default(),
            _ => Place::value(vec![UNKNOWN]),
        }
    }

    fn relay(&mut self, node: &Node, children: &[Node]) -> Place {
        let first = self.source.token_from(node.span.start);
        if self.source.is_any(first, &["__builtin_bit_cast", "__builtin_va_arg"]) {
            for child in children {
                let place = self.evaluate(child, Use::Value);
                self.hand_out(&place, &child.value_type, true);
            }
            return self.unknown_result(&node.value_type);
        }
        let place = self.evaluate_all(children, Use::Value);
        if self.source.is(first, "throw") {
            self.let_out(&place.to, true);
            return Place::default();
        }
        place
    }

    /// Whether a member of an element is all that is wanted of this container.
    pub fn passes_base(&self, container: &Type, element: &Type) -> bool {
        (is_container(container) || is_smart_pointer(container) || container.is_container_iterator())
            && self.is_concrete(element)
    }
}
