// A write in a coroutine counts like any other, on either side of a suspension.
// flags: -std=c++20 -pthread
#include "coroutine_types.h"
#include "watch.h"
#include <algorithm>
#include <thread>
#include <vector>

int n, cells[3];
std::vector<int> items;
Mailbox mailbox;
struct Cleanup {
    ~Cleanup() { n = -1; }
};
struct Fill : std::suspend_never {
    int* out;
    void await_resume() { *out = 30; }
};

Task constant(int value) { co_return value; }
Task receive() {
    n = co_await mailbox;
    n += co_await mailbox;
    co_return ++n;
}
Task receive_index() {
    cells[co_await mailbox] = 4;
    co_return 0;
}
Task receive_item() {
    items.push_back(co_await mailbox);
    co_return 0;
}
Task receive_fill() {
    std::fill(items.begin(), items.end(), co_await mailbox);
    co_return 0;
}
Task keep_reference(int& target) {
    int* pointer = &target;
    co_await mailbox;
    *pointer = 8;
    co_return 0;
}
Task nested() {
    n = co_await keep_reference(n) + 20;
    co_return 0;
}
Task guarded() {
    Cleanup cleanup;
    co_await mailbox;
    co_return 0;
}
Task failing() {
    co_await mailbox;
    throw 1;
}
Task assign_failure() {
    n = co_await failing();
    co_return 0;
}
Task by_awaiter() {
    co_await Fill{{}, &n};
    co_return 0;
}
Task by_value(std::vector<int> taken) { co_return taken.size(); }
Task loop() {
    for (int& cell : cells) {
        cell += 1;
        co_await mailbox;
    }
    co_return 0;
}
template <class Container> Task append(Container& to) {
    to.insert(to.end(), 2, co_await constant(1));
    co_return 0;
}
Generator<int> counting() {
    for (;;) co_yield ++n;
}
Generator<int> each_cell() {
    for (int& cell : cells) co_yield cell;
}

int main() {
    Task receiver = receive();
    RUNS("not before the value arrives", n, receiver.resume());    //> not before the value arrives: 0
    SEEN("awaited value", n, mailbox.send(5));                     //> awaited value: 0 5
    RUNS("compound assignment and co_return", n, mailbox.send(1)); //> compound assignment and co_return: 2
    SEEN("awaited index", cells[2], Task task = receive_index(); task.resume(); mailbox.send(2)); //> awaited index: 0 4
    RUNS("awaited argument", items, Task task = receive_item(); task.resume(); mailbox.send(3)); //> awaited argument: 1
    SEEN("awaited argument of an algorithm", items[0], Task task = receive_fill(); task.resume(); mailbox.send(6));
    //> awaited argument of an algorithm: 3 6
    SEEN("pointer kept in the frame", n, Task task = keep_reference(n); task.resume(); mailbox.send(0));
    //> pointer kept in the frame: 7 8
    RUNS("inner and outer task", n, Task task = nested(); task.resume(); mailbox.send(0)); //> inner and outer task: 2
    Task suspended = guarded();
    suspended.resume();
    SEEN("destruction while suspended", n, suspended.frame.destroy()); //> destruction while suspended: 20 -1
    RUNS("await that throws", n, Task task = assign_failure(); task.resume(); mailbox.send(0)); //> await that throws: 0
    SEEN("write by an awaiter", n, by_awaiter().run());                              //> write by an awaiter: -1 30
    SEEN("coroutine template", items.size(), append(items).run());                   //> coroutine template: 1 3
    SEEN("move into a frame", items.size(), Task task = by_value(std::move(items))); //> move into a frame: 3 0
    Task looping = loop();
    looping.resume();
    SEEN("construct that starts in mid-loop", cells[1], mailbox.send(0)); //> construct that starts in mid-loop: 0 1
    auto counter = counting();
    RUNS("write in co_yield", n, counter.next(); counter.next());                //> write in co_yield: 2
    SEEN("yielded reference", cells[2], for (int& cell : each_cell()) cell = 9); //> yielded reference: 4 9
    const auto lambda = [&]() -> Task {
        n = co_await mailbox;
        co_return 0;
    };
    SEEN("lambda", n, Task task = lambda(); task.resume(); mailbox.send(40)); //> lambda: 32 40
    SEEN("another thread", n, Task task = lambda(); task.resume(); std::thread([] { mailbox.send(50); }).join());
    //> another thread: 40 50
    Task answer = constant(42);
    auto& promise = answer.frame.handle.promise();
    SEEN("member of the promise", promise.result, answer.resume()); //> member of the promise: 0 42
}
