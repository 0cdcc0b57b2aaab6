// A total over a map, with an optional coupon.
#include <iostream>
#include <map>
#include <numeric>
#include <optional>
#include <string>

struct Line {
    int cents = 0, count = 0;
};
struct Coupon {
    std::string code;
    int percent;
};

class Cart {
public:
    std::map<std::string, Line> lines;
    std::optional<Coupon> coupon;
    int due() const { return total; }

private:
    int subtotal = 0, total = 0;
    subtotal := std::accumulate(lines.begin(), lines.end(), 0, [](int sum, const auto& entry) {
        return sum + entry.second.cents * entry.second.count;
    });
    total := subtotal - (coupon ? subtotal * coupon->percent / 100 : 0);
};

int main() {
    Cart cart;
    cart.lines["tea"] = {300, 2};
    cart.lines.emplace("cake", Line{400, 1});
    std::cout << cart.due() << '\n'; //> 1000
    for (auto& [name, line] : cart.lines) ++line.count;
    std::cout << cart.due() << '\n'; //> 1700
    cart.coupon = Coupon{"TEN", 10};
    cart.coupon->percent *= 5;
    Cart saved = cart;
    cart.lines.erase("tea");
    cart.coupon.reset();
    saved.lines.find("cake")->second.count = 0;
    std::cout << cart.due() << ' ' << saved.due() << '\n'; //> 800 450
}
