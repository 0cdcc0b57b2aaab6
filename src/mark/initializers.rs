//! libclang does not show the init-statement of a `switch` or of a range-based `for`, but does that of an `if`.

use crate::text::{Source, Span};

/// Rewrites `switch (a; b)` as `if (a; true) switch (b)`. An `else` may change hands, which alters no write.
pub fn expose(source: &Source, edits: &mut Vec<(Span, String)>) {
    for keyword in source.origins.tracked_spans().flat_map(|span| source.tokens_in(span)) {
        if !source.is(keyword + 1, "(") || !source.is_any(keyword, &["switch", "for"]) {
            continue;
        }
        let close = source.after(keyword + 1) - 1;
        let header = std::iter::successors(Some(keyword + 2), |&index| Some(source.after(index)));
        let mut semicolons = header.take_while(|&index| index < close).filter(|&index| source.is(index, ";"));
        if let (Some(only), None) = (semicolons.next(), semicolons.next()) {
            let word = source.token_span(keyword);
            edits.push((word, "if".into()));
            edits.push((Span::at(source.token_span(only).end), format!(" true) {} (", source.display(word))));
        }
    }
}
