// Objects with constraints, sorted and erased inside a watched vector.
#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

struct Player {
    std::string name;
    int wins = 0, draws = 0, points = 0;
    points := 3 * wins + draws;
};

int main() {
    std::vector<Player> table;
    std::string leader = "nobody";
    leader := table.front().name + " with " + std::to_string(table.front().points);
    const auto rank = [&] {
        std::stable_sort(table.begin(), table.end(), [](auto& a, auto& b) { return a.points > b.points; });
        std::cout << leader << '\n';
    };

    table.push_back({"red", 1});
    table.push_back({"green", 0, 2});
    table.push_back({"blue"});
    rank(); //> red with 3
    table[2].wins = 2;
    rank(); //> blue with 6
    table[0].draws++;
    rank(); //> blue with 7
    table.erase(std::remove_if(table.begin(), table.end(), [](const Player& p) { return p.wins > 0; }), table.end());
    rank(); //> green with 2
}
