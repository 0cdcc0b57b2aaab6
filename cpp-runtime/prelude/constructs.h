// All that a file with constructs needs.
#pragma once

#include "barriers.h"
#include "fusion.h"
#include "instances.h"
