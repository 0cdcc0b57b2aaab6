// What each thread is in the middle of: propagations, batches, foreign calls and member functions.
#pragma once

#include "wave.h"

namespace hcpp::core {

// Something that must be finished later in the same statement or function.
struct Ticket {
    hcpp_reach reach{}; // first, for generated code
    Ticket *previous = nullptr, *next = nullptr;
    Range range;
    hcpp_effect effect = hcpp_examined;
    bool linked = false, settled = false, is_paired = false, is_abandoned = false, is_locating = false;
    bool is_evaluating = false;                  // a construct's expression has called the member function
    unsigned char wrapping = 0, scope_flags = 0; // of a member function
    std::uint64_t serial = 0;
    Address frame = 0; // how deep the stack was when a member function began; zero for anything else
    unsigned call = 0;
    unsigned clues = 0;   // how often `located` was called for it
    std::size_t size = 0; // of an element, or a count
    hcpp_walk walk = nullptr;
    const void* pointer = nullptr;
    alignas(16) char iterator[hcpp_largest_iterator] = {};
    Vector<Range> listed;   // the watched elements, as they were found before the call
    Vector<Address> lifted; // the spans that a member function has taken out of the filter

    struct Hold {
        Ref cell;
        bool modified;
        unsigned char stores; // since it was modified, up to the number at which its spans are lifted
    };
    Vector<Hold> holds;
};

// What a walk lists: storage, or a holder inside.
struct Part {
    Range range;
    const hcpp_holder* holder;
};

// The trace of the outermost wave: a tree, printed when the wave is over.
struct Trace {
    struct Line {
        Text text, subject;
        std::size_t depth = 0, cause = 0;
        bool is_wanted = false; // by the filter, with its effects
        bool is_shown = false, is_printed = false;
    };
    Vector<Line> lines{1}; // line 0 is the root
    std::size_t current = 0;
    Vector<std::size_t> unprinted;
    Vector<std::size_t> margin; // the last line that was printed at each depth
    Map<Ref, std::size_t> line_of_cell;
};

struct Thread {
    Wave* wave = nullptr; // the innermost; first, for generated code
    Wave* batch = nullptr;
    std::uint64_t stamp = 0;
    unsigned diversions = 1; // reasons to collect each store: a batch, a muted target, inspection, a first write
    unsigned reactions = 0;  // statements running
    Wave outermost;
    unsigned batch_depth = 0;
    bool has_written = false; // to watched storage, or has started a construct

    // Records that a wave may still name. They are freed when none does.
    Ref newest_dead = 0, oldest_dead = 0; // a chain of scalar cells
    Vector<Ref> dead_regions, dead_nodes;
    std::size_t deaths = 0, sweep_at = 0;

    Ticket* calls = nullptr;  // open arguments, the newest first
    Ticket* scopes = nullptr; // running member functions and releases, the newest first
    Ticket* spare_tickets = nullptr;
    Ticket* abandoned_tickets = nullptr;
    std::uint64_t tickets = 0; // so far
    Vector<Ref> suspects;      // nodes whose objects were assigned to in an open call
    Vector<Ref> edited;        // holdings that are yet to be brought up to date

    Vector<Ref> scratch, writers;
    Vector<Part> parts;

    Range stack; // found when first needed
    Trace trace;
    std::size_t unverified_writes = 0, unchecked_waves = 0;
};

inline void end_thread(void* state) {
    auto* thread = static_cast<Thread*>(state);
    for (Wave* wave = thread->outermost.inner; wave;) destroy(std::exchange(wave, wave->inner));
    for (Ticket* list : {thread->spare_tickets, thread->abandoned_tickets})
        while (list) destroy(std::exchange(list, list->next));
    if (thread->has_written) --shared().writers;
    destroy(thread);
    hcpp_thread = nullptr;
}

HCPP_APART Thread& start_thread() {
    auto* thread = create<Thread>();
    thread->outermost.thread = thread;
    thread->diversions += shared().tracing || shared().verifying;
    {
        const Lock lock;
        thread->stamp = ++shared().threads << stamp_bits;
    }
    hcpp_thread = thread;
    pthread_setspecific(shared().thread_key, thread);
    return *thread;
}

// Not under the lock.
HCPP_HOT Thread& this_thread() {
    void* state = hcpp_thread;
    return usually(state != nullptr) ? *static_cast<Thread*>(state) : start_thread();
}

HCPP_APART Wave& add_inner_wave(Wave& outer) {
    outer.inner = create<Wave>();
    outer.inner->thread = outer.thread;
    outer.inner->outer = &outer;
    return *outer.inner;
}

HCPP_HOT Wave& open_wave(Thread& thread) {
    Wave* outer = thread.wave;
    Wave& wave = usually(!outer) ? thread.outermost : outer->inner ? *outer->inner : add_inner_wave(*outer);
    return *(thread.wave = &wave);
}

HCPP_HOT void note_writer(Thread& thread) {
    if (rarely(!thread.has_written)) thread.has_written = true, --thread.diversions, ++shared().writers;
}

// No other living thread has had anything to do with watched storage.
inline bool is_only_writer(const Thread& thread) { return thread.has_written && shared().writers == 1; }

HCPP_HOT Address stack_depth() { return address_of(__builtin_frame_address(0)); }

} // namespace hcpp::core
