// All records live in one reserved block, so that they can name each other in 32 bits.
// Callers hold the lock.
#pragma once

#include "mapping.h"

namespace hcpp::core {

template <class T> [[gnu::always_inline]] inline T& record(Ref ref) {
    return *reinterpret_cast<T*>(places.arena + ref);
}

template <class T> [[gnu::always_inline]] inline Ref ref_of(const T& object) {
    return static_cast<Ref>(reinterpret_cast<const char*>(&object) - places.arena);
}

constexpr std::size_t chunk_size = 16U << 10, huge_page = 2U << 20;

HCPP_APART Ref carve(std::size_t size) {
    Shared& state = shared();
    const std::size_t begin = std::exchange(state.arena_used, state.arena_used + size);
    if (state.arena_used > state.arena_committed) {
        const std::size_t wanted = (state.arena_used + huge_page - 1) / huge_page * huge_page;
        if (wanted > state.arena_reserved) fail("too much is watched: the runtime's arena is full");
        make_writable(places.arena + state.arena_committed, wanted - state.arena_committed);
        state.arena_committed = wanted;
    }
    return static_cast<Ref>(begin);
}

inline void reserve_arena() {
    std::uint64_t size = within_limit(sizeof(void*) == 8 ? 1ULL << 32 : 1ULL << 28, 4);
    char* memory = nullptr;
    while (size >= 2 * huge_page && !(memory = map_zeroes(size, PROT_NONE))) size /= 2;
    if (!memory) fail("out of address space");
    hcpp_hub.arena = places.arena = memory + (0 - address_of(memory)) % huge_page;
    shared().arena_reserved = size - huge_page;
    // Faults on small pages would be most of the time to build a large graph. A small one should not pay 2 MB.
    madvise(places.arena + huge_page, size - 2 * huge_page, MADV_HUGEPAGE);
    // Offset 0 is the cell of every unbound edge. No storage has its address.
    hcpp_cell& nowhere = record<hcpp_cell>(carve(64));
    nowhere.address_low = ~0U;
    nowhere.address_high = 0xffff;
}

HCPP_HOT Ref take_fresh(Shared::Pool& pool, std::size_t size) {
    if (rarely(pool.end - pool.next < size)) {
        if (size > chunk_size / 8) return carve(size);
        pool.next = carve(chunk_size);
        pool.end = pool.next + chunk_size;
    }
    return std::exchange(pool.next, pool.next + static_cast<Ref>(size));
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

HCPP_HOT Ref allocate_block(std::size_t size) {
    const SizeClass rounded(size);
    Ref& free_list = shared().free_blocks[rounded.index];
    return free_list ? std::exchange(free_list, record<Ref>(free_list)) : take_fresh(shared().block_pool, rounded.size);
}

HCPP_HOT void free_block(Ref block, std::size_t size) {
    record<Ref>(block) = std::exchange(shared().free_blocks[SizeClass(size).index], block);
}

// What has been a cell stays one, and `next` leads only to cells. So the index can be read without the lock.
HCPP_HOT Ref allocate_cell() {
    Ref& free_list = shared().free_cells;
    return free_list ? std::exchange(free_list, record<hcpp_cell>(free_list).next)
                     : take_fresh(shared().cell_pool, sizeof(hcpp_cell));
}

// They are a chain.
inline void free_cells(Ref first, Ref last) {
    record<hcpp_cell>(last).next = std::exchange(shared().free_cells, first);
}

} // namespace hcpp::core
