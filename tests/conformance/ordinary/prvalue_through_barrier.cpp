// Plain C++: in a template, `*it` or `c[i]` that yields a temporary keeps guaranteed elision.
#include <cstdio>
struct Token { Token() {} Token(Token&&) { std::puts("moved"); } };
struct Source { Token operator*() const { return {}; } };
template <class S, class F> void feed(S& source, F f) { f(*source); }
int main() {
    Source source;
    feed(source, [](Token) { std::puts("fed"); }); //> fed
}
