// What a followed function reads takes part in order, redefinition, cycles and release like any other source.
#include <cstdio>
#include <hcpp.h>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace order {
int x = 1, a, b, picked;
bool second = false;
[[hcpp::follow]] int pick() { return second ? b : a; }
a := x + 1;
picked := pick() - x;
b := a * 10;
second := x > 1;
picked :=: std::printf("picked %d\n", picked);

void run() {
    x = 2; //> picked 28
    x = 3; //> picked 37
    x = 0; //> picked 1
}
} // namespace order

namespace moving {
struct Unit {
    int hp = 10, shown = 0;
};
std::vector<Unit> units(2);
int index = 0, level = 1;
[[hcpp::follow]] Unit& current() { return units[index]; }
current().hp :=: std::printf("hp %d\n", current().hp);
current().shown := level;

void run() {
    units[1].hp = 3;
    index = 1;
    units[0].hp = 4;
    units[1].hp = 5; //> hp 5
    level = 2;
    units.reserve(100);
    units[1].hp = 6;                                        //> hp 6
    std::printf("%d %d\n", units[0].shown, units[1].shown); //> 1 2
}
} // namespace moving

namespace classes {
class [[hcpp::follow]] Name {
    struct Data {
        std::string first = "Ada", last = "Lovelace";
    };
    std::shared_ptr<Data> data = std::make_shared<Data>();

public:
    const std::string& first() const { return data->first; }
    std::string full() const { return first() + " " + data->last; }
    void rename(std::string to) { data->last = std::move(to); }
};

struct Shape {
    virtual ~Shape() = default;
    [[hcpp::follow]] virtual int area() const = 0;
};
template <class Base> struct Square : Base {
    const int* side;
    explicit Square(const int* of) : side(of) {}
    int area() const override { return *side * *side; }
};
int unmarked(const Shape& shape) { return shape.area() + 1; }

void run() {
    Name name;
    Name sharer = name;
    std::string title;
    title := name.full();
    sharer.rename("King, Countess of Lovelace");
    std::puts(title.c_str()); //> Ada King, Countess of Lovelace

    int side = 2, area = 0, scale = 1, indirect = 0;
    Shape* shape = new Square<Shape>(&side);
    area := shape->area() * scale;
    indirect := unmarked(*shape);
    side = 3;
    std::printf("%d %d\n", area, indirect); //> 9 10
    delete shape;
    scale = 2;
    side = 4;
    std::printf("%d\n", area); //> 9
}
} // namespace classes

namespace cycles {
double celsius = 0, fahrenheit = 32;
[[hcpp::follow]] double to_fahrenheit() { return celsius * 9 / 5 + 32; }
[[hcpp::follow]] double to_celsius() { return (fahrenheit - 32) * 5 / 9; }
fahrenheit := to_fahrenheit();
celsius := to_celsius();

void run() {
    celsius = 100;
    std::printf("%g\n", fahrenheit); //> 212
    fahrenheit = 50;
    std::printf("%g\n", celsius); //> 10
}
} // namespace cycles

namespace faults {
int limit = 1, value = 0, checked = 0;
[[hcpp::follow]] int check() { return value > limit ? throw std::range_error("too large") : value; }
checked := check();

void run() {
    try {
        value = 5;
    } catch (const std::range_error& error) {
        std::puts(error.what()); //> too large
    }
    limit = 9;
    std::printf("%d\n", checked); //> 5
}
} // namespace faults

namespace many {
int scale = 1;
struct Row {
    std::vector<int> cells = std::vector<int>(50, 1);
    int total = 0;
    [[hcpp::follow]] int sum() const {
        int result = 0;
        for (std::size_t i = 0; i < cells.size(); ++i) result += cells[i] * scale;
        return result;
    }
    total := sum();
};

void run() {
    std::vector<Row> rows(40);
    for (int i = 0; i < 30; ++i) rows.erase(rows.begin() + i % 7);
    hcpp::batch([&] {
        rows[3].cells.pop_back();
        rows[3].cells.push_back(8);
        scale = 2;
    });
    int all = 0;
    for (const Row& row : rows) all += row.total;
    std::printf("%d\n", all); //> 1014
}
} // namespace many

int main() {
    order::run();
    moving::run();
    classes::run();
    cycles::run();
    faults::run();
    many::run();
}
