// What a store barrier calls when the filter says that its address may be watched.
#pragma once

#include "../propagation/computing.h"
#include "../propagation/writes.h"

namespace hcpp::core {

inline bool is_watched(const void* storage, std::size_t size) {
    const Lock lock;
    return any_cell_in(Range(storage, size));
}

HCPP_APART void wrote(const void* storage, std::size_t size) {
    const auto* thread = static_cast<Thread*>(hcpp_thread);
    const Range range(storage, size);
    if (thread && may_absorb(*thread, range) ? absorb_if_waiting(*thread, range) : !is_watched(storage, size)) return;
    Write write(this_thread());
    if (!write.thread.batch) write.wave.stored.push_back(byte_at(address_of(storage)));
    write.assigned(range, false);
    write.finish(true);
}

// If it is, no other thread has any business with it. A cell starts with its address, shape and flags.
HCPP_UNSYNCHRONIZED bool is_exactly(const Cell& cell, Address address, std::uint64_t size_bits) {
    constexpr std::uint64_t ignored = std::uint64_t{hcpp_format_bits | hcpp_named | (0xff ^ compound) << 8} << 48;
    return (load_bytes(address_of(&cell), 8) & ~ignored) == (address | size_bits << 48);
}

HCPP_UNSYNCHRONIZED bool has_no_spans(Address address, std::size_t size) {
    const bool has_none = spans_at(address) == 0;
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    return has_none && address % size == 0;
}

// With threads, a walk that has found nothing is believed only if none of them took the lock meanwhile.
template <unsigned size_bits> HCPP_APART void wrote_beside(Address address) {
    const unsigned turn = Lock::turn();
    const bool is_vacant = find_scalar(address, size_bits) == 0 && has_no_spans(address, 1U << size_bits);
    if (!is_vacant || turn % 2 != 0 || turn != Lock::turn()) wrote(bytes_at(address), 1U << size_bits);
}

template <unsigned size_bits> void wrote_scalar(const void* storage) {
    const Address address = address_of(storage);
    const Ref ref = find_scalar(address, size_bits);
    // The filter does not tell apart the scalars of one word.
    if (ref == 0)
        return single_threaded() && has_no_spans(address, 1U << size_bits) ? void() : wrote_beside<size_bits>(address);
    auto* thread = static_cast<Thread*>(hcpp_thread);
    if (rarely(!is_exactly(cell_at(ref), address, size_bits) || !thread || thread->diversions != 0))
        return wrote(storage, 1U << size_bits);
    cell_at(ref).shadow = load_bytes(address, 1U << size_bits);
    propagate_store(*thread, ref);
}

} // namespace hcpp::core
