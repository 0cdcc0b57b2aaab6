// An element that was written is still that element once its container has moved it.
#include <cstdio>
#include <hcpp.h>
#include <vector>

int main() {
    std::vector<int> values{1};
    values[0] :=: std::printf("%d\n", values[0]);
    hcpp::batch([&] {
        values[0] = 3;
        values.resize(1000);
    }); //> 3
    hcpp::batch([&] { values.resize(100000); });
    std::puts("moved only"); //> moved only
}
