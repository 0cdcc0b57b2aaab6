//! Leaves out of a text the foreign declarations that nothing in it can reach. They are about half of the system
//! headers, and parsing those is most of the time that a small file takes.
//!
//! C++ finds a declaration only by its name. So all that share a name stay or go together, and one whose tokens do not
//! plainly show its name stays.

mod declarations;
mod unused;

pub use unused::unused_declarations;

use crate::text::{Source, Span};
use std::path::Path;

/// `code` is for the back end. Every line stays where it was, and so does all that puts something in an object.
pub fn for_back_end(code: &[u8]) -> Vec<u8> {
    let source = Source::new(code, Path::new(""), &[]);
    let mut unused =
        unused_declarations(&source, &[], |tokens, subject| declarations::is_inert(&source, tokens, subject));
    unused.sort_unstable();
    let (mut text, mut done) = (Vec::with_capacity(code.len()), 0);
    for span in unused {
        text.extend_from_slice(&code[done..span.start]);
        done = span.start;
        for kept in source.origins.directives_in(span).iter().map(|it| it.span).chain([Span::at(span.end)]) {
            text.extend(memchr::memchr_iter(b'\n', &code[done..kept.start]).map(|_| b'\n'));
            text.extend_from_slice(source.text(kept));
            done = kept.end;
        }
    }
    text.extend_from_slice(&code[done..]);
    text
}

#[cfg(test)]
mod tests {
    /// What is left of a system header, where the user's code is `main`.
    fn left_of(header: &str, main: &str) -> String {
        let text = format!("# 1 \"a.cpp\"\n# 1 \"lib.h\" 1 3\n{header}\n# 2 \"a.cpp\" 2\n{main}\n");
        let left = String::from_utf8(super::for_back_end(text.as_bytes())).unwrap();
        assert_eq!(left.lines().count(), text.lines().count());
        left.lines().skip(2).take_while(|it| !it.starts_with('#')).collect::<String>().trim().to_owned()
    }

    #[test]
    fn what_no_name_leads_to_goes() {
        let header = "int near(); int far();\ninline int used() { return near(); }\nstruct Spare {\nint used();\n};";
        assert_eq!(left_of(header, "int x = used();"), "int near(); inline int used() { return near(); }");
    }

    #[test]
    fn an_operator_or_a_specialization_goes_with_its_class() {
        let (class, key) = ("template <class T> struct Box {};", "template <class T> struct Key {};");
        let rest = "template <class T> int operator+(Box<T>, int); template <class T> struct Key<Box<T>> {}; \
                    extern template struct Box<int>;";
        let header = format!("{class} {key} {rest}");
        assert_eq!(left_of(&header, "Key<int> key;"), key);
        assert_eq!(left_of(&header, "Key<Box<int>> key;"), header);
    }

    #[test]
    fn what_puts_something_in_an_object_stays() {
        for header in [
            "int counter = start();",
            "static Init init;",
            "int defined() { return 1; }",
            "template <> int special<int>() { return 1; }",
            "template struct Box<int>;",
            "struct Plugin { static inline int id = enrol(); };",
            "__attribute__((constructor)) static inline void early() {}",
            "__asm__(\".globl x\");",
            "Type object(argument);",
            "struct Error { friend void fail() {} };",
            "extern int puts(const char*) __asm__(\"other\");",
        ] {
            assert_eq!(left_of(header, "int main() {}"), header);
        }
    }
}
