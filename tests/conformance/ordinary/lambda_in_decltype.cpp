// The body of a lambda inside `decltype` is tracked code.
// flags: -std=c++20
#include <cstdio>
#include <memory>
int open_files = 1, shown;
shown := open_files;
using File = std::unique_ptr<int, decltype([](int* p) { --open_files; delete p; })>;
int main() {
    { File file(new int); }
    std::printf("%d\n", shown); //> 0
}
