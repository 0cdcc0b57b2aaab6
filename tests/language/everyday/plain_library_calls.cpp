// A library call uses the program's iterators, comparisons and allocators no more than it would in C++.
#include "bystanders.h"
#include <algorithm>
#include <iterator>
#include <list>
#include <map>
#include <numeric>
#include <sstream>
#include <unordered_map>

int steps, reads, comparisons, hashes, allocations, begins;
struct Cursor {
    using iterator_category = std::forward_iterator_tag;
    using value_type = int;
    using difference_type = long;
    using pointer = int*;
    using reference = int&;
    int* at;
    int& operator*() const { return ++reads, *at; }
    Cursor& operator++() { return ++steps, ++at, *this; }
    bool operator==(Cursor other) const { return at == other.at; }
    bool operator!=(Cursor other) const { return at != other.at; }
};
struct Row {
    int cells[4]{};
    Cursor begin() { return ++begins, Cursor{cells}; }
    Cursor end() { return {cells + 4}; }
    void clear() { cells[0] = 0; }
};
struct CountingLess {
    bool operator()(int a, int b) const { return ++comparisons, a < b; }
};
struct CountingHash {
    std::size_t operator()(int key) const { return ++hashes, key; }
};
template <class T> struct CountingAllocator {
    using value_type = T;
    CountingAllocator() = default;
    template <class U> CountingAllocator(CountingAllocator<U>) {}
    T* allocate(std::size_t count) { return ++allocations, std::allocator<T>().allocate(count); }
    void deallocate(T* block, std::size_t count) { std::allocator<T>().deallocate(block, count); }
    bool operator==(CountingAllocator) const { return true; }
    bool operator!=(CountingAllocator) const { return false; }
};
// Its begin() compiles only for pointers, and nothing calls it.
template <class T> struct Lazy {
    T value;
    auto begin() { return *value; }
    auto end() { return *value; }
};
void walked(const char* label) {
    show(label, steps, reads, begins);
    steps = reads = begins = 0;
}

int main() {
    Row row, other;
    std::fill(row.begin(), row.end(), 2);
    walked("fill"); //> fill: 4 4 1
    std::transform(row.begin(), row.end(), other.begin(), [](int n) { return n + 1; });
    walked("transform"); //> transform: 8 8 2
    std::find(row.begin(), row.end(), 2);
    walked("find that stops early"); //> find that stops early: 0 1 1
    std::fill_n(row.begin(), 2, 5);
    walked("fill_n"); //> fill_n: 2 2 1
    for (int& cell : row) cell += 1;
    walked("range-for"); //> range-for: 4 4 1
    std::swap(row, other);
    row.clear();
    walked("whole container"); //> whole container: 0 0 0
    std::istringstream input("1 2 3 4");
    std::copy(std::istream_iterator<int>(input), {}, row.cells);
    show("single-pass input", row.cells[0], row.cells[3]); //> single-pass input: 1 4
    std::ostringstream output;
    std::partial_sum(row.cells, row.cells + 4, std::ostream_iterator<int>(output, ","));
    show("output iterator", output.str().c_str()); //> output iterator: 1,3,6,10,
    std::map<int, int, CountingLess> ordered{{1, 1}};
    comparisons = 0, ordered[1] += 1;
    show("comparisons of a subscript", comparisons); //> comparisons of a subscript: 2
    std::unordered_map<int, int, CountingHash> hashed{{1, 1}};
    hashes = 0, hashed[1] = 2, ++hashed[2];
    show("hashes of a subscript", hashes); //> hashes of a subscript: 2
    std::vector<int, CountingAllocator<int>> values(3);
    values[1] = 2, std::reverse(values.begin(), values.end()), values.assign(2, 1);
    show("allocations of a vector", allocations); //> allocations of a vector: 1
    std::basic_string<char, std::char_traits<char>, CountingAllocator<char>> text(40, 'a');
    allocations = 0, text[0] = 'b', text.replace(1, 2, "cd"), text.pop_back();
    show("allocations of a string", allocations); //> allocations of a string: 0
    int calls = 0;
    const auto next_row = [&]() -> Row& { return ++calls, row; };
    std::iota(next_row().cells, row.cells + 4, 0), next_row().clear();
    show("argument is evaluated once", calls); //> argument is evaluated once: 2
    Lazy<int> lazy{1}, spare{2};
    std::swap(lazy, spare);
    show("unused members stay uninstantiated", lazy.value); //> unused members stay uninstantiated: 2
}
