// The common cases of binding, in a program with one thread: a scalar that nothing else watches.
// Each function does what `move_edge` would, or else nothing, and then returns false.
#pragma once

#include "binding.h"

namespace hcpp::core {

// Whether no watched storage is near a scalar, which must be aligned.
[[gnu::always_inline]] inline bool is_vacant(const Leaf* leaf, Address address, unsigned shape) {
    if (rarely(!leaf) || rarely(address % scalar_size(shape) != 0) ||
        rarely(leaf->spans[address % page_size / line_size] != 0))
        return false;
    for (Ref ref = leaf->scalars[address % page_size / word_size]; ref != 0; ref = cell_at(ref).next) {
        const auto low = static_cast<unsigned>(address), other = cell_at(ref).address_low;
        if (rarely((other ^ low) < scalar_size(shape)) || rarely(low - other < scalar_size(cell_at(ref).shape)))
            return false;
    }
    return true;
}

[[gnu::always_inline]] inline void index_at(Leaf& leaf, Cell& cell, Ref ref, Address address, unsigned shape) {
    cell.address_low = static_cast<unsigned>(address);
    cell.address_high = static_cast<unsigned short>(std::uint64_t{address} >> 32);
    cell.shadow = load_scalar(address, shape);
    cell.next = std::exchange(leaf.scalars_at(address), ref);
    count_in_filter(address, +1);
}

// For an l-value that has no storage.
[[gnu::always_inline]] inline bool bind_to_new_cell(Node& node, unsigned index, Address address, unsigned shape) {
    char* const arena = hcpp_hub.arena;
    Edge& edge = edges_of(node)[index];
    if (edge.cell != 0 || rarely(has(node, reacts | dead | saw_release))) return false;
    Leaf* leaf = find_leaf(address);
    if (!is_vacant(leaf, address, shape)) return false;
    const unsigned flags = node.site->lvalues[index].flags;
    const Ref ref = allocate_cell(), self = static_cast<Ref>(reinterpret_cast<char*>(&node) - arena);
    Cell& cell = *reinterpret_cast<Cell*>(arena + ref);
    const bool is_target = index == 0, is_redefiner = (flags & hcpp_redefiner) != 0;
    const unsigned named_shape = (flags & hcpp_standalone) ? shape | hcpp_named : shape;
    cell.shape = static_cast<unsigned char>(named_shape);
    cell.flags = is_target ? fed : is_redefiner ? redefining : 0;
    cell.stacks = is_target ? self : 0;
    cell.readers = is_target ? 0 : self | (is_redefiner ? redefines : Ref{0});
    edge = {ref, edge.state & hcpp_reached};
    index_at(*leaf, cell, ref, address, shape);
    count_scalar_in_hub(named_shape, +1);
    return true;
}

// For a source that is the only l-value on its cell: the cell moves with it.
[[gnu::always_inline]] inline bool relocate(Edge& edge, Address address, unsigned shape) {
    char* const arena = hcpp_hub.arena;
    const Ref ref = edge.cell;
    Cell& cell = *reinterpret_cast<Cell*>(arena + ref);
    if (rarely(cell.shape != shape) ||
        rarely(((cell.readers & listed) | cell.stacks | (cell.flags & ~redefining)) != 0) || rarely(ref == 0))
        return false;
    Leaf* leaf = find_leaf(address);
    if (!is_vacant(leaf, address, shape)) return false;
    const Address old = address_of(cell);
    Ref* link = &((old ^ address) < page_size ? leaf : find_leaf(old))->scalars_at(old);
    while (rarely(*link != ref)) link = &reinterpret_cast<Cell*>(arena + *link)->next;
    *link = cell.next;
    edge.state &= ~hcpp_stale;
    count_in_filter(old, -1);
    index_at(*leaf, cell, ref, address, shape);
    return true;
}

} // namespace hcpp::core
