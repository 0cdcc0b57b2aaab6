// A library object is modified by every call that does more than give access.
#include "watch.h"
#include <any>
#include <bitset>
#include <chrono>
#include <complex>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <set>
#include <sstream>
#include <stack>
#include <string>
#include <unordered_map>
#include <vector>

int main() {
    std::vector<int> v{1, 2};
    RUNS("access only", v, (void)v.begin(), (void)v.at(0), (void)v.data(), (void)v[1]); //> access only: 0
    RUNS("element modifies the whole", v, v[1] = 3);                         //> element modifies the whole: 1
    RUNS("each element in a loop", v, for (int& element : v)++ element);     //> each element in a loop: 2
    SEEN("element after reallocation", v[1], v.reserve(100); v[1] = 9);      //> element after reallocation: 4 9
    SEEN("insertion shifts an element", v[1], v.insert(v.begin(), 0));       //> insertion shifts an element: 9 2
    SEEN("index wakes", v[3], v.push_back(5));                               //> index wakes: 0 5
    SEEN("result of emplace_back", v.back(), v.emplace_back(1) += 6);        //> result of emplace_back: 5 7
    SEEN("argument of a member swap", v.size(), std::vector<int>().swap(v)); //> argument of a member swap: 5 0
    std::map<std::string, int> map{{"a", 1}};
    RUNS("subscript that finds", map, (void)map["a"], (void)map.find("b"));        //> subscript that finds: 0
    RUNS("subscript that inserts", map, (void)map["b"]);                           //> subscript that inserts: 1
    SEEN("insert_or_assign", map["a"], map.insert_or_assign("a", 2));              //> insert_or_assign: 1 2
    SEEN("result of try_emplace", map["a"], map.try_emplace("a").first->second++); //> result of try_emplace: 2 3
    SEEN("missing key wakes", map["c"], map.emplace("c", 4));                      //> missing key wakes: 0 4
    SEEN("erased key stays away", map["c"] + map.size(), map.erase("c"));          //> erased key stays away: 7 7
    show("size without the erased key", map.size());                               //> size without the erased key: 2
    std::unordered_map<int, std::vector<int>> groups{{1, {}}};
    SEEN("container in a map", groups[1].size(), groups.rehash(64); groups[1].push_back(1)); //> container in a map: 0 1
    std::set<int> set{1}, donor{2, 3};
    SEEN("argument of merge", donor.size(), set.merge(donor)); //> argument of merge: 2 0
    SEEN("extract", *set.begin(), set.extract(1));             //> extract: 1 2
    std::list<int> list{3, 1}, tail{2};
    SEEN("list sort relinks", list.front(), list.sort());                   //> list sort relinks: 3 1
    SEEN("argument of splice", tail.size(), list.splice(list.end(), tail)); //> argument of splice: 1 0
    std::priority_queue<int> heap;
    heap.push(1);
    SEEN("priority_queue", heap.top(), heap.push(4)); //> priority_queue: 1 4
    std::stack<int> stack;
    stack.push(1);
    SEEN("top of a stack", stack.top(), stack.top() += 1); //> top of a stack: 1 2
    std::optional<int> maybe;
    SEEN("optional wakes", *maybe, maybe.emplace(3));             //> optional wakes: 0 3
    SEEN("value of an optional", maybe.value_or(-1), *maybe = 4); //> value of an optional: 3 4
    std::any any = 1;
    SEEN("any", any.has_value(), any.reset()); //> any: 1 0
    auto owner = std::make_unique<int>(1);
    SEEN("new pointee", *owner, owner.reset(new int(2))); //> new pointee: 1 2
    std::bitset<8> bits;
    SEEN("bit proxy", bits.count(), bits[3] = true); //> bit proxy: 0 1
    std::complex<double> z;
    SEEN("setter named as the getter", z.real(), z.real(2)); //> setter named as the getter: 0 2
    std::chrono::seconds elapsed(1);
    SEEN("duration", elapsed.count(), elapsed += std::chrono::minutes(1)); //> duration: 1 61
    std::string text = "a";
    RUNS("character modifies the string", text, text[0] = 'b'); //> character modifies the string: 1
    std::istringstream input("12 line");
    int number = 0;
    SEEN("extraction", number, input >> number);             //> extraction: 0 12
    SEEN("getline", text.size(), std::getline(input, text)); //> getline: 1 5
    std::ostringstream output;
    SEEN("insertion", output.str().size(), output << 1 << "two"); //> insertion: 0 4
}
