// Plain C++20: a coroutine compiles and runs.
// flags: -std=c++20
#include <coroutine>
#include <cstdio>
struct Task {
    struct promise_type {
        Task get_return_object() { return {}; }
        std::suspend_never initial_suspend() { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        void return_void() {}
        void unhandled_exception() {}
    };
};
Task hello() { std::puts("hello"); co_return; }
int main() { hello(); } //> hello
