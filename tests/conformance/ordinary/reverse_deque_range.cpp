// An algorithm works on the reverse iterators of an unwatched deque.
// flags: -fsanitize=address
#include <algorithm>
#include <cstdio>
#include <deque>
struct { int n = 0; } unrelated;
int shown;
shown := unrelated.n;
int main() {
    std::deque<int> d{1, 3, 2};
    std::sort(d.rbegin(), d.rend());
    std::printf("%d\n", d[0]); //> 3
}
