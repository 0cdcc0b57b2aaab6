//! What the planner puts where, for small programs that include no header.

use super::{Barrier, CallId, Plan, Settings, plan};
use crate::text::{Source, Span};
use crate::{analyze, mark};
use std::path::Path;

const OPTIMIZING: Settings =
    Settings { drops_barriers: true, hoists: true, strict_aliasing: true, suspends_calmly: false };
const KEEPING: Settings = Settings { drops_barriers: false, hoists: false, ..OPTIMIZING };

fn with_plan<T>(foreign: &str, tracked: &str, settings: Settings, read: impl Fn(&Source, Plan) -> T) -> T {
    let text = format!("# 1 \"library.h\" 1 3\n{foreign}\n# 1 \"user.cpp\" 2\n{tracked}\n");
    let source = Source::new(text.as_bytes(), Path::new(""), &[]);
    let mut problems = Vec::new();
    let constructs = mark::find_constructs(&source, &[], &mut problems);
    let input = analyze::Input {
        source: &source,
        constructs: &constructs,
        attributes: &[],
        is_summarized: false,
        is_from_gcc: true,
    };
    let model = analyze::analyze(input, &["-std=c++20".to_owned()], analyze::Purpose::Barriers).unwrap();
    assert!(problems.is_empty() && model.errors.is_empty(), "{tracked} is not valid");
    read(&source, plan(&source, &model, &constructs, settings, None))
}

fn describe(source: &Source, barrier: &Barrier) -> String {
    let on = |kind: &str, span: Span| format!("{kind}: {}", source.display(span));
    match *barrier {
        Barrier::Store(span) | Barrier::PostfixStep { span, .. } => on("Store", span),
        Barrier::Guard(guard) if guard.call.unless_tracked.is_some() => {
            on(&format!("{:?} unless tracked", guard.effect), guard.span)
        }
        Barrier::Guard(guard) => on(&format!("{:?}", guard.effect), guard.span),
        Barrier::Scope(scope) => format!("Scope: {:?}", scope.role),
        Barrier::Reach(span) => on("Reach", span),
        Barrier::Release { operand, .. } => on("Release", operand),
        Barrier::Free(span) => on("Free", span),
        ref other => format!("{other:?}"),
    }
}

fn barriers_with(foreign: &str, tracked: &str, settings: Settings) -> Vec<String> {
    with_plan(foreign, tracked, settings, |source, plan| plan.barriers.iter().map(|it| describe(source, it)).collect())
}

fn barriers(foreign: &str, tracked: &str) -> Vec<String> {
    barriers_with(foreign, tracked, OPTIMIZING)
}

fn hoisted_loops(tracked: &str) -> usize {
    with_plan("void unknown();", tracked, OPTIMIZING, |_, plan| plan.hoists.len())
}

const NONE: [&str; 0] = [];

#[test]
fn every_operator_that_writes_has_a_barrier() {
    assert_eq!(
        barriers("", "int g; void f() { g = 1; g <<= 2; ++g; g--; }"),
        ["Store: g = 1", "Store: g <<= 2", "Store: ++g", "Store: g--"]
    );
}

#[test]
fn an_array_parameter_is_a_pointer() {
    assert_eq!(barriers("", "void f(int a[]) { a[1] = 5; }"), ["Store: a[1] = 5"]);
}

#[test]
fn a_private_local_has_no_barrier_unless_all_are_kept() {
    let function = "int f() { int n = 0; n = 1; return n; }";
    assert_eq!(barriers("", function), NONE);
    assert_eq!(barriers_with("", function, KEEPING), ["Store: n = 1"]);
}

#[test]
fn each_way_of_letting_a_local_out_keeps_its_barrier() {
    for escape in ["keep(&n);", "bind(n);", "const int& r = n;", "[&]() -> int& { return n; };", "n :=: {}"] {
        let tracked = format!("void keep(const int*), bind(const int&); void f() {{ int n = 0; {escape} n = 1; }}");
        assert_eq!(barriers("", &tracked), ["Store: n = 1"], "{escape}");
    }
}

#[test]
fn what_is_not_evaluated_has_no_barrier() {
    assert_eq!(barriers("", "int g; decltype(g++) h = sizeof(g = 1) + noexcept(++g);"), NONE);
}

#[test]
fn a_foreign_function_may_write_what_it_is_handed() {
    let foreign = "void by_reference(int&), by_pointer(int*), by_move(int&&), by_value(int), by_const(const int*);";
    let call = |call: &str| barriers(foreign, &format!("int g; void f() {{ {call}; }}"));
    assert_eq!(call("by_reference(g)"), ["Examined: g"]);
    assert_eq!(call("by_pointer(&g)"), ["Pointee: &g"]);
    assert_eq!(call("by_move(static_cast<int&&>(g))"), ["Examined: static_cast<int&&>(g)"]);
    assert_eq!(call("by_value(g)"), NONE);
    assert_eq!(call("by_const(&g)"), NONE);
}

#[test]
fn a_library_function_is_known_by_its_declaration_and_not_by_its_name() {
    let foreign = "namespace std { int count(int&); } namespace other { int count(int&); void free(int*); }
                   extern \"C\" void free(void*);";
    let call = |call: &str| barriers(foreign, &format!("int g, *p; void f() {{ {call}; }}"));
    assert_eq!(call("std::count(g)"), NONE);
    assert_eq!(call("other::count(g)"), ["Examined: g"]);
    assert_eq!(call("free(p)"), ["Free: p"]);
    assert_eq!(call("other::free(p)"), ["Pointed: p"]);
}

#[test]
fn only_a_callee_in_sight_is_trusted_to_have_barriers() {
    assert_eq!(barriers("", "int g; void here(int&) {} void f() { here(g); }"), NONE);
    assert_eq!(barriers("", "int g; void elsewhere(int&); void f() { elsewhere(g); }"), ["Examined unless tracked: g"]);
    assert_eq!(barriers("", "int g; void f(void (*any)(int&)) { any(g); }"), ["Examined: g"]);
}

#[test]
fn a_call_that_is_not_const_modifies_a_foreign_object() {
    let foreign = "struct Dial { int* state; void set(int); int get() const; };";
    assert_eq!(barriers(foreign, "void f(Dial& dial) { dial.set(dial.get()); }"), ["Changed: dial"]);
}

#[test]
fn a_call_in_a_template_gets_what_the_worst_of_its_meanings_needs() {
    let template = "void put(long&) {} template <class T> void f(T& value) { put(value); }";
    assert_eq!(barriers("", template), NONE);
    assert_eq!(barriers("void put(int&);", template), ["Examined: value"]);
}

#[test]
fn a_fold_writes_its_operands_whatever_overloads_are_in_sight() {
    let foreign = "namespace std { struct istream { istream& operator>>(int&); }; }";
    let fold = "template <class... T> void f(std::istream& in, T&... all) { (in >> ... >> all); }";
    let overload = "struct Own {}; void operator>>(Own, Own) {}";
    assert!(barriers(foreign, fold).contains(&"Examined: all".to_owned()));
    assert_eq!(barriers(foreign, &format!("{overload} {fold}")), barriers(foreign, fold));
}

#[test]
fn only_a_member_function_that_may_write_has_a_scope() {
    assert_eq!(barriers("", "struct A { int n; int get() { return n; } };"), NONE);
    assert_eq!(barriers("", "struct A { int n; void set() { n = 1; } };"), ["Scope: Writes", "Store: n = 1"]);
}

#[test]
fn a_write_behind_a_pointer_modifies_the_object_of_a_member_or_friend() {
    let class = |function: &str| barriers("", &format!("class A {{ int* p; {function} }};"));
    assert_eq!(class("void set() { *p = 1; }"), ["Scope: Writes", "Reach: *p = 1", "Store: *p = 1"]);
    assert_eq!(class("friend void set(A& a) { *a.p = 1; }"), ["Changed: *a.p = 1", "Store: *a.p = 1"]);
    assert_eq!(barriers("", "struct A { int* p; }; void set(A& a) { *a.p = 1; }"), ["Store: *a.p = 1"]);
}

#[test]
fn a_store_to_a_bit_field_is_told_of_the_object_around_it() {
    assert_eq!(barriers("", "struct A { int bits : 3; } a; void f() { a.bits = 1; }"), ["Changed: a"]);
}

#[test]
fn delete_releases_its_operand() {
    assert_eq!(barriers("", "void f(int* p) { delete p; }"), ["Release: p"]);
}

fn first_call_id(call: &str) -> CallId {
    let foreign =
        "extern \"C\" void* memset(void*, int, unsigned long); int next(); void any(char*, int); void one(char*);";
    with_plan(foreign, &format!("void f(char* p, int n) {{ {call}; }}"), OPTIMIZING, |_, plan| match plan.barriers[0] {
        Barrier::Guard(guard) => guard.call,
        _ => panic!("{call} has no guard"),
    })
}

#[test]
fn a_known_function_has_a_run_whatever_its_arguments_do() {
    let operands_in = |call: &str| first_call_id(call).run.map(|it| it.operands);
    assert_eq!(operands_in("memset(p + next(), n++, next())"), Some(2));
    assert_eq!(operands_in("[&](auto... all) { (memset(p, all, 1), ...); }(1, 2)"), None);
    assert_eq!(operands_in("any(p, n)"), None);
}

#[test]
fn a_call_has_an_extent_only_if_its_arguments_can_be_repeated() {
    let operands_in = |call: &str| first_call_id(call).extent.map(|it| it.operands.iter().flatten().count());
    assert_eq!(operands_in("any(p + 1, n * 2)"), Some(2));
    assert_eq!(operands_in("any(p, next())"), None);
    assert_eq!(operands_in("any(p + n++, n)"), None);
    assert_eq!(operands_in("one(p + next())"), Some(0));
}

#[test]
fn stores_share_an_anchor_only_within_one_object() {
    let anchors = |function: &str| {
        let classes = "struct A { int x, y, all[2]; }; struct V : virtual A {};";
        with_plan("", &format!("{classes} {function}"), OPTIMIZING, |_, plan| plan.anchors.len())
    };
    assert_eq!(anchors("void f(A* a) { a->x = 1; a->y = 2; }"), 1);
    assert_eq!(anchors("void f(A* a) { a->x = 1; ++a; a->y = 2; }"), 0);
    assert_eq!(anchors("void f(A& a) { a.x = 1; a.all[a.y] = 2; }"), 0);
    assert_eq!(anchors("void f(V& v) { if (v.y) v.x = 1; else v.y = 2; }"), 0);
    assert_eq!(anchors("void f(A* a) { ++a; a[0].x = 1; a[1].all[1] = 2; }"), 1);
    assert_eq!(anchors("void f(A* a) { auto step = [&] { return ++a, 1; }; a[0].x = 1; a[1].x = step(); }"), 0);
}

#[test]
fn a_loop_is_hoisted_only_if_all_that_it_runs_is_known() {
    let with_body = |body: &str| {
        hoisted_loops(&format!(
            "inline void known(int& n) {{ ++n; }} void f(int* p) {{ for (int i = 0; i < 9; ++i) {{ p[i] = 1; {body} }} }}"
        ))
    };
    assert_eq!(with_body(""), 1);
    assert_eq!(with_body("known(p[i]);"), 1);
    assert_eq!(with_body("unknown();"), 0);
    assert_eq!(with_body("p[0] :=: {}"), 0);
}
