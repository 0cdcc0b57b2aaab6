// A parameter declared as an array is a pointer, and writes through it are seen.
#include <cstdio>
int data[4], grid[2][2], second, corner;
second := data[1];
corner := grid[1][1];
void set_one(int values[]) { values[1] = 5; }
void set_all(int values[4]) { for (int i = 0; i < 4; ++i) values[i] = 3; }
void identity(int m[2][2]) { m[0][0] = m[1][1] = 1; }
int main() {
    set_one(data);
    std::printf("%d\n", second); //> 5
    set_all(data);
    std::printf("%d\n", second); //> 3
    identity(grid);
    std::printf("%d\n", corner); //> 1
}
