#include <cstdio>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))
#define BIND(target, value) target := value;
#define TWO(a, b, c) a := b; b := c;

int given = 1, größe = 1'000, a, b, c, d, e;
BIND(a, given + 1)
TWO(b, c, größe)
#if defined(__HCPP__)
d := given given given > 1;
#else
#error "__HCPP__ is defined"
#endif
e :\
= ::given + sizeof R"(x := y; ?? ")";
// a := 0;
const char* text = "a :=: b ?? c";

namespace outer::inner {
int value, copy;
copy := value;
extern "C" { struct Plain { int in, out; out := in; }; }
value > 5 ??(SHOW(value));
value :=: {
    if (value == 1) return;
    int local = 0;
    local := value * 2;
    value :=: std::puts("inner");
    value = 3;
    SHOW(local);
};
}

int main() {
    SHOW(a + b + d + e);             //> 1016
    given = 2;  größe = 5;
    SHOW(a + b + d + e);             //> 25
    outer::inner::value = 1;
    outer::inner::value = 2;         //> inner
                                     //> 6
    for (int i = 0; i < 2; ++i) {
        int twice = 0;
        twice := i * 2 + c;
        switch (i) {
        case 1: {
            twice :=: SHOW(twice);
            c = 0;                   //> 2
        }
        }
    }
    std::puts(text);                 //> a :=: b ?? c
}
