// A standard algorithm on the iterators of a QList is seen.
// flags: -fPIC
// packages: Qt6Core
#include <QList>
#include <algorithm>
#include <cstdio>
int main() {
    QList<int> l{3, 1, 2};
    int first = 0;
    first := l[0];
    std::sort(l.begin(), l.end());
    std::printf("%d\n", first);  //> 1
}
