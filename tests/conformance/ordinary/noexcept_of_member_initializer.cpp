// Plain C++: a write in a default member initializer leaves the implicit constructor `noexcept`.
#include <cstdio>
#include <type_traits>
int next_id;
struct Entity { int id = next_id++; };
int main() {
    std::printf("%d\n", std::is_nothrow_default_constructible_v<Entity>); //> 1
}
