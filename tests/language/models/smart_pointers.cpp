// However a standard smart pointer releases an object, the constructs that go through it become dormant.
#include <cstdio>
#include <map>
#include <memory>
#include <vector>

struct Base {
    virtual ~Base() = default;
    int hp = 5;
};
struct Enemy : Base {
    char more[100] = {};
};

template <class Release> void check(Base* selected, Release release) {
    int scale = 1, shown = 0;
    shown := selected->hp * scale;
    release();
    scale = 2;
    Enemy next;
    next.hp = 100;
    std::printf("%d", shown);
    selected = &next;
    std::printf(" %d\n", shown);
}

int main() {
    std::unique_ptr<Base> unique = std::make_unique<Enemy>();
    check(unique.get(), [&] { unique = std::make_unique<Enemy>(); });   //> 5 200
    check(unique.get(), [&] { const auto local = std::move(unique); }); //> 5 200
    std::vector<std::unique_ptr<Enemy>> list;
    list.push_back(std::make_unique<Enemy>());
    check(list[0].get(), [&] { list.clear(); }); //> 5 200
    auto array = std::make_unique<Enemy[]>(3);
    check(&array[2], [&] { array = nullptr; }); //> 5 200
    auto shared = std::make_shared<Enemy>();
    auto second = shared;
    const std::weak_ptr<Enemy> weak = shared;
    check(shared.get(), [&] { shared.reset(); }); //> 10 200
    check(second.get(), [&] { second.reset(); }); //> 5 200
    std::map<int, std::shared_ptr<Base>> by_number{{1, std::shared_ptr<Base>(new Enemy)}};
    check(by_number[1].get(), [&] { by_number.erase(1); }); //> 5 200
}
