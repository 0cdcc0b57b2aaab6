//! Stands in for what g++ has built in and clang has not.

use crate::text::{Source, Span};
use std::collections::BTreeSet;

/// Goes ahead of the text.
const INDEX_LIST: &str = "template <class T, T...> struct hcpp_sequence;\
    template <template <decltype(sizeof 0)...> class, class> struct hcpp_index_list;\
    template <template <decltype(sizeof 0)...> class List, class T, T... indices>\
    struct hcpp_index_list<List, hcpp_sequence<T, indices...>> { using type = List<indices...>; };\n";

/// Its result converts to any vector or number.
const ANY_INSTRUCTION: &str = "struct hcpp_any { template <class T> operator T() const; };\
    template <class... Operands> hcpp_any hcpp_instruction(Operands...);\n";

/// Macros such as `_MM_TRANSPOSE4_PS` bring g++'s own x86 and ARM functions into tracked code.
pub fn declare_instructions(source: &Source, edits: &mut Vec<(Span, String)>) {
    let families = ["__builtin_ia32_", "__builtin_aarch64_"];
    let offsets = families.into_iter().flat_map(|family| memchr::memmem::find_iter(source.bytes, family));
    let tokens =
        offsets.filter(|&offset| !source.origins.is_foreign(offset)).map(|offset| (offset, source.token_from(offset)));
    let words =
        tokens.map(|(offset, index)| (offset, source.token_span(index))).filter(|(offset, span)| span.start == *offset);
    let names: BTreeSet<String> = words.map(|(_, span)| source.display(span)).collect();
    if !names.is_empty() {
        let define = |name| format!("#if !__has_builtin({name})\n#define {name} ::hcpp_instruction\n#endif\n");
        edits.insert(0, (Span::at(0), ANY_INSTRUCTION.to_owned() + &names.iter().map(define).collect::<String>()));
    }
}

/// Rewrites `List<__integer_pack(n)...>` and `Sequence<T, __integer_pack(n)...>`. libstdc++ makes
/// every index sequence from them, and so much of `tuple`, `variant` and `bind`.
pub fn replace_integer_packs(source: &Source, edits: &mut Vec<(Span, String)>) {
    let known = edits.len();
    for offset in memchr::memmem::find_iter(source.bytes, b"__integer_pack") {
        let index = source.token_from(offset);
        let end = source.after(index + 1);
        if index < 4 || !source.is(index, "__integer_pack") || !source.is(end, "...") || !source.is(end + 1, ">") {
            continue;
        }
        let text = |first: usize, end: usize| source.display(source.span_of(first, end));
        let count = text(index + 1, end);
        if source.is(index - 1, "<") {
            let sequence = format!("__make_integer_seq<::hcpp_sequence, decltype(sizeof 0), {count}>");
            let list = format!("typename ::hcpp_index_list<{}, {sequence}>::type", text(index - 2, index - 1));
            edits.push((source.span_of(index - 2, end + 2), list));
        } else if source.is(index - 3, "<") {
            let sequence =
                format!("__make_integer_seq<{}, {}, {count}>", text(index - 4, index - 3), text(index - 2, index - 1));
            edits.push((source.span_of(index - 4, end + 2), sequence));
        }
    }
    if edits.len() > known {
        edits.insert(0, (Span::at(0), INDEX_LIST.to_owned()));
    }
}
