// Only the operators that the program wrote are called, each once, and in the order that C++ gives.
// flags: -std=c++20
#include "bystanders.h"
#include <algorithm>
#include <compare>
#include <utility>

std::string trace;
int step(char name, int value = 0) {
    trace += name;
    return value;
}
void traced(const char* label) {
    show(label, trace.c_str());
    trace.clear();
}

struct Touchy {
    int value = 0;
    Touchy* operator&() { return step('&'), this; }
    template <class T> Touchy& operator,(T&&) {
        step(',');
        return *this;
    }
    template <class T>
    friend void operator,(T&&, const Touchy&)
        requires std::is_scalar_v<std::remove_cvref_t<T>>
    {
        step(';');
    }
    Touchy& operator=(int to) {
        step('=');
        value = to;
        return *this;
    }
    void operator+=(int) { step('+'); }
    int operator++() { return step('i', 7); }
    Touchy& operator<<(int) {
        step('<');
        return *this;
    }
    bool operator&&(int) { return step('a'); }
};
struct Cell {
    int value = 0;
    void set(int to) { value = to; }
};
struct Locked {
    Cell* cell;
    Cell* operator->() {
        step('>');
        return cell;
    }
    ~Locked() { step('u'); }
};
struct Guarded {
    Cell cell;
    Locked operator->() {
        step('l');
        return {&cell};
    }
    Cell& operator*() {
        step('*');
        return cell;
    }
};
struct Converts {
    int value = 0;
    operator int&() {
        step('c');
        return value;
    }
};
struct Version {
    int number;
    auto operator<=>(const Version& other) const {
        step('s');
        return number <=> other.number;
    }
    bool operator==(int other) const {
        step('e');
        return number == other;
    }
};
struct Settings {
    int width = 1;
    Cell cell;
    int* out = nullptr;
};
enum class Day { monday, tuesday };
Day& operator++(Day& day) {
    step('d');
    return day = Day::tuesday;
}
struct Expression {
    int id;
    Expression operator=(Expression other) const { return {id * 10 + other.id}; }
};
template <class T> void assign_twice(T& t) {
    t = 1;
    t = 2;
}
template <class... Ts> void assign_all(Ts&... ts) { (void(ts = step('v')), ...); }
template <class... Ts> int chain(Ts&... ts) { return (ts = ... = 4); }
template <class... Ts> int total(int& sum, Ts... ts) { return (sum += ... += ts); }
template <class... Ts> auto deferred(Ts... ts) {
    return [... kept = ts]() mutable { return (++kept + ...); };
}
template <class Function, class... Ts> int spread(Function function, Ts&... ts) { return function(++ts...); }
int apply(Settings settings) { return *settings.out = settings.width + settings.cell.value; }

int main() {
    Touchy touchy, other;
    int cells[3]{}, a = 0, b = 0;
    assign_twice(touchy);
    std::swap(touchy, other);
    traced("address-of and comma are not called"); //> address-of and comma are not called: ==
    (touchy = 1), 2, 3;
    traced("overloaded comma after a write"); //> overloaded comma after a write: =,,
    touchy += 1;
    a = ++touchy;
    traced("operators that return no reference"); //> operators that return no reference: +i
    cells[step('l')] = step('r');
    cells[step('l')] += step('r');
    traced("right side first"); //> right side first: rlrl
    (step('l'), cells)[step('i')]++;
    traced("array before index"); //> array before index: li
    touchy << step('1') << step('2');
    traced("shifts from the left"); //> shifts from the left: 1<2<
    touchy && (a = step('r'));
    false && (a = step('x'));
    traced("only built-in logic is skipped"); //> only built-in logic is skipped: ra
    Guarded guarded;
    guarded->value = 1;
    guarded->set(2);
    traced("arrow through a temporary"); //> arrow through a temporary: l>ul>u
    (*guarded).value += 1;
    (*guarded).set(step('a'));
    traced("dereference once"); //> dereference once: **a
    Converts converts;
    std::swap<int>(converts, a);
    static_cast<int&>(converts) = 2;
    traced("conversion to a reference once"); //> conversion to a reference once: cc
    Version old{1}, recent{2};
    a = old < recent, b = 2 != recent;
    traced("rewritten comparisons"); //> rewritten comparisons: se
    Day day = Day::monday;
    ++day;
    traced("increment of an enumeration"); //> increment of an enumeration: d
    assign_all(a, touchy, b);
    assign_all();
    traced("comma fold"); //> comma fold: vv=v
    int list[]{a = step('1'), b = step('2'), cells[0] = step('3')};
    traced("braces from the left");                                                 //> braces from the left: 123
    show("assignment folds", chain(a, b), total(cells[2], 1, 2, 3));                //> assignment folds: 4 6
    show("pack captures", deferred(1, 2)());                                        //> pack captures: 5
    show("pack of increments", spread([](int& x, int& y) { return x * y; }, a, b)); //> pack of increments: 25
    show("designated initializers", apply({.cell = {.value = a = 2}, .out = &b}));  //> designated initializers: 3
    const Expression left{1};
    show("assignment to a constant and a temporary", (left = Expression{2}).id, (Expression{3} = left).id);
    //> assignment to a constant and a temporary: 12 31
    1 [cells] = 8, a and_eq 6, cells<:0:> xor_eq 1;
    show("other spellings", cells[1], a, cells[0]); //> other spellings: 8 2 1
    a = 1;
    cells[a] = a++;
    show("index after the right side", cells[1], cells[2]); //> index after the right side: 8 1
}
