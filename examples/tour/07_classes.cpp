// Every object has its own instance of the constructs in its class.
#include <cstdio>

struct Widget {
    Widget* parent = nullptr;
    int offset = 0;
    int x = 0;

    x := parent ? parent->x + offset : offset;
};

int main() {
    Widget window{nullptr, 100}, dialog{nullptr, 500};
    Widget panel{&window, 20};
    Widget button{&panel, 3};
    std::printf("%d\n", button.x); //> 123

    window.offset = 200;
    std::printf("%d\n", button.x); //> 223

    panel.parent = &dialog;
    std::printf("%d\n", button.x); //> 523
}
