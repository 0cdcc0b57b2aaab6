#include <cstdio>
#include <cstdlib>
struct Body {
    float y = 0;
};
void* take(int bytes) { return std::malloc(bytes); }
Body ball;
float height;
height := ball.y;
void solve() {
    Body** list = (Body**)take(4 * sizeof(Body*));
    (void)list;
}
int main() {
    solve();
    ball.y = 2;
    std::printf("%g\n", height); //> 2
}
