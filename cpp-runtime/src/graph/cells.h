// The life of a cell: one is made when an l-value first joins some storage, and goes with the last.
// Callers hold the lock.
#pragma once

#include "index.h"
#include "lists.h"

namespace hcpp::core {

inline void count_fed_input(Node& node) { set(node, has(node, fed_once) ? fed_twice : fed_once); }

HCPP_APART void count_in_readers(const Cell& cell) {
    for_each_entry(cell.readers, [](Ref entry) { count_fed_input(node_in(entry)); });
}

HCPP_HOT void mark_fed(Cell& cell) {
    if (has(cell, fed)) return;
    set(cell, fed);
    if (rarely(cell.readers != 0)) count_in_readers(cell);
}

// A constraint on either cell changes the other.
HCPP_APART void mark_overlap(Cell& one, Cell& other) {
    if (&one == &other) return;
    for (Cell* cell : {&one, &other}) {
        set(*cell, overlapped | compound | heard);
        mark_fed(*cell);
    }
}

// ---- The hub's counts, which barriers read as they do the filter ----

HCPP_UNSYNCHRONIZED void count_part_in_hub(unsigned alias_classes, int change) {
    const auto step = static_cast<unsigned>(change);
    hcpp_hub.parts += step;
    for (; alias_classes != 0; alias_classes &= alias_classes - 1)
        hcpp_hub.parts_of[__builtin_ctz(alias_classes)] += step;
}

HCPP_UNSYNCHRONIZED void count_region_in_hub(const hcpp_type& type, int change) {
    hcpp_hub.regions += static_cast<unsigned>(change);
    if (type.flags & hcpp_polymorphic) hcpp_hub.polymorphic_regions += static_cast<unsigned>(change);
    count_part_in_hub(type.alias_classes, change);
}

// For the first scalar of a shape, and the last.
[[gnu::cold]] HCPP_UNSYNCHRONIZED void count_shape_in_hub(unsigned shape, int change) {
    const unsigned size = shape & hcpp_size_bits, format = shape & hcpp_format_bits;
    const unsigned alias_class = format == hcpp_address    ? unsigned{hcpp_pointer}
                                 : format == hcpp_floating ? size + 2
                                                           : size;
    // A character may be a view of any other type.
    const bool is_character = size == 0 && format != hcpp_boolean;
    if (shape & hcpp_named)
        hcpp_hub.named_of[alias_class] += static_cast<unsigned>(change);
    else
        count_part_in_hub(is_character ? 0xff : 1U << alias_class, change);
}

inline std::size_t cell_count() {
    std::size_t count = hcpp_hub.regions;
    for (const unsigned scalars : shared().scalars_of_shape) count += scalars;
    return count;
}

// ---- Scalars ----

HCPP_HOT void place_cell(Cell& cell, Address address, std::uint64_t shadow) {
    cell.address_low = static_cast<unsigned>(address);
    cell.address_high = static_cast<unsigned short>(std::uint64_t{address} >> 32);
    cell.shadow = shadow;
}

HCPP_HOT Cell& new_cell(unsigned shape) {
    Cell& cell = cell_at(allocate_cell());
    cell.shape = static_cast<unsigned char>(shape);
    cell.flags = {};
    cell.readers = cell.stacks = 0;
    return cell;
}

// Whether a scalar shares bytes with another in its word of the index. Both are aligned.
HCPP_HOT bool meets(const Cell& scalar, Address address, unsigned size_bits) {
    const unsigned distance = scalar.address_low ^ static_cast<unsigned>(address);
    return distance == 0 ||
           (distance < 8 && distance >> std::max(size_bits, scalar.shape & unsigned{hcpp_size_bits}) == 0);
}

HCPP_APART void mark_overlaps(Cell& cell, Range range) {
    scan_cells(range, [&](Cell& other) { mark_overlap(cell, other); });
}

// The first scalar that shares bytes with this one. Without the lock, the walk may be led astray by another
// thread, but not out of the cells.
HCPP_UNSYNCHRONIZED Ref find_scalar(Address address, unsigned size_bits) {
    Ref ref = scalars_at(address);
    while (ref != 0 && !meets(cell_at(ref), address, size_bits)) ref = cell_at(ref).next;
    return ref;
}

// Whether a scalar can be put there with no more ado.
HCPP_HOT bool is_vacant(Address address, unsigned shape) {
    return usually(is_page_open(address)) && spans_at(address) == 0 &&
           find_scalar(address, shape & hcpp_size_bits) == 0;
}

HCPP_HOT void index_scalar(Cell& cell, Address address, unsigned shape) {
    place_cell(cell, address, load_scalar(address, shape));
    link(scalars_at(address), cell);
    count_scalar_in_filter(address, +1);
}

HCPP_HOT void unindex_scalar(Cell& cell) {
    const Address address = address_of(cell);
    unlink(scalars_at(address), cell);
    count_scalar_in_filter(address, -1);
}

HCPP_HOT void count_scalar(unsigned shape, int change) {
    const unsigned count = shared().scalars_of_shape[shape] += static_cast<unsigned>(change);
    if (rarely(count == (change > 0 ? 1 : 0))) count_shape_in_hub(shape, change);
}

HCPP_HOT Cell& add_scalar(Address address, unsigned shape) {
    Cell& cell = new_cell(shape);
    index_scalar(cell, address, shape);
    count_scalar(shape, +1);
    return cell;
}

HCPP_APART Cell& scalar_among_others(Address address, unsigned shape) {
    for (Ref ref = scalars_at(address); ref != 0; ref = cell_at(ref).next)
        if (address_of(cell_at(ref)) == address && ((cell_at(ref).shape ^ shape) & hcpp_size_bits) == 0)
            return cell_at(ref);
    prepare_page(address);
    Cell& cell = add_scalar(address, shape);
    mark_overlaps(cell, extent_of(cell));
    return cell;
}

HCPP_HOT Cell& scalar_cell(Address address, unsigned shape) {
    return is_vacant(address, shape) ? add_scalar(address, shape) : scalar_among_others(address, shape);
}

inline bool is_aligned(Address address, unsigned shape) { return (address & (scalar_size(shape) - 1)) == 0; }

// Brings the shadow up to date. True if it differed.
inline bool absorb(Cell& scalar) {
    const std::uint64_t before = scalar.shadow;
    scalar.shadow = load_scalar(address_of(scalar), scalar.shape);
    return scalar.shadow != before;
}

inline bool is_unused(const Cell& cell) { return (cell.readers | cell.stacks) == 0; }

} // namespace hcpp::core
