#include <cstdio>
template <class T> void at_least(T* value, T low) {
    if (*value < low) *value = low;
}
struct Handle {};
struct Entry {
    int refs;
    char key[1];
};
template <class T> T* same(T* p) { return p; }
Handle* wrap(Entry* e) { return same(reinterpret_cast<Handle*>(e)); }
int buffer;
buffer :=: std::printf("%d\n", buffer);
int main() {
    at_least(&buffer, 4); //> 4
}
