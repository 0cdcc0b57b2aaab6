#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <iterator>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <sstream>
#include <stack>
#include <string>
#include <utility>
#include <variant>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

#pragma hcpp foreign begin
void scale(int* values, int count) {
    for (int i = 0; i < count; ++i) values[i] *= 2;
}
void bump(int& value) { ++value; }
template <class Iterator> void zero(Iterator from, Iterator to) {
    for (; from != to; ++from) *from = 0;
}
struct Dial {
    int angle = 0;
    void turn() { ++angle; }
};
#pragma hcpp foreign end

template <class Container> int sum(const Container& all) { return std::accumulate(all.begin(), all.end(), 0); }
template <class Container> void grow(Container& all) { all.push_back(1); }
template <class Container> void order(Container& all) { std::sort(all.begin(), all.end()); }
template <class T> void read(std::istream& in, T& value) { in >> value; }
template <class Map> void note(Map& map) { map[7]; }
template <class F, class... A> void relay(F f, A&&... arguments) { f(std::forward<A>(arguments)...); }
template <class T> void trade(T& a, T& b) {
    using std::swap;
    swap(a, b);
}
template <class T> void wipe(T* values, std::size_t count) { std::memset(values, 0, count * sizeof(T)); }

namespace unqualified {
using namespace std;
template <class Container> void count_up(Container& all) { iota(all.begin(), all.end(), 1); }
} // namespace unqualified

void counts_once() {
    std::vector<int> v{3, 1, 2}, other{9};
    int runs = 0;
    v :=: ++runs;
    v.push_back(4);
    SHOW(runs);                                                       //> 1
    SHOW(*v.begin() + v.at(0) + v.front() + *v.data() + v[1] + runs); //> 14
    std::sort(v.begin(), v.end());
    SHOW(runs); //> 2
    std::copy(other.begin(), other.end(), std::back_inserter(v));
    SHOW(runs); //> 3
    v.erase(std::remove(v.begin(), v.end(), 1), v.end());
    SHOW(runs); //> 4
    v = other;
    SHOW(runs); //> 5
    other = {1, 2};
    std::swap(v, other);
    SHOW(runs); //> 6
    other = std::move(v);
    SHOW(runs); //> 7
    std::map<int, int> map{{1, 1}};
    map :=: ++runs;
    map[1], map.find(1);
    SHOW(runs); //> 7
    map[2] = 5;
    SHOW(runs); //> 8
    map.begin()->second++;
    SHOW(runs); //> 9
    note(map);
    SHOW(runs); //> 10
}

void ranges() {
    std::vector<int> big(5000, 1);
    std::list<int> list{3, 2, 1};
    std::deque<int> deque(700, 1);
    int* heap = static_cast<int*>(std::calloc(5000, sizeof(int)));
    int* element = &big[4000];
    int far = 0, raw = 0, total = 0, deep = 0;
    far := *element;
    raw := heap[4000];
    total := list.front();
    deep := deque[600];
    std::fill(big.begin(), big.end(), 2);
    SHOW(far); //> 2
    std::transform(big.begin(), big.end(), heap, [](int v) { return v + 1; });
    SHOW(raw); //> 3
    scale(heap, 5000);
    SHOW(raw); //> 6
    std::memcpy(big.data(), heap, 5000 * sizeof(int));
    SHOW(far); //> 6
    scale(big.data(), 5000);
    SHOW(far); //> 12
    std::copy_backward(big.begin(), big.end(), heap + 5000);
    SHOW(raw); //> 12
    wipe(heap, 5000);
    SHOW(raw); //> 0
    zero(big.begin(), big.end());
    SHOW(far); //> 0
    std::iota(big.rbegin(), big.rend(), 0);
    SHOW(far); //> 999
    order(big);
    SHOW(far); //> 4000
    std::reverse(list.begin(), list.end());
    SHOW(total); //> 1
    list.push_front(8);
    list.sort();
    SHOW(total); //> 1
    std::fill(deque.begin(), deque.end(), 4);
    SHOW(deep); //> 4
    std::iter_swap(big.begin(), big.begin() + 4000);
    SHOW(far); //> 0
    unqualified::count_up(big);
    SHOW(far); //> 4001
    std::map<int, int> map{{1, 1}};
    element = &map[1];
    map.insert_or_assign(1, 7);
    SHOW(far); //> 7
    std::free(heap);
    heap = nullptr;
}

void handed() {
    int a = 1, b = 2, difference = 0, angle = 0, length = 0, total = 0, top = 0, kind = 0;
    char buffer[16] = "";
    Dial dial;
    std::string line;
    std::vector<int> v;
    std::stack<int> stack;
    std::variant<int, std::string> either;
    difference := a - b;
    angle := dial.angle;
    length := int(std::strlen(buffer) + line.size());
    total := sum(v);
    top := stack.top();
    kind := int(either.index());
    bump(a);
    SHOW(difference); //> 0
    relay(bump, a);
    SHOW(difference); //> 1
    void (*pointer)(int&) = bump;
    pointer(a);
    SHOW(difference); //> 2
    trade(a, b);
    SHOW(difference); //> -2
    std::exchange(a, 14);
    SHOW(difference); //> 10
    std::istringstream in("24 four");
    read(in, a);
    SHOW(difference); //> 20
    std::getline(in, line);
    SHOW(length); //> 5
    std::strcpy(buffer, "abc");
    SHOW(length); //> 8
    std::snprintf(buffer, sizeof buffer, "%d", a);
    SHOW(length); //> 7
    dial.turn();
    SHOW(angle); //> 1
    grow(v);
    SHOW(total); //> 1
    stack.push(3);
    stack.push(4);
    stack.pop();
    SHOW(top); //> 3
    either.emplace<1>("x");
    SHOW(kind); //> 1
}

struct Stack : std::vector<int> {
    void add(int value) { push_back(value); }
};
struct Inventory {
    std::map<std::string, std::vector<int>> shelves;
    int total() const {
        int n = 0;
        for (auto& shelf : shelves) n += sum(shelf.second);
        return n;
    }
};

void nested() {
    Stack stack;
    Inventory inventory;
    int size = 0, total = 0;
    size := int(stack.size());
    total := inventory.total();
    stack.add(1);
    SHOW(size); //> 1
    inventory.shelves["a"].push_back(2);
    SHOW(total); //> 2
    inventory.shelves["a"].push_back(3);
    SHOW(total); //> 5
    int& first = inventory.shelves["a"][0];
    first = 7;
    SHOW(total); //> 10
}

// A template's call may find either function, so a tracked one of the same name is no excuse.
#pragma hcpp foreign begin
namespace library {
struct Knob {
    int turns = 0;
};
inline void turn(Knob& knob) { ++knob.turns; }
} // namespace library
#pragma hcpp foreign end
void turn(double& angle) { ++angle; }
template <class T> void turn_any(T& thing) { turn(thing); }

void shared_names() {
    library::Knob knob;
    double angle = 0;
    int both = 0;
    both := knob.turns + int(angle);
    turn_any(knob);
    SHOW(both); //> 1
    turn_any(angle);
    SHOW(both); //> 2
}

int main() {
    counts_once();
    ranges();
    handed();
    nested();
    shared_names();
}
