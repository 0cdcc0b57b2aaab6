// A write counts whichever way leads to the storage.
#include "watch.h"
#include <algorithm>
#include <bitset>
#include <iterator>
#include <sstream>
#include <utility>
#include <vector>

template <class T> struct Numbers : std::vector<T> {
    void add_one() {
        [this] { std::vector<T>::push_back(1); }();
    }
};

struct Log {
    std::ostringstream text;
    std::ostream& out() { return text; }
};
template <class T> void print_through(T* stream) { *stream << "ab"; }
template <class T> void print_to_result(T& log) { log.out() << "ab"; }
template <class T> void print_to_first(T& streams) { streams[0] << "ab"; }

int main() {
    int grid[1][2] = {};
    for (int* row : grid) SEEN("row of a local table", row[0], grid[0][0] = 5); //> row of a local table: 0 5

    Numbers<int> numbers;
    SEEN("base's function in a lambda", numbers.size(), numbers.add_one()); //> base's function in a lambda: 0 1

    // `<<` modifies a stream, however a template names it.
    Log log;
    SEEN("stream behind a pointer", log.text.str().size(), print_through(&log.text)); //> stream behind a pointer: 0 2
    SEEN("stream from a call", log.text.str().size(), print_to_result(log));          //> stream from a call: 2 4
    std::vector<std::ostringstream> streams(1);
    SEEN("stream in a container", streams[0].str().size(), print_to_first(streams)); //> stream in a container: 0 2

    // A stream's iterator is a wrapper made in the same expression.
    std::ostringstream out;
    const int digits[] = {1, 2};
    SEEN("ostream_iterator", out.str().size(),
         std::copy(digits, digits + 2, std::ostream_iterator<int>(out))); //> ostream_iterator: 0 2
    std::istringstream in("1 2");
    SEEN("istream_iterator", in.eof(),
         std::vector<int> all(std::istream_iterator<int>(in), {})); //> istream_iterator: 0 1

    // A proxy stands for its bit.
    std::bitset<4> flags;
    auto flag = flags[1];
    SEEN("named proxy of a bitset", flags.count(), flag = true); //> named proxy of a bitset: 0 1
    std::vector<bool> bits(2);
    auto bit = bits[1];
    SEEN("flip of a named proxy", std::count(bits.begin(), bits.end(), true),
         bit.flip()); //> flip of a named proxy: 0 1
}
