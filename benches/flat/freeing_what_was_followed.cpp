// Freeing an object that a followed function has read costs the same however many it has read.
// flags: -O2
#include "growth.h"
#include <hcpp.h>
#include <memory>
#include <string>
#include <vector>
int edits;
struct Shape {
    int id = 1;
    std::string name = "s";
    *this :=: ++edits;
    virtual ~Shape() = default;
};
std::vector<std::unique_ptr<Shape>> shapes;
[[hcpp::follow]] int sum() {
    int n = 0;
    for (auto& s : shapes) n += s->id + s->name.size();
    return n;
}
int total;
total := sum();
int main() {
    compare(100, 4000, [](int size) { //> flat
        double all = 0;
        for (int done = 0; done < 4000; done += size) {
            hcpp::batch([&] {
                for (int n = 0; n < size; ++n) shapes.push_back(std::make_unique<Shape>());
            });
            all += ticks([] { hcpp::batch([] { shapes.clear(); }); }) - 1000;
        }
        return all + 1000;
    });
}
