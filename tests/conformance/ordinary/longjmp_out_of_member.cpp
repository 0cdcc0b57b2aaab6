// A longjmp out of a member function (libpng, Lua) ends the call, so constructs on the whole object run again.
#include <csetjmp>
#include <cstdio>
std::jmp_buf on_error;
struct Decoder {
    int rows = 0;
    void decode() { ++rows; std::longjmp(on_error, 1); }
    int count() const { return rows; }
} decoder;
int shown;
shown := decoder.count();
int main() {
    if (!setjmp(on_error)) decoder.decode();
    decoder.rows = 10;
    std::printf("%d\n", shown); //> 10
}
