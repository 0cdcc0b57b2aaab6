// Each way in which a barrier rules storage out inline still sees storage that is watched.
// flags: -O2
#include "../everyday/watch.h"
#include <algorithm>
#include <cstring>
#include <memory>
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

void set_row(int* cells, int width, int row, int to) {
    for (int column = 0; column < width; ++column) cells[row * width + column] = to;
}
void set_before(int* cells, unsigned count, unsigned back, int to) {
    for (unsigned index = back; index < count; ++index) cells[index - back] = to;
}
void set_wrapped(int* cells, unsigned shift, int to) {
    for (unsigned index = 1; index < 2; ++index) cells[shift + index] = to;
}
void set_seconds(Pair* at, Pair* end, int to) {
    for (; at != end; ++at) at->second = to;
}
void set_all(int* cells, std::size_t count, int to) {
    for (int* at = cells; at < cells + count; ++at) *at = to;
}
void count_bytes(int* counts, const signed char* bytes, int count) {
    for (int index = 0; index < count; ++index) ++counts[bytes[index]];
}
void set_table(std::vector<std::vector<int>>& table, int to) {
    for (std::size_t row = 0; row < table.size(); ++row)
        for (std::size_t column = 0; column < table[row].size(); ++column) table[row][column] = to;
}
void set_owned(const std::unique_ptr<int[]>& cells, int count, int to) {
    for (int index = 0; index < count; ++index) cells[index] = to;
}

// Two pages around an address at which the filter's slots start again, whatever its size.
char* around_the_filters_end() {
    constexpr std::size_t period = std::size_t{1} << 36, page = 4096;
    void* const block = mmap(nullptr, period + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    char* const end =
        reinterpret_cast<char*>((reinterpret_cast<std::size_t>(block) + page + period - 1) / period * period);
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
    SEEN("across the filter's end", across->tail, across->set(3));                   //> across the filter's end: 0 3
    SEEN("a range across it", across->gap[99], std::memset(across->gap + 1, 4, 99)); //> a range across it: 0 4

    static Mover mover;
    Pair* const steps = new Pair;
    SEEN("a short function's member", mover.y, mover.move(2, *steps)); //> a short function's member: 0 2
    SEEN("its parameter", steps->second, mover.move(4, *steps));       //> its parameter: 3 5
    RUNS("its whole object", mover, mover.move(1, *steps), mover.move(0, *steps));
    //> its whole object: 1
    SEEN("one with a result", mover.x, mover.grow()); //> one with a result: 7 15
    delete steps;

    std::vector<int> ones(9000, 1), numbers(9000);
    int* const all = numbers.data();
    const int& last = all[8999];
    const std::size_t count = numbers.size();
    SEEN("bytes", last, std::memcpy(all, ones.data(), count * sizeof(int))); //> bytes: 0 1
    SEEN("a range", last, std::fill(numbers.begin(), numbers.end(), 2));     //> a range: 1 2
    SEEN("a count", last, std::fill_n(all, count, 3));                       //> a count: 2 3
    SEEN("an output", last, copy_all(ones.data(), count, all));              //> an output: 3 1
    SEEN("backwards", last, std::fill_n(numbers.rbegin(), 1, 4));            //> backwards: 1 4
    SEEN("one short", last, std::fill_n(all, count - 1, 5));                 //> one short: 4 4

    SEEN("a row of cells", last, set_row(all, 1000, 8, 6));          //> a row of cells: 4 6
    SEEN("a smaller index", all[0], set_before(all, 5000, 4000, 7)); //> a smaller index: 5 7
    SEEN("an index that wraps", all[0], set_wrapped(all, ~0U, 8));   //> an index that wraps: 7 8
    SEEN("a pointer that walks", last, set_all(all, count, 9));      //> a pointer that walks: 6 9
    const signed char bytes[] = {-128, 127};
    SEEN("an index of one byte", all[0], count_bytes(all + 128, bytes, 2)); //> an index of one byte: 9 10
    Pair pairs[300];
    SEEN("members on the way", pairs[299].second, set_seconds(pairs, pairs + 300, 1)); //> members on the way: 0 1
    std::vector<std::vector<int>> table(3, std::vector<int>(500));
    const int& corner = table[2][499];
    SEEN("a table", corner, set_table(table, 2)); //> a table: 0 2
    const auto owned = std::make_unique<int[]>(500);
    SEEN("an owned array", owned[499], set_owned(owned, 500, 3)); //> an owned array: 0 3
}
