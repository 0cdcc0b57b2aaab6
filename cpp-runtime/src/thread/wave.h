// The record of one propagation. A write in a reaction starts another inside it.
#pragma once

#include "../graph/lists.h"

#include <array>
#include <exception>

namespace hcpp::core {

// A cell that changed, and the target of the constraint that changed it.
struct Change {
    Ref cell, cause;
};

// A monitor or a link, and the cell that it was on when that was written.
struct Alert {
    Ref monitor, cell;
    bool was_void = false; // the monitor had already left that cell
};

// What a wave has left to do. Whatever fills one of its lists says so here, so that one test skips them all.
enum Work : unsigned {
    constraints_left = 1, // `changes`, `heirs`, `due`, `order`, `late` or `totals`
    bindings_left = 2,    // `skipped`
    monitors_left = 4,    // `alerts`
    tests_left = 8,       // `tests`
    tidying_left = 16,    // `fault`, the trace or the graveyard
};

// Where that matters to the code of a construct.
enum class Step : unsigned char { other, correcting, applying, testing };

struct Thread;

// Waves are reused, so that steady state allocates nothing.
struct Wave {
    Thread* thread = nullptr;
    Wave *outer = nullptr, *inner = nullptr;
    std::uint64_t stamp = 0; // nodes that have run bear this, or a later one of this thread
    Ref sole_origin = 0;     // set if the write was to exactly one cell, and perhaps regions around it
    Ref iterating = 0;       // the cell whose readers must keep their positions
    Ref binding = 0;         // the node whose binder is running
    Ref returning = 0;       // the link whose view is being assigned to its model
    unsigned work = 0;
    Step step = Step::other;
    bool in_order = false;  // the constraint being evaluated was reached in dependency order
    bool is_wide = false;   // a write was to more than one scalar
    bool abandoned = false; // reactions ran away, so no more statements start

    Vector<Change> changes; // targets whose readers are yet to be told
    Vector<Alert> alerts;
    Vector<Ref> due;    // dirty constraints that are not yet sorted
    Vector<Ref> order;  // sorted constraints, the next last
    Vector<Ref> heirs;  // constraints that have taken over a stack
    Vector<Ref> late;   // constraints whose input changed after they ran
    Vector<Ref> totals; // constraints that wait for a pass of their own; see totals.h
    Vector<Ref> wholes; // constraints that a sort has reached through an element of what they read
    Vector<Ref> tests;
    Vector<Ref> skipped;  // constraints that will not run, but must bind their sources
    Vector<Ref> hits;     // cells of the write that is being collected
    Vector<Ref> written;  // cells of all the writes that started this wave
    Vector<Ref> origins;  // those of them that it must not overwrite
    Vector<Range> stored; // what the write has changed, where that may have no cell of its own
    std::exception_ptr fault;

    template <class T> [[gnu::always_inline]] void add(Vector<T>& list, const T& item, Work kind) {
        list.push_back(item);
        work |= kind;
    }
    void done(Work kind) { work &= ~kind; }

    auto lists() const {
        return std::array{&due, &order, &heirs, &late, &totals, &wholes, &tests, &skipped, &hits, &written, &origins};
    }
};

// Each thread draws its stamps from a block of its own, as nodes may pass between threads.
constexpr unsigned stamp_bits = 40;

inline bool has_run_since(std::uint64_t stamp, const Node& node) {
    return (node.stamp - stamp) >> (stamp_bits - 1) == 0;
}

// `visit` may run any code. It is not called for the readers that join meanwhile.
template <class Visit> HCPP_HOT void for_each_reader(Wave& wave, Ref cell, Visit visit) {
    const Ref outer = std::exchange(wave.iterating, cell);
    for_each_entry(cell_at(cell).readers, visit);
    wave.iterating = outer;
}

// In a handler. The first exception leaves the write, once the propagation is complete.
HCPP_APART void keep_fault(Wave& wave) {
    std::exception_ptr fault = std::current_exception();
    if (!fault) throw; // the thread is being cancelled
    if (!wave.fault) wave.fault = std::move(fault);
    wave.work |= tidying_left;
}

} // namespace hcpp::core
