// A cast to a reference type lets a local escape, also when an alias spells the type.
#include <cstdio>
struct Box { using reference = int&; };
int main() {
    int x = 1, y = 0;
    int& r = static_cast<Box::reference>(x);
    y := r;
    x = 2;
    std::printf("%d\n", y); //> 2
}
