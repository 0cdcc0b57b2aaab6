// The range algorithms modify what they reach, through views too.
// flags: -std=c++20
#include "watch.h"
#include <algorithm>
#include <array>
#include <deque>
#include <list>
#include <map>
#include <ranges>
#include <span>
#include <string>
#include <vector>

namespace ranges = std::ranges;
namespace views = std::views;
struct Player {
    int id, score;
};
struct Row {
    int cells[3]{3, 2, 1};
    int* begin() { return cells; }
    int* end() { return cells + 3; }
};
void zero(ranges::range auto&& range) { ranges::fill(range, 0); }

int main() {
    const std::array source{7, 8, 9};
    std::vector<int> v{4, 3, 2, 1};
    RUNS("sort", v, ranges::sort(v));                                 //> sort: 1
    SEEN("iterator pair", v[0], ranges::reverse(v.begin(), v.end())); //> iterator pair: 1 4
    SEEN("output", v[3], ranges::copy(source, v.begin() + 1));        //> output: 1 9
    SEEN("back_inserter", v.size(), ranges::copy(source | views::take(1), std::back_inserter(v)));
    //> back_inserter: 4 5
    SEEN("reversed view", v[0], ranges::sort(v | views::reverse));                   //> reversed view: 4 9
    SEEN("piped views", v[2], ranges::fill(v | views::drop(1) | views::take(2), 2)); //> piped views: 7 2
    SEEN("loop over a filter", v[2], for (int& n : v | views::filter([](int n) { return n == 2; })) n += 2);
    //> loop over a filter: 2 4
    SEEN("subrange", v[3], ranges::fill(ranges::subrange(v.begin() + 3, v.end()), 0)); //> subrange: 7 0
    SEEN("subspan", v[1], ranges::fill(std::span(v).subspan(1, 1), 5));                //> subspan: 4 5
    std::span<int> span(v);
    SEEN("iterators of a kept span", v[0], ranges::replace(span.begin(), span.end(), 9, 1));
    //> iterators of a kept span: 9 1
    RUNS("element of a span", v, span[0] = 3);                                  //> element of a span: 1
    SEEN("result of find", v[1], *ranges::find(v, 5) = 6);                      //> result of find: 5 6
    SEEN("erase_if", v.size(), std::erase_if(v, [](int n) { return n == 0; })); //> erase_if: 5 3
    SEEN("range through a template", v[0], zero(v));                            //> range through a template: 3 0
    auto backwards = v | views::reverse;
    SEEN("iterators of a kept view", v[0], std::fill(backwards.begin(), backwards.end(), 1));
    //> iterators of a kept view: 0 1
    int a = 1, b = 2;
    RUNS("ranges::swap", a, ranges::swap(a, b)); //> ranges::swap: 1
    std::vector<Player> players{{1, 20}, {2, 10}};
    SEEN("projection", players[0].id, ranges::sort(players, {}, &Player::score)); //> projection: 1 2
    SEEN("view of a member", players[1].score, ranges::fill(players | views::transform(&Player::score), 0));
    //> view of a member: 20 0
    std::map<int, int> map{{1, 1}, {2, 2}};
    SEEN("values of a map", map.at(2), ranges::fill(map | views::values, 0)); //> values of a map: 2 0
    std::vector<std::vector<int>> rows{{1}, {2, 3}};
    SEEN("joined rows", rows[1][1], ranges::fill(rows | views::join, 0)); //> joined rows: 3 0
    std::deque<int> deque(300, 1);
    SEEN("deque", deque[299], ranges::generate(deque, [] { return 2; })); //> deque: 1 2
    std::list<int> list{1, 2, 3};
    SEEN("list", list.front(), ranges::rotate(list, std::next(list.begin()))); //> list: 1 2
    int array[3]{1, 2, 3};
    SEEN("built-in array", array[2], ranges::transform(array, array, std::negate<>())); //> built-in array: 3 -3
    SEEN("counted iterator", array[1], ranges::fill(std::counted_iterator(array + 0, 2), std::default_sentinel, 4));
    //> counted iterator: -2 4
    Row row;
    SEEN("own range", row.cells[0], ranges::sort(row)); //> own range: 3 1
    std::vector<std::string> words{std::string(40, 'a')}, taken(1);
    SEEN("ranges::move", words[0].size(), ranges::move(words, taken.begin()));               //> ranges::move: 40 0
    SEEN("iter_move", taken[0].size(), std::string word = ranges::iter_move(taken.begin())); //> iter_move: 40 0
}
