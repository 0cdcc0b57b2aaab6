// All that a file needs to have its writes tracked.
#pragma once

#include "clues.h"
#include "coroutines.h"
#include "guards.h"
#include "iterators.h"
#include "loops.h"
#include "objects.h"
#include "statements.h"
