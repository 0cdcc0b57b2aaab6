// All that a file needs to have its writes tracked.
#pragma once

#include "handed.h"
#include "loops.h"
#include "objects.h"
