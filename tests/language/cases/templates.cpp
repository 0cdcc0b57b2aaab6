// What a template's text cannot decide, its types or its instantiations do.
// flags: -std=c++20
#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

#pragma hcpp foreign begin
struct Remote {
    std::shared_ptr<int> state = std::make_shared<int>();
    void step() { ++*state; }
    int level() const { return *state; }
    void peek() { ++*state; }
};
#pragma hcpp foreign end

struct Local {
    int steps = 0;
    void step() { ++steps; }
    void peek() {}
};

// One name is a foreign function here, and a tracked one there.
template <class T> void step(T& object) { object.step(); }
template <class T> void peek(T& object) { object.peek(); }

void shared_names() {
    std::vector<Remote> remotes(1);
    Local local;
    int level = 0, runs = 0;
    level := remotes[0].level();
    local :=: ++runs;
    step(remotes[0]);
    SHOW(level); //> 1
    std::for_each(remotes.begin(), remotes.end(), [](auto& it) { it.peek(); });
    SHOW(level); //> 2
    peek(local);
    SHOW(runs); //> 0
}

struct Flags {
    unsigned low : 4, high : 4;
};
template <class T> void raise_high(T& flags) {
    auto& [low, high] = flags;
    high += 2;
}

void bit_fields() {
    Flags flags{};
    int runs = 0;
    flags :=: ++runs;
    raise_high(flags);
    SHOW(flags.high * 10 + runs); //> 21
}

// A member template of the class's own type needs no `template` keyword.
template <class T> struct Cell {
    std::vector<T> values{1};
    template <class U> U& first() { return values[0]; }
    void copy_from(Cell&& other) {
        values[0] = std::move(other.first<T>());
        other.first<T>() = 0;
    }
};

// A pointer may lead to storage in which nothing is constructed yet.
template <class T> int construct_in_raw_storage() {
    std::allocator<T> allocator;
    T* const raw = allocator.allocate(1);
    std::fill_n(reinterpret_cast<unsigned char*>(raw), sizeof(T) / 2, 0x41);
    std::allocator_traits<std::allocator<T>>::construct(allocator, raw, 3);
    const int size = static_cast<int>(raw->size());
    std::destroy_at(raw);
    allocator.deallocate(raw, 1);
    return size;
}

// Inside the class, `type` is the base's member.
enum class type { plain };
template <class T, T value> struct Tagged {
    using type = Tagged;
    std::vector<int> items{1};
};
struct Derived : Tagged<type, type::plain> {
    int first() const { return items[0]; }
};

int main() {
    shared_names();
    bit_fields();
    Cell<int> to, from;
    int moved = -1;
    moved := from.values[0];
    to.copy_from(std::move(from));
    SHOW(moved);                                                //> 0
    SHOW(construct_in_raw_storage<std::vector<std::string>>()); //> 3
    Derived derived;
    int first = 0;
    first := derived.first();
    derived.items[0] = 7;
    SHOW(first); //> 7
}
