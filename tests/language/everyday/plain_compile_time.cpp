// What the compiler can tell about a write (type, noexcept, constancy, validity) is as in C++.
// flags: -std=c++20
#include "bystanders.h"
#include <algorithm>
#include <array>
#include <source_location>
#include <utility>

int counter;
struct Point {
    int x = 0, y = 0;
    constexpr void shift(int by) noexcept { x += by, y -= by; }
};
struct Ticket {
    int number = ++counter;
    int previous = std::exchange(counter, 0);
};
struct Stamp {
    int number = (counter += 2);
};
struct Trivial {
    int x;
    void set(int to) { x = to; }
    Trivial& operator=(const Trivial&) = default;
};
int take_number(int number = counter++) noexcept { return number; }

template <class T> auto can_add(T& t, int) -> decltype(t += 1, true) { return true; }
template <class T> bool can_add(T&, long) { return false; }
template <class T>
concept Appendable = requires(T t) {
    t.push_back(1);
    { t[0] = 1 } -> std::same_as<int&>;
};
template <class T> void reset(T& t) noexcept(noexcept(t = T{})) { t = T{}; }
template <class T> decltype(auto) assign(T& t) { return t = 1; }
template <class T> decltype(auto) member_of(T& t) { return t.x; }
struct Throwing {
    Throwing& operator=(const Throwing&) { return *this; }
};

constexpr auto sorted() {
    std::array<int, 3> a{3, 1, 2};
    std::sort(a.begin(), a.end());
    return a;
}
constexpr int shifted() {
    Point p;
    p.shift(2);
    Point* q = &p;
    q->x *= 3;
    return p.x;
}
constexpr int on_the_heap() {
    int* p = new int[2]{};
    p[1] = 4;
    int result = p[1]++;
    delete[] p;
    return result;
}
constexpr int in_a_vector() {
    std::vector<int> v;
    v.push_back(2);
    for (int& e : v) e *= 4;
    return v[0];
}
constexpr int switched_union() {
    union {
        int i;
        float f;
    } u{.f = 1};
    u.i = 7;
    return u.i;
}
constexpr int switched_union_array() {
    union {
        char c;
        int a[2];
    } u{.c = 1};
    u.a[1] = 6;
    return u.a[1];
}
consteval void double_it(int& n) { n *= 2; }
consteval int doubled(int n) {
    double_it(n);
    return n;
}
constexpr void mark(int& n) { n = std::is_constant_evaluated() ? 1 : 2; }
constexpr int marked() {
    int n = 0;
    mark(n);
    return n;
}
struct Table {
    int cells[4]{};
    constexpr Table() {
        for (int i = 0; i < 4; ++i) cells[i] = i * i;
    }
};
extern Table late_table;
int read_early = late_table.cells[3];
Table late_table;
constinit Table constant_table;
void locate(int& line, std::source_location where = std::source_location::current()) { line = where.line(); }

int main() {
    int n = 0;
    const int fixed = 0;
    Point point;
    Throwing throwing;
    show("noexcept of writes", noexcept(counter = 1), noexcept(++point.x), noexcept(point.shift(1)));
    //> noexcept of writes: 1 1 1
    show("noexcept of a default argument", noexcept(take_number())); //> noexcept of a default argument: 1
    show("noexcept of member initializers", noexcept(Stamp{}), std::is_nothrow_default_constructible_v<Ticket>);
    //> noexcept of member initializers: 1 1
    show("conditional noexcept", noexcept(reset(n)), noexcept(reset(throwing)));    //> conditional noexcept: 1 0
    show("expression SFINAE", can_add(n, 0), can_add(fixed, 0), can_add(point, 0)); //> expression SFINAE: 1 0 0
    show("requires expression", Appendable<std::vector<int>>, Appendable<std::string>, Appendable<int>);
    //> requires expression: 1 0 0
    auto clear = [](auto& c) -> decltype(c.clear()) { c.clear(); };
    show("invocable lambda", std::is_invocable_v<decltype(clear), std::string&>,
         std::is_invocable_v<decltype(clear), int&>); //> invocable lambda: 1 0
    show("deduced results", std::is_same_v<decltype(assign(n)), int&>, std::is_same_v<decltype(member_of(point)), int>);
    //> deduced results: 1 1
    show("type of increments", std::is_same_v<decltype(++counter), int&>, std::is_same_v<decltype(counter++), int>);
    //> type of increments: 1 1
    const auto size = sizeof(counter += 100);
    show("unevaluated write", size, counter); //> unevaluated write: 4 0
    show("class traits", std::is_trivial_v<Trivial>, std::is_aggregate_v<Ticket>, sizeof(Trivial));
    //> class traits: 1 1 4
    auto bump = [] { ++counter; };
    show("captureless lambda", std::is_empty_v<decltype(bump)>, std::is_convertible_v<decltype(bump), void (*)()>);
    //> captureless lambda: 1 1
    show("constant sort", std::integral_constant<int, sorted()[0]>::value);      //> constant sort: 1
    show("constant member call", std::integral_constant<int, shifted()>::value); //> constant member call: 6
    show("constant allocation", std::integral_constant<int, on_the_heap()>::value,
         std::integral_constant<int, in_a_vector()>::value); //> constant allocation: 4 8
    show("constant union switch", std::integral_constant<int, switched_union()>::value,
         std::integral_constant<int, switched_union_array()>::value); //> constant union switch: 7 6
    constexpr int by_lambda = [](int start) {
        int* p = &start;
        return *p += 2;
    }(3);
    show("implicitly constexpr lambda", by_lambda); //> implicitly constexpr lambda: 5
    show("consteval", doubled(4));                  //> consteval: 8
    const int at_compile_time = marked();
    mark(n);
    show("is_constant_evaluated", at_compile_time, n); //> is_constant_evaluated: 1 2
    show("constant initialization comes first", read_early, constant_table.cells[2]);
    //> constant initialization comes first: 9 4
    locate(n);
    show("source_location", __LINE__ - n, __func__); //> source_location: 1 main
}
