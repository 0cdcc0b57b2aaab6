// Foreign code that makes objects in the bytes that it is given.
#pragma once
#pragma hcpp foreign
#include <new>

inline char* kept_bytes;

struct Pool {
    long* total;
    explicit Pool(char* bytes) : total(new(bytes) long()) { kept_bytes = bytes; }
    void make_counter(short** made) { *made = new (kept_bytes + 16) short(); }
    float* make_weight() { return new (kept_bytes + 32) float(); }
};

inline void visit(void (*callback)(double*)) { callback(new (kept_bytes + 48) double()); }
