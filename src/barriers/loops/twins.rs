//! Gives the small inline or internal functions that a hoisted loop calls a twin without barriers.
//!
//! The loop's tests cover a callee's stores too. So where a twin cannot be written, the loop calls
//! the original, whose barriers find nothing.

use super::closed::{Effects, Survey};
use super::{QuietCall, Twin};
use crate::barriers::Plan;
use crate::model::{Body, CallForm, Definition, Node};
use crate::text::{Source, Span};
use rustc_hash::FxHashSet;

const MOST_TOKENS: usize = 400;

/// The names in `friend` and `using` declarations, whose rights a twin would not have.
fn redeclared_names<'a>(source: &Source<'a>) -> FxHashSet<&'a [u8]> {
    let mut names = FxHashSet::default();
    for tracked in source.origins.tracked_spans() {
        for start in source.tokens_in(tracked).filter(|&index| source.is_any(index, &["friend", "using"])) {
            let declaration = (start..source.tokens.len()).take_while(|&index| !source.is_any(index, &[";", "{", "="]));
            names.extend(declaration.map(|index| source.spelling(index)));
        }
    }
    names
}

/// From the start of a function's name to the `(` of its parameters.
fn whole_name(source: &Source, name: Span) -> Span {
    let first = source.token_from(name.start);
    source.span_of(first, first + 1 + usize::from(source.is(first, "operator")))
}

fn twin_name(source: &Source, definition: &Definition) -> String {
    let name = source.text(whole_name(source, definition.name_span));
    let letters = name.iter().filter(|it| !it.is_ascii_whitespace());
    let letter = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || byte == b'_' { char::from(byte).to_string() } else { format!("_{byte:02x}") }
    };
    // No two twins share a name, so a call finds the twin of the overload that it had.
    format!("hcpp_quiet_{}_{:x}", letters.map(letter).collect::<String>(), definition.function.identity)
}

fn quiet_call(survey: &Survey, node: &Node, definition: &Definition) -> Option<QuietCall> {
    let (source, call) = (survey.source, node.call()?);
    let name = twin_name(source, definition);
    let is_qualified = source.is(source.token_from(definition.name_span.start).wrapping_sub(1), "::");
    let may_write = |it: &Node| {
        it.written_operand().is_some()
            || it.call().is_some_and(|call| !call.is_standard() && call.form != CallForm::Operator)
    };
    match (call.form, &node.children[..]) {
        (CallForm::Method { .. } | CallForm::OwnMethod, _)
            if !call.name.starts_with("operator") && call.name != "~" =>
        {
            Some(QuietCall::Renamed { span: call.name_span, name })
        }
        // A named call evaluates its operands in another order.
        (CallForm::Operator, [object, argument])
            if node.written_operand().is_some() && call.operator() != Some("=") && definition.owner.is_some() =>
        {
            (!object.any(&may_write) && !argument.any(&may_write)).then_some(QuietCall::Operator {
                span: node.span,
                object: object.span,
                argument: argument.span,
                name,
            })
        }
        (CallForm::Function, [callee, ..])
            if !definition.is_member
                && !is_qualified
                && definition.span.end <= node.span.start
                && !call.name.starts_with("operator") =>
        {
            Some(QuietCall::Renamed { span: callee.span, name: format!("{}{name}", definition.namespace) })
        }
        _ => None,
    }
}

fn can_be_copied(survey: &Survey, definition: &Definition) -> bool {
    let source = survey.source;
    let redeclared = survey.redeclared_names.get_or_init(|| redeclared_names(source));
    let is_plain = |span: Span| {
        source.origins.is_movable(span)
            && !source.origins.is_foreign(span.start)
            && !source.has_token(
                span,
                &["asm", "__asm__", "__asm", "__func__", "__FUNCTION__", "__PRETTY_FUNCTION__", "extern", "friend"],
            )
    };
    let ends_alone = |(span, _): (Span, Span)| {
        is_plain(span)
            && source.is(source.token_from(span.end), ";")
            && !source.is(source.token_from(span.start).wrapping_sub(1), ",")
    };
    definition.is_copyable
        && !definition.function.is_virtual
        && source.tokens_in(definition.span).len() <= MOST_TOKENS
        && is_plain(definition.span)
        && definition.declaration.is_none_or(ends_alone)
        && !redeclared.contains(source.text(definition.name_span))
}

fn add_twin<'a>(survey: &mut Survey<'a>, body: &'a Body, definition: &Definition, plan: &mut Plan) {
    if !survey.twinned.insert(definition.span.start) {
        return;
    }
    let source = survey.source;
    let mut copies = vec![(definition.span, whole_name(source, definition.name_span))];
    if let Some((span, name)) = definition.declaration {
        copies.push((
            Span::new(span.start, source.token_span(source.token_from(span.end)).end),
            whole_name(source, name),
        ));
    }
    let head = Span::new(definition.span.start, definition.name_span.start);
    let needs_static = !definition.is_member && !source.has_token(head, &["static", "inline", "constexpr"]);
    plan.twins.push(Twin { name: twin_name(source, definition), needs_static, copies });
    if let Some(effects) = survey.function_effects(body) {
        request(survey, &effects, plan);
    }
}

pub fn request<'a>(survey: &mut Survey<'a>, effects: &Effects<'a>, plan: &mut Plan) {
    for &(node, body) in &effects.calls {
        let Some(definition) = body.definition.as_ref().filter(|it| can_be_copied(survey, it)) else { continue };
        if let Some(call) = quiet_call(survey, node, definition) {
            plan.quiet_calls.push(call);
            add_twin(survey, body, definition, plan);
        }
    }
}
