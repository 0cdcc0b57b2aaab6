// What no ordinary reference can bind to is still written and passed on as in C++.
#include "bystanders.h"
#include <algorithm>
#include <atomic>
#include <bitset>
#include <cstring>
#include <valarray>

enum Color : unsigned { red, green, blue };
struct Flags {
    unsigned low : 3, high : 5;
    int sign : 2;
    bool on : 1;
    Color color : 2;
};
struct Wide {
    unsigned low, high;
};
struct __attribute__((packed)) Header {
    char tag;
    int length;
    short words[2];
};
#pragma pack(push, 1)
struct Record {
    char tag;
    double amount;
    void add(double more) { amount += more; }
};
#pragma pack(pop)
struct Register {
    union {
        struct {
            unsigned char low, high;
        };
        unsigned short both;
    };
};
struct Limits {
    static const int most = 8;
    enum { least = 1 };
    static int shared;
};
int Limits::shared;
using Lanes = int __attribute__((vector_size(16)));

template <class T> unsigned bump(T& t) {
    t.low += 7;
    ++t.high;
    return t.low++;
}
template <class T, class Function> auto pass_low(T& t, Function function) { return function(t.low); }
template <class T> void lengthen(T* t) {
    t->length += 2;
    t->words[1] = 5;
}
template <class T, class Function> auto pass_length(T& t, Function function) { return function(t.length); }
template <class T> void set_second(T& t) { t[1] = 1; }
template <class T, class Function> auto pass_limits(T& t, Function function) {
    return function(t.most) + function(t.least);
}
template <class T> void set_limit(T& t, int& out) {
    out = t.most;
    t.shared = T::most;
}
template <class T> unsigned through_binding(T& t) {
    auto& [low, high, sign, on, color] = t;
    low = 5;
    return ++low;
}

int main() {
    const auto identity = [](auto value) { return value; };
    Flags flags{2, 31, 0, false, red};
    Wide wide{2, 31};
    const unsigned narrow_result = bump(flags), wide_result = bump(wide);
    show("one template for bit-field and member", narrow_result, flags.high, wide_result, wide.high);
    //> one template for bit-field and member: 1 0 9 32
    unsigned nine = 9;
    show("value of a truncating assignment", flags.low = nine); //> value of a truncating assignment: 1
    show("bit-field as an argument", pass_low(flags, identity), std::max<unsigned>(flags.low, 0));
    //> bit-field as an argument: 1 1
    show("bit-field promotes to int", (flags.low = 1) - 2 < 0); //> bit-field promotes to int: 1
    flags.high = flags.low = nine + 3;
    show("chained assignment", flags.low, flags.high); //> chained assignment: 4 4
    flags.sign = -1, flags.on |= true, flags.color = blue;
    show("signed, bool and enum bit-fields", flags.sign, flags.on, flags.color);
    //> signed, bool and enum bit-fields: -1 1 2
    show("bound bit-field in a template", through_binding(flags)); //> bound bit-field in a template: 6
    Header header{};
    lengthen(&header);
    show("packed member in a template", header.length, header.words[1]); //> packed member in a template: 2 5
    show("packed member as an argument", pass_length(header, identity)); //> packed member as an argument: 2
    const int length = 300;
    std::memcpy(reinterpret_cast<char*>(&header) + 1, &length, sizeof length);
    show("bytes into a packed member", header.length--); //> bytes into a packed member: 300
    Record records[2]{};
    for (auto& record : records) record.add(1.5);
    show("pragma pack", records[1].amount, sizeof records); //> pragma pack: 1.5 18
    Register reg{};
    reg.high = 1, reg.low |= 2;
    show("anonymous members", reg.low, reg.high); //> anonymous members: 2 1
    Lanes lanes{};
    set_second(lanes);
    lanes += 2, lanes[3]++;
    show("vector lanes", lanes[0], lanes[1], lanes[3]); //> vector lanes: 2 3 3
    std::vector<bool> bools(2);
    std::bitset<4> bits;
    set_second(bools), set_second(bits);
    for (auto&& bit : bools) bit = !bit;
    show("bit proxies", bool(bools[0]), bool(bools[1]), bits.to_ulong()); //> bit proxies: 1 0 2
    std::valarray<int> values(1, 4);
    values[std::slice(0, 2, 2)] = 5;
    values[values > 2] = 7;
    show("valarray slices", values.sum()); //> valarray slices: 16
    volatile int port[2] = {};
    set_second(port);
    port[0] = port[1] + 1;
    show("volatile", port[0], port[1]); //> volatile: 2 1
    std::atomic<int> atomics[2]{};
    set_second(atomics);
    show("atomic", atomics[1] += 2, atomics[0]++); //> atomic: 3 0
    Limits limits;
    int out = 0;
    set_limit(limits, out);
    show("constants with no definition", pass_limits(limits, [](int n) { return n; }), out, Limits::shared);
    //> constants with no definition: 9 8 8
    constexpr int step = 3;
    [&out](auto& target) {
        target += step;
        out = step;
    }(Limits::shared);
    show("constant that is not captured", out, Limits::shared); //> constant that is not captured: 3 11
}
