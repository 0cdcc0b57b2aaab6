// A write to a string's characters is seen through a pointer that was cast from them in several steps.
#include <cstdio>
#include <string>
std::string text(32, 'a');
char first;
first := text[0];
struct Header {
    unsigned char kind;
};
void put(unsigned char* bytes) { reinterpret_cast<Header*>(bytes)->kind = 'z'; }
void pass(char* characters) { put(reinterpret_cast<unsigned char*>(characters)); }
int main() {
    pass(text.data());
    std::printf("%c\n", first); //> z
}
