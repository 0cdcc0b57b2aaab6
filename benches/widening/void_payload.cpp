#include <cstdio>
#include <cstring>
struct Backup {
    unsigned char bytes[8];
};
void edit(void* data, int size) {
    Backup old;
    std::memcpy(&old, data, size);
    *(float*)data = 0.5f;
}
template <class T> struct Holder {
    T item;
};
Holder<Backup> spare;
int main() {
    float volume = 0, gain;
    gain := volume * 2;
    edit(&volume, sizeof volume);
    std::printf("%g\n", gain); //> 1
}
