// What each thread is in the middle of: propagations, batches, foreign calls and member functions.
#pragma once

#include "lists.h"
#include "schedule.h"

#include <exception>
#include <utility>

namespace hcpp::core {

// A cell that changed, and the target of the constraint that changed it.
struct Change {
    Ref cell, cause;
};

// A monitor, and the cell that it was on when that was written.
struct Alert {
    Ref monitor, cell;
    bool was_void = false; // the monitor had already left that cell
};

// One propagation. A write in a reaction starts another inside it. Waves are reused, so that
// steady state allocates nothing.
struct Wave {
    Wave *outer = nullptr, *inner = nullptr;
    std::uint64_t stamp = 0; // nodes that have run bear this, or a later one of this thread
    Ref sole_origin = 0;     // set if the write was to exactly one cell, and perhaps regions around it
    Ref iterating = 0;       // the cell whose readers must keep their positions
    Ref evaluating = 0;
    bool in_order = false;      // the constraint being evaluated was reached in dependency order
    bool is_wide = false;       // a write was to more than one scalar
    bool applying = false;      // step 3 is under way
    bool correcting = false;    // the monitors of step 2 are yet to run
    bool testing = false;       // a precondition's expression is being evaluated
    bool abandoned = false;     // reactions ran away, so no more statements start
    bool has_reactions = false; // there is more to do than `changes` and `due`

    Schedule* rehearsed = nullptr; // constraints are listed here, and not run
    std::size_t steps_left = 0;

    Vector<Ref> hits;    // cells of the write that is being collected
    Vector<Ref> written; // cells of all the writes that started this wave
    Vector<Ref> heirs;   // constraints that have taken over a stack
    Vector<Change> changes;
    Vector<Ref> due;     // dirty constraints that are not yet sorted
    Vector<Ref> order;   // sorted constraints, the next last
    Vector<Ref> late;    // constraints whose input changed after they ran
    Vector<Ref> skipped; // constraints that will not run, but must bind their sources
    Vector<Alert> alerts;
    Vector<Ref> tests;
    std::exception_ptr fault;
};

// In a handler. The first exception leaves the write, once the propagation is complete.
[[gnu::noinline]] inline void keep_fault(Wave& wave) {
    std::exception_ptr fault = std::current_exception();
    if (!fault) throw; // the thread is being cancelled
    if (!wave.fault) wave.fault = std::move(fault);
    wave.has_reactions = true;
}

// Something that must be finished later in the same statement or function.
struct Ticket {
    Ticket *previous = nullptr, *next = nullptr;
    Range range;
    hcpp_effect effect = hcpp_examined;
    bool linked = false, settled = false, is_paired = false, is_abandoned = false;
    unsigned char wrapping = 0, scope_flags = 0; // of a member function
    std::uint64_t serial = 0;
    Address frame = 0; // how deep the stack was when a member function began; zero for anything else
    unsigned call = 0;
    std::size_t size = 0; // of an element, or a count
    hcpp_walk walk = nullptr;
    const void* pointer = nullptr;
    alignas(16) char iterator[64] = {};
    Vector<Range> listed; // the watched elements, as they were found before the call

    struct Hold {
        Ref cell;
        bool modified;
    };
    Vector<Hold> holds;
};

// The trace of the outermost wave: a tree, printed when the wave is over.
struct Trace {
    struct Line {
        Text text;
        std::size_t depth = 0, first_child = 0, last_child = 0, next = 0;
    };
    Vector<Line> lines{1}; // line 0 is the root
    std::size_t current = 0;
    Map<Ref, std::size_t> line_of_cell;
};

struct Thread {
    Wave* wave = nullptr;                 // the innermost
    const Schedule::Step* step = nullptr; // the one that is running, in a replay
    Schedule* schedule = nullptr;
    Wave* outermost = nullptr;
    Wave* batch = nullptr;
    unsigned batch_depth = 0;
    unsigned diversions = 0; // reasons why a store cannot take the short path
    unsigned reactions = 0;  // statements running
    std::uint64_t stamp = 0;

    Ticket* calls = nullptr;  // open arguments, the newest first
    Ticket* scopes = nullptr; // running member functions, the newest first
    Ticket* spare_tickets = nullptr;
    Ticket* abandoned_tickets = nullptr;
    std::uint64_t tickets = 0; // so far
    bool has_written = false;  // to watched storage, or has started a construct
    Range stack;               // found when first needed
    Vector<Ref> suspects;      // nodes whose objects were assigned to in an open call

    // Records that a wave may still name. They are freed when none does.
    Vector<Ref> dead_cells, dead_nodes;
    std::size_t sweep_at = 0;

    Vector<Ref> scratch;
    Vector<Range> ranges;
    Vector<Range> parts;

    Trace trace;
    std::size_t unverified_writes = 0;
    Schedules schedules;
};

// Each thread draws its stamps from a block of its own, as nodes may pass between threads.
constexpr unsigned stamp_bits = 40;

inline bool has_run_since(const Node& node, std::uint64_t stamp) {
    return node.stamp - stamp < std::uint64_t{1} << (stamp_bits - 1);
}

inline void end_thread(void* state) {
    auto* thread = static_cast<Thread*>(state);
    while (Wave* wave = thread->outermost) {
        thread->outermost = wave->inner;
        destroy(wave);
    }
    for (Ticket* list : {thread->spare_tickets, thread->abandoned_tickets})
        while (Ticket* ticket = list) {
            list = ticket->next;
            destroy(ticket);
        }
    if (thread->has_written) --shared().writers;
    destroy(thread);
    hcpp_thread = nullptr;
}

[[gnu::noinline]] inline Thread& start_thread() {
    auto* thread = create<Thread>();
    thread->outermost = create<Wave>();
    thread->diversions = shared().tracing || shared().verifying;
    {
        const Lock lock;
        thread->stamp = ++shared().threads << stamp_bits;
    }
    hcpp_thread = thread;
    pthread_setspecific(shared().thread_key, thread);
    return *thread;
}

// Not under the lock.
[[gnu::always_inline]] inline Thread& this_thread() {
    void* state = hcpp_thread;
    return usually(state != nullptr) ? *static_cast<Thread*>(state) : start_thread();
}

[[gnu::always_inline]] inline Wave& push_wave(Thread& thread) {
    Wave* outer = thread.wave;
    if (rarely(outer != nullptr) && !outer->inner) {
        outer->inner = create<Wave>();
        outer->inner->outer = outer;
    }
    Wave& wave = outer ? *outer->inner : *thread.outermost;
    wave.stamp = ++thread.stamp;
    return *(thread.wave = &wave);
}

[[gnu::always_inline]] inline void note_writer(Thread& thread) {
    if (rarely(!thread.has_written)) thread.has_written = true, ++shared().writers;
}

// No other living thread has had anything to do with watched storage.
inline bool is_only_writer(const Thread& thread) { return thread.has_written && shared().writers == 1; }

[[gnu::always_inline]] inline Address stack_depth() { return address_of(__builtin_frame_address(0)); }

inline Ticket& new_ticket(Thread& thread) {
    Ticket* ticket = thread.spare_tickets;
    if (ticket)
        thread.spare_tickets = ticket->next;
    else
        ticket = create<Ticket>();
    ticket->linked = ticket->settled = ticket->is_paired = false;
    ticket->serial = ++thread.tickets;
    ticket->frame = 0;
    return *ticket;
}

inline void link_ticket(Ticket*& head, Ticket& ticket) {
    ticket.linked = true;
    ticket.previous = nullptr;
    ticket.next = head;
    if (head) head->previous = &ticket;
    head = &ticket;
}

inline void unlink_ticket(Ticket*& head, Ticket& ticket) {
    if (!ticket.linked) return;
    ticket.linked = false;
    (ticket.previous ? ticket.previous->next : head) = ticket.next;
    if (ticket.next) ticket.next->previous = ticket.previous;
}

inline void abandon(Thread& thread, Ticket& ticket) {
    link_ticket(thread.abandoned_tickets, ticket);
    ticket.linked = false;
    ticket.is_abandoned = true;
}

inline void recycle(Thread& thread, Ticket& ticket) {
    ticket.linked = std::exchange(ticket.is_abandoned, false);
    unlink_ticket(thread.abandoned_tickets, ticket);
    ticket.holds.clear();
    ticket.listed.clear();
    ticket.next = thread.spare_tickets;
    thread.spare_tickets = &ticket;
}

} // namespace hcpp::core
