// A suspended coroutine is not running, so constructs on its whole object do not wait for it.
// A block construct in a coroutine lasts to the end of its block, across suspensions.
// flags: -std=c++20 -pthread
#include "coroutine_types.h"
#include "show.h"
#include <thread>

Mailbox mailbox;
int area, runs, area_inside;
struct Box {
    int width = 1, height = 1;
    int size() const { return width * height; }
    void widen() { ++width; }
    Task grow() {
        ++width, ++height;
        area_inside = area;
        co_await mailbox;
        ++width, ++height;
        area_inside = area;
        co_await mailbox;
        co_await mailbox;
        width = height = 1;
        co_return 0;
    }
    Task fail() {
        co_await mailbox;
        ++width, ++height;
        throw 1;
    }
    Generator<int> widths() {
        for (;;) {
            widen(), widen();
            co_yield width;
        }
    }
    void send_and_widen() {
        mailbox.send(0);
        widen();
    }
} box;
area := box.size();
box :=: ++runs;
void report(const char* label) { show(label, area, std::exchange(runs, 0)); }

int input, output, alarms;
Task scale(int factor) {
    {
        output := input * factor;
        input > 5 ?? ++alarms;
        factor = co_await mailbox;
        co_await mailbox;
    }
    co_await mailbox;
    co_return 0;
}
Task throw_out_of_block() {
    output := -input;
    co_await mailbox;
    throw 1;
}
template <class T> Generator<T> squares() {
    T side = 0, square = 0;
    square := side * side;
    for (;;) {
        ++side;
        co_yield square;
    }
}
struct Gauge {
    int level = 0, percent = 0;
    percent := level * 10;
};
Task with_local_object() {
    Gauge gauge;
    gauge.level = co_await mailbox;
    co_return gauge.percent;
}
int refused;
refused :=: throw 2;
Task catch_reaction() {
    try {
        refused = co_await mailbox;
    } catch (int thrown) {
        co_return thrown;
    }
    co_return 0;
}

int main() {
    Task growing = box.grow();
    report("not started"); //> not started: 1 0
    growing.resume();
    report("first suspension");                //> first suspension: 4 1
    show("waiting while it ran", area_inside); //> waiting while it ran: 1
    box.widen();
    report("call while suspended"); //> call while suspended: 6 1
    mailbox.send(0);
    report("second suspension");                   //> second suspension: 12 1
    show("waiting after resumption", area_inside); //> waiting after resumption: 6
    mailbox.send(0);
    report("stretch without a write"); //> stretch without a write: 12 0
    std::thread([] { mailbox.send(0); }).join();
    report("end on another thread"); //> end on another thread: 1 1
    Task failing = box.fail();
    failing.resume();
    mailbox.send(0);
    report("end by exception"); //> end by exception: 4 1
    auto widths = box.widths();
    widths.next();
    report("yield"); //> yield: 8 1
    widths.frame.destroy();
    report("destroyed while suspended"); //> destroyed while suspended: 8 0
    box.width = 1;
    report("write after destruction"); //> write after destruction: 2 1
    Task inner = box.fail();
    inner.resume();
    box.send_and_widen();
    report("resumed by a member function"); //> resumed by a member function: 9 1

    Task scaling = scale(2);
    scaling.resume();
    input = 6;
    show("block construct while suspended", output, alarms); //> block construct while suspended: 12 1
    mailbox.send(3);
    show("parameter as a source", output); //> parameter as a source: 18
    Task newer = scale(10);
    const auto older_handle = mailbox.waiting;
    newer.resume();
    input = 1;
    show("newest frame is in force", output); //> newest frame is in force: 10
    newer.frame.destroy();
    show("older frame takes over", output); //> older frame takes over: 3
    older_handle.resume();
    input = 7;
    show("block has ended", output, alarms); //> block has ended: 3 1
    Task throwing = throw_out_of_block();
    throwing.resume();
    mailbox.send(0);
    input = 8;
    show("exception ends the block", output); //> exception ends the block: -7
    auto first = squares<int>(), second = squares<int>();
    first.next(), first.next();
    show("one instance in each frame", first.next(), second.next()); //> one instance in each frame: 9 1
    Task local = with_local_object();
    local.resume();
    mailbox.send(4);
    show("object in the frame", local.await_resume()); //> object in the frame: 40
    Task catching = catch_reaction();
    catching.resume();
    mailbox.send(1);
    show("reaction throws into the coroutine", catching.await_resume()); //> reaction throws into the coroutine: 2
}
