//! A hybrid file as standard C++ that has the same names in the same order, and the way between the two.

use super::lines::Lines;
use super::sketch::{Place, Sketch, Sketches};
use crate::driver::cache;
use crate::mark::{Meaning, Scope};
use crate::outline::Kind;
use crate::text::{self, Span};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// The start of each name that is made up.
pub const NAME: &str = "hcpp_construct_";

/// Each use of a macro needs a name of its own.
pub const DEFINITIONS: [&str; 2] =
    ["-Dhcpp_construct_join(a,b)=a##b", "-Dhcpp_construct_name(n)=hcpp_construct_join(hcpp_construct_,n)"];

/// What clang says of a block's construct only because a lambda stands for it.
pub const FALSE_ALARM: &str = "aptured structured bindings are a C++20 extension";

struct Edit {
    original: Span,
    masked: Span,
    /// A cursor at this insertion belongs after it.
    opens: bool,
}

pub struct Mask {
    pub original: Lines,
    pub masked: Lines,
    pub constructs: Vec<Sketch>,
    edits: Vec<Edit>,
}

#[derive(Default)]
struct Draft {
    /// With whether each opens a construct.
    edits: Vec<(Span, bool, String)>,
}

impl Draft {
    fn open(&mut self, offset: usize, text: impl Into<String>) {
        self.edits.push((Span::at(offset), true, text.into()));
    }

    /// Of those at one place, the last that is made comes first, as it is the innermost.
    fn close(&mut self, offset: usize, text: impl Into<String>) {
        self.edits.insert(0, (Span::at(offset), false, text.into()));
    }

    fn replace(&mut self, span: Span, text: &str) {
        self.edits.push((span, true, text.into()));
    }

    /// Keeps the lines, and those of a macro joined.
    fn blank(&mut self, span: Span, tokens: &[u8]) {
        for token in text::lex(&super::unexpanded::without_directives(&tokens[span.start..span.end])).0 {
            let Span { start, end } = token.span();
            self.replace(Span::new(span.start + start, span.start + end), " ");
        }
    }

    fn add(&mut self, sketch: &Sketch, name: &str, tokens: &[u8]) {
        let (open, close) = match sketch.place {
            Place::Anywhere => return self.add_for_any_scope(sketch, name, tokens),
            Place::Argument => return self.add_as_expression(sketch),
            Place::In(Scope::Block) if sketch.kind == Kind::Constraint => ("[&] { ".to_owned(), "}();"),
            Place::In(Scope::Block) => ("(void)[&] { ".to_owned(), "};"),
            Place::In(_) => (format!("inline void {name}() {{ "), "}"),
        };
        let (before, between, after) = match sketch.kind {
            Kind::Constraint => ("(", ") =", ""),
            Kind::Monitor => ("(void)(", ");", ""),
            Kind::Precondition => ("if (", ") {", "}"),
        };
        self.open(sketch.left.start, open + before);
        self.replace(sketch.operator, between);
        self.close(sketch.rest.end, format!("{} {after} {close}", if sketch.is_complete { "" } else { ";" }));
        if let Some(given) = sketch.given {
            self.replace(given, "; if (");
            self.close(sketch.rest.end - usize::from(sketch.is_complete), ") {}");
        }
    }

    fn add_as_expression(&mut self, sketch: &Sketch) {
        self.replace(sketch.operator, if sketch.kind == Kind::Constraint { "=" } else { ";" });
        sketch.given.into_iter().for_each(|given| self.replace(given, ";"));
    }

    /// A class can stand in every scope, and `noexcept` in its function can name the locals and members around it.
    /// That takes only expressions, so any other statement is left out.
    fn add_for_any_scope(&mut self, sketch: &Sketch, name: &str, tokens: &[u8]) {
        const QUIET: &str = r#"_Pragma("clang diagnostic push") _Pragma("clang diagnostic ignored \"-Weverything\"")"#;
        let rest = tokens[sketch.rest.start..sketch.rest.end].trim_ascii();
        let has_semicolon = rest.ends_with(b";");
        let end = sketch.rest.start + tokens[sketch.rest.start..sketch.rest.end].trim_ascii_end().len();
        let inside = Span::new(sketch.rest.start, end - usize::from(has_semicolon));
        let words: Vec<&[u8]> = rest.split(|it| !it.is_ascii_alphanumeric() && *it != b'_').collect();
        let keywords = ["if", "for", "while", "do", "switch", "try", "return"];
        let is_statement = sketch.kind != Kind::Constraint
            && (rest.contains(&b'{')
                || keywords.iter().any(|it| it.as_bytes() == words[0])
                || rest.len() <= words[0].len() + usize::from(has_semicolon));
        self.open(sketch.left.start, format!("struct {name} {{ {QUIET} void {NAME}() {{ (void)noexcept((void)("));
        self.replace(sketch.operator, if is_statement { "" } else { "), (void)(" });
        sketch.given.into_iter().for_each(|given| self.replace(given, "), (void)("));
        let semicolon = if has_semicolon || (sketch.kind == Kind::Constraint) { "" } else { ";" };
        self.close(inside.end, format!(r#"), 0); }} _Pragma("clang diagnostic pop") }}{semicolon}"#));
        if is_statement {
            self.blank(inside, tokens);
        }
        for at in memchr::memmem::find_iter(&tokens[sketch.left.start..inside.end], b"this->") {
            self.blank(Span::new(sketch.left.start + at, sketch.left.start + at + 6), tokens);
        }
    }
}

impl Mask {
    /// The names that are made up depend on `path`, so that those of two headers differ.
    pub fn new(path: &Path, file: Vec<u8>) -> Self {
        let Sketches { tokens, constructs, attributes } = Sketches::of(&file);
        let mut draft = Draft::default();
        let has_owner = |list| attributes.iter().any(|it| it.list == list && matches!(it.meaning, Meaning::Owner(_)));
        for attribute in &attributes {
            match attribute.meaning {
                Meaning::Owner(owner) => {
                    draft.blank(Span::new(attribute.list.start, owner.start), &tokens);
                    draft.open(owner.start, "(void)(");
                    draft.close(owner.end, ");");
                    draft.blank(Span::new(owner.end, attribute.list.end), &tokens);
                }
                _ if has_owner(attribute.list) => {}
                _ => draft.blank(attribute.removed(), &tokens),
            }
        }
        let stem = format!("{NAME}{}", &cache::digest([path.as_os_str().as_bytes()])[..8]);
        for (index, sketch) in constructs.iter().enumerate() {
            let name = if sketch.is_in_macro { format!("{NAME}name(__COUNTER__)") } else { format!("{stem}_{index}") };
            draft.add(sketch, &name, &tokens);
        }
        draft.edits.sort_by_key(|(span, opens, _)| (span.start, !span.is_empty(), *opens));

        let (mut masked, mut edits, mut done) = (Vec::with_capacity(file.len()), Vec::new(), 0);
        for (original, opens, text) in draft.edits {
            if original.start < done {
                continue;
            }
            masked.extend_from_slice(&file[done..original.start]);
            edits.push(Edit { original, masked: Span::new(masked.len(), masked.len() + text.len()), opens });
            masked.extend_from_slice(text.as_bytes());
            done = original.end;
        }
        masked.extend_from_slice(&file[done..]);
        Self { original: Lines::new(file), masked: Lines::new(masked), constructs, edits }
    }

    pub fn is_hybrid(&self) -> bool {
        !self.edits.is_empty()
    }

    pub fn to_masked(&self, offset: usize) -> usize {
        let near = self.edits.partition_point(|it| it.original.end <= offset);
        let is_passed = |it: &&Edit| it.original.end < offset || it.opens;
        let shifted =
            self.edits[..near].iter().rfind(is_passed).map_or(offset, |it| it.masked.end + offset - it.original.end);
        self.edits.get(near).map_or(shifted, |next| shifted.min(next.masked.start))
    }

    /// Generated text maps to what it stands for: to the start of that, or with `is_end` to its end.
    pub fn to_original(&self, offset: usize, is_end: bool) -> usize {
        let before =
            self.edits.partition_point(|it| it.masked.start < offset || (!is_end && it.masked.start == offset));
        match self.edits[..before].last() {
            None => offset,
            Some(it) if offset >= it.masked.end => it.original.end + offset - it.masked.end,
            Some(it) if is_end => it.original.end,
            Some(it) => it.original.start,
        }
    }

    /// Whether the masked text's byte at `offset` is not the user's.
    pub fn is_generated(&self, offset: usize) -> bool {
        self.edits.get(self.edits.partition_point(|it| it.masked.end <= offset)).is_some_and(|it| it.masked.has(offset))
    }

    /// What a change to this span of the masked text is to in the original. None if it touches generated text.
    pub fn editable(&self, span: Span) -> Option<Span> {
        let next = self.edits.get(self.edits.partition_point(|it| it.masked.end <= span.start));
        let start = self.to_original(span.start, span.is_empty());
        next.is_none_or(|it| it.masked.start >= span.end).then(|| Span::new(start, start + span.end - span.start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn masked(text: &str) -> String {
        let mask = Mask::new(Path::new("a.h"), text.into());
        let stem = format!("{NAME}{}_", &cache::digest(["a.h"])[..8]);
        String::from_utf8_lossy(&mask.masked.text).replace(&stem, "c").split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_construct_becomes_a_function_or_a_lambda() {
        assert_eq!(masked("a := b given c;"), "inline void c0() { (a ) = b ; if ( c) {}; }");
        assert_eq!(masked("void f() { a ?? b(); }"), "void f() { (void)[&] { if (a ) { b(); } }; }");
        assert_eq!(
            masked("struct S { Q_OBJECT\na :=: {} };"),
            "struct S { Q_OBJECT inline void c0() { (void)(a ); {} } };"
        );
    }

    #[test]
    fn a_half_typed_construct_ends_with_its_line() {
        assert_eq!(masked("a := f(b.\nc := d;"), "inline void c0() { (a ) = f(b.; } inline void c1() { (c ) = d; }");
    }

    #[test]
    fn comments_and_directives_hold_no_construct() {
        let text = "#define A 1 /* a\n := b */\n// c \\\n d ?? e\n#error f := g\nauto s = \"h := i\";";
        assert!(!Mask::new(Path::new(""), text.into()).is_hybrid());
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            cases: 3000,
            ..Default::default()
        })]

        #[test]
        fn any_text_maps_there_and_back(
            text in r"(a|:=|:=:|\?\?| given |;|\n|\\\n|\(|\)|\{|\}|#define M |\[\[hcpp::owner\(o\)\]\]|if|this->|/\*|é| ){0,14}"
        ) {
            let mask = Mask::new(Path::new(""), text.clone().into());
            for (offset, byte) in mask.masked.text.iter().enumerate().filter(|it| !mask.is_generated(it.0)) {
                assert_eq!(text.as_bytes()[mask.to_original(offset, false)], *byte);
            }
            for offset in (0..=text.len()).filter(|&it| !mask.edits.iter().any(|edit| edit.original.has(it))) {
                assert_eq!(mask.to_original(mask.to_masked(offset), false), offset);
            }
        }
    }
}
