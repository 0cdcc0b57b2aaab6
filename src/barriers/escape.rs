//! Finds the locals whose address nothing can keep. No construct can watch one, so its writes need no barrier.

use crate::model::{
    Call, CallForm, Kind, Model, Node, Origin, Parameter, Shape, Variable, is_assignment, is_increment,
};
use crate::text::{Source, Span};
use rustc_hash::FxHashSet;

pub struct Locals {
    is_enabled: bool,
    /// By `Variable::offset`.
    escaped: FxHashSet<usize>,
    named_in_lambdas: FxHashSet<usize>,
}

impl Locals {
    pub fn find(source: &Source, model: &Model, is_enabled: bool) -> Self {
        let mut search = Search {
            source,
            model,
            escaped: FxHashSet::default(),
            named_in_lambdas: FxHashSet::default(),
            in_lambda: false,
        };
        for code in model.bodies.iter().flat_map(|body| &body.code) {
            search.visit(code, true);
        }
        Self { is_enabled, escaped: search.escaped, named_in_lambdas: search.named_in_lambdas }
    }

    /// No expression in sight exposes it. Its type still may.
    pub fn is_unexposed(&self, variable: &Variable) -> bool {
        self.is_enabled && variable.is_automatic && !variable.is_reference() && !self.escaped.contains(&variable.offset)
    }

    /// No call can change it.
    pub fn is_out_of_reach(&self, node: &Node) -> bool {
        self.is_private(node) && node.root().variable().is_some_and(|it| !self.named_in_lambdas.contains(&it.offset))
    }

    /// Whether `node` is a local that cannot be watched, or a part of one.
    pub fn is_private(&self, node: &Node) -> bool {
        node.root().variable().is_some_and(|variable| self.is_unexposed(variable) && variable.declared_type.is_inert())
    }
}

struct Search<'a> {
    source: &'a Source<'a>,
    model: &'a Model,
    escaped: FxHashSet<usize>,
    named_in_lambdas: FxHashSet<usize>,
    in_lambda: bool,
}

fn is_same_class(one: &Node, other: &Node) -> bool {
    one.value_type.class().zip(other.value_type.class()).is_some_and(|(one, other)| one.name == other.name)
}

impl Search<'_> {
    fn visit_all<'n>(&mut self, nodes: impl IntoIterator<Item = &'n Node>, exposed: bool) {
        nodes.into_iter().for_each(|node| self.visit(node, exposed));
    }

    /// `exposed`: if `node` is an l-value, its address may be kept. An array is, as it decays.
    fn visit(&mut self, node: &Node, exposed: bool) {
        self.visit_place(node, exposed || node.value_type.is_array());
    }

    fn visit_place(&mut self, node: &Node, exposed: bool) {
        match (&node.kind, &node.children[..]) {
            (Kind::Name(variable), children) => {
                // A followed lambda gives the runtime the addresses of the outer variables that it reads.
                let is_read = self.in_lambda
                    && self.model.followed.iter().any(|it| it.has(node.span.start) && !it.has(variable.offset));
                self.escaped.extend((exposed || is_read).then_some(variable.offset));
                self.named_in_lambdas.extend(self.in_lambda.then_some(variable.offset));
                self.visit_all(children, true);
            }
            (Kind::Parenthesized, [child]) => self.visit_place(child, exposed),
            (Kind::Implicit, [child]) if node.value_type.is_scalar() && child.value_type.is_scalar() => {
                // A read yields no const type. A reference to const is bound through one.
                self.visit(child, exposed && node.value_type.is_const);
            }
            (Kind::Implicit, [child]) => self.visit(child, exposed || !is_same_class(node, child)),
            (Kind::Member { arrow: true, .. }, [pointer]) => {
                self.visit(
                    pointer,
                    pointer.value_type.class().is_some() && !pointer.value_type.is_container_iterator(),
                );
            }
            (Kind::Member { field, .. }, [object]) => self.visit(object, exposed || !field.is_resolved),
            (Kind::Subscript, [base, index]) => {
                match node.whole() {
                    Some(array) => self.visit_place(array, exposed),
                    None => self.visit(base, !base.value_type.is_scalar()),
                }
                self.visit(index, node.is_dependent() && self.may_take_reference("[]"));
            }
            (Kind::Prefix(operator), [operand]) => {
                self.visit(
                    operand,
                    *operator == "&" || (exposed && (is_increment(operator) || operator.starts_with("__"))),
                );
            }
            (Kind::Postfix(_), [operand]) => self.visit(operand, false),
            (Kind::Binary(","), [left, right]) => {
                self.visit(left, false);
                self.visit(right, exposed);
            }
            (Kind::Binary(operator), [left, right]) => {
                let is_taken = node.is_dependent() && self.may_take_reference(operator);
                self.visit(
                    left,
                    (exposed && (is_assignment(operator) || *operator == ".*"))
                        || (is_taken && !is_assignment(operator)),
                );
                self.visit(right, is_taken);
            }
            (Kind::Conditional, [condition, branches @ ..]) => {
                self.visit(condition, false);
                self.visit_all(branches, exposed);
            }
            (Kind::Cast { to_reference, .. }, children) => {
                let only_reads = node.value_type.is_scalar() || matches!(node.value_type.shape, Shape::Void);
                self.visit_all(children, *to_reference || !only_reads);
            }
            (Kind::Call(call), _) => self.visit_call(node, call, exposed),
            (Kind::Declaration(variable), children) => self.visit_declaration(node, variable, children),
            (Kind::Lambda, children) => {
                let outer = std::mem::replace(&mut self.in_lambda, true);
                self.visit_all(children, true);
                self.in_lambda = outer;
            }
            // A function cannot return a reference to its own local, but a lambda can to a captured one.
            (Kind::Return, children) => self.visit_all(children, self.in_lambda),
            (Kind::RangeFor, [variable, range, body]) => {
                let is_copied = matches!(&variable.kind, Kind::Declaration(it) if it.declared_type.is_scalar());
                let has_scalars =
                    matches!(&range.bare().value_type.shape, Shape::Array { element, .. } if element.is_scalar());
                self.visit_place(range.bare(), !(is_copied && has_scalars));
                self.visit(body, false);
            }
            (Kind::For | Kind::While | Kind::Switch | Kind::Case | Kind::Statement, children) => {
                self.visit_all(children, false)
            }
            (Kind::Construct(..), _) => node.walk(&mut |part| self.escaped.extend(part.variable().map(|it| it.offset))),
            (Kind::Assembly, operands) => self.visit_all(operands, false),
            // What has no rule that shows it harmless exposes all that is in it.
            (_, children) => self.visit_all(children, true),
        }
    }

    /// Whether an operator in a template may turn out to take an operand by a reference that is not const.
    fn may_take_reference(&self, operator: &str) -> bool {
        let Some(meanings) = self.model.meanings.get(&format!("operator{operator}")) else { return true };
        let may_bind = |it: &Parameter| {
            (it.is_forwarding && operator != "[]")
                || (it.declared_type.is_mutable_reference() && it.declared_type.referent().class().is_none())
        };
        let functions = meanings.functions.iter().map(|it| &it.function);
        let mut functions = functions.filter(|it| !it.is_standard || operator == ">>");
        // The left side of a free `+=` is written where it stands.
        functions
            .any(|it| it.parameters.iter().skip(usize::from(is_assignment(operator) && !it.is_method)).any(may_bind))
    }

    fn visit_call(&mut self, node: &Node, call: &Call, exposed: bool) {
        let first_type = node.children.first().map(|first| &first.bare().value_type);
        let is_copy = call.origin() == Some(Origin::Defaulted)
            || (call.is_standard() && first_type.is_some_and(|it| it.is_container_iterator()));
        let is_of_scalars = call.is_standard() && call.arguments(node).iter().all(|it| it.value_type.is_scalar());
        match (call.form, call.name.as_str(), &node.children[..]) {
            (CallForm::Operator, _, [object, rest @ ..]) if is_copy => {
                self.visit(object, exposed && node.written_operand().is_some());
                self.visit_all(rest, false);
            }
            (CallForm::Constructor, _, [original]) if is_copy && is_same_class(node, original) => {
                self.visit(original, false)
            }
            (CallForm::Function, "min" | "max" | "clamp" | "move" | "swap", [_, arguments @ ..]) if is_of_scalars => {
                self.visit_all(arguments, exposed && call.name != "swap");
            }
            (CallForm::Method { .. }, "push_back", [object, value]) if is_of_scalars => {
                self.visit(object, true);
                self.visit(value, false);
            }
            (_, _, children) => self.visit_all(children, true),
        }
    }

    fn visit_declaration(&mut self, node: &Node, variable: &Variable, initializers: &[Node]) {
        let head = Span::new(node.span.start, variable.offset);
        let is_auto = self.source.has_token(head, &["auto"]) && !self.source.has_token(head, &["decltype"]);
        let copies = variable.declared_type.is_inert() || (is_auto && variable.declared_type.is_dependent());
        self.visit_all(initializers, !copies);
    }
}
