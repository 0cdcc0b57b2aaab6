// Rust can neither throw nor catch a C++ exception, so these stand between it and the runtime.
#pragma once

#include "../../cpp-runtime/prelude/abi.h"

extern "C" {

enum model_result : unsigned char { model_idle, model_acted, model_throws };

// An instance's `self` starts with this.
struct model_callback {
    model_result (*run)(hcpp_node*, hcpp_phase);
};

bool model_run(hcpp_node*, char* arena);
char* model_arena();

// Reads `first`, and then one of the others, as a followed function does. False if the result is to be dropped.
bool model_follow(hcpp_node*, hcpp_phase, const int* first, const int* if_odd, const int* if_even, int* inputs);
// `hcpp::changed(value)`, in a test.
bool model_changed(hcpp_node*, hcpp_phase, int value, int* previous);

// One `hcpp::Owner`.
void model_keep(unsigned instance);
void model_clear();

// Each is true if an exception came out.
bool model_wrote(const void* address, hcpp_size size);
bool model_start(const hcpp_site*, void* self, unsigned* instance);
bool model_end(unsigned instance);
}
