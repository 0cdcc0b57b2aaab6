// A virtual operator may be overridden by foreign code, as any virtual function may.
#include <cstdio>

struct Step {
    virtual void operator()(int&) {}
    virtual ~Step() = default;
};

#pragma hcpp foreign begin
struct Double : Step {
    void operator()(int& value) override { value *= 2; }
};
#pragma hcpp foreign end

int size = 2, shown;
shown := size;

struct Clear : Step {
    void operator()(int&) override { size = 0; }
};

void apply(Step& step) {
    for (int turn = 0; turn != 2; ++turn) step(size);
}

int main() {
    Double doubling;
    apply(doubling);
    std::printf("%d\n", shown); //> 8
    Clear clearing;
    apply(clearing);
    std::printf("%d\n", shown); //> 0
}
