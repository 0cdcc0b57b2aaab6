//! Splits a file into its declarations at namespace scope, and tells from the tokens what each declares.

use crate::text::braces::{Scope, scope_opened_by};
use crate::text::{Source, TokenKind};
use std::ops::Range;

/// What a declaration is needed for. Each number is that of a token.
#[derive(Debug, PartialEq, Eq)]
pub enum Subject {
    /// For a member that is defined outside its class, the name is that of the class.
    Name(usize),
    /// A class or class template, or a specialization of one.
    Class(usize),
    /// With the bracket that opens its parameters.
    Function {
        name: usize,
        open: usize,
    },
    Operator {
        open: usize,
    },
    /// It adds no name, and only says something of others, as `static_assert` and `extern template` do.
    Remark,
    Unknown,
}

/// A word whose parentheses are no function's parameters.
const TAKES_OPERAND: &[&str] = &[
    "__attribute__",
    "__attribute",
    "alignas",
    "__declspec",
    "decltype",
    "__decltype",
    "__typeof__",
    "__typeof",
    "typeof",
    "__asm__",
    "__asm",
    "asm",
];

/// The ranges of tokens. The heads and the closing braces of namespaces are in none.
pub fn declarations(source: &Source) -> Vec<Range<usize>> {
    let (mut found, mut start, mut index) = (Vec::new(), 0, 0);
    while index < source.tokens.len() {
        let mut next = source.after(index);
        match source.kind(index) {
            TokenKind::Open(b'{') if scope_opened_by(source, index) == Scope::Namespace => {
                next = index + 1;
                start = next;
            }
            TokenKind::Close(_) => start = next,
            // A body ends its function. Other braces are followed by more of their declaration.
            TokenKind::Open(b'{') if !is_body(source, start, index) => {}
            kind if kind == TokenKind::Open(b'{') || source.is(index, ";") => {
                found.push(start..next);
                start = next;
            }
            _ => {}
        }
        index = next;
    }
    found
}

fn is_body(source: &Source, start: usize, open: usize) -> bool {
    let next = source.after(open);
    let goes_on = source.kind(next) == TokenKind::Open(b'{')
        || (source.kind(next) == TokenKind::Punctuation && !source.is(next, "::"))
        || source.is(next, "catch");
    let is_other =
        |it: usize| source.is(it, "enum") || (source.is(it, "=") && !source.is(it.wrapping_sub(1), "operator"));
    let before_parameters = source.partner(open.wrapping_sub(1)).unwrap_or(open).wrapping_sub(1);
    !goes_on
        && !source.is(before_parameters, "requires")
        && scope_opened_by(source, open) != Scope::Class
        && !outermost(source, start..open).any(is_other)
}

/// The tokens outside all brackets, angled ones included. Of a bracket, only the opening one is listed.
fn outermost<'a>(source: &'a Source, tokens: Range<usize>) -> impl Iterator<Item = usize> + 'a {
    let mut angles = 0;
    let all = std::iter::successors(Some(tokens.start), |&index| Some(source.after(index)));
    all.take_while(move |&index| index < tokens.end).filter(move |&index| {
        let was_outside = angles == 0;
        angles += match source.spelling(index) {
            _ if source.is(index.wrapping_sub(1), "operator") => 0,
            b"<" => 1,
            b">" => -1,
            b">>" => -2,
            _ => 0,
        };
        was_outside
    })
}

pub fn subject(source: &Source, tokens: Range<usize>) -> Subject {
    let is_operand =
        |it: usize| source.kind(it) == TokenKind::Open(b'(') && source.is_any(it.wrapping_sub(1), TAKES_OPERAND);
    let is_noise = |&it: &usize| {
        is_operand(it)
            || source.is_any(it, TAKES_OPERAND)
            || (source.is(it, "[") && source.is(it + 1, "["))
            || source.is(it, "<")
    };
    let head: Vec<usize> = outermost(source, tokens).filter(|it| !is_noise(it)).collect();
    let has = |words: &[&str]| head.iter().any(|&it| source.is_any(it, words));
    let ends_name = |it: usize| {
        matches!(source.kind(it), TokenKind::Open(_)) || source.is_any(it, &["=", ";", ":", ",", "final", "operator"])
    };
    let Some(end) = head.iter().position(|&it| ends_name(it)) else { return Subject::Unknown };
    let before = &head[..end];
    let has_before = |words: &[&str]| before.iter().any(|&it| source.is_any(it, words));
    let Some(&name) =
        before.last().filter(|&&it| source.kind(it) == TokenKind::Word || source.is(head[end], "operator"))
    else {
        return Subject::Unknown;
    };
    // In `Outer<T>::Inner::name`, the words before `::`.
    let qualifiers = before.iter().rev().skip(usize::from(!source.is(head[end], "operator")));
    let is_qualified = qualifiers.clone().next().is_some_and(|&it| source.is_any(it, &["::", "~"]));
    let is_class = has_before(&["struct", "class", "union"])
        && before.iter().rev().nth(1).is_some_and(|&it| source.is_any(it, &["struct", "class", "union"]));
    // Otherwise it also declares a variable.
    let ends_at_brace = head.iter().position(|&it| source.is(it, "{")).is_some_and(|it| it + 2 == head.len());
    match source.spelling(head[end]) {
        _ if source.is(name, "static_assert") || (source.is(head[0], "extern") && source.is(head[1], "template")) => {
            Subject::Remark
        }
        _ if has(&["enum", "namespace", "friend"]) || (has(&["requires"]) && !has_before(&["concept"])) => {
            Subject::Unknown
        }
        b";" if has_before(&["using"]) && !has(&[","]) => Subject::Name(name),
        b"operator" if !is_qualified && !has_before(&["using"]) => head[end..]
            .iter()
            .find(|&&it| source.is(it, "("))
            .map_or(Subject::Unknown, |&it| Subject::Operator { open: it }),
        _ if is_qualified => owner(source, before).map_or(Subject::Unknown, Subject::Name),
        b"{" | b":" | b"final" if is_class && ends_at_brace => Subject::Class(name),
        b";" if is_class => Subject::Class(name),
        // The name of a pointer to a function is inside the parentheses.
        b"(" if !source.is_any(head[end] + 1, &["*", "&"]) && !has(&["typedef"]) => {
            Subject::Function { name, open: head[end] }
        }
        b"=" | b";" | b"[" if !has(&[","]) => Subject::Name(name),
        _ => Subject::Unknown,
    }
}

/// The innermost qualifier of the name that ends `head`, if it has template arguments and so is surely a class.
fn owner(source: &Source, head: &[usize]) -> Option<usize> {
    let colons = head.iter().rposition(|&it| source.is(it, "::"))?;
    head[..colons].last().copied().filter(|&it| source.is(it + 1, "<"))
}

/// The templates `X` of the types in a list that are written as `X<...>`, with any qualifiers. `open` is the `(` or `<`
/// before the list.
pub fn listed_templates(source: &Source, open: usize, end: usize) -> Vec<usize> {
    let is_inside =
        |&it: &usize| !matches!(source.kind(it), TokenKind::Close(_)) && !source.is_any(it, &[">", ">>", "="]);
    let inside: Vec<usize> = outermost(source, open + 1..end).take_while(is_inside).collect();
    let is_whole_type = |at: usize| inside.get(at + 2).is_none_or(|&it| !source.is(it, "::"));
    let templates = inside.iter().enumerate().filter(|&(at, &it)| source.is(it + 1, "<") && is_whole_type(at));
    templates.map(|(_, &it)| it).collect()
}

/// It has parameters of its own, unlike `template <>` and an explicit instantiation.
pub fn is_template(source: &Source, tokens: &Range<usize>) -> bool {
    let first = tokens.start + usize::from(source.is(tokens.start, "__extension__"));
    source.is(first, "template") && source.is(first + 1, "<") && !source.is(first + 2, ">")
}

/// Whether the token starts an inline static member, whose initializer may run code, or the definition of a friend,
/// which may be declared and called without its class.
fn defines_outside_class(source: &Source, index: usize) -> bool {
    let mut rest =
        std::iter::successors(Some(index), |&it| Some(source.after(it)).filter(|&it| it < source.tokens.len()));
    match source.spelling(index) {
        b"inline" => source.is(index - 1, "static") || source.is(index + 1, "static"),
        b"friend" => rest.find(|&it| source.is_any(it, &[";", "{"])).is_none_or(|it| source.is(it, "{")),
        _ => false,
    }
}

/// Whether it puts nothing in an object unless it is used.
pub fn is_inert(source: &Source, tokens: &Range<usize>, subject: &Subject) -> bool {
    const FORCING: &[&str] = &["used", "constructor", "destructor", "section", "alias", "ifunc", "retain"];
    const TYPE_WORDS: &[&str] = &["void", "const", "char", "int", "long", "unsigned", "float", "double", "bool"];
    let has = |words: &[&str]| outermost(source, tokens.clone()).any(|it| source.is_any(it, words));
    let is_forcing = |it: usize| {
        let word = source.spelling(it);
        let word = word.strip_prefix(b"__").and_then(|it| it.strip_suffix(b"__")).unwrap_or(word);
        source.is_any(it.wrapping_sub(1), &["(", ",", "::"]) && FORCING.iter().any(|it| it.as_bytes() == word)
    };
    let has_body = source.is(tokens.end - 1, "}") || source.is(tokens.end - 2, "}");
    let is_inert = match *subject {
        _ if is_template(source, tokens) => true,
        Subject::Remark => true,
        _ if source.is(tokens.start, "template") && !source.is(tokens.start + 1, "<") => false,
        Subject::Class(_) => !tokens.clone().any(|it| defines_outside_class(source, it)),
        Subject::Function { .. } | Subject::Operator { .. } if has_body => {
            has(&["inline", "__inline", "__inline__", "constexpr"])
        }
        // Otherwise it may be a variable with an initializer in parentheses.
        Subject::Function { open, .. } => {
            let is_parameter = source.is_any(open + 1, TYPE_WORDS) && !source.is_any(open + 2, &["(", "{"]);
            has(&["extern"]) || source.is(open + 1, ")") || is_parameter
        }
        Subject::Operator { .. } => true,
        Subject::Name(_) => has(&["using", "typedef", "constexpr"]) || (has(&["extern"]) && !has(&["="])),
        Subject::Unknown => false,
    };
    // A label also renames the calls that the back end makes by itself.
    is_inert && !has(&["__asm__", "__asm", "asm"]) && !tokens.clone().any(is_forcing)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    fn subjects(text: &str) -> Vec<String> {
        let source = Source::new(text.as_bytes(), Path::new(""), &[]);
        let word = |index| String::from_utf8_lossy(source.spelling(index)).into_owned();
        let describe = |tokens| match subject(&source, tokens) {
            Subject::Name(name) | Subject::Function { name, .. } => word(name),
            Subject::Class(name) => format!("class {}", word(name)),
            Subject::Operator { open } => {
                format!(
                    "operator {}",
                    listed_templates(&source, open, source.after(open)).into_iter().map(word).collect::<String>()
                )
            }
            Subject::Remark => "-".to_owned(),
            Subject::Unknown => "?".to_owned(),
        };
        declarations(&source).into_iter().map(describe).collect()
    }

    #[test]
    fn a_declaration_is_known_by_its_name() {
        for (text, wanted) in [
            ("extern \"C\" { extern int puts(const char*) __attribute__((nonnull(1))); }", &["puts"][..]),
            ("namespace n { template <class T = A<int>> struct S : B<T> {}; using ::abs; }", &["class S", "abs"]),
            ("template <class T> constexpr bool is_x_v<T*> = true; typedef long off_t;", &["is_x_v", "off_t"]),
            ("template <class T> V<T>::V(int) : a{1}, b(2) {} int f() { return 1; } int g();", &["V", "f", "g"]),
            ("template <class T> S<T>& operator<<(O<T>& o, typename E<T>::type) { return o; }", &["operator O"]),
            ("auto x = [] { return 1; }(); template <class T> concept C = requires(T t) { t; };", &["x", "C"]),
            ("template <class T> requires requires(T t) { t; } struct S<T> {}; int g();", &["?", "g"]),
            ("extern template class S<char>; static_assert(true);", &["-", "-"]),
        ] {
            assert_eq!(subjects(text), wanted, "{text}");
        }
    }

    #[test]
    fn one_with_several_names_or_a_hidden_one_is_unknown() {
        for text in [
            "int a, b;",
            "struct S {} s;",
            "constexpr struct S {} s = {};",
            "typedef struct { int a; } T;",
            "int (*hook)(int);",
            "enum E { e };",
        ] {
            assert_eq!(subjects(text), ["?"], "{text}");
        }
    }
}
