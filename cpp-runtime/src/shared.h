// The state that all threads share, and the lock on it. A program and its libraries may each hold a
// copy of the runtime's code, so no state lives outside `hcpp_hub` and `hcpp_thread`.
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

struct Leaf;
struct Region;
struct Provider;

constexpr unsigned page_bits = hcpp_page_shift, directory_bits = 18, address_bits = 48;
constexpr unsigned size_classes = 96;
constexpr std::uint64_t most_slots = std::uint64_t{1} << 32, filter_chunk = 1U << 20;

struct Shared {
    std::atomic<bool> locked{false};
    bool tracing = false, verifying = false;

    struct Pool {
        Ref next = 0, end = 0;
    } cell_pool, block_pool;
    Ref free_cells = 0;
    Ref free_blocks[size_classes] = {};
    std::size_t arena_used = 0, arena_committed = 0, arena_reserved = 0;

    std::uint64_t started = 0; // constructs so far, which gives each its age
    std::uint64_t threads = 0;
    std::atomic<unsigned> writers{0}; // living threads that have written to watched storage
    pthread_key_t thread_key = 0;
    Provider* providers = nullptr;
    Region* regions = nullptr;
    Ref leaves = 0;
    Map<const hcpp_site*, hcpp_site*> observed_sites; // see observe.h
    Map<Address, std::size_t> object_sizes;           // by virtual table
    Map<Address, Text> reported;                      // by HCPP_VERIFY

    bool writable_chunks[2 * most_slots / filter_chunk] = {}; // of the filter

    // Left as allocated, which is zeroed, so that its pages stay untouched.
    Ref* directories[1U << (address_bits - directory_bits - page_bits)];
};

inline Shared& shared() { return *static_cast<Shared*>(hcpp_hub.runtime); }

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

    static void release() { shared().locked.store(false, std::memory_order_release); }
    [[gnu::noinline]] static void acquire() {
        while (shared().locked.exchange(true, std::memory_order_acquire)) sched_yield();
    }

private:
    bool held;
};

} // namespace hcpp::core
