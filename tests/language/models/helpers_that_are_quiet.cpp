// Helpers that read only their arguments and constants draw no warning, and each warning can be turned off.
// no warnings
// flags: -Wall -Wextra -Wno-hcpp-no-variable
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <map>
#include <string>
#include <string_view>
#include <vector>

constexpr int limit = 3;
const int table[] = {1, 2, 3};
const std::string unit = "kg";
const char* const names[] = {"a", "b"};
int calls, tax = 1, a = 1, raw[3], out[20];
struct Point {
    int x, y;
    int sum() const { return x + y; }
} point, *chosen = &point;
std::vector<Point> points(2);
std::map<int, Point> by_key;
std::string text;

int clamped(int n) {
    ++calls;
    std::cout.flush();
    return std::min(n, limit) + table[n % 3] + names[n % 2][0];
}
int nested(const Point& p) {
    const Point copy = p;
    const int* x = &p.x;
    return copy.sum() + *x;
}
int pointed(const Point* p) { return p->sum(); }
int elements(const std::vector<Point>& all) {
    int s = 0;
    for (const Point& p : all) s += nested(p);
    return s + all[0].x;
}
int mapped(const std::map<int, Point>& all) {
    const auto it = all.find(1);
    return it == all.end() ? 0 : it->second.x;
}
template <class It> int ranged(It first, It last) {
    int s = 0;
    while (first != last) s += (first++)->x;
    return s;
}
int letters(std::string_view view, const char* more) {
    return static_cast<int>(view.size() + unit.size()) + view[0] + *more;
}
int array(const int* from, int count) { return count ? from[0] + array(from + 1, count - 1) : 0; }
int cached(int n) {
    static int last;
    static std::vector<int> seen;
    seen.push_back(n);
    return last = n + last * 0;
}
int taxed(int n) { return n * tax; }
int& global() { return tax; }
int lambdas(const std::vector<Point>& all, int least) {
    return static_cast<int>(std::count_if(all.begin(), all.end(), [&](const Point& p) { return p.x > least; }));
}

out[0] := clamped(a);
out[1] := nested(point) + chosen->sum();
out[2] := pointed(&point);
out[3] := elements(points) + mapped(by_key);
out[4] := ranged(points.begin(), points.end());
out[5] := letters("x", text.c_str());
out[6] := array(raw, 3) + cached(a);
out[7] := taxed(tax);
out[8] := global();
out[9] := lambdas(points, a);
[[hcpp::allow(unfollowed - call)]] out[10] := taxed(a);
out[11] := 1;
[[hcpp::allow(short_lived, hidden)]] void once() {
    a := tax;
    a := calls;
}
[[nodiscard, hcpp::follow]] int marked() { return tax; }
[[using hcpp: follow]] int also_marked() { return tax; }
out[12] := marked() + also_marked();

int main() {
    tax = 4;
    std::printf("%d %d\n", out[8], out[12]); //> 4 8
}
