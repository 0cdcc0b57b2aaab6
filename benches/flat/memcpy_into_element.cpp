// In a container that is watched whole, a write to an element costs the same at any size.
// flags: -O2
#include <cstdio>
#include <cstring>
#include <ctime>
#include <vector>
template <bool by_data> double cost(int size) {
    std::vector<char> bytes(size);
    std::size_t count = 0;
    count := bytes.size();
    const auto start = std::clock();
    for (int i = 1; i <= 500; ++i) {
        if constexpr (by_data)
            std::memcpy(bytes.data() + 8, &i, sizeof i);
        else
            std::memcpy(&bytes[8], &i, sizeof i);
    }
    return std::clock() - start + 1000.0;
}
int main() {
    std::puts(cost<false>(4000000) < 10 * cost<false>(100) ? "flat" : "grows"); //> flat
    std::puts(cost<true>(4000000) < 10 * cost<true>(100) ? "flat" : "grows");   //> flat
}
