// A class with a construct can be decomposed in a template or generic lambda.
#include <cstdio>
struct Rect { int w = 1, h = 1, area = 0; area := w * h; };
int main() {
    Rect rect{2, 3};
    [](auto& r) { auto& [w, h, area] = r; std::printf("%d\n", area); }(rect); //> 6
}
