// A schedule is the order in which the constraints below one often-written scalar run. It saves
// finding that order again, for as long as the graph below the scalar stays as it is.
#pragma once

#include "records.h"

namespace hcpp::core {

struct Schedule {
    // The first three have only eager steps, and no reactions.
    enum class Kind : unsigned char { single, plain, redefinition, fused, general };

    struct Step {
        bool (*run)(hcpp_node*, char*);
        Node* node;
    };
    // The rest of a step, which the first loop does not need.
    struct Detail {
        std::uint32_t successors_end;
        bool has_reactions; // its target has a monitor or a precondition
    };
    struct Stale {
        Node* node;
        Edge* edge;
    };
    struct Done {
        std::uint32_t step;
        bool changed;
    };

    Address address = 0;
    std::size_t size = 0;
    std::uint64_t epoch = 0;
    Cell* source = nullptr;
    const Step* eager_end = nullptr; // the first step that has conditional l-values
    Kind kind = Kind::general;
    bool has_reactions = false, source_has_reactions = false;
    Vector<Step> steps;
    Vector<Stale> redefined; // the l-values that the source redefines
    Vector<Detail> details;
    // The source's successors, and then each step's.
    Vector<std::uint32_t> successors;
    std::uint32_t source_successors_end = 0;
    Vector<std::pair<Ref, std::uint32_t>> positions; // each node's step, by node

    // Set if the compiler has made one function of all the steps.
    hcpp_fused fused = nullptr;
    std::uint64_t fused_due = 0;
    Vector<hcpp_fused_link> links;

    // Kept once a step has left its target as it was. Until then, each step follows the last.
    bool is_selective = false;
    Vector<std::uint64_t> due;
    Vector<Done> done;
};

// A thread's schedules, by the address of their source.
class Schedules {
public:
    struct Slot {
        Schedule* schedule;
        std::uint32_t candidate; // the low bits of an address
        std::uint32_t writes;
    };

    Slot& slot(Address address) { return slots[address / 4 % std::size(slots)]; }

    Schedules() = default;
    Schedules(const Schedules&) = delete;
    Schedules& operator=(const Schedules&) = delete;
    ~Schedules() {
        for (const Slot& each : slots)
            if (each.schedule) destroy(each.schedule);
    }

private:
    Slot slots[256] = {};
};

inline std::uint64_t current_epoch() { return __atomic_load_n(&hcpp_hub.epoch, __ATOMIC_RELAXED); }

// Call before the nodes on a cell change. If any schedule depends on the cell, all become void.
[[gnu::always_inline]] inline void disturb(Cell& cell) {
    if (usually(!has(cell, scheduled))) return;
    clear(cell, scheduled);
    __atomic_fetch_add(&hcpp_hub.epoch, 1, __ATOMIC_RELAXED);
}

} // namespace hcpp::core
