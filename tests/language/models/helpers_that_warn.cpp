// A call of an unmarked function draws a warning that names what it reads, at any depth.
#include <cstring>
#include <hcpp.h>
#include <memory>
#include <numeric>
#include <vector>

struct Theme {
    int font = 10;
    int size() const { return font; }
};
int tax = 10, net, out[12];
Theme first, *theme = &first;

int deep(int n) { return n > 0 ? deep(n - 1) : tax; }
template <class T> T scaled(T value) { return value * deep(2); }
template <class T> int font_of(const T& holder) { return holder.theme->size(); }
Theme& settings() {
    static Theme one;
    return one;
}
int setting() { return settings().font; }
int through(const Theme* of) { return of->font; }
struct Holder {
    Theme* theme;
} holder{&first};
struct Row {
    std::vector<std::unique_ptr<Theme>> kids;
    int looped() const {
        int sum = 0;
        for (auto& kid : kids) sum += kid->font;
        return sum;
    }
    int summed() const {
        return std::accumulate(kids.begin(), kids.end(), 0, [](int s, auto& k) { return s + k->font; });
    }
} row;
struct Shape {
    virtual int area() const { return 0; }
}* shape;
struct Taxed : Shape {
    int area() const override { return tax; }
};
[[hcpp::follow]] int followed() { return deep(1); } // warning: 'tax'

out[0] := scaled(net);     // warning: 'tax'
out[1] := font_of(holder); // warning: 'font'
out[2] := setting() + net; // warning: 'one'
out[3] := through(theme);  // warning: of->font
out[4] := row.looped();    // warning: kid->font
out[5] := row.summed();    // warning: k->font
out[6] := shape->area();   // warning: 'tax'
template <class T> struct Generic {
    T in, result;
    result := scaled(in); // warning: 'tax'
};
std::weak_ptr<Theme> weak;
out[7] := weak.lock() != nullptr; // warning: -Whcpp-unfollowed-type

struct Box {
    int w = 1, area = 0;
    area := w * w;
    void log() const { out[8] = area; }
    w :=: log(); // warning: still has its old value
};
struct Crate {
    Box box;
} crates[2];
void wipe() { std::memset(crates, 0, sizeof crates); } // warning: Crate
void twice() {
    net :=: ++tax; // warning: hcpp::changed
    net :=: --tax;
    net = 1;
}
int main() {}
