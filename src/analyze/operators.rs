//! The operator that a token spells. libclang names none.

use super::Analyzer;

const OPERATORS: &str = "= + - * / % < > <= >= == != && || ! ++ -- & | ^ ~ << >> , += -= *= /= %= &= |= ^= <<= >>= \
    <=> .* ->* -> ( [ __extension__ __real__ __imag__";

const OTHER_SPELLINGS: &[(&str, &str)] = &[
    ("and", "&&"),
    ("or", "||"),
    ("not", "!"),
    ("bitand", "&"),
    ("bitor", "|"),
    ("xor", "^"),
    ("compl", "~"),
    ("not_eq", "!="),
    ("and_eq", "&="),
    ("or_eq", "|="),
    ("xor_eq", "^="),
    ("<:", "["),
    ("__real", "__real__"),
    ("__imag", "__imag__"),
];

impl Analyzer<'_, '_> {
    /// The operator that is the first token from `offset` on; empty if that is none.
    pub(super) fn operator_at(&self, offset: usize) -> &'static str {
        let spelling = self.source.spelling(self.source.token_from(offset));
        let symbol = OPERATORS.split_ascii_whitespace().find(|it| it.as_bytes() == spelling);
        symbol.or_else(|| OTHER_SPELLINGS.iter().find(|it| it.0.as_bytes() == spelling).map(|it| it.1)).unwrap_or("")
    }
}
