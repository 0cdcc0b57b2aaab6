// A foreign function may write, whatever a standard one of its name does (FLTK's setters are `value(v)`, `size(w, h)`).
#include <cstdio>
#pragma hcpp foreign begin
struct Slider { int v = 0; int value() const { return v; } void value(int to) { v = to; } };
namespace db { inline bool find(int key, int& out) { out = key * 2; return true; } }
#pragma hcpp foreign end
Slider slider;
int shown, found, twice;
shown := slider.value();
twice := found * 2;
int main() {
    slider.value(5);
    std::printf("%d\n", shown); //> 5
    db::find(3, found);
    std::printf("%d\n", twice); //> 12
}
