// Each way in which a barrier rules storage out inline still sees storage that is watched.
// flags: -O2
#include "../everyday/watch.h"
#include <algorithm>
#include <cstring>
#include <new>
#include <sys/mman.h>
#include <vector>

struct Pair {
    int first = 0, second = 0;
    void add(int more) {
        first += more;
        second += more;
    }
    void select_and_set(Pair*& selected, int to) {
        first = to;
        selected = this;
        second = to;
    }
};

struct Wide {
    int head = 0;
    char gap[3000] = {};
    int tail = 0;
    void set(int to) {
        head = to;
        tail = to;
    }
};

struct Shared {
    int count = 0;
};
struct Left : virtual Shared {
    int own = 0;
    void set(int to) {
        own = to;
        count = to;
    }
};
struct Joined : Left {
    char gap[500] = {};
};

struct Mover {
    int x = 0, y = 0;
    virtual void move(int by, Pair& steps) {
        if (by == 0) return;
        x += by;
        y += by++;
        steps.second = by;
    }
    int grow();
    virtual ~Mover() = default;
};
int Mover::grow() { return x += ++y; }

void set_both(Pair* pair, Pair* other, int to) {
    pair->first = to;
    pair = other;
    pair->second = to;
}

template <class T> void copy_all(const T* from, std::size_t count, T* to) { std::copy(from, from + count, to); }

// Two pages around an address at which the filter's slots start again, whatever its size.
char* around_the_filters_end() {
    constexpr std::size_t period = std::size_t{1} << 36, page = 4096;
    void* const block = mmap(nullptr, period + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    char* const end = reinterpret_cast<char*>((reinterpret_cast<std::size_t>(block) + page + period - 1) / period * period);
    return mprotect(end - page, 2 * page, PROT_READ | PROT_WRITE) == 0 ? end : nullptr;
}

int main() {
    Pair local, other;
    local.add(1);
    SEEN("a local that was private so far", local.second, local.add(2)); //> a local that was private so far: 1 3
    Pair* selected = &local;
    SEEN("a watch that starts in the function", selected->second, other.select_and_set(selected, 7));
    //> a watch that starts in the function: 3 7
    SEEN("a pointer that moves", other.second, set_both(&local, &other, 8)); //> a pointer that moves: 7 8

    static Wide wide;
    static Joined joined;
    SEEN("the far end of an object", wide.tail, wide.set(1)); //> the far end of an object: 0 1
    SEEN("a virtual base", joined.count, joined.set(2));      //> a virtual base: 0 2
    Wide* const across = new (around_the_filters_end() - 64) Wide;
    SEEN("across the filter's end", across->tail, across->set(3));              //> across the filter's end: 0 3
    SEEN("a range across it", across->gap[99], std::memset(across->gap + 1, 4, 99)); //> a range across it: 0 4

    static Mover mover;
    Pair* const steps = new Pair;
    SEEN("a short function's member", mover.y, mover.move(2, *steps));       //> a short function's member: 0 2
    SEEN("its parameter", steps->second, mover.move(4, *steps));             //> its parameter: 3 5
    RUNS("its whole object", mover, mover.move(1, *steps), mover.move(0, *steps)); //> its whole object: 1
    SEEN("one with a result", mover.x, mover.grow());                        //> one with a result: 7 15
    delete steps;

    std::vector<int> ones(9000, 1), numbers(9000);
    int* const all = numbers.data();
    const int& last = all[8999];
    const std::size_t count = numbers.size();
    SEEN("bytes", last, std::memcpy(all, ones.data(), count * sizeof(int)));  //> bytes: 0 1
    SEEN("a range", last, std::fill(numbers.begin(), numbers.end(), 2));      //> a range: 1 2
    SEEN("a count", last, std::fill_n(all, count, 3));                        //> a count: 2 3
    SEEN("an output", last, copy_all(ones.data(), count, all));               //> an output: 3 1
    SEEN("backwards", last, std::fill_n(numbers.rbegin(), 1, 4));             //> backwards: 1 4
    SEEN("one short", last, std::fill_n(all, count - 1, 5));                  //> one short: 4 4
}
