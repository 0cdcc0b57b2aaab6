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

struct Plain { int a, b; };
struct Bound { int a = 0, b = 0; b := a; };
template <class T> int first_of(T& pair) { auto& [a, b] = pair; return a; }
int both(Plain& plain, Bound& bound) { return first_of(plain) + first_of(bound); }
