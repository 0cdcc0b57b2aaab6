// A sort through the reverse iterators of a deque is seen.
#include <algorithm>
#include <cstdio>
#include <deque>
std::deque<int> d(1000, 1);
int front;
front := d[0];
int main() {
    d[500] = 3;
    std::sort(d.rbegin(), d.rend());
    std::printf("%d %d\n", d[0], front); //> 3 3
}
