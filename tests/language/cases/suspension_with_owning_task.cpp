// flags: -std=c++20
// Barriers in an expression that suspends compile, also where the coroutine's result has a destructor.
#include <coroutine>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

struct Task {
    ~Task() {}
    struct promise_type {
        Task get_return_object() { return {}; }
        std::suspend_never initial_suspend() { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        void return_void() {}
        void unhandled_exception() {}
    };
};
template <class T> struct Ready : std::suspend_never {
    T& value;
    T& await_resume() { return value; }
};

int flag = 0, three = 3, seen = 0;
std::string text;
std::vector<int> list;
seen := flag + 10 * list.size() + 100 * text.size();

template <class Source, class Text> Task run(Source source, Text& into) {
    (co_await source()) = 1;
    list.push_back(co_await Ready<int>{{}, three});
    into += static_cast<char>(co_await Ready<int>{{}, three});
    text = text + static_cast<char>(co_await Ready<int>{{}, three});
}

int main() {
    run(std::function<Ready<int>()>([] { return Ready<int>{{}, flag}; }), text);
    std::printf("%d\n", seen); //> 211
}
