//! Calls of the standard and C libraries. These keep an address only in what they are given or return,
//! and call only the functions that they are given and the members in `CALLED_UNNAMED`.

use super::Flows;
use super::casts::{is_same_type, target_of};
use super::expressions::{Use, is_copied};
use super::spots::{Place, Spot, UNKNOWN, union};
use super::types::{Leads, Reach, is_byte, is_in};
use crate::model::{Function, Node, Origin, Shape, Type};

/// They keep no address, and read none from bytes.
const C_FUNCTIONS: &str = "printf fprintf sprintf snprintf dprintf vprintf vfprintf vsnprintf puts fputs fgets perror \
    strlen strnlen strcmp strncmp strcasecmp strncasecmp strcpy strncpy strcat strncat strchr strrchr strstr strpbrk strspn \
    strcspn strdup memchr memcmp memset bzero atoi atol atoll atof strtol strtoul strtoll strtoull strtof strtod strtold \
    frexp modf fopen fclose fflush malloc calloc realloc aligned_alloc free __assert_fail prefetch expect";

/// They keep none either, but may copy one as bytes or text.
const BYTE_MOVERS: &str = "memcpy memmove mempcpy fread fwrite read write scanf sscanf fscanf";

/// The result of these may come from anywhere, or shows storage as another type.
const STANDARD_EXCEPTIONS: &str = "bit_cast make_exception_ptr throw_with_nested pword rdbuf get_default_resource \
    set_default_resource from_address address promise from_promise start_lifetime_as as_bytes as_writable_bytes \
    reinterpret_pointer_cast";

/// Where the result of a call comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Any,
    /// The first operand is the object of the call.
    OfObject,
    /// It refers to an element of the first operand.
    Element,
}

/// One thing that a call is given.
pub struct Operand<'n> {
    pub place: Place,
    /// None for an object that has no expression.
    value_type: Option<&'n Type>,
    /// Of an object without a type.
    reach: Reach,
    is_reference: bool,
    is_mutable: bool,
}

impl<'n> Operand<'n> {
    pub fn new(place: Place, value_type: &'n Type, parameter: &Type) -> Self {
        let is_reference = parameter.is_reference() || value_type.is_array();
        Self { is_reference, is_mutable: !parameter.referent().is_const, ..Self::by_reference(place, value_type) }
    }

    pub fn by_reference(place: Place, value_type: &'n Type) -> Self {
        Self { place, value_type: Some(value_type), reach: Reach::default(), is_reference: true, is_mutable: true }
    }

    /// For braces that have no type.
    pub fn untyped(place: Place) -> Self {
        let classes = place.to.iter().filter(|it| it.is_class() || **it == UNKNOWN).copied().collect();
        Self {
            place,
            value_type: None,
            reach: Reach { leads: Leads::Deep, classes },
            is_reference: true,
            is_mutable: false,
        }
    }

    fn given(&self) -> Vec<Spot> {
        if self.is_reference { self.place.all() } else { self.place.to.clone() }
    }
}

fn c_name(function: &Function) -> &str {
    function.name.trim_start_matches("__builtin_")
}

fn is_stream(value: &Type) -> bool {
    value.class().is_some_and(|it| it.is_standard && it.name.starts_with("basic_") && it.name.ends_with("stream"))
}

/// Whether this stream, or the one that a chain of `<<` starts with, is one such as `std::cout`.
fn is_console(stream: &Node) -> bool {
    let stream = stream.bare();
    match stream.call().filter(|it| &*it.name == "operator<<") {
        Some(call) => call.object(stream).or(call.arguments(stream).first()).is_some_and(is_console),
        None => stream.variable().is_some_and(|it| it.standard_name.is_some()),
    }
}

/// Whether `call` turns the address in `argument` into text that the program can read back.
fn spells_address(call: &Node, callee: &Function, argument: &Node) -> bool {
    let Some(target) = argument.value_type.pointee() else { return false };
    match c_name(callee) {
        "sprintf" | "snprintf" => !is_byte(target),
        "format" | "format_to" | "format_to_n" | "make_format_args" => matches!(target.shape, Shape::Void),
        "operator<<" => matches!(target.shape, Shape::Void) && !is_console(call),
        _ => false,
    }
}

impl Flows<'_> {
    pub fn is_library(&self, function: &Function) -> bool {
        let is_known_c = || is_in(C_FUNCTIONS, c_name(function)) || is_in(BYTE_MOVERS, c_name(function));
        (function.is_standard && !is_in(STANDARD_EXCEPTIONS, &function.name))
            || (function.origin == Origin::Foreign && function.is_c && is_known_c())
            || self.symbol_of(function).is_some_and(|it| it.is_ours)
    }

    fn reach_of(&mut self, operand: &Operand) -> Reach {
        operand.value_type.map_or(operand.reach.clone(), |it| (*self.reach(it)).clone())
    }

    pub fn library_call(&mut self, node: &Node, callee: &Function, object: Option<Place>, arguments: &[Node]) -> Place {
        let mut operands = Vec::new();
        if let Some((place, class)) = object.zip(callee.class.as_ref()) {
            let reach = self.reach_of_class(class);
            operands.push(Operand { place, value_type: None, reach, is_reference: true, is_mutable: !callee.is_const });
        }
        let has_object = !operands.is_empty();
        for (index, argument) in arguments.iter().enumerate() {
            // A C function's conversion to `void*` hides nothing.
            let is_address = callee.is_c && target_of(&argument.bare().value_type).is_some();
            let written = if is_address { argument.bare() } else { argument };
            let place = self.evaluate(written, Use::Value);
            if spells_address(node, callee, written) {
                self.let_out(&place.to, true);
            }
            operands.push(match callee.parameters.get(index) {
                Some(parameter) => Operand::new(place, &written.value_type, &parameter.declared_type),
                None => Operand {
                    is_reference: !is_copied(written) && (!is_address || written.value_type.is_array()),
                    ..Operand::by_reference(place, &written.value_type)
                },
            });
        }
        if callee.is_c && is_in(BYTE_MOVERS, c_name(callee)) {
            self.move_bytes(&operands);
        }
        let result = if callee.is_constructor() { &node.value_type } else { &callee.result };
        let starts_with_stream = arguments.first().is_some_and(|it| is_stream(&it.value_type));
        let is_of_first = has_object || (starts_with_stream && is_stream(result.referent()));
        // It is the same as any other of its type.
        if self.is_of_closure(callee) && callee.is_constructor() && arguments.is_empty() {
            return Place::unknown();
        }
        if matches!(&*callee.name, "make_unique" | "make_shared") && self.reach(result).leads == Leads::Shallow {
            operands.clear();
        }
        self.mix(&operands, result, if is_of_first { Outcome::OfObject } else { Outcome::Any })
    }

    /// Unless they go between two of one type, the bytes of an address may end up anywhere.
    fn move_bytes(&mut self, operands: &[Operand]) {
        let targets: Vec<_> = operands.iter().filter_map(|it| Some((it, target_of(it.value_type?)?))).collect();
        let is_void = |it: &Type| matches!(it.shape, Shape::Void);
        if matches!(targets[..], [(_, one), (_, other)] if is_same_type(one, other) && !is_void(one)) {
            return;
        }
        for (operand, target) in targets {
            if is_void(target) || self.reach(target).has_addresses() {
                self.let_out(&operand.given(), true);
            }
        }
    }

    /// Any operand may end up in any other that can hold an address, or in the result.
    pub fn mix(&mut self, operands: &[Operand], result: &Type, outcome: Outcome) -> Place {
        let reaches: Vec<Reach> = operands.iter().map(|it| self.reach_of(it)).collect();
        let made = self.reach(result.referent());
        let is_deep = made.is_deep() || reaches.iter().any(Reach::is_deep);
        let classes = reaches.iter().fold(made.classes.clone(), |all, it| union(&all, &it.classes));
        let (is_reference, is_of_first) =
            (result.is_reference() || outcome == Outcome::Element, outcome != Outcome::Any);
        if !is_reference && !made.has_addresses() && !reaches.iter().any(Reach::has_addresses) {
            return Place::default();
        }
        // A string or a container of numbers copies what it is given, and takes over only another's elements.
        let holder =
            if is_of_first { reaches.first().map(|it| it.leads) } else { Some(made.leads).filter(|_| !is_reference) };
        let is_collected = is_of_first || made.leads == Leads::Owned;
        let only_copies = is_collected && holder <= Some(Leads::Owned) && !is_deep && classes.is_empty();
        let hides_class =
            is_deep || classes.contains(&UNKNOWN) || (made.leads != Leads::Nowhere && made.classes.is_empty());

        let mixed = self.local_holder();
        for (index, (operand, reach)) in operands.iter().zip(&reaches).enumerate() {
            let given = match () {
                _ if !only_copies || (is_of_first && index == 0) => operand.given(),
                _ if reach.leads == Leads::Owned && operand.is_mutable => operand.place.to.clone(),
                _ => continue,
            };
            self.flow(&given, &[mixed], reach.is_deep());
            if hides_class {
                self.hide_classes(&given, mixed);
            }
            if operand.is_reference && reach.leads != Leads::Nowhere && (operand.is_mutable || is_reference) {
                self.flow(&[mixed], &operand.place.to, false);
            }
        }
        for class in classes {
            let calls = self.implicit_calls(class);
            self.merge(calls, mixed);
        }
        let spots = if made.classes.contains(&UNKNOWN) { vec![mixed, UNKNOWN] } else { vec![mixed] };
        Place::behind(spots)
    }
}
