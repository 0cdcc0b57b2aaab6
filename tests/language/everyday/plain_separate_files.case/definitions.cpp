#include "interface.h"

struct Opaque {
    int position = 0;
};
Opaque& open_opaque() {
    static Opaque opaque;
    return opaque;
}
void advance(Opaque& opaque) { ++opaque.position; }
void advance(Opaque* opaque, int by) { opaque->position += by; }
int position(const Opaque& opaque) { return opaque.position; }
Box<Opaque>& open_box() {
    static Box<Opaque> box{{8}};
    return box;
}
int unbox(Box<Opaque>& box) { return box.value.position; }
std::map<int, Opaque>& open_table() {
    static std::map<int, Opaque> table;
    return table;
}
int grow(std::map<int, Opaque>& table) { return table[1].position += 4; }
int unbounded[3];
void fill_row(int (&row)[]) { row[2] = 6; }

struct Widget::State {
    int clicks = 0;
};
Widget::Widget() : state(new State) {}
Widget::~Widget() = default;
Widget& Widget::operator=(Widget&&) = default;
int Widget::click() { return ++state->clicks; }

template <> void reset(char& value) { value = ' '; }
template void reset(long&);
void set_from_c(int* out) { *out = 11; }
thread_local int per_thread = position(open_opaque());
void tick_elsewhere() {
    for (int i = 0; i < 2; ++i) next_ticket(), Tally<int>::add();
}
void (*address_elsewhere())() { return Tally<int>::add; }
