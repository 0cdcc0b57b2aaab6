// All records live in one reserved block, so that they can name each other in 32 bits.
// Callers hold the lock.
#pragma once

#include "shared.h"

#include <algorithm>
#include <sys/mman.h>
#include <sys/resource.h>

namespace hcpp::core {

template <class T> [[gnu::always_inline]] inline T& record(Ref ref) {
    return *reinterpret_cast<T*>(hcpp_hub.arena + ref);
}

template <class T> [[gnu::always_inline]] inline Ref ref_of(const T& object) {
    return static_cast<Ref>(reinterpret_cast<const char*>(&object) - hcpp_hub.arena);
}

constexpr std::size_t chunk_size = 16U << 10, commit_step = 1U << 20;

[[gnu::noinline]] inline Ref carve(std::size_t size) {
    Shared& state = shared();
    const std::size_t begin = state.arena_used;
    state.arena_used += size;
    if (state.arena_used > state.arena_committed) {
        const std::size_t wanted = (state.arena_used + commit_step - 1) / commit_step * commit_step;
        if (wanted > state.arena_reserved) fail("too much is watched: the runtime's arena is full");
        if (mprotect(hcpp_hub.arena + state.arena_committed, wanted - state.arena_committed, PROT_READ | PROT_WRITE) !=
            0)
            fail("out of memory");
        state.arena_committed = wanted;
    }
    return static_cast<Ref>(begin);
}

inline void reserve_arena() {
    std::uint64_t size = (sizeof(void*) == 8 ? 1ULL << 32 : 1ULL << 28) - commit_step;
    rlimit limit{};
    if (getrlimit(RLIMIT_AS, &limit) == 0) size = std::min<std::uint64_t>(size, limit.rlim_cur / 4);
    for (; size >= commit_step; size /= 2) {
        void* memory = mmap(nullptr, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (memory == MAP_FAILED) continue;
        hcpp_hub.arena = static_cast<char*>(memory);
        shared().arena_reserved = size;
        // Offset 0 is the cell of every unbound edge. No storage has its address.
        hcpp_cell& nowhere = record<hcpp_cell>(carve(64));
        nowhere.address_low = ~0U;
        nowhere.address_high = 0xffff;
        return;
    }
    fail("out of address space");
}

[[gnu::always_inline]] inline Ref take(Ref& free_list, Shared::Pool& pool, std::size_t size) {
    if (const Ref reused = free_list) {
        free_list = record<Ref>(reused);
        return reused;
    }
    if (rarely(pool.end - pool.next < size)) {
        if (size > chunk_size / 8) return carve(size);
        pool.next = carve(chunk_size);
        pool.end = pool.next + chunk_size;
    }
    const Ref fresh = pool.next;
    pool.next += static_cast<Ref>(size);
    return fresh;
}

inline void give_back(Ref& free_list, Ref ref) {
    record<Ref>(ref) = free_list;
    free_list = ref;
}

// Blocks are aligned to 8. Sizes go up by 8 to 512, and then by doubling.
struct SizeClass {
    unsigned index;
    std::size_t size;

    explicit SizeClass(std::size_t wanted) : index(static_cast<unsigned>((wanted + 7) / 8)), size(index * 8UL) {
        if (wanted <= 512) return;
        for (index = 64, size = 512; size < wanted; size *= 2) ++index;
    }
};

inline Ref allocate_block(std::size_t size) {
    const SizeClass rounded(size);
    return take(shared().free_blocks[rounded.index], shared().block_pool, rounded.size);
}

inline void free_block(Ref block, std::size_t size) { give_back(shared().free_blocks[SizeClass(size).index], block); }

[[gnu::always_inline]] inline Ref allocate_cell() {
    return take(shared().free_cells, shared().cell_pool, sizeof(hcpp_cell));
}

inline void free_cell(Ref cell) { give_back(shared().free_cells, cell); }

} // namespace hcpp::core
