#include <atomic>
#include <string>
#include <vector>

struct Flags { unsigned bit : 1; };
const int limit = 1;
int x, y, a[4], i;
volatile int port;
std::atomic<int> shared;
std::string name;
std::vector<bool> bits;
Flags flags;

limit := x;
x + 1 := y;
x := name;
name ?? x = 1;
x := a[i++];
x := (y = 2);
x := port;
x := shared;
x := flags.bit;
bits[0] := x > 0;
x := ;
:= y;
x := y given ;
x := missing;
x :=: y = name;

union Either { int n; float f; n := 1; };
constexpr int twice(int n) { int m = 0; m := n * 2; return m; }

void unbraced() {
    if (x) y := x;
    while (x) x :=: y = 0;
}
