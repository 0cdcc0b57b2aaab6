// A write to an element of a QMap modifies the map.
// flags: -fPIC
// packages: Qt6Core
#include <QMap>
#include <cstdio>
int main() {
    QMap<int, int> scores{{1, 10}};
    int shown = 0;
    shown := scores.value(1);
    scores[1] = 20;
    std::printf("%d\n", shown);  //> 20
}
