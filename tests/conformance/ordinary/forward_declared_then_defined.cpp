// A write to a whole object is seen, also if its class was used before its definition.
#include <cstdio>
struct Config;
void save(Config* config);
inline void save_twice(Config* config) { save(config); save(config); }

struct Config { int width, height; };
Config config{1, 1};
int area;
area := config.width * config.height;
void save(Config*);
int main() {
    config = Config{4, 5};
    std::printf("%d\n", area); //> 20
}
