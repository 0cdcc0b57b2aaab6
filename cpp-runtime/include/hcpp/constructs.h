// Included by the output of `hcpp translate`, for a file with constructs.
#pragma once

#include "../../prelude/constructs.h"
#include "../../prelude/watch_set.h"

#if __cplusplus > 201703L
#include "../../prelude/ordering.h"
#endif
