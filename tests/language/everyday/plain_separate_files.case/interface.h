#pragma once
#include "../bystanders.h"
#include <map>
#include <memory>

struct Opaque;
template <class T> struct Box {
    T value;
};
Opaque& open_opaque();
void advance(Opaque& opaque);
void advance(Opaque* opaque, int by);
int position(const Opaque& opaque);
Box<Opaque>& open_box();
int unbox(Box<Opaque>& box);
std::map<int, Opaque>& open_table();
int grow(std::map<int, Opaque>& table);
extern int unbounded[];
void fill_row(int (&row)[]);

class Widget {
public:
    Widget();
    ~Widget();
    Widget& operator=(Widget&&);
    int click();

private:
    struct State;
    std::unique_ptr<State> state;
};

inline int next_ticket() {
    static int ticket;
    return ++ticket;
}
template <class T> struct Tally {
    static inline int count;
    static void add() { ++count; }
};
template <class T> void reset(T& value) { value = 0; }
template <> void reset(char& value);
extern template void reset(long&);
extern "C" void set_from_c(int* out);
extern thread_local int per_thread;
void tick_elsewhere();
void (*address_elsewhere())();
