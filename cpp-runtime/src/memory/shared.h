// The state that all threads share, and the lock on it. A program and its libraries may each hold a
// copy of the runtime's code, so nothing that changes lives outside `hcpp_hub` and `hcpp_thread`.
#pragma once

#include "base.h"

#include <atomic>
#include <pthread.h>
#include <sched.h>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define HCPP_SINGLE_THREADED (__libc_single_threaded != 0)
#else
#define HCPP_SINGLE_THREADED false
#endif

namespace hcpp::core {

struct Provider;

constexpr unsigned size_classes = 96;

// Which chunks of a table that is mapped for reading have been made writable.
constexpr std::size_t table_chunk = 1U << 20;
using OpenChunks = bool[1U << 13];

struct Shared;

// Where things are. That never changes, so each copy of the runtime has this at hand.
struct Places {
    Shared* shared;
    char* arena;
    Ref *scalars, *spans; // see index.h
    Address* pages;
    std::size_t word_mask;
};
[[gnu::visibility("hidden")]] inline Places places;

struct Shared {
    Places original_places{};
    std::atomic<unsigned> turn{0}; // odd while the lock is held
    bool tracing = false, verifying = false, has_links = false, has_moving_targets = false;

    struct Pool {
        Ref next = 0, end = 0;
    } cell_pool, block_pool;
    Ref free_cells = 0;
    Ref free_blocks[size_classes] = {};
    std::size_t arena_used = 0, arena_committed = 0, arena_reserved = 0;

    unsigned scalars_of_shape[hcpp_region] = {};
    Vector<unsigned> used_pages; // of the index

    std::uint64_t started = 0; // constructs so far, which gives each its age
    std::uint64_t threads = 0;
    std::atomic<unsigned> writers{0}; // living threads that have written to watched storage
    pthread_key_t thread_key = 0;
    Provider* providers = nullptr;
    Map<const hcpp_site*, hcpp_site*> observed_sites; // see observe.h
    Map<Address, std::size_t> object_sizes;           // by virtual table
    Map<std::pair<Address, Ref>, bool> dispatchers;   // the nodes of each object that may call its virtual functions
    Map<Address, Text> reported;                      // by HCPP_VERIFY
    Vector<Text> trace_filter;
    Map<Ref, Text> printed; // by HCPP_TRACE, of each string

    OpenChunks filter_chunks = {}, index_chunks = {};
};

inline Shared& shared() { return *places.shared; }

inline bool single_threaded() { return HCPP_SINGLE_THREADED; }

// Guards the index, the arena and the lists of cells. No user code runs under it, so it is held
// briefly, and a program with one thread never takes it.
class Lock {
public:
    Lock() : held(!single_threaded()) {
        if (rarely(held)) acquire();
    }
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock() {
        if (rarely(held)) release();
    }

    static void release() { shared().turn.store(turn() + 1, std::memory_order_release); }
    [[gnu::noinline]] static void acquire() {
        while (shared().turn.fetch_or(1, std::memory_order_acquire) & 1) sched_yield();
    }
    // What was read without the lock holds if this was even before, and is the same after.
    static unsigned turn() { return shared().turn.load(std::memory_order_acquire); }

private:
    bool held;
};

} // namespace hcpp::core
