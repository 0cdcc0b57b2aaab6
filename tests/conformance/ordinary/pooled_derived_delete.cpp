// `delete base` works on a block that a derived class's operator new took from a pool.
#include <cstdio>
#include <cstddef>
struct Shape { virtual ~Shape() {} long id = 0; };
struct Dot : Shape {
    static inline std::size_t used = 0;
    alignas(16) static inline char pool[256];
    static void* operator new(std::size_t size) { used += size; return pool + used - size; }
    static void operator delete(void*) {}
};
struct { int n = 0; } stats;
int shown;
shown := stats.n;
int main() {
    Shape* a = new Dot;
    Shape* b = new Dot;
    a->id = 1234567890120;
    delete b;
    std::puts("alive"); //> alive
}
