// A write to an object that a library's allocator has made in an array of bytes is a write to that array.
#include <cstdio>
#include <memory>
#include <memory_resource>
#include <vector>

alignas(16) unsigned char pool[512];
int writes;
pool :=: ++writes;

void set(float& value) { value = 2; }

int main() {
    std::pmr::monotonic_buffer_resource resource(pool, sizeof pool);
    std::pmr::vector<float> floats(2, &resource);
    std::pmr::vector<short> shorts(2, &resource);
    auto* const wide = static_cast<long*>(resource.allocate(sizeof(long)));
    const auto shared = std::allocate_shared<double>(std::pmr::polymorphic_allocator<double>(&resource));
    writes = 0;
    set(floats[0]);
    std::printf("%d\n", writes); //> 1
    shorts[1] = 3;
    std::printf("%d\n", writes); //> 2
    *wide = 4;
    std::printf("%d\n", writes); //> 3
    *shared = 5;
    std::printf("%d\n", writes); //> 4
}
