// An optimized loop means what it says, whatever its body holds.
// flags: -O2 -std=c++20
#include "bystanders.h"
#include <algorithm>

int total, cells[8];
struct Node {
    int value;
    Node* next;
};
struct Base {
    virtual void tick() { total += 1; }
};
struct Derived : Base {
    void tick() override { total += 10; }
};
int next_id() {
    static int id;
    return ++id;
}
void add(int amount = next_id()) { total += amount; }
void name_itself(const char*& out) { out = __func__; }
int depth_sum(int depth) {
    for (int i = 0; i < depth; ++i) total += depth_sum(depth - 1);
    return 1;
}
namespace inner {
int total;
void add(long amount) { total -= amount; }
} // namespace inner
template <class T> int type_id() {
    static int id = next_id();
    return id;
}
struct Meter {
    int reading = 0;
    void run() {
        for (int i = 0; i < 3; ++i) add(i);
    }

private:
    void add(int amount) { reading += amount; }
};
void copy_unrolled(int* to, const int* from, int count) {
    int rounds = (count + 1) / 2;
    switch (count % 2) {
    case 0:
        do {
            *to++ = *from++;
            [[fallthrough]];
        case 1:
            *to++ = *from++;
        } while (--rounds > 0);
    }
}
void report(const char* label) {
    show(label, total);
    total = 0;
}

int main() {
    for (int pass = 0; pass < 2; ++pass)
        for (int i = 0; i < 2; ++i) {
            static int calls = 10;
            total += ++calls;
        }
    report("static local in the body"); //> static local in the body: 50
    for (int i = 0; i < 4; ++i) {
        if (i % 2) goto skip;
        total += i;
    skip:
        total += 10;
    }
    report("label in the body"); //> label in the body: 42
    {
        int i = 2;
        goto middle;
        for (; i < 4; ++i) {
            total += 100;
        middle:
            total += i;
        }
    }
    report("jump into the body"); //> jump into the body: 105
    for (int i = 0; i < 3; ++i) add();
    total += next_id();
    report("callee with a static local and a default argument");
    //> callee with a static local and a default argument: 10
    for (int i = 0; i < 3; ++i) {
        struct Local {};
        total = type_id<Local>();
    }
    report("class declared in the body"); //> class declared in the body: 5
    for (int i = 0; i < 3; ++i) {
        using inner::add;
        add(i);
    }
    show("using-declaration in the body", total, inner::total); //> using-declaration in the body: 0 -3
    for (int i = 0; i < 3; ++i) {
        total += 1;
        int total = 5;
        total += i;
        ::total += total;
    }
    report("name hidden halfway"); //> name hidden halfway: 21
    for (int i = 0; i < 2; ++i) {
        extern int declared_late;
        declared_late += 2;
        total = declared_late;
    }
    report("extern declaration in the body"); //> extern declaration in the body: 4
    if (total)
        for (int i = 0; i < 2; ++i) cells[i] = 1;
    else
        total = 7;
    report("else after a loop"); //> else after a loop: 7
    Node last{2, nullptr}, first{1, &last};
    for (Node* node = &first; node; node = node->next) total += node->value *= 2;
    report("pointer that ends null"); //> pointer that ends null: 6
    Node* none = nullptr;
    for (int i = 0; i < total; ++i) none->next->value = i;
    for (int i = 0; i < 3; ++i)
        if (none)
            none->next->value += 1;
        else
            ++total;
    report("write that is never reached"); //> write that is never reached: 3
    std::vector<int> growing{1};
    for (std::size_t i = 0; i < growing.size(); ++i) {
        if (i < 40) growing.push_back(0);
        growing[i] += i;
    }
    show("container that grows", growing.size(), growing.back()); //> container that grows: 41 40
    Derived derived;
    Base& base = derived;
    for (int i = 0; i < 2; ++i) base.tick(), base.Base::tick();
    report("virtual and qualified calls"); //> virtual and qualified calls: 22
    const char* name = "";
    for (int i = 0; i < 2; ++i) name_itself(name);
    show("name of the callee", name); //> name of the callee: name_itself
    depth_sum(3);
    report("recursion"); //> recursion: 15
    Meter meter;
    for (int i = 0; i < 2; ++i) meter.run();
    show("private callee", meter.reading, total); //> private callee: 6 0
#pragma GCC unroll 4
    for (int i = 0; i < 8; ++i) cells[i] = i;
    copy_unrolled(cells, cells + 5, 3);
    show("unrolled by pragma and by switch", cells[0], cells[2], cells[3]); //> unrolled by pragma and by switch: 5 7 3
    int remaining = 3;
    while (int current = remaining--) [[likely]]
        total += current;
    report("declaration as the condition"); //> declaration as the condition: 6
    for (int index = 0; auto& cell : cells) cell = index++, total += cell;
    report("range-for with an initializer"); //> range-for with an initializer: 28
    for (auto [low, high] = std::pair{0, 7}; low < high; ++low, --high) std::swap(cells[low], cells[high]);
    show("bindings as counters", cells[0]); //> bindings as counters: 7
    for (int i = 0; i < 4; ++i) try {
            if (i == 2) throw i;
            total += 1;
        } catch (int& thrown) {
            total += thrown *= 10;
        }
    report("try as the body"); //> try as the body: 23
    do {
        if (++total < 3) continue;
        total += 10;
    } while (total < 5);
    report("continue in do-while"); //> continue in do-while: 13
}
int declared_late;
