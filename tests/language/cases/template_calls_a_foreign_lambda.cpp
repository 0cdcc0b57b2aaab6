// A lambda of a library has no barriers, so a template that calls one guards what it hands over.
#include <cstdio>

#pragma hcpp foreign begin
inline auto make_writer() {
    return [](int& value) { value = 5; };
}
#pragma hcpp foreign end

int source, shown;
shown := source;

template <class Write, class Value> void fill(Write write, Value& value) { write(value); }

int main() {
    fill(make_writer(), source);
    std::printf("%d\n", shown); //> 5
}
