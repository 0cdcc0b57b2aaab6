// An allocator gets its bytes just as well through `make_unique`.
#include <array>
#include <cstddef>
#include <cstdio>
#include <memory>
#include <memory_resource>
#include <vector>

std::array<std::byte, 256> pool;
int writes;
pool :=: ++writes;

int main() {
    const auto resource = std::make_unique<std::pmr::monotonic_buffer_resource>(pool.data(), pool.size());
    std::pmr::vector<float> floats(2, resource.get());
    writes = 0;
    floats[0] = 1;
    std::printf("%d\n", writes); //> 1
}
