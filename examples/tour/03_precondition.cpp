// A pre-conditional statement is tested whenever a variable of its condition is modified.
// It runs every time that the condition holds, not only when it turns true.
#include <cstdio>

int stock = 12, reorder_level = 5;

stock < reorder_level ?? std::printf("only %d left\n", stock);

int main() {
    stock -= 4;
    stock -= 4; //> only 4 left
    stock -= 1; //> only 3 left
    stock += 20;
    reorder_level = 30; //> only 23 left
}
