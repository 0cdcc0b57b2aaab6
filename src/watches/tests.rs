//! Which barriers a watch set keeps, for small programs that include no header.

use super::{Mode, NamedSet, WatchSet, collect};
use crate::translate::{Options, Translation, translate};

fn translated(text: &str, flags: &[&str], watches: Mode) -> Translation {
    let flags = flags.iter().chain(&["-std=c++20"]).map(|&it| it.to_owned()).collect();
    let options = Options { flags, watches, readable: true, ..Options::default() };
    let translation = translate(format!("# 1 \"user.cpp\"\n{text}\n").as_bytes(), &options).unwrap();
    assert!(translation.unparsed.is_empty(), "{text} is not valid");
    translation
}

fn set_with(files: &[&str], flags: &[&str]) -> WatchSet {
    let rules: Vec<_> = files.iter().map(|text| translated(text, flags, Mode::Collects).rules.unwrap()).collect();
    collect(&rules.iter().collect::<Vec<_>>()).0
}

fn keys_of(files: &[&str]) -> Vec<String> {
    set_with(files, &[]).keys().map(ToString::to_string).collect()
}

fn against(set: WatchSet, text: &str) -> Translation {
    translated(text, &[], Mode::Against(NamedSet { path: "app.watches".into(), set }))
}

/// The lines of `plain` that end in `// kept` must be those with a barrier.
#[track_caller]
fn keeps_marked_lines(header: &str, constructs: &str, plain: &str) {
    let lines =
        plain.lines().enumerate().map(|(index, line)| format!("{} int end{index};\n", line.replace("// kept", "")));
    let text = format!("{header}\n{}", lines.collect::<String>());
    let translation = against(set_with(&[&format!("{header}\n{constructs}"), &text], &[]), &text);
    assert_eq!(translation.diagnostics, []);
    let code = String::from_utf8(translation.code.unwrap_or_default()).unwrap();
    let mut rest = code.split_once(header).map_or(&*code, |it| it.1);
    for (index, line) in plain.lines().enumerate() {
        let emitted;
        (emitted, rest) = rest.split_once(&format!("int end{index};")).unwrap_or_default();
        assert_eq!(emitted.contains("::hcpp::rt::"), line.ends_with("// kept"), "{line}\n{code}");
    }
}

#[test]
fn only_the_watched_member_keeps_its_barrier() {
    keeps_marked_lines(
        "struct Parser { int depth, line; void enter(); }; extern Parser parser; extern int shown, other;",
        "shown := parser.line;",
        "void a(Parser& p) { p.depth = 1; }
         void b(Parser* p) { p->line = 1; } // kept
         void c(Parser& p) { p = Parser(); } // kept
         void d(int* p) { *p = 1; other = shown; }
         void e() { shown = 1; } // kept
         template <class T> void f(T& t) { t = T(); ++t.line; }",
    );
}

#[test]
fn a_whole_object_keeps_its_members_bases_and_scopes() {
    keeps_marked_lines(
        "struct Part { int n; }; struct Base { int b; }; struct Other { int o; void set(); };
         struct Whole : Base { Part part; Other* other; void set(); }; extern Whole whole;",
        "whole :=: {}",
        "void a(Part& p) { p.n = 1; } // kept
         void b(Base& p) { p.b = 1; } // kept
         void Whole::set() { other->o = 1; } // kept
         void Other::set() { o = 1; }",
    );
}

#[test]
fn a_pointer_keeps_what_it_is_aimed_at_and_what_else_leads_there() {
    keeps_marked_lines(
        "extern int *aim, x, y, shown; void set(int& r), put(int& r);",
        "shown := *aim;",
        "void a() { aim = &x; } // kept
         void b() { x = 1; } // kept
         void c() { y = 1; put(y); }
         void d() { set(x); }
         void set(int& r) { r = 1; } // kept
         void put(int& r) { r = 1; }",
    );
}

#[test]
fn an_address_that_is_let_out_keeps_all_but_named_stores() {
    keeps_marked_lines(
        "extern int x, y; struct S { int m; }; void elsewhere(int*);",
        "x :=: {} void f() { elsewhere(&x); }",
        "void a(int* p) { *p = 1; } // kept
         template <class T> void b(T& t) { t = 1; } // kept
         void c(S& s) { s.m = 1; y = 2; }",
    );
}

#[test]
fn a_lambda_in_a_construct_involves_its_outer_names_whole() {
    keeps_marked_lines(
        "struct Item { int price; }; struct Shop { int tax; int at(int); }; extern Item items[2]; extern int sum;",
        "sum := [] { int i = 1; return items[i].price; }();
         struct Till : Shop { int total; total := [this] { int i = 0; return at(i); }(); };",
        "void a(Item& item) { item.price = 1; } // kept
         void b(Shop& shop) { shop.tax = 1; } // kept",
    );
}

#[test]
fn a_release_is_kept_for_a_block_with_something_watched() {
    keeps_marked_lines(
        "struct Item { int price; }; struct Other { int n; }; extern Item* chosen; extern int shown;",
        "shown := chosen->price;",
        "void a(Item* p) { delete p; } // kept
         void b(Other* p) { delete p; }",
    );
}

#[test]
fn a_file_that_can_hit_no_key_needs_no_edit() {
    let plain = "struct P { int n; void step(); }; void P::step() { for (int i = 0; i < 9; ++i) ++n; }";
    let set = set_with(&["int x, y; y := x;", plain], &[]);
    let translation = translated(plain, &["-O2"], Mode::Against(NamedSet { path: "a".into(), set }));
    assert!(translation.code.is_none() && translation.record.is_some());
}

#[test]
fn locals_and_unrelated_code_are_not_in_the_set() {
    let block = "int g; void f() { int a = 0; int& r = a; g := r; a = 1; }";
    assert_eq!(keys_of(&[block]), ["storage g"]);
    assert_eq!(keys_of(&["struct S { int* p; }; int* id(int* p) { return p; }", block]), ["storage g"]);
}

#[test]
fn c_linkage_has_no_namespace() {
    assert!(keys_of(&["namespace a { extern \"C\" int x; x :=: {} }"]).contains(&"storage x".to_owned()));
}

#[test]
fn what_cannot_be_told_apart_keeps_everything() {
    for text in [
        "template <class T> struct Property { T value; value :=: {} };",
        "int* find(); int y; y := *find();",
        "struct S { int a, b; } s; int S::*m; int y; y := s.*m;",
        "struct V { float x; }; float a[1], y; y := reinterpret_cast<V*>(a)->x;",
        "char bytes[8]; bytes :=: {} void keep(void*); void f() { keep(bytes); }",
    ] {
        assert_eq!(keys_of(&[text]), ["everything"], "{text}");
    }
    let let_out = "int x; x :=: {} void keep(int*); void f() { keep(&x); }";
    assert_eq!(keys_of(&[let_out]), ["indirect", "storage x"]);
    assert_eq!(set_with(&[let_out], &["-fno-strict-aliasing"]).text(), "hcpp watch set 1\neverything\nend\n");
}

#[test]
fn a_second_name_for_a_symbol_keeps_everything() {
    for alias in [
        "extern int other asm(\"x\");",
        "int* other() __asm__(\"_Z5wherev\");",
        "extern int other __attribute__((weak, alias(\"x\")));",
        "[[gnu::alias(\"x\")]] extern int other;",
    ] {
        assert_eq!(keys_of(&[&format!("int x; x :=: {{}} {alias}")]), ["everything"], "{alias}");
    }
    let harmless = r#"int x; x :=: {} int alias(const char*);
        void f(int c) { asm("nop"); if (c) asm("nop"); else asm("nop"); if ((alias("x"))) c = 1; }"#;
    assert_eq!(keys_of(&[harmless]), ["storage x"]);
}

#[test]
fn an_address_as_text_bytes_or_a_distance_is_let_out() {
    let library = "# 1 \"library.h\" 1 3\nextern \"C\" int sprintf(char*, const char*, ...);
        namespace std { struct basic_ostream { basic_ostream& operator<<(const void*); }; extern basic_ostream cout; }
        namespace std { const char* as_bytes(int**); }
        \n# 1 \"user.cpp\" 2\n";
    for (statement, is_let_out) in [
        ("sprintf(text, \"%p\", &x);", true),
        ("sprintf(text, \"%d\", x);", false),
        ("stream << &x;", true),
        ("std::cout << text << &x;", false),
        ("distance = (char*)&x - text;", true),
        ("int* p = &x; void* any = &p; *text = *(char*)any;", true),
        ("void* any = &x; *(int*)any = 1;", false),
        ("int* p = &x; *text = *std::as_bytes(&p);", true),
        ("distance = &x + 1 - &x;", false),
    ] {
        let function = format!("void f(char* text, std::basic_ostream& stream, long distance) {{ {statement} }}");
        let keys = keys_of(&[&format!("{library}int x; x :=: {{}} {function}")]);
        assert_eq!(keys.contains(&"indirect".to_owned()), is_let_out, "{statement}");
    }
}

#[test]
fn a_new_construct_or_a_new_way_to_a_watch_makes_the_set_stale() {
    let old = "int x, y; x :=: {}";
    for (added, lacked) in [
        ("y :=: {}", "'storage y'"),
        ("int* where() { return &x; }", "'holder where#result'"),
        ("template <class T> void f(T&); void g() { f(x); }", "'indirect'"),
        ("#pragma hcpp foreign\nint* where() { return &x; }", "'indirect'"),
    ] {
        let translation = against(set_with(&[old], &[]), &format!("{old}\n{added}"));
        let [error] = &translation.diagnostics[..] else { panic!("{added}: {:?}", translation.diagnostics) };
        assert!(error.message.contains(lacked) && error.message.contains("-o app.watches"), "{}", error.message);
        assert!(error.location.line > 1 && translation.code.is_none());
    }
}
