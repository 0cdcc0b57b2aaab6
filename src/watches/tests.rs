//! Which barriers a watch set keeps, for small programs that include no header.

use super::{Mode, NamedSet, WatchSet, collect};
use crate::translate::{Options, Translation, translate};

fn translated(text: &str, flags: &[&str], watches: Mode) -> Translation {
    let flags = flags.iter().chain(&["-std=c++20"]).map(|&it| it.to_owned()).collect();
    let options = Options { flags, watches, readable: true, ..Options::default() };
    let translation = translate(format!("# 1 \"user.cpp\"\n{text}\n").as_bytes(), None, &options).unwrap();
    assert!(translation.unparsed.is_empty(), "{text} is not valid");
    translation
}

fn set_with(files: &[&str], flags: &[&str]) -> WatchSet {
    let rules: Vec<_> = files.iter().map(|text| translated(text, flags, Mode::Collects).parse.unwrap().rules).collect();
    collect(&rules.iter().collect::<Vec<_>>())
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
        "struct Parser { int depth, line; char* text; }; extern Parser parser; extern int shown, other;",
        "shown := parser.line;",
        "void a(Parser& p) { p.depth = 1; }
         void b(Parser* p) { p->line = 1; } // kept
         void c(Parser& p) { p = Parser(); } // kept
         void d(int* p) { *p = 1; other = shown; }
         void e() { shown = 1; } // kept
         template <class T> void f(T& t) { ++t.depth; }
         template <class T> void g(T& t) { ++t.line; } // kept",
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
fn a_named_pointer_keeps_what_it_is_aimed_at() {
    keeps_marked_lines(
        "extern int *aim, *other, x, y, shown; void set(int& r);",
        "shown := *aim;",
        "void a() { aim = &x; other = &y; } // kept
         void b() { x = 1; } // kept
         void c() { y = 1; *other = 1; }
         void d() { *aim = 1; } // kept
         void set(int& r) { r = 1; }",
    );
}

#[test]
fn an_address_that_is_taken_keeps_the_stores_through_its_own_type() {
    keeps_marked_lines(
        "extern int x, y; struct S { int m; }; void elsewhere(int*);",
        "x :=: {} void f() { elsewhere(&x); }",
        "void a(int* p) { *p = 1; } // kept
         template <class T> void b(T& t) { t = 1; } // kept
         void c(S& s, float* f, long& l, char* text) { s.m = y = 2; *f = l = *text = 3; }",
    );
}

#[test]
fn a_pointer_of_unknown_origin_keeps_what_has_its_address_taken() {
    keeps_marked_lines(
        "extern int taken, named, shown; int* find(); void keep(int*);",
        "shown := *find(); void f() { keep(&taken); }",
        "void a() { taken = 1; } // kept
         void b(int* p) { *p = 1; } // kept
         void c(float* p) { *p = named = 1; }",
    );
}

#[test]
fn an_object_comes_back_from_void_as_its_own_type_or_as_bytes() {
    keeps_marked_lines(
        "struct A { float f; int n; }; struct B { int n; }; extern A object; void keep(void*);",
        "object.n :=: {} void f() { keep(&object); }",
        "void a(void* p) { static_cast<A*>(p)->n = 1; } // kept
         void b(char* p) { *p = 1; } // kept
         void c(void* p) { static_cast<B*>(p)->n = 1; *static_cast<int*>(p) = 1; }",
    );
}

#[test]
fn a_direct_cast_joins_its_two_types() {
    keeps_marked_lines(
        "struct V { float x; }; struct W { float x; }; extern float all[1];",
        "all :=: {} V* view() { return reinterpret_cast<V*>(all); }",
        "void a(V* v) { v->x = 1; } // kept
         void b(W* w, int* p) { w->x = *p = 1; }",
    );
}

#[test]
fn objects_may_be_made_in_watched_bytes() {
    keeps_marked_lines(
        "struct A { int n; }; struct B { int n; }; extern unsigned char pool[8]; void* allocate();",
        "pool :=: {} void* allocate() { return pool; } A* make() { return static_cast<A*>(allocate()); }",
        "void a(A* p) { p->n = 1; } // kept
         void b(B* p) { p->n = 1; }",
    );
}

#[test]
fn a_dependent_store_spares_numbers_unless_a_pointer_may_lead_to_one() {
    let plain = "struct S { int m; char* p; }; extern S s; template <class T> void set(T& t, T v) { t = v; }";
    let spares = |more: &str| {
        let set = set_with(&[&format!("{plain} s.m :=: {{}} {more}"), plain], &[]);
        String::from_utf8(against(set, plain).code.unwrap()).unwrap().contains("of_classes")
    };
    assert!(spares("") && !spares("int* where() { return &s.m; }"));
}

#[test]
fn a_compared_getter_keeps_its_member_and_the_scopes_of_its_class() {
    let header = "namespace hcpp { template <class T> bool changed(const T&); }
        struct World { int bodies; char* name; int count() const { return bodies; } void step(); }; extern World world;";
    let keys = |construct: &str| {
        keys_of(&[&format!("# 1 \"hcpp.h\" 1 3\n{}", header.replace("}\n", "}\n# 1 \"user.cpp\" 2\n") + construct)])
    };
    assert_eq!(keys("hcpp::changed(world.count()) ?? {}"), ["storage World::bodies", "holds World", "scopes World"]);
    // These run again after any write to the object.
    for construct in ["world.count() > 1 ?? {}", "int n; n := world.count();"] {
        assert!(keys(construct).contains(&"some World".to_owned()), "{construct}");
    }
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
fn what_is_not_understood_widens_its_own_type_only() {
    let bystander = "struct Other { double d; }; void f(Other& o, double* p, short& s) { o.d = *p = ++s; }";
    for text in [
        "template <class T> struct Property { T value; value :=: {} }; Property<int> p;",
        "int* find(); int y; y := *find();",
        "struct S { int a, b; } s; int S::*m; int y; y := s.*m;",
        "struct V { float x; }; float a[1], y; y := reinterpret_cast<V*>(a)->x;",
        "char bytes[8]; bytes :=: {} void keep(void*); void g() { keep(bytes); }",
        "int x; x :=: {} template <class T> void use(T&); void g() { use(x); [](auto& it) { it = 1; }(x); }",
    ] {
        assert!(against(set_with(&[text, bystander], &[]), bystander).code.is_none(), "{text}");
    }
}

#[test]
fn without_strict_aliasing_void_may_come_back_as_any_type() {
    let text = "int x; x :=: {} void* p = &x; float* f() { return static_cast<float*>(p); }";
    let keeps_floats = |flags: &[&str]| set_with(&[text], flags).keys().any(|it| it.to_string() == "some float");
    assert!(keeps_floats(&["-fno-strict-aliasing"]) && !keeps_floats(&[]));
}

#[test]
fn a_second_name_for_a_symbol_counts_as_its_address() {
    let is_taken = |more: &str| keys_of(&[&format!("int x; x :=: {{}} {more}")]).contains(&"some int".to_owned());
    for alias in [
        "extern int other asm(\"x\");",
        "extern int other __attribute__((weak, alias(\"x\")));",
        "[[gnu::alias(\"x\")]] extern int other;",
    ] {
        assert!(is_taken(alias), "{alias}");
    }
    assert!(!is_taken(
        r#"int alias(const char*);
        void f(int c) { asm("nop"); if (c) asm("nop"); else asm("nop"); if ((alias("x"))) c = 1; }"#
    ));
}

#[test]
fn a_new_construct_or_a_new_way_to_a_watch_makes_the_set_stale() {
    let old = "int x, y; x :=: {}";
    for (added, lacked) in [
        ("y :=: {}", "'storage y'"),
        ("int* where() { return &x; }", "'some int'"),
        ("template <class T> void f(T&); void g() { f(x); }", "'some int'"),
        ("#pragma hcpp foreign\nint* where() { return &x; }", "'some int'"),
    ] {
        let translation = against(set_with(&[old], &[]), &format!("{old}\n{added}"));
        let [error] = &translation.diagnostics[..] else { panic!("{added}: {:?}", translation.diagnostics) };
        assert!(error.message.contains(lacked) && error.message.contains("-o app.watches"), "{}", error.message);
        assert!(error.location.line > 1 && translation.code.is_none());
    }
}
