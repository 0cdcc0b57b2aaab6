// A template that calls its argument sees the writes of a lambda, of a library's function object and of a C function.
#include <cstdio>
#include <cstring>
#include <functional>

char text[4];
char first;
first := text[0];

template <class Write, class Text> void fill(Write write, Text at) { write(at, "b"); }

int main() {
    fill([](char* at, const char*) { *at = 'a'; }, text);
    std::printf("%c\n", first); //> a
    fill(std::strcpy, text);
    std::printf("%c\n", first); //> b
    text[0] = 'c';
    fill(std::function<char*(char*, const char*)>(std::strcpy), text);
    std::printf("%c\n", first); //> b
}
