// The elements of a named container lie wherever its allocator has put them.
#include <cstdio>
#include <vector>

alignas(16) unsigned char pool[256];
int writes;
pool :=: ++writes;

template <class T> struct FromPool {
    using value_type = T;
    T* allocate(std::size_t) { return static_cast<T*>(static_cast<void*>(pool)); }
    void deallocate(T*, std::size_t) {}
};

std::vector<float, FromPool<float>> floats(2);

int main() {
    writes = 0;
    floats[1] = 1;
    std::printf("%d\n", writes); //> 1
}
