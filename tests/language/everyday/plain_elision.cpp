// Objects are copied, moved and destroyed exactly as by the back end alone. Each line gives copies, then moves.
#include "bystanders.h"
#include <functional>
#include <optional>
#include <utility>

int copies, moves, alive;
struct Counted {
    int value = 0;
    Counted() { ++alive; }
    Counted(const Counted&) { ++alive, ++copies; }
    Counted(Counted&&) noexcept { ++alive, ++moves; }
    Counted& operator=(const Counted&) { return ++copies, *this; }
    Counted& operator=(Counted&&) noexcept { return ++moves, *this; }
    ~Counted() { --alive; }
    Counted operator+(const Counted&) const { return {}; }
    Counted operator++(int) { return {}; }
    Counted& grow() & { return ++value, *this; }
    Counted&& grow() && { return ++value, std::move(*this); }
};
struct Pinned {
    int value;
    Pinned(int from) : value(from) {}
    Pinned(Pinned&&) = delete;
};
struct Factory {
    int made = 0;
    Counted member;
    Counted operator[](int) { return ++made, Counted{}; }
    Pinned operator()(int& next) { return ++next; }
    Counted named() {
        Counted result;
        result.value = ++made;
        return result;
    }
    operator Counted() { return {}; }
};
struct Holder {
    Counted first, second;
};

void counts(const char* label) {
    show(label, copies, moves);
    copies = moves = 0;
}
void take(Counted) {}
Counted pass_through(Counted parameter) {
    parameter.value = 1;
    return parameter;
}
template <class Source, class Sink> void feed(Source& source, Sink sink) { sink(source[0]); }
template <class Function> decltype(auto) call(Function& function, int& argument) { return function(argument); }
template <class T> T post_increment(T& operand) { return operand++; }
template <class T> void sum_into(T& target, T& operand) { target = operand + operand; }
template <class Owner> void take_member(Owner&& owner) { take(std::forward<Owner>(owner).member); }
template <class T> void choose(bool first, T& operand) { take(first ? operand + operand : T{}); }

int main() {
    Factory factory;
    Counted a, b;
    int next = 0;
    Counted named = factory.named();
    counts("named result of a member function"); //> named result of a member function: 0 0
    pass_through(Counted{});
    counts("returned parameter"); //> returned parameter: 0 1
    feed(factory, take);
    counts("subscript that yields a temporary"); //> subscript that yields a temporary: 0 0
    post_increment(a);
    counts("overloaded postfix increment"); //> overloaded postfix increment: 0 0
    sum_into(a, b);
    counts("assigned sum"); //> assigned sum: 0 1
    take_member(factory);
    take_member(Factory{});
    counts("forwarded member"); //> forwarded member: 1 1
    choose(true, a);
    counts("conditional of temporaries"); //> conditional of temporaries: 0 0
    take((++next, Counted{}));
    counts("right side of a comma"); //> right side of a comma: 0 0
    take(Counted{}.grow().grow());
    take(a.grow());
    counts("reference-qualified chain"); //> reference-qualified chain: 1 1
    a = b = Counted{};
    counts("chained assignment"); //> chained assignment: 1 1
    Holder holder{factory[0], std::move(a)};
    counts("aggregate members"); //> aggregate members: 0 1
    std::optional<Counted> maybe;
    maybe.emplace(factory[0]);
    counts("temporary handed to a library"); //> temporary handed to a library: 0 1
    [kept = factory[0], b]() mutable { kept.value = b.value = 1; }();
    counts("captures"); //> captures: 1 0
    take(std::invoke(&Factory::named, factory));
    counts("result of invoke"); //> result of invoke: 0 0
    try {
        Counted thrown;
        thrown.value = 2;
        throw Holder{std::move(thrown), factory};
    } catch (Holder& caught) {
        caught.first.value = 3;
    }
    counts("thrown aggregate"); //> thrown aggregate: 0 1
    Pinned pinned = call(factory, next);
    show("immovable result", pinned.value); //> immovable result: 2

    const int base = alive;
    const int& extended = factory[0].value;
    show("member of a temporary extends it", alive - base, extended); //> member of a temporary extends it: 1 0
    int during = 0;
    Counted{}.grow(), during = alive - base;
    show("temporary lasts to the end of the statement", during, alive - base);
    //> temporary lasts to the end of the statement: 2 1
}
