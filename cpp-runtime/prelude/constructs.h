// All that a file with constructs needs.
#pragma once

#include "barriers.h"
#include "evaluation.h"
#include "instances.h"
#include "memories.h"
#include "reads.h"

// Tells a link that this code shares the runtime's thread-local state, even if it has only followed functions.
HCPP_PER_MODULE __attribute__((used)) inline char hcpp_needs_runtime;
