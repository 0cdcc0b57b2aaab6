#include <array>
#include <cstdio>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

struct Node {
    int v;
    Node* next;
    int row[3];
};
struct Grid {
    int cells[4] = {};
    int& operator[](int i) { return cells[i]; }
    int& at(int x, int y) { return cells[y * 2 + x]; }
};
int table[4] = {10, 11, 12, 13};
int& slot(int i) { return table[i]; }
std::string label(int i) { return std::string(40, 'x') + std::to_string(i); }
struct Limits {
    static const int last = 2;
};

void pointers() {
    Node c{3, nullptr, {}}, b{2, &c, {}}, a{1, &b, {7, 8, 9}};
    Node* head = &a;
    int i = 0, third = 0, cell = 0, last = 0;
    third := head->next->next->v;
    cell := (*head).row[i];
    last := head->row[Limits::last];
    a.next = &a;
    SHOW(third); //> 1
    head = &b;
    SHOW(third); //> 1
    c.next = &b;
    SHOW(third); //> 2
    b.row[2] = 5;
    SHOW(last); //> 5
    i = 3;
    SHOW(cell); //> 0
    i = 2;
    SHOW(cell); //> 5
}

void calls() {
    Grid grid;
    int i = 1, x = 0, y = 0, z = 0, source = 4;
    x := slot(i);
    y := grid[i];
    grid.at(i, 1) := source;
    z := i[table];
    table[1] = 21;
    SHOW(x + z); //> 42
    grid[1] = 6;
    SHOW(y); //> 6
    i = 0;
    SHOW(grid.cells[2]); //> 4
    SHOW(x);             //> 10
}

void library() {
    std::vector<std::vector<int>> rows{{1}, {2}};
    std::map<std::string, int> stock;
    std::optional<Node> maybe;
    std::deque<int> queue;
    std::array<int, 2> pair{{1, 2}};
    auto shared = std::make_shared<std::vector<int>>();
    std::weak_ptr<std::vector<int>> weak = shared;
    std::string key = "a";
    int a = -1, b = -1, c = -1, d = -1, e = -1, f = -1, g = -1, i = 0;
    a := rows[1][1];
    b := stock[key];
    c := maybe->v;
    d := queue.front();
    e := pair.at(i);
    f := shared->at(0);
    g := int(weak.lock()->size());
    rows[1].push_back(5);
    SHOW(a); //> 5
    rows.insert(rows.begin(), {0, 0});
    rows[1].assign(2, 6);
    SHOW(a);            //> 6
    SHOW(stock.size()); //> 0
    stock["a"] = 7;
    SHOW(b); //> 7
    stock.emplace("b", 8);
    key = "b";
    SHOW(b); //> 8
    maybe = Node{9, nullptr, {}};
    SHOW(c); //> 9
    maybe.reset();
    SHOW(c); //> 9
    queue.push_back(1);
    queue.push_front(2);
    SHOW(d); //> 2
    i = 5;
    pair[1] = 3;
    i = 1;
    SHOW(e); //> 3
    shared->push_back(4);
    SHOW(f * 10 + g); //> 41
}

void choices() {
    int left = 0, right = 0, source = 1;
    bool to_left = true;
    (to_left ? left : right) := source;
    source = 2;
    to_left = false;
    source = 3;
    SHOW(left * 10 + right); //> 23
    int cells[2] = {};
    cells[0] := source;
    cells[0] := 0 given to_left;
    source = 4;
    SHOW(cells[0]); //> 3
}

void temporaries() {
    int* p = nullptr;
    int n = 1, target = 5;
    std::string text;
    text := label(n) + std::to_string(*p) + label(n);
    n = 2;
    SHOW(text.size()); //> 0
    p = &target;
    SHOW(text.size()); //> 83
}

void lambdas() {
    std::vector<int> values{1, 5, 9};
    int limit = 4, count = 0;
    count := [&] {
        int n = 0;
        for (int v : values) n += v > limit;
        return n;
    }();
    limit = 6;
    SHOW(count); //> 1
    values.push_back(7);
    SHOW(count); //> 2
    std::function<int(int)> f = [](int v) { return v; };
    int result = 0;
    result := f(limit);
    f = [](int v) { return -v; };
    SHOW(result); //> -6
}

void own_index() {
    int next[3] = {1, 2, 0}, at = 0, best = 0, score = 3;
    at := next[at];
    best := best > score ? best : score;
    SHOW(at); //> 1
    next[1] = 0;
    SHOW(at); //> 0
    score = 1;
    SHOW(best); //> 3
}

void references() {
    int real = 1, twice = 0;
    int& alias = real;
    auto [first, second] = std::make_pair(1, 2);
    long double wide = 1, half = 0;
    twice := alias * 2;
    half := wide / 2;
    real = 4;
    SHOW(twice); //> 8
    wide = 10;
    SHOW(half + first + second); //> 8
}

int main() {
    pointers();
    calls();
    library();
    choices();
    temporaries();
    lambdas();
    own_index();
    references();
}
