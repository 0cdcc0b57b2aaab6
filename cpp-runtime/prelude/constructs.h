// All that a file with constructs needs.
#pragma once

#include "barriers.h"
#include "evaluation.h"
#include "instances.h"
#include "memories.h"
#include "reads.h"
