// Binds a node to what its followed functions read. Generated code comes here for a region, and where an
// evaluation departs from the last.
#pragma once

#include "binding.h"

// NOLINTBEGIN(bugprone-reserved-identifier): the sanitizer's own names
extern "C" {
[[gnu::weak]] void* __asan_get_current_fake_stack();
[[gnu::weak]] void* __asan_addr_is_in_fake_stack(void* stack, void* address, void** begin, void** end);
}
// NOLINTEND(bugprone-reserved-identifier)

namespace hcpp::core {

// A local or a temporary of the evaluation. AddressSanitizer keeps those away from their frames.
inline bool is_transient(const hcpp_reading& reading, const void* object) {
    void* const fake_stack = __asan_get_current_fake_stack ? __asan_get_current_fake_stack() : nullptr;
    const void* const frame =
        fake_stack ? __asan_addr_is_in_fake_stack(fake_stack, const_cast<void*>(object), nullptr, nullptr) : nullptr;
    return Range(stack_depth(), address_of(reading.frame)).overlaps(byte_at(address_of(frame ? frame : object)));
}

// A reaction that the evaluation has set off reads for no one.
inline bool is_innermost(const hcpp_reading& reading, const Thread& thread) {
    return reading.wave == thread.wave || (thread.wave == thread.batch && reading.wave == thread.batch->outer);
}

// Under the lock. Drops the reads that the evaluation has not come to, and adds an unbound one.
inline Read& add_read(Thread& thread, hcpp_reading& reading) {
    Node& node = *reading.node;
    hcpp_extras& extras = extras_of(node);
    const auto count = static_cast<std::size_t>(reading.next - reads_of(node).begin());
    if (reading.next != reading.end) drop_reads(thread, node, count);
    if (count == capacity_of(extras.reads)) {
        const Capacity capacity = 2 * count + 1;
        const Ref block = allocate_block(bytes_of_reads(capacity));
        record<Capacity>(block) = capacity;
        std::copy_n(reads_of(node).begin(), count, &record<Read>(block + sizeof(Capacity)));
        free_reads(std::exchange(extras.reads, block + sizeof(Capacity)));
    }
    ++extras.read_count;
    reading.next = reading.end = reads_of(node).end();
    return reading.next[-1] = {};
}

inline bool was_just_read(const hcpp_reading& reading, std::uint64_t key) {
    constexpr std::ptrdiff_t looked_at = 8;
    const Read* const first = reading.next - std::min(looked_at, reading.next - reads_of(*reading.node).begin());
    return std::any_of(first, static_cast<const Read*>(reading.next), [&](const Read& it) { return it.key == key; });
}

inline void note_read(Thread& thread, hcpp_reading& reading, Range range, unsigned shape, const hcpp_type* type,
                      const char* text) {
    Node& node = *reading.node;
    const bool is_constraint = !has(node, reacts);
    if (is_constraint && extent_of(cell_at(target_of(node))) == range) return;
    const std::uint64_t kind = type ? 0x8000 | (type->holder ? 0x4000 : 0) | (range.size() & 0x3fff) : shape;
    const std::uint64_t key = range.begin | kind << 48;
    const bool is_known = reading.next != reading.end && reading.next->key == key;
    if (!is_known && was_just_read(reading, key)) return;
    if (is_known) {
        ++reading.next;
    } else {
        const Lock lock;
        Read& read = add_read(thread, reading);
        read.key = key, read.text = text;
        Cell& cell = type ? snapshot_cell(range, *type) : scalar_cell(range.begin, shape);
        attach(node, read, cell, (type && !type->text) || is(node, hcpp_left_follows) ? Ref{redefines} : 0);
    }
    Cell& cell = cell_at(reading.next[-1].edge.cell);
    if (type && (type->holder || region_of(cell).is_stale)) {
        // The walk may call followed functions itself. A class's construct starts before its constructor's body.
        hcpp_reader = nullptr;
        cover_snapshot(thread, cell, type->holder ? type->holder->parts : nullptr,
                       range.begin != address_of(node.self));
        hcpp_reader = &reading;
    }
    // The function cannot be stopped, so its result is dropped.
    if (!is_known && is_constraint && *reading.phase == hcpp_running && has(cell, fed) &&
        must_wait(*static_cast<const Wave*>(reading.wave), node, cell))
        *reading.phase = hcpp_probing;
}

inline void read(const void* object, unsigned shape, const hcpp_type* type, const char* text) {
    hcpp_reading& reading = *hcpp_reader;
    if (!reading.frame) return void(*reading.phase = hcpp_probing);
    Thread& thread = this_thread();
    if (has(*reading.node, dead) || !is_innermost(reading, thread)) return;
    if (!type && !is_aligned(address_of(object), shape)) type = &unaligned_type(shape);
    if (!is_transient(reading, object))
        return note_read(thread, reading, {object, type ? type->size : scalar_size(shape)}, shape, type, text);
    if (!type || !type->holder || !(type->flags & hcpp_view)) return;
    walk(thread, type->holder->parts, object, nullptr, [&](const Vector<Part>& parts, bool) {
        const hcpp_type bytes{1, nullptr, nullptr, hcpp_library, 0xff, nullptr};
        if (!parts.empty() && !is_transient(reading, bytes_at(parts[0].range.begin)))
            note_read(thread, reading, parts[0].range, hcpp_region, &bytes, text);
    });
}

inline void unread(const void* local, hcpp_walk list) {
    hcpp_reading* const reading = std::exchange(hcpp_reader, nullptr);
    Thread& thread = this_thread();
    Node& node = *reading->node;
    walk(thread, is_innermost(*reading, thread) ? list : nullptr, local, nullptr, [&](const Vector<Part>& parts, bool) {
        Vector<Ref>& cells = thread.scratch;
        cells.clear();
        const Lock lock;
        for (const Part& part : parts)
            if (may_be_watched(part.range)) scan_cells(part.range, [&](Cell& cell) { cells.push_back(ref_of(cell)); });
        if (cells.empty()) return;
        std::sort(cells.begin(), cells.end());
        for (Read& read : reads_of(node))
            if (std::binary_search(cells.begin(), cells.end(), read.edge.cell)) detach(thread, node, read);
        count_fed_inputs(node);
    });
    hcpp_reader = reading;
}

inline void end_reading(hcpp_reading& reading) {
    Node& node = *reading.node;
    Thread& thread = this_thread();
    const Lock lock;
    if (!has(node, dead)) drop_reads(thread, node, static_cast<std::size_t>(reading.next - reads_of(node).begin()));
}

} // namespace hcpp::core
