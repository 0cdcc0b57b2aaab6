//! The standard smart pointers release objects in the library's own text, so that text gets the barriers.

use super::Barrier;
use crate::model::Model;
use crate::text::{Source, Span, TokenKind};
use memchr::memmem;

/// The classes of libstdc++ and libc++ whose `delete` is that of the user's object.
const DELETERS: &[&str] = &["default_delete", "_Sp_counted_ptr"];

/// Those that hold the object in place: the class, its function that destroys it, and the one that finds it.
const HOLDERS: &[(&str, &str, &str)] =
    &[("_Sp_counted_ptr_inplace", "_M_dispose", "_M_ptr"), ("__shared_ptr_emplace", "__on_zero_shared", "__get_elem")];

/// The tokens inside each definition of a foreign class.
fn class_bodies<'a>(source: &'a Source, name: &'a str) -> impl Iterator<Item = std::ops::Range<usize>> + 'a {
    memmem::find_iter(source.bytes, name).filter_map(move |offset| {
        let index = source.token_from(offset);
        let is_declared =
            source.is_any(index.wrapping_sub(1), &["struct", "class"]) || source.is(index.wrapping_sub(1), ")");
        (source.is(index, name) && is_declared && source.origins.is_foreign(offset)).then_some(())?;
        let mut head =
            std::iter::successors(Some(index), |&it| Some(source.after(it)).filter(|&it| it < source.tokens.len()));
        let open = head.find(|&it| source.is_any(it, &["{", ";", "("])).filter(|&it| source.is(it, "{"))?;
        Some(open..source.partner(open)?)
    })
}

fn release(source: &Source, keyword: usize) -> Option<Barrier> {
    let is_array = source.is(keyword + 1, "[");
    let operand = keyword + if is_array { 3 } else { 1 };
    let is_plain =
        source.is(keyword, "delete") && source.is(operand + 1, ";") && source.kind(operand) == TokenKind::Word;
    (is_plain && !source.is(operand, "this")).then(|| Barrier::Release {
        span: source.span_of(keyword, operand + 1),
        operand: source.token_span(operand),
        is_array,
    })
}

pub fn are_used(source: &Source, model: &Model) -> bool {
    let is_named = |span: Span| {
        let text = source.bytes.get(span.start..span.end.min(source.bytes.len())).unwrap_or_default();
        ["unique_ptr", "shared_ptr"].iter().any(|it| memmem::find(text, it.as_bytes()).is_some())
    };
    source.origins.tracked_spans().any(is_named)
        || model.bodies.iter().flat_map(|body| &body.code).any(|code| code.any(&|it| it.value_type.is_smart_pointer()))
}

pub fn barriers(source: &Source) -> Vec<Barrier> {
    let deleters = DELETERS.iter().flat_map(|name| class_bodies(source, name)).flatten();
    let mut barriers: Vec<Barrier> = deleters.filter_map(|index| release(source, index)).collect();
    for &(class, function, object) in HOLDERS {
        for body in class_bodies(source, class) {
            let Some(name) = body.clone().find(|&index| source.is(index, function)) else { continue };
            let brace =
                (name..body.end).find(|&index| source.is_any(index, &["{", ";"])).filter(|&it| source.is(it, "{"));
            let has_accessor = body.clone().any(|index| source.is(index, object));
            barriers.extend(
                brace.filter(|_| has_accessor).map(|it| Barrier::Disposal { brace: source.token_span(it), object }),
            );
        }
    }
    barriers
}
