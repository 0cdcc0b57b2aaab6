#include <bitset>
#include <cerrno>
#include <cstdio>
#include <functional>
#include <new>
#include <string>
#include <utility>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

int x, seen;
x :=: ++seen;

struct Flags {
    unsigned on : 1, level : 3;
    void raise() { ++level; }
};
struct __attribute__((packed)) Packed {
    char tag;
    int value;
};
union Word {
    unsigned all;
    unsigned char bytes[4];
};
struct Anonymous {
    union {
        int number;
        float real;
    };
};
int level_of(const Flags& flags) { return flags.level; }
int value_of(const Packed& packed) { return packed.value; }
int count_of(const std::vector<bool>& bits) {
    int n = 0;
    for (bool bit : bits) n += bit;
    return n;
}

template <class T> void set(T& object, int value) { object = value; }
template <class T> void step(T object) { object++; }
template <class T> void set_level(T& object) { object.level = 5; }
template <class T> void set_first(T& container) { container[0] = true; }
template <class... T> void add_all(int& sum, T... terms) { (sum += ... += terms); }
template <class... T> void clear_all(T&... each) { ((each = 0), ...); }
struct Base {
    int& target;
    explicit Base(int& t) : target(t) {}
};
struct Derived : Base {
    int copy = (x = 9);
    Derived() : Base(++x) {}
};
int with_default(int value = (x = 1)) { return value; }
constexpr int triangle(int n) {
    int a[2] = {};
    int* p = a;
    for (int i = 1; i <= n; i++) *p += i;
    return a[0];
}
static_assert(triangle(4) == 10, "constant evaluation is unchanged");

void forms() {
    int y = 0;
    x = 1, x += 2, x++, --x;
    SHOW(seen); //> 4
    y = x = 3;
    SHOW(seen); //> 5
    (y ? x : y) = 4;
    SHOW(seen); //> 6
    switch (y) {
    case 3:
        x = 5;
    }
    SHOW(seen); //> 7
    set(x, 6);
    SHOW(seen); //> 8
    step<int&>(x);
    SHOW(seen); //> 9
    add_all(x, 1);
    SHOW(seen); //> 10
    clear_all(y, x);
    SHOW(seen); //> 11
    Derived derived;
    SHOW(seen); //> 13
    with_default();
    SHOW(seen); //> 14
    [](auto& any) { any = 2; }(x);
    SHOW(seen); //> 15
    auto wrapper = std::ref(x);
    wrapper++;
    SHOW(seen); //> 16
    new (&x) int(70);
    SHOW(seen); //> 17
    y = decltype(+(x = 1))(({
        x = 2;
        0;
    }));
    SHOW(seen); //> 18
    int own[3] = {0, 0, 0};
    own[0] :=: ++seen;
    own[own[0]] += 2;
    SHOW(seen); //> 19
    int* error = &errno;
    y := *error;
    errno = 33;
    SHOW(y); //> 33
}

void parts() {
    Flags flags{};
    Packed packed{};
    Word word{};
    Anonymous anonymous{};
    std::vector<bool> bits(100);
    std::bitset<8> mask;
    int level = 0, value = 0, low = 0, number = 0, count = 0, ones = 0, third = 0;
    level := level_of(flags);
    value := value_of(packed);
    low := word.bytes[0];
    number := anonymous.number;
    count := count_of(bits);
    ones := int(mask.count());
    third := bits[3] ? 1 : 0;
    flags.level = 2;
    SHOW(level); //> 2
    flags.raise();
    SHOW(level); //> 3
    set_level(flags);
    SHOW(level); //> 5
    packed.value += 4;
    SHOW(value); //> 4
    word.all = 0x07070707;
    SHOW(low); //> 7
    anonymous.number = 8;
    SHOW(number); //> 8
    bits[3] = true;
    SHOW(count + third); //> 2
    set_first(bits);
    SHOW(count); //> 2
    for (auto bit : bits) bit = true;
    SHOW(count); //> 100
    mask[2] = true;
    mask.set(1);
    SHOW(ones); //> 2
}

struct Leaky {
    static inline int* address = nullptr;
    int value = 0;
    Leaky() = default;
    explicit Leaky(int) { address = &value; }
};
int* kept = nullptr;
int echo = 0;
echo := *kept;
void keep(const int& value) { kept = const_cast<int*>(&value); }
struct Keeper {
    Keeper(int& value) { kept = &value; }
};
struct Holder {
    int& value;
};

void escaping_locals() {
    int a = 0, b = 0, c = 0, d = 0, e = 0, f[2] = {}, g = 0;
    keep(a);
    a = 1;
    SHOW(echo); //> 1
    Keeper keeper = b;
    b = 2;
    SHOW(echo); //> 2
    kept = &(c = 0);
    c = 3;
    SHOW(echo); //> 3
    Holder holder{d};
    kept = &holder.value;
    d = 4;
    SHOW(echo); //> 4
    kept = [&]() -> int* { return &e; }();
    e = 5;
    SHOW(echo); //> 5
    for (int& each : f) kept = &each;
    f[1] = 6;
    SHOW(echo); //> 6
    keep(std::max(g, g));
    g = 7;
    SHOW(echo); //> 7
    Leaky leaky(0);
    kept = Leaky::address;
    leaky.value = 8;
    SHOW(echo); //> 8
    kept = nullptr;
    static_cast<void>(keeper);
}

int main() {
    forms();
    parts();
    escaping_locals();
}
