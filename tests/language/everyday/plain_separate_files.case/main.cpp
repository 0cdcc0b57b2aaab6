// Types may stay incomplete, and each function and variable is one for the whole program.
// flags: -O2 -std=c++20
#include "interface.h"

template <class T> void advance_twice(T& t) {
    advance(t);
    advance(&t, 2);
}

int main() {
    Opaque& opaque = open_opaque();
    advance_twice(opaque);
    show("reference to an incomplete class", position(opaque)); //> reference to an incomplete class: 3
    Opaque* pointer;
    pointer = &opaque;
    advance(*pointer);
    show("pointer to an incomplete class", position(*pointer)); //> pointer to an incomplete class: 4
    show("template that cannot be instantiated here", ::unbox(open_box()));
    //> template that cannot be instantiated here: 8
    show("map of an incomplete class", ::grow(open_table())); //> map of an incomplete class: 4
    unbounded[1] = 5;
    fill_row(unbounded);
    show("array of unknown bound", unbounded[1], unbounded[2]); //> array of unknown bound: 5 6
    Widget widget;
    widget.click();
    widget = Widget();
    show("pimpl", widget.click()); //> pimpl: 1
    tick_elsewhere();
    for (int i = 0; i < 2; ++i) next_ticket(), Tally<int>::add();
    show("statics of inline code", next_ticket(), Tally<int>::count);              //> statics of inline code: 5 4
    show("address of an inline function", address_elsewhere() == Tally<int>::add); //> address of an inline function: 1
    char letters[2]{};
    long numbers[2]{1, 1};
    for (int i = 0; i < 2; ++i) reset(letters[i]), reset(numbers[i]);
    show("specialization and extern template", letters[1], numbers[1]); //> specialization and extern template: 32 0
    int out = 0;
    set_from_c(&out);
    show("C linkage", out);                                    //> C linkage: 11
    show("thread_local with an initializer", per_thread += 1); //> thread_local with an initializer: 5
}
