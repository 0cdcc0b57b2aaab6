// A standard algorithm's writes through the user's own iterators are seen.
#include <algorithm>
#include <cstdio>
#include <iterator>
struct Row {
    int cells[3] = {1, 2, 3};
    struct iterator {
        using iterator_category = std::forward_iterator_tag;
        using value_type = int; using difference_type = long; using pointer = int*; using reference = int&;
        int* at;
        int& operator*() const { return *at; }
        iterator& operator++() { ++at; return *this; }
        bool operator==(iterator other) const { return at == other.at; }
        bool operator!=(iterator other) const { return at != other.at; }
    };
    iterator begin() { return {cells}; }
    iterator end() { return {cells + 3}; }
} row;
int first;
first := row.cells[0];
int main() {
    std::fill(row.begin(), row.end(), 7);
    std::printf("%d\n", first); //> 7
}
