// A function whose file hcpp did not compile may write through a span, or an argument of `...`.
// flags: -std=c++20
#include <cstdio>
#include <span>
void zero(std::span<int> values);
void query(const char* format, ...);
int values[2] = {1, 2}, x, sum;
sum := values[0] + values[1] + x;
int main() {
    zero(values);
    std::printf("%d\n", sum); //> 0
    query("i", &x);
    std::printf("%d\n", sum); //> 9
}
