//! Stands in for `__integer_pack`, which g++ has built in and clang has not. libstdc++ makes every
//! index sequence from it, and so much of `tuple`, `variant` and `bind`.

use crate::text::{Source, Span};

/// Goes ahead of the text.
const INDEX_LIST: &str = "template <class T, T...> struct hcpp_sequence;\
    template <template <decltype(sizeof 0)...> class, class> struct hcpp_index_list;\
    template <template <decltype(sizeof 0)...> class List, class T, T... indices>\
    struct hcpp_index_list<List, hcpp_sequence<T, indices...>> { using type = List<indices...>; };\n";

/// Rewrites `List<__integer_pack(n)...>` and `Sequence<T, __integer_pack(n)...>`.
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
