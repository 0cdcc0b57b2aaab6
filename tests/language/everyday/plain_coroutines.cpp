// Coroutines of every form run as in C++.
// flags: -std=c++20
#include "bystanders.h"
#include "coroutine_types.h"
#include <memory>

int total, frames;
struct Eager {
    struct promise_type {
        promise_type() = default;
        promise_type(int& first_parameter) { first_parameter += 100; }
        static void* operator new(std::size_t size) { return ++frames, ::operator new(size); }
        static void operator delete(void* frame) { --frames, ::operator delete(frame); }
        Eager get_return_object() { return {}; }
        std::suspend_never initial_suspend() { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        struct Ready : std::suspend_never {
            int value;
            int await_resume() { return value; }
        };
        Ready await_transform(int value) { return {{}, value * 2}; }
        Ready yield_value(std::pair<int, int> pair) { return {{}, pair.first + pair.second}; }
        void return_void() {}
        void unhandled_exception() {}
    };
};
struct Foreign {};
template <class... Arguments> struct std::coroutine_traits<Foreign, Arguments...> {
    struct promise_type : Eager::promise_type {
        Foreign get_return_object() { return {}; }
    };
};
struct Declines : std::suspend_always {
    bool await_suspend(std::coroutine_handle<>) { return ++total, false; }
};
struct Delay {};
Declines operator co_await(Delay) { return {}; }
struct Pinned : std::suspend_never {
    Pinned() = default;
    Pinned(Pinned&&) = delete;
    int await_resume() { return 4; }
};
struct DestroysFrame : std::suspend_always {
    void await_suspend(std::coroutine_handle<> self) {
        total = 9;
        self.destroy();
    }
};

Generator<int> fibonacci() {
    for (int a = 0, b = 1;;) co_yield a = std::exchange(b, a + b);
}
Generator<int> count_down(int from) {
    if (from == 0) co_return;
    co_yield from;
    for (int& n : count_down(from - 1)) co_yield n;
}
template <class Range> Generator<int> lengths(Range range) {
    for (auto& each : range) co_yield int(each.size());
}
Task constant(int value) { co_return value; }
Task sum_to(int n) {
    int sum = 0;
    while (n) sum += co_await constant(n--);
    co_return sum;
}
Task owning(std::unique_ptr<int> owned) {
    *owned += co_await Pinned{};
    co_return *owned;
}
template <class... Tasks> Task sum_all(Tasks... tasks) {
    int sum = 0;
    ((sum += co_await tasks), ...);
    co_return sum;
}
Task failing() {
    throw 6;
    co_return 0;
}
Task catching() {
    int caught = 0;
    try {
        caught = co_await failing();
    } catch (int thrown) {
        caught = thrown;
    }
    co_return caught;
}
Task in_conditions() {
    if (int n = co_await constant(2); n > 1) switch (co_await constant(n))
        case 2:
            co_return 7;
    co_return 0;
}
Task delayed() {
    co_await Delay{};
    co_return total;
}
Task self_destroying() {
    co_await DestroysFrame{};
    co_return 0;
}
Eager transformed() {
    total = co_await 4;
    total += co_yield {1, 2};
}
Eager with_parameter(int& n) {
    n += 1;
    co_return;
}
Foreign by_traits() { total = co_await 10; }

int main() {
    auto numbers = fibonacci();
    for (int i = 0; i < 5; ++i) numbers.next();
    show("endless generator", numbers.next()); //> endless generator: 8
    for (int n : count_down(3)) total = total * 10 + n;
    show("recursive generator", total);                                          //> recursive generator: 321
    show("generator template", lengths(std::vector<std::string>{"abc"}).next()); //> generator template: 3
    show("symmetric transfer", sum_to(10).run());                                //> symmetric transfer: 55
    show("move-only parameter, immovable awaiter", owning(std::make_unique<int>(1)).run());
    //> move-only parameter, immovable awaiter: 5
    show("fold of awaits", sum_all(constant(1), constant(2)).run()); //> fold of awaits: 3
    show("exception across an await", catching().run());             //> exception across an await: 6
    show("awaits in conditions", in_conditions().run());             //> awaits in conditions: 7
    total = 0;
    show("free operator co_await", delayed().run()); //> free operator co_await: 1
    Task doomed = self_destroying();
    std::exchange(doomed.frame.handle, {}).resume();
    show("awaiter destroys the frame", total); //> awaiter destroys the frame: 9
    transformed();
    show("await_transform and a braced yield", total); //> await_transform and a braced yield: 11
    int n = 0;
    with_parameter(n);
    show("promise constructor and allocation", n, frames); //> promise constructor and allocation: 101 0
    by_traits();
    show("coroutine_traits", total); //> coroutine_traits: 20
    const auto generic = [](auto value) -> Task {
        value += co_await constant(1);
        co_return value;
    };
    show("generic lambda", generic(2).run()); //> generic lambda: 3
}
