// Included by the output of `hcpp translate`, for a file without constructs.
#pragma once

#include "../../prelude/barriers.h"
#include "../../prelude/watch_set.h"
