#include <algorithm>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

struct Rect {
    int w = 1, h = 1, area = 0;
    area := w * h;
};
static_assert(std::is_aggregate_v<Rect> && std::is_nothrow_move_constructible_v<Rect>);

class Counter {
    int count = 0;

public:
    int twice = 0;
    Counter() = default;
    explicit Counter(int start) : Counter() { count = start; }
    Counter(const Counter& other) : count(other.count + 1) {}
    void add();
    struct Inner {
        int in = 1, out = 0;
        out := in + 1;
    } inner;

private:
    twice := doubled();
    int doubled() const { return count * 2; }
};
void Counter::add() { ++count; }

struct Top {
    int value = 1, negative = 0;
    negative := -value;
    virtual ~Top() = default;
};
struct Left : virtual Top {
    int left = 0;
    left := value + 1;
};
struct Right : virtual Top {
    int right = 0;
    right := value + 2;
};
struct Bottom : Left, Right {
    int sum = 0;
    sum := left + right + negative;
};

template <class T> struct Box {
    T value{};
};
template <class T, class Pointer> struct Mirror : Box<T> {
    Pointer source{};
    std::vector<T> history;
    T first{}, last{};
    std::size_t size = 0;
    this->value := *source;
    first := history[0];
    last := history.back();
    size := history.size();
    this->value :=: history.push_back(this->value);
};
template <class T> T follow(T& a, T b) {
    T out{};
    out := std::max(a, b);
    a = b + b;
    return out;
}

struct Shape {
    virtual int area() const = 0;
    virtual void grow() = 0;
    virtual ~Shape() = default;
};
struct Square : Shape {
    int side = 2;
    int area() const override { return side * side; }
    void grow() override {
        ++side;
        ++side;
    }
};

struct Account {
    int debit = 0, credit = 0;
    void post(int amount) {
        debit += amount;
        if (amount < 0) throw std::runtime_error("no");
        credit += amount;
    }
    constexpr void reset() noexcept {
        debit = 0;
        credit = 0;
    }
};
struct Bank {
    Account a, b;
    void post_both() {
        a.post(1);
        b.post(1);
    }
};
constexpr int after_reset() {
    Account account{1, 1};
    account.reset();
    return account.debit;
}
static_assert(after_reset() == 0 && noexcept(Account().reset()));

void instances() {
    Counter counter(3), copy(counter);
    counter.add();
    SHOW(counter.twice * 100 + copy.twice); //> 808
    copy.inner.in = 5;
    SHOW(copy.inner.out); //> 6
    Bottom bottom, other(bottom);
    other.value = 10;
    SHOW(bottom.sum * 100 + other.sum); //> 413
    struct Local {
        int a = 1, b = 0;
        b := a * 3;
    } local;
    local.a = 2;
    SHOW(local.b); //> 6
    auto [w, h, area] = Rect{2, 4};
    w = 3;
    SHOW(area + h); //> 16
    std::vector<Rect> rects{{3, 3}, {1, 1}, {2, 2}};
    std::sort(rects.begin(), rects.end(), [](auto& a, auto& b) { return a.area < b.area; });
    std::swap(rects[0], rects[2]);
    rects[0].h = 10;
    SHOW(rects[0].area + rects[2].area); //> 31
}

void templates() {
    int number = 4;
    Mirror<int, int*> raw;
    raw.source = &number;
    number = 5;
    SHOW(raw.first * 100 + raw.last * 10 + raw.size); //> 452
    Mirror<std::string, std::shared_ptr<std::string>> smart;
    smart.source = std::make_shared<std::string>("a");
    *smart.source += "b";
    std::puts(smart.last.c_str()); //> ab
    SHOW(follow(number, 7));       //> 14
}

void whole_objects() {
    Square square;
    Shape* shape = &square;
    int area = 0, runs = 0, banks = 0;
    area := shape->area();
    area :=: ++runs;
    shape->grow();
    SHOW(area * 10 + runs); //> 161
    square.side = 1;
    SHOW(area); //> 1
    Bank bank;
    runs = 0;
    bank :=: ++banks;
    bank.a :=: ++runs;
    bank.post_both();
    SHOW(banks * 10 + runs); //> 11
    try {
        bank.a.post(-1);
    } catch (const std::exception&) {
        SHOW(banks * 10 + runs);
    } //> 22
    bank = Bank();
    SHOW(banks * 10 + runs); //> 33
}

int main() {
    instances();
    templates();
    whole_objects();
}
