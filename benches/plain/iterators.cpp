// Loops and standard algorithms over a container with iterator classes of its own.
#include "work.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <memory>
#include <numeric>

// A list of fixed-size chunks.
template <class T> class ChunkList {
    static constexpr std::size_t chunk_size = 64;

    struct Chunk {
        T items[chunk_size];
        std::unique_ptr<Chunk> next;
    };

public:
    class iterator {
    public:
        using iterator_category = std::forward_iterator_tag;
        using value_type = T;
        using difference_type = std::ptrdiff_t;
        using pointer = T*;
        using reference = T&;

        iterator() = default;
        iterator(Chunk* chunk, std::size_t index) : chunk(chunk), index(index) {}

        T& operator*() const { return chunk->items[index]; }
        bool operator==(const iterator& other) const { return chunk == other.chunk && index == other.index; }
        bool operator!=(const iterator& other) const { return !(*this == other); }

        iterator& operator++() {
            if (++index == chunk_size) {
                chunk = chunk->next.get();
                index = 0;
            }
            return *this;
        }

        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }

    private:
        Chunk* chunk = nullptr;
        std::size_t index = 0;
    };

    iterator begin() { return {first.get(), 0}; }
    iterator end() { return {last, used}; }

    void push_back(const T& item) {
        last->items[used++] = item;
        if (used < chunk_size) return;
        last->next = std::make_unique<Chunk>();
        last = last->next.get();
        used = 0;
    }

private:
    std::unique_ptr<Chunk> first = std::make_unique<Chunk>();
    Chunk* last = first.get();
    std::size_t used = 0;
};

// The elements of a range that pass a test.
template <class Iterator, class Test> class Filtered {
public:
    class iterator {
    public:
        iterator(Iterator at, const Filtered& range) : at(at), range(&range) { skip(); }

        auto& operator*() const { return *at; }
        bool operator!=(const iterator& other) const { return at != other.at; }

        iterator& operator++() {
            ++at;
            skip();
            return *this;
        }

    private:
        void skip() {
            while (at != range->last && !range->test(*at)) ++at;
        }

        Iterator at;
        const Filtered* range;
    };

    Filtered(Iterator first, Iterator last, Test test) : first(first), last(last), test(test) {}

    iterator begin() const { return {first, *this}; }
    iterator end() const { return {last, *this}; }

private:
    Iterator first, last;
    Test test;
};

unsigned long work(int round) {
    ChunkList<int> numbers;
    for (int i = 0; i < 10000; ++i) numbers.push_back(i + round);
    unsigned long sum = 0;
    for (int pass = 0; pass < 30; ++pass) {
        for (int& number : numbers) number = (number * 5 + pass) & 0xffff;
        for (int number : Filtered(numbers.begin(), numbers.end(), [](int n) { return n % 4 != 0; })) sum += number;
        std::transform(numbers.begin(), numbers.end(), numbers.begin(), [](int n) { return n + 3; });
        sum += std::accumulate(numbers.begin(), numbers.end(), 0UL);
        sum += *std::max_element(numbers.begin(), numbers.end());
    }
    return sum;
}
