// Rust can neither throw nor catch a C++ exception, so these stand between it and the runtime.
#pragma once

#include "../../cpp-runtime/prelude/abi.h"

extern "C" {

enum model_result : unsigned char { model_idle, model_acted, model_throws };

// An instance's `self` starts with this.
struct model_callback {
    model_result (*run)(hcpp_node*);
};

bool model_run(hcpp_node*, char* arena);
char* model_arena();

// Each is true if an exception came out.
bool model_wrote(const void* address, hcpp_size size);
bool model_start(const hcpp_site*, void* self, unsigned* instance);
bool model_end(unsigned instance);
}
