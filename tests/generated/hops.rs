//! The pieces of `routes.rs`. A hop has an `int* p`, and calls `NEXT` with the same address.

pub struct Origin {
    pub declarations: &'static str,
    pub definitions: &'static str,
    /// An `int`.
    pub storage: &'static str,
    /// L-values that a write to it modifies.
    pub watched: &'static [&'static str],
}

const fn origin(
    declarations: &'static str,
    definitions: &'static str,
    storage: &'static str,
    watched: &'static [&'static str],
) -> Origin {
    Origin { declarations, definitions, storage, watched }
}

pub const ORIGINS: &[Origin] = &[
    origin("extern int x;", "int x;", "x", &["x"]),
    origin("extern int a[3];", "int a[3];", "a[1]", &["a", "a[1]", "*(a + 1)"]),
    origin("struct S { int m, n; }; extern S s;", "S s;", "s.n", &["s", "s.n", "(&s)->n"]),
    origin("struct S { static int m; };", "int S::m;", "S::m", &["S::m"]),
    origin(
        "struct B { int m; }; struct D : B { int n; }; extern D d;",
        "D d;",
        "d.m",
        &["d", "d.m", "static_cast<B&>(d)"],
    ),
    origin(
        "struct I { int m[2]; }; struct O { I in[2]; }; extern O o;",
        "O o;",
        "o.in[1].m[1]",
        &["o", "o.in", "o.in[1].m"],
    ),
    origin("union U { int m; unsigned n; }; extern U u;", "U u;", "u.m", &["u", "u.m", "u.n"]),
    origin("struct S { union { int m; int n[1]; }; }; extern S s;", "S s;", "s.m", &["s", "s.n[0]"]),
    origin("extern int* heap;", "int* heap = new int();", "*heap", &["*heap", "heap[0]"]),
    origin("extern int x; extern int& r;", "int x; int& r = x;", "x", &["r"]),
    origin("int& get();", "int& get() { static int x; return x; }", "get()", &["get()"]),
    origin("extern std::vector<int> v;", "std::vector<int> v(3);", "v[1]", &["v", "v[1]", "v.at(1)", "v.data()[1]"]),
    origin("extern std::unique_ptr<int> u;", "std::unique_ptr<int> u(new int());", "*u", &["*u", "*u.get()"]),
    origin("extern std::map<int, int> m;", "std::map<int, int> m{{1, 0}};", "m.begin()->second", &["m", "m.at(1)"]),
    origin("extern std::optional<int> o;", "std::optional<int> o = 0;", "*o", &["o", "*o"]),
    origin("struct S { int m; }; extern std::vector<S> v;", "std::vector<S> v(2);", "v[1].m", &["v", "v[1]", "v[1].m"]),
    origin("struct S { std::vector<int> v{0, 0}; }; extern S s;", "S s;", "s.v[1]", &["s", "s.v", "s.v.back()"]),
    origin(
        "struct L { int* p = new int[2](); int* begin() const { return p; } int* end() const { return p + 2; } }; extern L l;",
        "L l;",
        "l.p[1]",
        &["l", "l.begin()[1]"],
    ),
];

pub const WRITES: &[&str] = &[
    "*p = 7;",
    "++p[0];",
    "int& r = *p; r += 7;",
    "const int seven = 7; std::memcpy(p, &seven, sizeof seven);",
    "*reinterpret_cast<char*>(p) = 7;",
    "std::fill(p, p + 1, 7);",
    "int seven = 7; std::swap(*p, seven);",
    "std::sscanf(\"7\", \"%d\", p);",
    "for (int i = 0; i < 1; ++i) p[i] = 7;",
    "new (p) int(7);",
];

/// hcpp follows these, so other code loses its barriers.
pub const FOLLOWED: &[&str] = &[
    "||| int* q = nullptr; int** qq = &q; *qq = p; NEXT(q);",
    "||| int* q; int*& r = q; r = p + 1; NEXT(q - 1);",
    "||| int other = 0; NEXT(&(other ? other : *p));",
    "||| const void* v = p; NEXT(static_cast<int*>(const_cast<void*>(v)));",
    "||| int* all[2] = {nullptr, p}; for (int* q : all) if (q) NEXT(q);",
    "||| int* q; std::memcpy(&q, &p, sizeof p); NEXT(q);",
    "||| NEXT(({ int* q = p; q; }));",
    "||| int& r{*p}; NEXT(&r);",
    "||| [&r = *p] { NEXT(&r); }();",
    "||| std::pair<int*, int> all[1] = {{p, 1}}; for (auto& [q, n] : all) NEXT(q);",
    "||| int** heap = new int*(p); NEXT(*heap); delete heap;",
    "extern int* g@; void take@(); ||| g@ = p; take@(); ||| int* g@; ||| void take@() { NEXT(g@); }",
    "int& same@(int&); ||| NEXT(&same@(*p)); ||| int& same@(int& r) { return r; }",
    "void out@(int*, int*&); ||| int* q; out@(p, q); NEXT(q); ||| void out@(int* a, int*& b) { b = a; }",
    "extern int* g@; void usual@(int* q = g@); ||| g@ = p; usual@(); ||| int* g@; void usual@(int* q) { NEXT(q); }",
    "inline int*& slot@() { static int* q; return q; } void take@(); ||| slot@() = p; take@(); ||| void take@() { NEXT(slot@()); }",
    "struct A@ { int n; int* q; }; void take@(A@); ||| take@({1, p}); ||| void take@(A@ a) { NEXT(a.q); }",
    "struct A@ { int& r; }; struct O@ { A@ a[1]; }; ||| O@ o{{{*p}}}; NEXT(&o.a[0].r);",
    "struct A@ { int n; int* q; }; ||| A@ a{.q = p}; auto [n, q] = a; NEXT(q);",
    "struct A@ { int* q; }; ||| A@ a{}; auto& [q] = a; q = p; NEXT(a.q);",
    "struct A@ { int* q; int* r = q; }; ||| NEXT(A@{p}.r);",
    "struct W@ { W@(int* a) : q(a) {} int* q; }; struct A@ { W@ w; }; ||| A@ a{p}; NEXT(a.w.q);",
    "class G@ { int& r; public: G@(int&); ~G@(); }; ||| G@ g(*p); ||| G@::G@(int& a) : r(a) {} ||| G@::~G@() { NEXT(&r); }",
    "struct B@ { B@(int* a) : q(a) {} int* q; }; struct D@ : B@ { using B@::B@; }; ||| NEXT(D@(p).q);",
    "struct C@ { int* q; operator int*() const { return q; } }; ||| NEXT(C@{p});",
    "struct T@ { int* q; }; struct P@ { T@ t; T@* operator->() { return &t; } }; ||| P@ h; h->q = p; NEXT(h.t.q);",
    "struct S@ {}; void operator<<(S@, int&); ||| S@{} << *p; ||| void operator<<(S@, int& r) { NEXT(&r); }",
    "struct B@ { virtual void go@(int*) = 0; }; B@& make@(); ||| make@().go@(p); \
     ||| struct D@ : B@ { void go@(int* q) { NEXT(q); } }; B@& make@() { static D@ d; return d; }",
    "struct I@ { int* q; int& operator*() const { return *q; } void operator++() { ++q; } bool operator!=(I@ o) const { return q != o.q; } }; \
     struct R@ { int* q; I@ begin() { return {q}; } I@ end() { return {q + 1}; } }; ||| for (int& r : R@{p}) NEXT(&r);",
    "extern void (*f@)(int*); ||| f@(p); ||| void (*f@)(int*) = NEXT;",
    "||| [](int& r) { NEXT(&r); }(*p);",
    "||| auto get = [q = p]() -> int& { return *q; }; NEXT(&get());",
    "||| void (*f)(int*) = [](int* q) { NEXT(q); }; f(p);",
    "||| std::for_each(p, p + 1, [](int& r) { NEXT(&r); });",
    "struct F@ { void operator()(int& r) const; }; ||| std::for_each(p, p + 1, F@()); ||| void F@::operator()(int& r) const { NEXT(&r); }",
    "void call@(const std::function<void(int*)>&, int*); ||| call@([](int* q) { NEXT(q); }, p); \
     ||| void call@(const std::function<void(int*)>& f, int* q) { f(q); }",
    "struct M@ { void go(int* q) { NEXT(q); } }; ||| M@ m; std::invoke(&M@::go, m, p);",
    "||| std::bind(NEXT, p)();",
    "||| std::reference_wrapper<int> r = *p; NEXT(&r.get());",
    "||| std::vector<int*> v; v.push_back(p); auto w = v; NEXT(w[0]);",
    "||| std::map<int, int*> m; m[1] = p; for (auto& [key, q] : m) NEXT(q);",
    "||| std::optional<int*> o; o = p; NEXT(*o);",
    "||| int* q; std::tie(q) = std::tuple<int*>(p); NEXT(q);",
    "||| std::pair<int, int&> both(1, *p); NEXT(&both.second);",
    "||| std::apply(NEXT, std::tuple<int*>(p));",
    "||| int *q = nullptr, *r = p; std::swap(q, r); NEXT(q);",
    "||| int* q; std::copy(&p, &p + 1, &q); NEXT(q);",
    "||| NEXT(const_cast<int*>(&std::max(*p, *p)));",
    "||| std::unique_ptr<int> u(p); NEXT(u.release());",
    "struct E@ { E@(int& r) : q(&r) {} int* q; }; ||| NEXT(std::make_unique<E@>(*p)->q);",
    "struct E@ { int* q; }; ||| std::vector<E@> v; v.push_back({p}); NEXT(v.back().q);",
];

/// hcpp does not follow these, and must notice that.
pub const LET_OUT: &[&str] = &[
    "template <class T> void pass@(T q) { NEXT(q); } ||| pass@(p);",
    "||| NEXT(reinterpret_cast<int*>(reinterpret_cast<std::uintptr_t>(p)));",
    "||| try { throw p; } catch (int* q) { NEXT(q); }",
    "template <class T> struct Box@ { T q; }; ||| Box@<int*> b; b.q = p; NEXT(b.q);",
    "||| [](auto& r) { NEXT(&r); }(*p);",
    "struct M@ { void go(int, int* q) { NEXT(q); } }; template <class... T> void all@(T... each) { M@().go(each...); } ||| all@(1, p);",
    "struct A@ { int* q; }; ||| A@ a{}; std::for_each(&a, &a + 1, [p](auto& it) { it.q = p; }); NEXT(a.q);",
    "struct A@ { int* q; }; template <class F> void use@(F f) { NEXT(f().q); } ||| A@ a{p}; use@([&]() -> A@& { return a; });",
    "||| auto go = [](int* q) { NEXT(q); }; decltype(go) other; other(p);",
    "struct G@ { G@(int* q) { NEXT(q); } }; template <class T> void make@(int* q) { T t(q); } ||| make@<G@>(p);",
    "extern int* g@; template <int*& q> void named@() { NEXT(q); } ||| g@ = p; named@<g@>(); ||| int* g@;",
    "struct S@ { static int* q; }; template <class T> void of@() { NEXT(T::q); } ||| S@::q = p; of@<S@>(); ||| int* S@::q;",
    "struct A@ { int* q; }; ||| A@ a{p}; int* A@::*m = &A@::q; NEXT(a.*m);",
    "struct A@ { int* q; }; struct B@ { int* r; }; ||| A@ a{p}; B@ b; std::memcpy(&b, &a, sizeof a); NEXT(b.r);",
    "||| char bytes[sizeof p]; std::memcpy(bytes, &p, sizeof p); int* q; std::memcpy(&q, bytes, sizeof q); NEXT(q);",
    "union U@ { int* q; long n; }; ||| U@ a, b; a.q = p; b.n = a.n; NEXT(b.q);",
    "void many@(int, ...); ||| many@(1, p); \
     ||| void many@(int n, ...) { __builtin_va_list l; __builtin_va_start(l, n); NEXT(__builtin_va_arg(l, int*)); }",
    "||| NEXT(static_cast<int*>(std::bsearch(p, p, 1, sizeof *p, [](const void*, const void*) { return 0; })));",
    "extern int* g@;\n#pragma hcpp foreign begin\ninline int* fetch@() { return g@; }\n#pragma hcpp foreign end\n \
     ||| g@ = p; NEXT(fetch@()); ||| int* g@;",
    "struct B@ { virtual void go@(int*) = 0; }; template <class T> struct D@ : T { void go@(int* q) { NEXT(q); } }; \
     B@& make@(); ||| make@().go@(p); ||| B@& make@() { static D@<B@> d; return d; }",
    "struct K@ {}; int* find@(K@); extern int* g@; template <class T> void seek@(T t) { NEXT(find@(t)); } \
     ||| g@ = p; seek@(K@()); ||| int* g@; int* find@(K@) { return g@; }",
    "||| int* q; asm(\"\" : \"=r\"(q) : \"0\"(p)); NEXT(q);",
    "struct A@ { int* q; }; ||| A@ a{p}; void* v = &a; NEXT(*static_cast<int**>(v));",
    "||| NEXT(__builtin_bit_cast(int*, __builtin_bit_cast(long, p)));",
];
