#pragma once
#include "show.h"

// Runs the statements under a constraint on `source`, and prints its target before and after them.
#define SEEN(label, source, ...)                                                                                       \
    do {                                                                                                               \
        long probe_target = 0;                                                                                         \
        probe_target := static_cast<long>(source);                                                                     \
        const long probe_before = probe_target;                                                                        \
        __VA_ARGS__;                                                                                                   \
        show(label, probe_before, probe_target);                                                                       \
    } while (false)

// Runs the statements under a monitor of `watched`, and prints how often it ran.
#define RUNS(label, watched, ...)                                                                                      \
    do {                                                                                                               \
        int probe_runs = 0;                                                                                            \
        watched :=: ++probe_runs;                                                                                      \
        __VA_ARGS__;                                                                                                   \
        show(label, probe_runs);                                                                                       \
    } while (false)
