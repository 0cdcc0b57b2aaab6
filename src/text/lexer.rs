//! Splits C++ into tokens, and pairs its brackets. It accepts any bytes.

use super::Span;
use memchr::{memchr, memmem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    /// A number, character or string.
    Literal,
    /// Holds `(`, `[` or `{`, also for a digraph.
    Open(u8),
    /// Holds the opening bracket, as `Open` does.
    Close(u8),
    /// `:=`, `:=:` or `??`.
    Construct,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    start: u32,
    end: u32,
    partner: u32,
}

const UNPAIRED: u32 = u32::MAX;

impl Token {
    pub fn span(&self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    pub fn partner(&self) -> Option<usize> {
        (self.partner != UNPAIRED).then_some(self.partner as usize)
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || byte >= 0x80
}

fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length)
}

fn name_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at..] {
            [byte, ..] if is_name_byte(byte) => at += 1,
            [b'\\', b'u' | b'U', ..] => at += 2,
            _ => return at,
        }
    }
}

fn number_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes[at..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => at += 2,
            [b'\'', digit, ..] if is_name_byte(digit) => at += 2,
            [byte, ..] if is_name_byte(byte) || byte == b'.' => at += 1,
            _ => return at,
        }
    }
}

/// An unterminated literal ends with its line.
fn quoted_end(bytes: &[u8], quote: usize) -> usize {
    let mut at = quote + 1;
    loop {
        match bytes[at..] {
            [b'\\', _, ..] => at += 2,
            [byte, ..] if byte == bytes[quote] => return name_end(bytes, at + 1),
            [] | [b'\n', ..] => return at,
            _ => at += 1,
        }
    }
}

fn raw_string_end(bytes: &[u8], quote: usize) -> usize {
    let Some(length) = bytes[quote + 1..].iter().take(17).position(|&byte| byte == b'(') else {
        return quoted_end(bytes, quote);
    };
    let closer = [b")", &bytes[quote + 1..quote + 1 + length], b"\""].concat();
    memmem::find(&bytes[quote..], &closer).map_or(bytes.len(), |at| name_end(bytes, quote + at + closer.len()))
}

fn word_or_literal(bytes: &[u8], start: usize) -> (TokenKind, usize) {
    let end = name_end(bytes, start);
    match (&bytes[start..end], bytes.get(end)) {
        (b"R" | b"u8R" | b"uR" | b"UR" | b"LR", Some(b'"')) => (TokenKind::Literal, raw_string_end(bytes, end)),
        (b"u8" | b"u" | b"U" | b"L", Some(b'"' | b'\'')) => (TokenKind::Literal, quoted_end(bytes, end)),
        _ => (TokenKind::Word, end),
    }
}

fn punctuation(rest: &[u8]) -> (TokenKind, usize) {
    use TokenKind::{Close, Construct, Open, Punctuation};
    match rest {
        [open @ (b'(' | b'[' | b'{'), ..] => (Open(*open), 1),
        [b')', ..] => (Close(b'('), 1),
        [b']', ..] => (Close(b'['), 1),
        [b'}', ..] => (Close(b'{'), 1),
        // `a :=::b` assigns the global `b`, and `a :=:::f()` monitors with the global `f`.
        [b':', b'=', b':', b':', b':', ..] => (Construct, 3),
        [b':', b'=', b':', b':', ..] => (Construct, 2),
        [b':', b'=', b':', ..] => (Construct, 3),
        [b':', b'=', ..] | [b'?', b'?', ..] => (Construct, 2),
        [b'<', b'%', ..] => (Open(b'{'), 2),
        [b'%', b'>', ..] => (Close(b'{'), 2),
        [b'<', b':', b':', next, ..] if !matches!(next, b':' | b'>') => (Punctuation, 1),
        [b'<', b':', ..] => (Open(b'['), 2),
        [b':', b'>', ..] => (Close(b'['), 2),
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] | [b'<', b'=', b'>', ..] => (Punctuation, 3),
        [b'-', b'>', b'*', ..] | [b'.', b'.', b'.', ..] => (Punctuation, 3),
        [b'-', b'>', ..] | [b'.', b'*', ..] => (Punctuation, 2),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|' | b'<' | b'>' | b'=' | b'!', b'=', ..] => {
            (Punctuation, 2)
        }
        [first @ (b':' | b'+' | b'-' | b'&' | b'|' | b'<' | b'>'), second, ..] if first == second => (Punctuation, 2),
        _ => (Punctuation, 1),
    }
}

/// Returns the tokens, and apart from them the lines that start with `#`.
pub fn lex(bytes: &[u8]) -> (Vec<Token>, Vec<Span>) {
    let mut tokens: Vec<Token> = Vec::with_capacity(bytes.len() / 5);
    let mut directives = Vec::new();
    let mut open = Vec::new();
    let mut starts_line = true;
    let mut at = 0;
    while at < bytes.len() {
        let (kind, end) = match bytes[at..] {
            [byte, ..] if byte.is_ascii_whitespace() || byte == 0x0b => {
                starts_line |= byte == b'\n';
                at += 1;
                continue;
            }
            [b'#', ..] if starts_line => {
                directives.push(Span::new(at, line_end(bytes, at)));
                at = line_end(bytes, at);
                continue;
            }
            [b'/', b'/', ..] => {
                at = line_end(bytes, at);
                continue;
            }
            [b'/', b'*', ..] => {
                at = memmem::find(&bytes[at + 2..], b"*/").map_or(bytes.len(), |length| at + length + 4);
                continue;
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Literal, number_end(bytes, at)),
            [b'"' | b'\'', ..] => (TokenKind::Literal, quoted_end(bytes, at)),
            [b'\\', b'u' | b'U', ..] => word_or_literal(bytes, at),
            [byte, ..] if is_name_byte(byte) => word_or_literal(bytes, at),
            _ => {
                let (kind, length) = punctuation(&bytes[at..]);
                (kind, at + length)
            }
        };
        let mut token = Token { kind, start: at as u32, end: end as u32, partner: UNPAIRED };
        match (kind, open.last()) {
            (TokenKind::Open(_), _) => open.push(tokens.len()),
            (TokenKind::Close(bracket), Some(&opener)) if tokens[opener].kind == TokenKind::Open(bracket) => {
                open.pop();
                token.partner = opener as u32;
                tokens[opener].partner = tokens.len() as u32;
            }
            _ => {}
        }
        tokens.push(token);
        starts_line = false;
        at = end;
    }
    (tokens, directives)
}

/// g++ writes the letters of a non-ASCII name as `\U000000e9`.
pub fn decode_name(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(name);
    let mut parts = name.split('\\');
    let mut decoded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let end = if part.starts_with('U') { 9 } else { 5 };
        let letter = part.get(1..end).and_then(|digits| u32::from_str_radix(digits, 16).ok()).and_then(char::from_u32);
        match letter {
            Some(letter) => decoded.extend([letter].into_iter().chain(part[end..].chars())),
            None => decoded.extend(['\\'].into_iter().chain(part.chars())),
        }
    }
    decoded
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings(text: &str) -> Vec<&str> {
        lex(text.as_bytes()).0.iter().map(|token| &text[token.span().start..token.span().end]).collect()
    }

    #[test]
    fn construct_operators_end_where_a_scope_operator_starts() {
        assert_eq!(spellings("a:=::b"), ["a", ":=", "::", "b"]);
        assert_eq!(spellings("a:=:::f"), ["a", ":=:", "::", "f"]);
        assert_eq!(spellings("a??(b)"), ["a", "??", "(", "b", ")"]);
    }

    #[test]
    fn literals_hide_operators() {
        assert_eq!(
            spellings(r#"R"x(")" := )x"_s 1'000 ':' u8"\":=" /* ?? */"#),
            [r#"R"x(")" := )x"_s"#, "1'000", "':'", r#"u8"\":=""#]
        );
    }

    #[test]
    fn names_are_decoded() {
        assert_eq!(decode_name(br"gr\U000000f6\u00dfe"), "größe");
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn tokens_are_in_order_and_brackets_pair(text in r#"[R"'\\u(){}:=?<>/*#\n a1.]{0,40}"#) {
            let (tokens, _) = lex(text.as_bytes());
            let mut end = 0;
            for (index, token) in tokens.iter().enumerate() {
                assert!(end <= token.span().start && !token.span().is_empty() && token.span().end <= text.len());
                end = token.span().end;
                assert!(token.partner().is_none_or(|other| tokens[other].partner() == Some(index)));
            }
        }
    }
}
