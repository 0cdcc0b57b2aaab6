//! The place that each expression names or leads to.

use super::{Effect, Lowering, Path, Place, Value, class_type, dependent_type};
use crate::model::{Field, Kind, Node, Type, is_assignment, is_increment};
use crate::text::TokenKind;
use std::rc::Rc;

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: &Node) -> Value {
        let outer = std::mem::replace(&mut self.offset, node.span.start);
        let value = self.evaluate(node);
        self.lowered.values.entry(node.span).or_default().push(value.clone());
        self.offset = outer;
        value
    }

    /// Reads what may be used in any way.
    pub(super) fn operand(&mut self, node: &Node) {
        if node.is_statement() { self.statement(node) } else { drop(self.escaping(node)) }
    }

    pub(super) fn escaping(&mut self, node: &Node) -> Value {
        let value = self.expression(node);
        self.let_out(&value);
        value
    }

    /// It may do anything with its operands, and may yield anything of its type.
    pub(super) fn unknown(&mut self, node: &Node) -> Value {
        node.children.iter().for_each(|child| self.operand(child));
        Value::named(Place::anywhere(&node.value_type), &node.value_type)
    }

    pub(super) fn own_object(&mut self) -> Rc<Place> {
        self.own_object.get_or_insert_with(|| self.lowered.own_object(self.offset)).clone()
    }

    fn evaluate(&mut self, node: &Node) -> Value {
        let value_type = &node.value_type;
        let named = |place| Value::named(place, value_type);
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), objects) => {
                self.names_read.insert(node.span);
                objects.iter().for_each(|it| drop(self.expression(it)));
                let is_known = !variable.is_binding && !self.symbols.variable(variable).is_alias;
                named(if is_known { Place::of_variable(variable).referent() } else { Place::anywhere(value_type) })
            }
            (Kind::DependentName(name), _) => {
                self.candidates(name).iter().for_each(|it| self.borrow(it));
                self.unknown(node)
            }
            (Kind::Constant, []) if self.is_literal(node) => Value::of_type(value_type),
            (Kind::This, _) => Value::pointing(self.own_object(), value_type),
            (Kind::Member { field, arrow }, objects) => {
                let object = match objects.first() {
                    None => self.own_object(),
                    Some(pointer) if *arrow => self.pointee(pointer, self.owner_of(field)),
                    Some(object) => self.expression(object).place(),
                };
                if self.owner_of(field).class().is_some_and(|it| it.is_foreign && !it.is_standard) {
                    self.receive(value_type);
                }
                let members = object.choices().iter().map(|it| self.member(it, field, value_type)).collect();
                named(Place::either(members))
            }
            (Kind::Parenthesized | Kind::Expansion, [inner]) => self.expression(inner),
            (Kind::Implicit, [operand]) => self.implicit_conversion(node, operand),
            (Kind::Cast { to_reference, .. }, [operand]) => self.cast(node, operand, *to_reference),
            (Kind::Call(call), _) => self.call(node, call),
            (Kind::Subscript, [one, other]) => {
                let (base, index) = if one.value_type.is_number() { (other, one) } else { (one, other) };
                self.operand(index);
                named(self.dereference(base))
            }
            (Kind::Prefix("*"), [pointer]) => named(self.dereference(pointer)),
            (Kind::Prefix("&"), [operand]) => {
                let place = self.expression(operand).place();
                Value::pointing(self.with_neighbours(place), value_type)
            }
            (Kind::Prefix(operator) | Kind::Postfix(operator), [operand]) if is_increment(operator) => {
                let value = self.expression(operand);
                if matches!(node.kind, Kind::Prefix(_)) { value } else { self.load(value) }
            }
            (Kind::Prefix("__real__" | "__imag__"), [operand]) => self.expression(operand),
            (Kind::Prefix("!"), [operand]) if !operand.is_dependent() => {
                self.expression(operand);
                Value::of_type(value_type)
            }
            (Kind::Binary(operator), [left, right]) => self.binary(node, operator, left, right),
            (Kind::Conditional, [condition, branches @ ..]) if !node.is_dependent() => {
                self.operand(condition);
                let values: Vec<Value> = branches.iter().map(|it| self.expression(it)).collect();
                self.choice(&values, value_type)
            }
            (Kind::Lambda, _) => {
                self.lambda(node);
                Value::of_type(value_type)
            }
            (Kind::Delete { .. }, [pointer]) => {
                self.expression(pointer);
                Value::of_type(value_type)
            }
            (Kind::New { placement, .. }, children) => self.allocation(node, children.split_at(*placement)),
            (Kind::Braces, [_, ..]) => {
                self.effect(Effect::Initialize(value_type.clone()));
                self.unknown(node)
            }
            (Kind::Relay, [block]) if block.is_statement() => {
                // The value of `({ a; b; })` is its last expression.
                block.children.iter().for_each(|child| self.operand(child));
                named(Place::anywhere(value_type))
            }
            (Kind::Relay, [operand]) if self.source.has_token(node.span, &["__builtin_bit_cast"]) => {
                let value = self.expression(operand);
                self.reinterpret(&value, value_type)
            }
            _ => self.unknown(node),
        }
    }

    /// Any other constant may be a template's argument, and a suffix of the user's makes a call.
    fn is_literal(&self, node: &Node) -> bool {
        let first = self.source.token_from(node.span.start);
        let suffix = self.source.text(node.span).rsplit(|it| b"\"'".contains(it)).next().unwrap_or_default();
        (self.source.kind(first) == TokenKind::Literal && !suffix.contains(&b'_'))
            || self.source.is_any(first, &["nullptr", "__null"])
    }

    /// The variables and members of that name, in any class.
    fn candidates(&self, name: &str) -> Vec<Rc<Place>> {
        let all = self.by_name.get(name).into_iter().flatten();
        all.map(|it| Place::of_declared(self.symbols, it).referent()).collect()
    }

    fn owner_of(&self, field: &Field) -> Rc<Type> {
        let owner = field.is_resolved.then(|| self.symbols.field(field).owner.as_ref()).flatten();
        owner.map_or_else(dependent_type, class_type)
    }

    pub(super) fn member(&self, object: &Rc<Place>, field: &Rc<Field>, value_type: &Rc<Type>) -> Rc<Place> {
        if !field.is_resolved {
            let mut places = self.candidates(&field.name);
            // A library's class may have such a member too.
            let may_be_foreign = self.model.meanings.get(&field.name).is_none_or(|it| it.has_foreign_object);
            places.extend((places.is_empty() || may_be_foreign).then(|| object.contents(value_type)));
            return Place::either(places);
        }
        let symbol = self.symbols.field(field);
        let owner = self.owner_of(field);
        if self.symbols.is_owner(&owner) {
            return object.contents(value_type);
        }
        // Inside a template, a pointer to its own class has a dependent type.
        let is_pointed = object.value_type.is_dependent() && matches!(object.path, Path::Anywhere | Path::Target(_));
        let object = if is_pointed { Place::anywhere(&owner) } else { object.clone() };
        Place::new(Path::Member(object, field.clone()), &symbol.declared_type).referent()
    }

    /// The object that `pointer->` leads to. The `operator->` of a class is not in the model.
    pub(super) fn pointee(&mut self, pointer: &Node, expected: Rc<Type>) -> Rc<Place> {
        let value = self.expression(pointer);
        if value.value_type.class().is_none() {
            return value.target();
        }
        self.let_out(&value);
        self.expose(&value.value_type, &expected);
        Place::anywhere(&expected)
    }

    /// `*base` or `base[i]`. In a template, the operator may be that of a class.
    fn dereference(&mut self, base: &Node) -> Rc<Place> {
        let value = self.expression(base);
        if value.value_type.is_scalar() && value.value_type.pointee().is_none() {
            value.place()
        } else {
            value.target()
        }
    }

    /// Programs take `&v.x` for the start of an array, so it may lead to the numbers of that type which follow.
    fn with_neighbours(&self, place: Rc<Place>) -> Rc<Place> {
        let Path::Member(object, field) = &place.path else { return place };
        let owner = self.symbols.field(field).owner.as_ref().filter(|_| place.value_type.is_number());
        let fields = owner.map_or(&[][..], |it| &self.symbols.class(it).fields);
        let later = fields.iter().skip_while(|it| it.name != field.name).skip(1);
        let alike = later.take_while(|it| Rc::ptr_eq(&self.symbols.field(it).declared_type, &place.value_type));
        let neighbours = alike.map(|it| Place::new(Path::Member(object.clone(), it.clone()), &place.value_type));
        Place::either([place.clone()].into_iter().chain(neighbours).collect())
    }

    pub(super) fn load(&mut self, value: Value) -> Value {
        if !value.value_type.is_scalar() {
            self.let_out(&value);
            return Value::named(Place::anywhere(&value.value_type), &value.value_type);
        }
        Value { to: value.value_type.pointee().map(|_| value.target()), is_loaded: true, ..value }
    }

    pub(super) fn choice(&self, values: &[Value], value_type: &Rc<Type>) -> Value {
        let places: Vec<_> = values.iter().filter(|it| !it.is_loaded).filter_map(|it| it.at.clone()).collect();
        if !places.is_empty() {
            return Value::named(Place::either(places), value_type);
        }
        let targets = values.iter().filter(|it| it.value_type.pointee().is_some()).map(Value::target);
        Value { to: value_type.pointee().map(|_| Place::either(targets.collect())), ..Value::of_type(value_type) }
    }

    fn binary(&mut self, node: &Node, operator: &str, left: &Node, right: &Node) -> Value {
        let value_type = &node.value_type;
        if is_assignment(operator) {
            let (target, value) = (self.expression(left), self.expression(right));
            match target.place().choices() {
                places if operator == "=" => places.iter().for_each(|it| self.assign(it, &value)),
                _ => self.let_out(&value),
            }
            return target;
        }
        if [left, right].iter().any(|it| it.is_dependent() || it.value_type.class().is_some()) && operator != ".*" {
            return self.unknown(node);
        }
        let (one, other) = (self.expression(left), self.expression(right));
        match operator {
            "," => other,
            // Each member whose pointer is taken is borrowed there.
            ".*" | "->*" => {
                self.let_out(&one);
                Value::named(Place::anywhere(value_type), value_type)
            }
            "+" | "-" if value_type.pointee().is_some() => {
                Value::pointing(if one.value_type.is_number() { other.target() } else { one.target() }, value_type)
            }
            _ => Value::of_type(value_type),
        }
    }

    fn assign(&mut self, place: &Rc<Place>, value: &Value) {
        self.aim(place, value);
        // In a template it may be a container, which takes over the elements of another.
        if !place.value_type.is_scalar() {
            self.borrow(&place.contents(&dependent_type()));
        }
    }

    fn allocation(&mut self, node: &Node, (places, initializers): (&[Node], &[Node])) -> Value {
        let made = node.value_type.pointee().cloned().unwrap_or_else(dependent_type);
        for place in places {
            let value = self.expression(place);
            if value.value_type.class().is_none() {
                self.reinterpret(&value, &node.value_type);
            }
            self.let_out(&value);
        }
        initializers.iter().for_each(|it| self.operand(it));
        if made.is_dependent() && !initializers.is_empty() {
            self.effect(Effect::Initialize(made.clone()));
        }
        Value::pointing(Place::anywhere(&made), &node.value_type)
    }
}
