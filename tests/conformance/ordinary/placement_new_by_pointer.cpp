// Placement new is a write, however its address is spelled.
#include <cstdio>
#include <new>
struct Slot { int v; explicit Slot(int x = 0) : v(x) {} void reset() { this->~Slot(); new (this) Slot(); } };
Slot slot(1);
int seen;
seen := slot.v;
int main() {
    Slot* p = &slot;
    new (p) Slot(5);
    std::printf("%d\n", seen); //> 5
    ::new (static_cast<void*>(&slot)) Slot(6);
    std::printf("%d\n", seen); //> 6
    slot.reset();
    std::printf("%d\n", seen); //> 0
}
