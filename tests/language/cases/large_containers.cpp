// A change to one element of a watched container walks no other, and leaves each element watched.
#include <cstdio>
#include <deque>
#include <hcpp.h>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#pragma hcpp foreign begin
int walks;
// Another library's container, which counts how often it is walked.
struct Probe {
    using value_type = int;
    std::list<int> items;
    auto begin() const { return ++walks, items.begin(); }
    auto end() const { return items.end(); }
};
#pragma hcpp foreign end

struct Item {
    int n = 0;
    std::string text;
    Probe probe;
};

constexpr int many = 200;
int told;

// Prints how often the monitor ran, and whether more than the element itself was walked.
#define STEP(...)                                                                                                      \
    {                                                                                                                  \
        told = walks = 0;                                                                                              \
        __VA_ARGS__;                                                                                                   \
        std::printf("%d%s ", told, walks > 4 ? " walked" : "");                                                        \
    }
#define END std::puts("end")

const std::string long_text(100, 'x');

template <class Map> void fill(Map& map) {
    for (int i = 0; i < many; ++i) map[i].n = i;
}

void maps() {
    std::map<int, Item> map;
    fill(map);
    map :=: ++told;
    STEP(map[5].n = 1)
    STEP(map.at(6).text = long_text) STEP(map[6].text[50] = 'y') STEP(map[6].text += "z") END; //> 1 1 1 1 end
    STEP(map[-1].n = 1)
    STEP(map[-1].n = 2) STEP(map[7] = Item{1, long_text, {}}) STEP(map[7].text[99] = 'y') END; //> 1 1 1 1 end
    STEP(map.emplace(-2, Item{0, long_text, {}}))
    STEP(map[-2].text[99] = 'y') STEP(map.insert({-3, {}})) STEP(map[-3].n = 1) END; //> 1 1 1 1 end
    STEP(map.try_emplace(-4))
    STEP(map[-4].n++) STEP(map.insert(map.end(), {many, {}})) STEP(map[many].n++) END;       //> 1 1 1 1 end
    STEP(map.insert_or_assign(-5, Item{})) STEP(map[-5].n++) STEP(map.insert({-5, {}})) END; //> 1 1 1 end
    STEP(map.erase(8)) STEP(map.erase(map.begin())) STEP(map.erase(1000)) END;               //> 1 1 1 end
    auto node = map.extract(9);
    STEP(node.mapped().n = 1) STEP(map.insert(map.end(), std::move(node))) STEP(map[9].n = 2) END; //> 0 1 1 end
}

void hashed_and_pointed_to() {
    const auto map = std::make_unique<std::unordered_map<std::string, Item>>();
    for (int i = 0; i < many; ++i) (*map)[std::to_string(i)];
    *map :=: ++told;
    const std::string key = "3";
    STEP(map->emplace("a", Item{})) STEP(map->at("a").n = 1) STEP(map->erase(key)) END; //> 1 1 1 end
    // Through several rehashes.
    told = walks = 0;
    for (int i = 0; i < 4 * many; ++i) (*map)["new" + std::to_string(i)].n = 1;
    for (auto& entry : *map) entry.second.n = 2;
    std::printf("%d %d\n", told, walks <= 8 * many); //> 1800 1
}

template <class Sequence> void ends() {
    Sequence items(many);
    items :=: ++told;
    STEP(items.push_back({1, long_text, {}}))
    STEP(items.back().text[99] = 'y') STEP(items.emplace_front()) STEP(items.front().n = 1);
    STEP(items.pop_front()) STEP(items.pop_back()) STEP(items.front().n = 1) STEP(items.back().text = long_text) END;
}

void middles() {
    std::list<Item> list(many);
    list :=: ++told;
    auto at = std::next(list.begin(), 10);
    STEP(at = list.insert(at, Item{})) STEP(at->n = 1) STEP(at = list.erase(at)) STEP(at->n = 1) END; //> 1 1 1 1 end
    // An insertion into a deque moves its elements.
    std::deque<Item> deque(many);
    deque :=: ++told;
    STEP(deque.insert(deque.begin() + 10, Item{}))
    STEP(deque.front().n = 1) STEP(deque.back().n = 1) END; //> 1 walked 1 1 end
}

struct World {
    std::string title;
    std::vector<std::vector<Item>> rows;
    std::map<int, std::map<int, Item>> grid;
    std::queue<Item> jobs;
    std::optional<std::vector<int>> maybe;

    void add_two(int key) {
        grid[0][key].n = 1;
        grid[0].emplace(key + 1, Item{});
    }
};

void nested() {
    World world;
    world.rows.resize(3, std::vector<Item>(many));
    world.rows[1].reserve(2 * many);
    world.rows.reserve(10);
    fill(world.grid[0]);
    for (int i = 0; i < many; ++i) world.jobs.emplace();
    world :=: ++told;
    STEP(world.title = long_text)
    STEP(world.title[99] = 'y') STEP(world.rows[1].emplace_back()) STEP(world.rows[1].back().n = 1) END; //> 1 1 1 1 end
    STEP(world.rows.emplace_back(1))
    STEP(world.rows[3][0].text = long_text)
    STEP(world.rows[3][0].text[99] = 'y') STEP(world.rows.pop_back()) END; //> 1 1 1 1 end
    STEP(world.grid[0][-1].n = 1)
    STEP(world.grid[1][0].n = 1) STEP(world.grid[1][0].n = 2) STEP(world.grid[0][-1].n = 2) END; //> 1 1 1 1 end
    STEP(world.add_two(1000))
    STEP(world.grid[0][1001].n = 1)
    STEP(world.jobs.push({})) STEP(world.jobs.back().n = 1) STEP(world.jobs.pop()) END; //> 1 1 1 1 1 end
    STEP(world.maybe.emplace(3))
    STEP((*world.maybe)[2] = 1) STEP(world.maybe->resize(300)) STEP((*world.maybe)[299] = 1) END; //> 1 1 1 1 end
    STEP(hcpp::batch([&] {
        world.grid[0][-2], world.jobs.pop();
        world.grid[0][-3];
    }))
    STEP(world.grid[0][-3].n = 1) END; //> 1 1 end
}

template <class Key> struct Registry {
    std::map<Key, Item> items;
    void put(Key key) { items[key].n = 1; }
    void add(Key key) { items.emplace(key, Item{}); }
};

void in_templates() {
    Registry<int> registry;
    fill(registry.items);
    registry.items :=: ++told;
    STEP(registry.put(-1))
    STEP(registry.put(-1)) STEP(registry.add(-2)) STEP(registry.items[-2].n = 1) END; //> 1 1 1 1 end
}

// The same expression inserts into a container that is not watched, while its own call is open.
std::map<int, int> outer, inner;
int insert_into(std::map<int, int>& map, int depth) {
    return std::max(map[depth], depth == 0 ? 0 : insert_into(inner, depth - 1)) +
           map[depth == 0 ? 7 : 8 + 0 * insert_into(inner, 0)];
}

void recursion() {
    outer :=: ++told;
    insert_into(outer, 1);
    STEP(outer[1] = 1) STEP(outer[8] = 1) STEP(inner[0] = 1) STEP(inner[7] = 1) END; //> 1 1 0 0 end
}

// After each random change, a write to any element runs the monitor once, and nothing has changed unseen.
void at_random() {
    std::map<int, std::list<std::vector<std::string>>> all;
    std::multiset<int> numbers;
    all :=: ++told;
    numbers :=: ++told;
    unsigned state = 1;
    const auto random = [&](unsigned bound) {
        return static_cast<int>(((state = state * 1664525 + 1013904223) >> 8) % bound);
    };
    int wrong = 0, writes = 0;
    for (int round = 0; round < 1500; ++round) {
        auto& list = all[random(4)];
        if (list.empty()) list.emplace_back();
        const auto place = std::next(list.begin(), random(list.size()));
        auto& texts = *place;
        const std::string text(random(3) * random(200), 'a');
        switch (random(16)) {
        case 0:
            all.erase(random(12));
            break;
        case 1:
            list.push_front({text, text});
            break;
        case 2:
            list.insert(place, {text});
            break;
        case 3:
            list.erase(place);
            break;
        case 4:
            random(2) ? list.pop_back() : list.pop_front();
            break;
        case 5:
            texts.resize(random(12), text);
            break;
        case 6:
            std::swap(texts, list.front());
            break;
        case 7:
            list.splice(list.begin(), list, place);
            break;
        case 8:
            list.pop_back(), list.emplace_back(2, text), list.emplace_back();
            break;
        case 9:
            texts.insert(texts.begin(), text);
            break;
        case 10:
            if (!texts.empty()) texts.back() += text;
            break;
        case 11:
            if (!texts.empty()) texts.front() = std::move(texts.emplace_back(text));
            break;
        case 12:
            if (!texts.empty()) texts.front().resize(random(300));
            break;
        case 13:
            numbers.insert(random(5)), numbers.erase(random(9));
            break;
        default:
            texts.push_back(text);
        }
        told = 0;
        hcpp::sync();
        wrong += told;
        for (auto& entry : all)
            for (auto& vector : entry.second)
                for (std::string& each : vector) {
                    if (each.empty()) continue;
                    told = 0;
                    each[random(each.size())] = 'b';
                    wrong += told != 1;
                    ++writes;
                }
    }
    std::printf("%d %d\n", wrong, writes > 10000); //> 0 1
}

// A string that only a constraint is on comes to be watched.
void late_watchers() {
    std::string name = long_text, label;
    label := name + "!";
    name = long_text + long_text;
    {
        label :=: ++told;
        STEP(label[200] = '?') STEP(name += "y") END; //> 1 1 end
    }
    name += long_text;
    const char* last = &label.back();
    char copy = 0;
    copy := *last;
    label.back() = '.';
    std::printf("%c\n", copy); //> .
}

int main() {
    maps();
    hashed_and_pointed_to();
    middles();
    nested();
    in_templates();
    recursion();
    at_random();
    late_watchers();
    ends<std::list<Item>>();  //> 1 1 1 1 1 1 1 1 end
    ends<std::deque<Item>>(); //> 1 1 1 1 1 1 1 1 end
}
