// An assignment or increment counts once, through any name, pointer or reference, wherever it stands.
#include "watch.h"
#include <cstdint>
#include <map>
#include <memory>
#include <tuple>
#include <utility>

int n, other, grid[2][3];
struct Point {
    int x = 0, y = 0;
};
struct Padding {
    long unused = 0;
};
struct Sprite : Padding, virtual Point {};
struct Cache {
    mutable int hits = 0;
    int get() const { return ++hits; }
};
struct Numbered {
    int id = ++n;
};
struct Initialized {
    int id;
    Initialized() : id(n += 2) {}
    ~Initialized() { n = 0; }
};
struct Alias {
    int& target;
    operator int&() const { return target; }
};
using Row = int[3];
int with_default(int id = ++n) { return id; }
void set_by_default(int& target = n) { target = 4; }
void set_row(Row row) { row[2] = 5; }
int& select(bool first) { return first ? n : other; }
int first_use() {
    static int id = ++n;
    return id;
}
void recover() try { throw 1; } catch (int) {
    n = -1;
}

int main() {
    RUNS("equal value", n, n = 0);                                         //> equal value: 1
    RUNS("assignment as an l-value", n, (n = 1) += 2);                     //> assignment as an l-value: 2
    RUNS("chosen branch", n, (other == 0 ? n : other) = 5);                //> chosen branch: 1
    RUNS("other branch", n, (other == 0 ? other : n) = 5);                 //> other branch: 0
    RUNS("right of a comma", n, (++other, n)--);                           //> right of a comma: 1
    RUNS("returned reference", n, select(true) <<= 1, select(false) = 1);  //> returned reference: 1
    RUNS("loop header", n, for (n = 0; n < 3; ++n){});                     //> loop header: 4
    RUNS("condition", n, while (n-- > 1){});                               //> condition: 3
    RUNS("initializer of a switch", n, switch (int copy = ++n; copy){});   //> initializer of a switch: 1
    RUNS("default argument", n, with_default(), with_default(7));          //> default argument: 1
    SEEN("default reference argument", n, set_by_default());               //> default reference argument: 2 4
    RUNS("default member initializer", n, Numbered three[3], given_id{9}); //> default member initializer: 3
    RUNS("constructor and destructor", n, Initialized{});                  //> constructor and destructor: 2
    RUNS("initializer of a static", n, first_use(), first_use());          //> initializer of a static: 1
    SEEN("handler of a function", n, recover());                           //> handler of a function: 1 -1
    SEEN("initializer of a capture", n, [id = ++n] { return id; }());      //> initializer of a capture: -1 0
    SEEN("reference capture with a new name", n, [&alias = n] { alias = 6; }());
    //> reference capture with a new name: 0 6
    SEEN("const_cast", n, const int& view = n; const_cast<int&>(view) = 7); //> const_cast: 6 7
    SEEN("reinterpret_cast", n, reinterpret_cast<unsigned&>(n) = 8);        //> reinterpret_cast: 7 8
    SEEN("through an integer", n, const auto address = std::uintptr_t(&n); *(int*)address = 9);
    //> through an integer: 8 9
    SEEN("one byte", n != 9, reinterpret_cast<unsigned char*>(&n)[1] = 1); //> one byte: 0 1
    SEEN("reference member of a constant", n, const Alias alias{n}; alias.target = 10);
    //> reference member of a constant: 265 10
    SEEN("conversion to a reference", n, int& converted = Alias{n}; converted = 11);
    //> conversion to a reference: 10 11
    SEEN("r-value reference", n, int&& moved = std::move(n); moved = 12);               //> r-value reference: 11 12
    SEEN("binding to a tie", n, auto [first, second] = std::tie(n, other); first = 13); //> binding to a tie: 12 13
    Point point;
    RUNS("binding by reference", point.y, auto& [x, y] = point; x = 1; y = 2); //> binding by reference: 1
    RUNS("binding to a copy", point.y, auto [x, y] = point; y = 3);            //> binding to a copy: 0
    RUNS("whole modifies its part", point.y, point = {1, 2});                  //> whole modifies its part: 1
    SEEN("pointer to member", point.y, int Point::* member = &Point::y; (&point)->*member = 4);
    //> pointer to member: 2 4
    std::map<int, int> map{{1, 1}};
    SEEN("binding in a loop", map.at(1), for (auto& [key, value] : map) value += key); //> binding in a loop: 1 2
    SEEN("list of pointers", n, for (int* each : {&n, &other}) { *each = 14; });       //> list of pointers: 13 14
    Sprite sprite;
    SEEN("virtual base", sprite.x, static_cast<Point&>(sprite).x = 3); //> virtual base: 0 3
    Cache cache;
    SEEN("mutable member", cache.hits, std::as_const(cache).get());          //> mutable member: 0 1
    SEEN("array parameter by alias", grid[1][2], set_row(grid[1]));          //> array parameter by alias: 0 5
    SEEN("negative index", grid[1][0], int* end = grid[1] + 3; end[-3] = 2); //> negative index: 0 2
    auto shared = std::make_shared<Point>();
    std::weak_ptr<Point> weak = shared;
    SEEN("temporary smart pointer", shared->x, weak.lock()->x = 5); //> temporary smart pointer: 0 5
}
