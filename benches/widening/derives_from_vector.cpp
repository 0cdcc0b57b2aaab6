#include <cstdio>
#include <vector>
struct Limits {
    int depth = 0;
} limits;
struct Pool : std::vector<int> {
    void start(const Limits& given) { limits = given; }
};
limits.depth :=: std::printf("%d\n", limits.depth);
int main() {
    limits.depth = 8; //> 8
}
