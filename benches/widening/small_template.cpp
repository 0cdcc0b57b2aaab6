#include <cstdio>
struct Settings {
    int buffer = 0;
} settings;
template <class T> void at_least(T* value, T low) {
    if (*value < low) *value = low;
}
int kb = 1;
settings.buffer := kb * 1024;
void sanitize(Settings copy) { at_least(&copy.buffer, 4096); }
int main() {
    kb = 2;
    sanitize(settings);
    std::printf("%d\n", settings.buffer); //> 2048
}
