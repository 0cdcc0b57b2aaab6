// What a guard or a scope must survive, and what it must still see.
// flags: -std=c++20 -pthread
#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <functional>
#include <future>
#include <list>
#include <memory>
#include <thread>
#include <utility>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

#pragma hcpp foreign begin
std::jmp_buf* handler;
[[gnu::noinline]] void call_deep(void (*code)()) {
    volatile char registers[1024] = {};
    code();
    registers[0] = 1;
}
[[gnu::noinline]] void protected_call(void (*code)()) {
    std::jmp_buf landing;
    handler = &landing;
    if (!setjmp(landing)) call_deep(code);
}
[[noreturn]] void raise_error() { std::longjmp(*handler, 1); }
#pragma hcpp foreign end

struct Script {
    int lines = 0;
    void run() {
        ++lines;
        raise_error();
    }
    int count() const { return lines; }
} script;

void jump_in_foreign_code() {
    int shown = 0;
    shown := script.count();
    protected_call([] { script.run(); });
    script.lines = 10;
    SHOW(shown); //> 10
}

template <class F, class T> void apply_to(F f, T& argument) { f(argument); }

// The call destroys the container that it was handed.
void container_that_dies() {
    auto* items = new std::list<int>{1, 2};
    int* element = &items->back();
    int shown = 0;
    shown := *element;
    apply_to(
        [&](std::list<int>& all) {
            element = nullptr;
            delete &all;
        },
        *items);
    SHOW(shown); //> 2
}

struct Shape {
    virtual ~Shape() = default;
};
struct Large : Shape {
    int values[4000] = {};
};

// The members of a derived class are released with its base.
void delete_through_base() {
    auto* large = new Large;
    Shape* shape = large;
    int* far = &large->values[3999];
    int shown = 0, offset = 1;
    shown := *far + offset;
    delete shape;
    offset = 5;
    SHOW(shown); //> 1
}

// A container of the user's is not walked while it is half moved or half destroyed.
class Buffer {
    std::unique_ptr<int[]> cells;
    int count = 0;

public:
    explicit Buffer(int size = 0) : cells(new int[size]()), count(size) {}
    Buffer(Buffer&& from) noexcept : cells(std::move(from.cells)), count(std::exchange(from.count, 0)) {}
    Buffer& operator=(Buffer&& from) noexcept {
        swap(*this, from);
        return *this;
    }
    ~Buffer() {
        cells.reset();
        count = 0;
    }
    friend void swap(Buffer& a, Buffer& b) {
        std::swap(a.cells, b.cells);
        std::swap(a.count, b.count);
    }
    int* begin() { return cells.get(); }
    int* end() { return cells.get() + count; }
    const int* begin() const { return cells.get(); }
    const int* end() const { return cells.get() + count; }
};

int sum(const std::vector<Buffer>& all) {
    int total = 0;
    for (const Buffer& buffer : all)
        for (int cell : buffer) total += cell;
    return total;
}

void own_container_in_motion() {
    std::vector<Buffer> all;
    int runs = 0;
    all :=: ++runs;
    for (int size = 1; size < 300; size *= 3) all.emplace_back(size);
    swap(all.front(), all.back());
    all.erase(all.begin());
    int total = 0;
    total := sum(all);
    for (int& cell : all[0]) cell = 2;
    SHOW(total); //> 6
    runs = 0;
    int& kept = *all[1].begin();
    kept = 1;
    SHOW(total * 10 + runs); //> 71
}

struct Chain {
    struct Link {
        int value;
        Link* next;
    };
    struct iterator {
        using iterator_category = std::forward_iterator_tag;
        using value_type = int;
        using difference_type = long;
        using pointer = int*;
        using reference = int&;
        Link* at;
        int& operator*() const { return at->value; }
        iterator& operator++() {
            at = at->next;
            return *this;
        }
        bool operator==(const iterator&) const = default;
    };
};

// A thread that has nothing to do with constructs hides no write.
void own_iterators_beside_a_thread() {
    std::promise<void> done;
    std::thread idle([future = done.get_future()] { future.wait(); });
    const auto last = std::make_unique<Chain::Link>(Chain::Link{2, nullptr});
    Chain::Link first{1, last.get()};
    const Chain::iterator begin{&first}, end{nullptr};
    int shown = 0;
    shown := last->value;
    std::fill(begin, end, 7);
    SHOW(shown); //> 7
    done.set_value();
    idle.join();
}

int main() {
    jump_in_foreign_code();
    container_that_dies();
    delete_through_base();
    own_container_in_motion();
    own_iterators_beside_a_thread();
}
