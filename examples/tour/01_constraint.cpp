#include <cstdio>
int w = 2, h = 3, area;
area := w * h;                           // constraint: area follows w and h
area :=: std::printf("area %d\n", area); // monitor: runs when area is modified
area > 100 ?? std::puts("too large");    // pre-conditional statement
int main() {
    w = 10; //> area 30
    h += 8; //> area 110
            //> too large
}
