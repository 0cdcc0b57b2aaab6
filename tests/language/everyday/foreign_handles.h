#pragma once

// It keeps its state behind a pointer.
namespace handles {
inline int cells[2], calls;
struct Dial {
    int* state;
    ~Dial() {}
    int get() const { return *state; }
    void set(int to) { *state = to; }
    void operator()(int to) { *state = to; }
    Dial& operator<<(int to) { return *state = to, *this; }
};
inline void set_at(Dial* dial, int to) { dial->set(to); }
inline void set_in(Dial& dial, int to) { dial.set(to); }
template <class T> void set_any(T&& dial, int to) { dial.set(to); }
struct Reset {
    explicit Reset(Dial& dial) { dial.set(0); }
};
inline void count(int& counter = calls) { ++counter; }
} // namespace handles
