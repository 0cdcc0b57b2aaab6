// An algorithm modifies what its iterators reach, once, on every kind of range.
#include "watch.h"
#include <algorithm>
#include <array>
#include <deque>
#include <forward_list>
#include <iterator>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <string>
#include <vector>

struct EveryOther {
    using iterator_category = std::forward_iterator_tag;
    using value_type = int;
    using difference_type = long;
    using pointer = int*;
    using reference = int&;
    int* cells;
    int index;
    int& operator*() const { return cells[index]; }
    EveryOther& operator++() { return index += 2, *this; }
    bool operator==(EveryOther other) const { return index == other.index; }
    bool operator!=(EveryOther other) const { return index != other.index; }
};
struct Player {
    int score;
};
template <class Iterator> void reverse_range(Iterator first, Iterator last) { std::reverse(first, last); }

int main() {
    const int source[] = {7, 8, 9};
    std::vector<int> v{4, 3, 2, 1};
    RUNS("sort", v, std::sort(v.begin(), v.end()));                      //> sort: 1
    SEEN("part of a range", v[1], std::reverse(v.begin() + 1, v.end())); //> part of a range: 2 4
    SEEN("last part of a rotation", v[3], std::rotate(v.begin(), v.begin() + 1, v.end()));
    //> last part of a rotation: 2 1
    SEEN("tail of a partial sort", v[3] > 2, std::partial_sort(v.begin(), v.begin() + 2, v.end()));
    //> tail of a partial sort: 0 1
    SEEN("heap", v.front(), std::make_heap(v.begin(), v.end()));                  //> heap: 1 4
    SEEN("end of an output", v[3], std::copy(source, source + 3, v.begin() + 1)); //> end of an output: 2 9
    SEEN("output that runs backwards", v[0], std::copy_backward(source, source + 3, v.begin() + 3));
    //> output that runs backwards: 4 7
    SEEN("reverse output", v[1], std::copy(source, source + 3, v.rbegin()));       //> reverse output: 8 9
    SEEN("output by count", v[2], std::generate_n(v.data(), 3, [] { return 5; })); //> output by count: 8 5
    SEEN("kept iterators", v[3], auto first = v.begin(); auto last = v.end(); std::iota(first, last, 0));
    //> kept iterators: 7 3
    SEEN("iterators through a template", v[0], reverse_range(v.begin(), v.end())); //> iterators through a template: 0 3
    SEEN("result of a search", v[0], *std::max_element(v.begin(), v.end()) = 6);   //> result of a search: 3 6
    SEEN("in a condition", v[3], if (std::next_permutation(v.begin(), v.end())){}); //> in a condition: 0 6
    RUNS("back_inserter", v, std::copy(source, source + 3, std::back_inserter(v))); //> back_inserter: 1
    std::array<int, 3> array{1, 2, 3};
    SEEN("second range of a swap", array[2], std::swap_ranges(v.begin() + 4, v.end(), array.begin()));
    //> second range of a swap: 3 9
    int evens[3]{}, odds[3]{};
    SEEN("second output", odds[1],
         std::partition_copy(source, source + 3, evens, odds, [](int n) { return n % 2 == 0; })); //> second output: 0 9
    SEEN("numeric output", evens[2], std::partial_sum(source, source + 3, evens)); //> numeric output: 0 24
    SEEN("uninitialized_fill", evens[1], std::uninitialized_fill_n(evens, 3, 1));  //> uninitialized_fill: 15 1
    std::deque<int> deque(400, 1), ones(300, 2);
    SEEN("later block of a deque", deque[399], std::replace(deque.begin(), deque.end(), 1, 3));
    //> later block of a deque: 1 3
    SEEN("output across blocks", deque[349], std::copy(ones.begin(), ones.end(), deque.begin() + 50));
    //> output across blocks: 3 2
    SEEN("front_inserter", deque.front(), std::fill_n(std::front_inserter(deque), 1, 8)); //> front_inserter: 3 8
    std::list<int> list{1, 2, 3};
    SEEN("list", list.back(), std::transform(list.begin(), list.end(), list.begin(), std::negate<>())); //> list: 3 -3
    SEEN("iter_swap", list.front(), std::iter_swap(list.begin(), array.begin())); //> iter_swap: -1 7
    SEEN("erase-remove", list.front(), list.erase(std::remove(list.begin(), list.end(), 7), list.end()));
    //> erase-remove: 7 -2
    std::forward_list<int> chain{1, 2};
    SEEN("forward_list", chain.front(), std::fill(chain.begin(), chain.end(), 4)); //> forward_list: 1 4
    std::set<int> set;
    SEEN("inserter", set.size(), std::merge(source, source + 3, odds, odds + 1, std::inserter(set, set.end())));
    //> inserter: 0 3
    std::map<int, int> map{{1, 1}, {2, 2}};
    SEEN("for_each on a map", map.at(2), std::for_each(map.begin(), map.end(), [](auto& entry) { entry.second *= 5; }));
    //> for_each on a map: 2 10
    std::string text = "abc";
    SEEN("string", text[0], std::reverse(text.begin(), text.end())); //> string: 97 99
    std::vector<std::string> words{"ccc", "a"};
    SEEN("strings as elements", words[0].size(), std::sort(words.begin(), words.end())); //> strings as elements: 3 1
    Player players[] = {{2}, {1}};
    SEEN("member of an element", players[0].score,
         std::stable_sort(players, players + 2, [](Player a, Player b) { return a.score < b.score; }));
    //> member of an element: 2 1
    std::vector<std::vector<int>> rows{{1}, {2}};
    SEEN("nested vectors", rows[0][0], std::reverse(rows.begin(), rows.end())); //> nested vectors: 1 2
    int cells[6]{};
    SEEN("own iterator", cells[4], std::fill(EveryOther{cells, 0}, EveryOther{cells, 6}, 1)); //> own iterator: 0 1
    SEEN("own iterator as an output", cells[4], std::copy(source, source + 3, EveryOther{cells, 0}));
    //> own iterator as an output: 1 9
}
