//! The spots of variables, parameters and results, and the rules that a function's definition adds.

use super::Flows;
use super::spots::{Place, Spot, UNKNOWN};
use super::types::{Leads, is_in};
use crate::model::{ClassKind, Definition, Function, FunctionSymbol, Home, Origin, Type, Variable};
use crate::watches::key::Kind;
use crate::watches::relevance::FunctionUses;
use crate::watches::rules::{EVERYTHING, INDIRECT};
use std::hash::BuildHasher;

/// Besides constructors and operators, what the language or the standard library may call on the user's classes.
const CALLED_UNNAMED: &str = "begin end cbegin cend rbegin rend data get swap iter_swap iter_move value push_back \
    push_front insert emplace emplace_back front back allocate deallocate construct destroy pointer_to to_address";

/// The language calls these on a coroutine's promise and awaiters.
const COROUTINE_HOOKS: &str = "get_return_object initial_suspend final_suspend yield_value return_value await_transform \
    await_ready await_suspend await_resume";

/// A parameter, by its index, or the result.
#[derive(Clone, Copy)]
pub enum Port {
    Parameter(usize),
    Result,
}

pub fn ports(function: &Function) -> impl Iterator<Item = (Port, &Type)> {
    let parameters = function.parameters.iter().enumerate();
    let parameters = parameters.map(|(index, it)| (Port::Parameter(index), &*it.declared_type));
    parameters.chain([(Port::Result, &*function.result)])
}

fn identity_of_overrides(function: &Function) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(&function.name)
}

impl<'a> Flows<'a> {
    pub fn symbol_of(&self, function: &Function) -> Option<&'a FunctionSymbol> {
        self.symbols.functions.get(&std::ptr::from_ref(function))
    }

    pub fn is_of_closure(&self, function: &Function) -> bool {
        function.class.as_ref().is_some_and(|it| self.kind_of(it) == ClassKind::Closure)
    }

    /// Its parameters and its result are the unknown.
    pub fn is_generic(&self, function: &Function) -> bool {
        function.origin == Origin::Foreign
            || self.symbol_of(function).is_none_or(|it| it.is_templated)
            || function.class.as_ref().is_some_and(|it| self.kind_of(it) == ClassKind::Generic)
    }

    fn named_port(&mut self, name: &str, port: Port) -> Spot {
        self.shared_holder(&match port {
            Port::Parameter(index) => format!("{name}#{}", index + 1).into(),
            Port::Result => format!("{name}#result").into(),
        })
    }

    /// Every override has the same.
    fn virtual_port(&mut self, function: &Function, port: Port) -> Spot {
        self.named_port(&format!("virtual::{}", function.name.trim_end()), port)
    }

    pub fn port(&mut self, function: &Function, port: Port) -> Spot {
        match self.symbol_of(function).filter(|_| !self.is_generic(function)) {
            None => UNKNOWN,
            Some(_) if function.is_virtual => self.virtual_port(function, port),
            Some(symbol) => self.named_port(&symbol.name, port),
        }
    }

    /// Where the value of a parameter or a result leads.
    pub fn port_spots(&mut self, function: &Function, port: Port, declared: &Type) -> Vec<Spot> {
        let reach = self.reach(declared);
        let holder = (reach.leads != Leads::Nowhere).then(|| self.port(function, port));
        holder.into_iter().chain(reach.classes.iter().copied()).collect()
    }

    pub fn variable(&mut self, variable: &Variable) -> Place {
        let address = std::ptr::from_ref(variable);
        if let Some(known) = self.variables.get(&address) {
            return known.clone();
        }
        let declared = &variable.declared_type;
        let Some(symbol) = self.symbols.variables.get(&address).filter(|_| !self.is_unknown(declared.referent()))
        else {
            return Place::unknown();
        };
        let name = if let Home::Program(name, _) = &symbol.home { Some(name) } else { None };
        let holder = match &symbol.home {
            Home::Parameter(function, index) if !self.is_of_closure(function) => {
                self.port(function, Port::Parameter(*index))
            }
            Home::Program(name, _) => self.shared_holder(name),
            _ => self.local_holder(),
        };
        let place = match () {
            _ if variable.is_reference() => Place::behind(vec![holder]),
            // Such as `std::nullopt`, which all its users would otherwise share.
            _ if variable.standard_name.is_some() && declared.is_const => Place::default(),
            _ if declared.is_constant() => Place::value(vec![holder]),
            _ => Place { at: vec![self.storage(name)], to: vec![holder] },
        };
        let place = self.typed(place, declared.referent());
        if symbol.is_open {
            self.let_out(&place.all(), true);
        }
        if let Home::Program(_, Some(owner)) = &symbol.home
            && !owner.is_standard
        {
            let owner = self.class(owner);
            self.expose(&place.all(), owner);
        }
        self.variables.insert(address, place.clone());
        place
    }

    /// A pointer to a function leads to its parameters and its result.
    pub fn function_value(&mut self, function: &Function) -> Place {
        if self.is_library(function) {
            return Place::value(vec![self.local_holder()]);
        }
        self.note_callee(function);
        let value = self.local_holder();
        for (port, declared) in ports(function) {
            for spot in self.port_spots(function, port, declared) {
                let holder = if spot.is_class() { self.implicit_calls(spot) } else { spot };
                self.merge(value, holder);
            }
        }
        if function.is_variadic || self.is_generic(function) {
            self.merge(value, UNKNOWN);
        }
        Place::value(vec![value])
    }

    /// Adds what holds if the function turns out not to be tracked, or is tracked only in other files.
    pub fn note_callee(&mut self, function: &Function) {
        if function.origin == Origin::Foreign {
            self.note_called(&function.name);
        }
        // A pure one is as good as defined by any override.
        let is_pure = self.symbol_of(function).is_some_and(|it| it.is_pure);
        let identity = if is_pure { identity_of_overrides(function) } else { function.identity };
        if function.origin != Origin::Elsewhere || !self.noted_callees.insert(function.identity) {
            return;
        }
        let object = function.class.as_ref().map(|it| self.class(it));
        let mut handed = vec![(Vec::from_iter(object), false)];
        for (port, declared) in ports(function) {
            let is_deep = matches!(port, Port::Result) || self.reach(declared).is_deep();
            handed.push((self.port_spots(function, port, declared), is_deep));
        }
        let known = self.rules.rules.len();
        handed.iter().for_each(|(spots, is_deep)| self.let_out(spots, *is_deep));
        let rules = self.rules.rules.split_off(known);
        self.rules.if_undefined.entry(identity).or_default().extend(rules);
    }

    pub fn note_called(&mut self, name: &str) {
        if !self.rules.called.contains_key(name) {
            self.rules.called.insert(name.to_owned(), self.offset as u32);
        }
    }

    pub fn definition(&mut self, definition: &Definition) {
        let function = &*definition.function;
        self.offset = definition.name_span.start;
        self.rules.defined.insert(function.identity);
        let may_override = function.is_virtual || function.class.as_ref().is_some_and(|it| it.has_bases);
        self.rules.defined.extend(may_override.then(|| identity_of_overrides(function)));
        let owner = function.class.as_ref().map(|it| self.class(it));
        let mut interface = Vec::from_iter(owner.map(|it| it.watched));
        for (port, declared) in ports(function) {
            let spots = self.port_spots(function, port, declared);
            interface.extend(spots.iter().map(|it| it.watched));
            self.offer(definition, port, declared, &spots);
        }
        if function.is_variadic {
            interface.push(INDIRECT);
        }
        if let Some(owner) = owner.filter(|_| definition.is_coroutine || is_in(COROUTINE_HOOKS, &function.name)) {
            self.open(owner);
        }
        // The scope of such a function also shows its caller that it has barriers.
        let is_announced = function.is_virtual || definition.is_exported;
        let scope = owner.into_iter().flat_map(|it| [it.source].into_iter().chain(is_announced.then_some(it.watched)));
        self.uses.functions.push(FunctionUses { span: definition.span, scope: scope.collect(), interface });
    }

    /// Ties one port to those who may call the function without naming it as tracked code does.
    fn offer(&mut self, definition: &Definition, port: Port, declared: &Type, spots: &[Spot]) {
        let function = &*definition.function;
        let Some(symbol) = self.symbol_of(function).filter(|_| !spots.is_empty()) else { return };
        let is_result = matches!(port, Port::Result);
        let is_deep = self.reach(declared).is_deep();
        let has_explicit_object = self.source.is(self.source.token_from(definition.name_span.end) + 1, "this");
        let is_called_unseen = definition.is_coroutine
            || has_explicit_object
            || ["operator new", "operator delete", "operator\"\"", "operator co_await"]
                .iter()
                .any(|it| function.name.starts_with(it));
        if self.is_generic(function) || symbol.is_open || is_called_unseen {
            self.let_out(spots, true);
            // Its base may be any class.
            if function.class.as_ref().is_some_and(|it| it.has_bases) && self.is_generic(function) {
                let overridden = self.virtual_port(function, port);
                self.let_out(&[overridden], true);
            }
            return;
        }
        let (shows, takes) = match &function.class {
            Some(class) => (self.class(class).watched, self.class(class).takes()),
            None => (self.shared_fact(Kind::Shows, &symbol.name), self.shared_fact(Kind::Takes, &symbol.name)),
        };
        let may_convert = !declared.is_mutable_reference() && declared.pointee().is_none();
        for spot in spots.iter().filter(|&&it| it != UNKNOWN) {
            if is_result || is_deep {
                self.imply(spot.watched, shows);
            }
            if if spot.is_class() { is_result || may_convert } else { !is_result || is_deep } {
                self.imply(spot.takes(), takes);
            }
        }
        self.offer_unnamed(function, is_result, is_deep, spots);
    }

    fn offer_unnamed(&mut self, function: &Function, is_result: bool, is_deep: bool, spots: &[Spot]) {
        let is_range = function.class.as_ref().is_some_and(|it| it.is_iterable || it.is_iterator || it.is_dense);
        let is_operator = function.name.starts_with("operator");
        if !(is_range || is_operator || function.is_constructor() || is_in(CALLED_UNNAMED, &function.name)) {
            return;
        }
        let classes: Vec<Spot> = match &function.class {
            Some(class) => vec![self.class(class)],
            None => function.parameters.iter().flat_map(|it| self.reach(&it.declared_type).classes.clone()).collect(),
        };
        for class in classes {
            let calls = self.implicit_calls(class);
            for &spot in spots {
                let port = if spot.is_class() { self.implicit_calls(spot) } else { spot };
                if is_result || is_deep {
                    self.connect(port, calls);
                }
                if !is_result || is_deep || spot.is_class() {
                    self.connect(calls, port);
                }
                if spot.is_class() && is_result && is_range {
                    self.imply(calls.source, spot.source);
                }
                // Another library's template finds it through its argument.
                if function.class.is_none() && !spot.is_class() && spot != UNKNOWN {
                    self.imply(if is_result || is_deep { spot.watched } else { EVERYTHING }, class.watched);
                    self.imply(spot.source, class.takes());
                }
            }
        }
    }
}
