// A comparison that the compiler rewrites involves its operands, and the writes in them count.
// flags: -std=c++20
#include "watch.h"
#include <algorithm>
#include <compare>
#include <concepts>
#include <memory>
#include <string>
#include <vector>

struct Version {
    int number;
    auto operator<=>(const Version&) const = default;
};

int main() {
    std::unique_ptr<int> owner;
    SEEN("!= by way of ==", owner != nullptr, owner.reset(new int)); //> != by way of ==: 0 1
    std::string name = "a";
    SEEN("!= of a string", name != "a", name = "b"); //> != of a string: 0 1
    SEEN("< by way of <=>", name < "b", name = "a"); //> < by way of <=>: 0 1
    SEEN("reversed ==", "c" == name, name = "c");    //> reversed ==: 0 1
    Version have{1}, need{2};
    SEEN("defaulted <=>", have >= need, have.number = 3); //> defaulted <=>: 0 1

    std::vector<std::string> words{"a", "b"};
    int at = 0;
    SEEN("step in an operand", at, (void)(words[at++] != "a")); //> step in an operand: 0 1
    auto it = words.begin();
    SEEN("step of an iterator", it - words.begin(), while (++it != words.end()){}); //> step of an iterator: 0 2
    int tests = 0;
    SEEN("lambda in an operand", tests,
         (void)(std::find_if(words.begin(), words.end(), [&](auto&) { return ++tests < 0; }) != words.end()));
    //> lambda in an operand: 0 2

    // A function object of the library writes what the function of its name does.
    int left = 1, right = 2;
    SEEN("ranges::swap", left, std::ranges::swap(left, right)); //> ranges::swap: 1 2
    std::string other = "long";
    SEEN("ranges::swap of objects", name.size(), std::ranges::swap(name, other)); //> ranges::swap of objects: 1 4
}
