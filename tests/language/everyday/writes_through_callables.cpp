// A write counts whoever makes the call, and a foreign function may write what it is handed however it is called.
// flags: -pthread
#include "watch.h"
#include <cstring>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <tuple>
#include <variant>
#include <vector>

#pragma hcpp foreign begin
namespace library {
inline void increment(int& n) { ++n; }
inline void set(int* out, int to) { *out = to; }
inline void leave(int&) {}
inline void fail(int& n) {
    n = -1;
    throw 1;
}
inline void size(int& out) { out = 40; }
inline void fill(void* out) { *static_cast<int*>(out) = 41; }
inline void pick(int** out, int* to) { *out = to; }
struct Doubler {
    void operator()(int& n) const { n *= 2; }
};
struct Reader {
    explicit Reader(int& out) { out = 50; }
    static void get(int& out) { out = 51; }
};
inline Reader& operator>>(Reader& reader, int& out) {
    ++out;
    return reader;
}
struct Source {
    virtual void read(int& out) { out = 60; }
};
struct Dial {
    int turns = 0;
    int at(int to) { return turns = to; }
    void data() { ++turns; }
    int get() const { return turns; }
};
} // namespace library
#pragma hcpp foreign end

int n;
void tracked_increment(int& target) { ++target; }
struct Counter {
    int value = 0;
    void add(int by) { value += by; }
};
template <class Function, class... Arguments> void forward_to(Function&& function, Arguments&&... arguments) {
    std::forward<Function>(function)(std::forward<Arguments>(arguments)...);
}

int main() {
    void (*tracked)(int&) = tracked_increment;
    void (*foreign)(int&) = library::increment;
    RUNS("pointer to a tracked function", n, tracked(n)); //> pointer to a tracked function: 1
    RUNS("pointer to a foreign function", n, foreign(n)); //> pointer to a foreign function: 1
    RUNS("scalar left as it was", n, library::leave(n));  //> scalar left as it was: 0
    SEEN("table of functions", n, void (*table[])(int*, int) = {library::set}; table[0](&n, 5));
    //> table of functions: 2 5
    SEEN("pointer to memset", n, auto* clear = &std::memset; clear(&n, 0, sizeof n)); //> pointer to memset: 5 0
    std::function<void(int&)> function = library::increment;
    RUNS("std::function", n, function(n));                              //> std::function: 1
    SEEN("std::invoke", n, std::invoke(library::set, &n, 7));           //> std::invoke: 1 7
    SEEN("std::apply", n, std::apply(library::increment, std::tie(n))); //> std::apply: 7 8
    SEEN("std::bind", n, std::bind(library::increment, std::ref(n))()); //> std::bind: 8 9
    SEEN("function object", n, library::Doubler{}(n));                  //> function object: 9 18
    SEEN("perfect forwarding", n, forward_to(library::set, &n, 30));    //> perfect forwarding: 18 30
    std::once_flag once;
    SEEN("call_once", n, std::call_once(once, library::increment, n)); //> call_once: 30 31
    SEEN("familiar name", n, library::size(n));                        //> familiar name: 31 40
    SEEN("void pointer", n, library::fill(&n));                        //> void pointer: 40 41
    SEEN("constructor", n, library::Reader reader(n));                 //> constructor: 41 50
    SEEN("static member function", n, library::Reader::get(n));        //> static member function: 50 51
    int spare = 0;
    library::Reader reader(spare);
    SEEN("chained operator", n, reader >> n >> spare); //> chained operator: 51 52
    library::Source source, *base = &source;
    SEEN("virtual function", n, base->read(n));                               //> virtual function: 52 60
    SEEN("write before a throw", n, try { library::fail(n); } catch (int){}); //> write before a throw: 60 -1
    int* chosen = &n;
    SEEN("pointer to a pointer redefines", *chosen, library::pick(&chosen, &spare));
    //> pointer to a pointer redefines: -1 51
    library::Dial dial;
    SEEN("member named at", dial.get(), dial.at(3)); //> member named at: 0 3
    RUNS("member named data", dial, dial.data());    //> member named data: 1
    RUNS("const member", dial, dial.get());          //> const member: 0
    Counter counter;
    SEEN("mem_fn", counter.value, std::mem_fn(&Counter::add)(counter, 2)); //> mem_fn: 0 2
    SEEN("invoke of a data member", counter.value, std::invoke(&Counter::value, counter) = 9);
    //> invoke of a data member: 2 9
    std::vector<int> vector{1};
    SEEN("invoke of a library member", vector.size(), std::invoke(&std::vector<int>::clear, vector));
    //> invoke of a library member: 1 0
    std::variant<int, std::string> variant = 1;
    SEEN("visit of a scalar", std::get<0>(variant), std::visit([](auto& held) { held += 'a'; }, variant));
    //> visit of a scalar: 1 98
    SEEN("new alternative", variant.index(), variant.emplace<1>("ab")); //> new alternative: 0 1
    SEEN("visit of a string", std::get<1>(variant).size(), std::visit([](auto& held) { held += 'a'; }, variant));
    //> visit of a string: 2 3
    SEEN("tie with ignore", n, std::tie(n, std::ignore) = std::pair(70, 0));       //> tie with ignore: -1 70
    SEEN("another thread", n, std::thread(tracked_increment, std::ref(n)).join()); //> another thread: 70 71
}
