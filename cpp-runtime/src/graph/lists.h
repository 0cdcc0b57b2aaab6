// The nodes on a cell: its readers, its stack of constraints, and its stack of monitors.
//
// A slot is empty, or holds one entry, or points to a list. An entry is a node, with tags in its low
// bits. Edges remember their position, and removal leaves a hole, so order is kept at constant cost.
#pragma once

#include "records.h"

namespace hcpp::core {

enum Tag : Ref {
    redefines = 1, // on a reader
    parked = 2,    // on a reader
    listed = 4,    // on a slot
    tag_bits = 7,
};

inline Node& node_in(Ref entry) { return node_at(entry & ~tag_bits); }

struct List {
    Ref size, capacity, live;

    Ref* entries() { return reinterpret_cast<Ref*>(this + 1); }
    static std::size_t bytes(Ref capacity) { return sizeof(List) + capacity * sizeof(Ref); }
};

inline List& list_in(Ref slot) { return record<List>(slot & ~tag_bits); }

inline Ref count_in(Ref slot) { return (slot & listed) ? list_in(slot).size : slot != 0; }
inline Ref& entry_in(Ref& slot, Ref position) { return (slot & listed) ? list_in(slot).entries()[position] : slot; }
inline Ref last_in(Ref slot) { return (slot & listed) ? list_in(slot).entries()[list_in(slot).size - 1] : slot; }

[[gnu::noinline]] inline void grow(Ref& slot) {
    const Ref size = count_in(slot);
    const Ref capacity = size * 2 + 3; // fills a block whose size is a power of two
    const Ref grown = allocate_block(List::bytes(capacity));
    record<List>(grown) = {size, capacity, (slot & listed) ? list_in(slot).live : size};
    std::memcpy(record<List>(grown).entries(), &entry_in(slot, 0), size * sizeof(Ref));
    std::fill_n(record<List>(grown).entries() + size, capacity - size, 0);
    if (slot & listed) free_block(slot & ~tag_bits, List::bytes(list_in(slot).capacity));
    slot = grown | listed;
}

// Returns the entry's position.
HCPP_HOT Ref append(Ref& slot, Ref entry) {
    if (slot == 0) {
        slot = entry;
        return 0;
    }
    if (!(slot & listed) || list_in(slot).size == list_in(slot).capacity) grow(slot);
    List& list = list_in(slot);
    list.entries()[list.size] = entry;
    ++list.live;
    return list.size++;
}

HCPP_HOT void erase(Ref& slot, Ref position) {
    if (!(slot & listed)) {
        slot = 0;
        return;
    }
    List& list = list_in(slot);
    list.entries()[position] = 0;
    if (--list.live == 0) {
        free_block(slot & ~tag_bits, List::bytes(list.capacity));
        slot = 0;
        return;
    }
    while (list.entries()[list.size - 1] == 0) --list.size;
}

inline bool is_sparse(Ref slot) { return (slot & listed) && list_in(slot).live * 4ULL < list_in(slot).size * 3ULL; }

// Closes the holes. `moved(node, from, to)` updates the edge.
template <class Moved> void compact(Ref& slot, Moved moved) {
    List& list = list_in(slot);
    Ref kept = 0;
    for (Ref position = 0, size = list.size; position < size; ++position) {
        const Ref entry = std::exchange(list.entries()[position], 0);
        if (entry != 0) moved(node_in(entry), position, kept), list.entries()[kept++] = entry;
    }
    list.size = kept;
}

// `visit` may add and remove entries, and so move the list. It is not called for those added at the end.
template <class Visit> HCPP_HOT void for_each_entry(const Ref& slot, Visit visit) {
    for (Ref count = count_in(slot), position = 0; position < count; count = std::min(count, count_in(slot))) {
        const Ref seen = slot;
        const Ref* const entries = &entry_in(const_cast<Ref&>(slot), 0);
        do {
            if (const Ref entry = entries[position]) visit(entry);
        } while (++position < count && usually(slot == seen));
    }
}

// ---- Stacks, sorted by age. Few cells have monitors, so their slot is out of line. ----

struct Stacks {
    Ref constraints, monitors;
};

inline Stacks& stacks_of(const Cell& cell) { return record<Stacks>(cell.stacks); }
inline bool is_monitored(const Cell& cell) { return has(cell, monitored); }
inline Ref top_monitor(const Cell& cell) { return is_monitored(cell) ? last_in(stacks_of(cell).monitors) : 0; }
inline Ref top_constraint(const Cell& cell) {
    return last_in(is_monitored(cell) ? stacks_of(cell).constraints : cell.stacks);
}

template <class Visit> void for_each_node(const Cell& cell, Visit visit) {
    const bool has_stacks = is_monitored(cell);
    for (const Ref slot : {cell.readers, has_stacks ? stacks_of(cell).constraints : cell.stacks,
                           has_stacks ? stacks_of(cell).monitors : 0})
        for_each_entry(slot, [&](Ref entry) { visit(node_in(entry)); });
}

HCPP_HOT Ref& stack_for(Cell& cell, const Node& node) {
    if (!has(node, reacts)) return is_monitored(cell) ? stacks_of(cell).constraints : cell.stacks;
    if (!is_monitored(cell)) {
        const Ref stacks = allocate_block(sizeof(Stacks));
        record<Stacks>(stacks) = {cell.stacks, 0};
        cell.stacks = stacks;
        set(cell, monitored | heard);
    }
    return stacks_of(cell).monitors;
}

// Returns its position, which is below the top if an older construct has moved here.
HCPP_APART Ref push_among_others(Ref& slot, Node& node) {
    Node& top = node_at(last_in(slot));
    set(age_of(top) < age_of(node) ? top : node, hidden);
    Ref position = append(slot, ref_of(node));
    Ref* entries = list_in(slot).entries();
    for (; position > 0; --position) {
        const Ref below = entries[position - 1];
        if (below != 0 && age_of(node_at(below)) < age_of(node)) break;
        entries[position] = below;
        if (below != 0) place(edges_of(node_at(below))[0], position);
    }
    entries[position] = ref_of(node);
    return position;
}

HCPP_HOT Ref push_on_stack(Cell& cell, Node& node) {
    Ref& slot = stack_for(cell, node);
    return usually(slot == 0) ? append(slot, ref_of(node)) : push_among_others(slot, node);
}

// Returns the node that takes over, if any.
HCPP_APART Ref remove_from_stack(Cell& cell, Node& node, Ref position) {
    Ref& slot = stack_for(cell, node);
    HCPP_ASSERT(entry_in(slot, position) == ref_of(node));
    erase(slot, position);
    if (is_sparse(slot)) compact(slot, [](Node& moved, Ref, Ref to) { place(edges_of(moved)[0], to); });
    const Ref heir = has(node, hidden) ? 0 : last_in(slot);
    if (heir != 0) clear(node_at(heir), hidden);
    clear(node, hidden);
    if (is_monitored(cell) && stacks_of(cell).monitors == 0) {
        free_block(std::exchange(cell.stacks, stacks_of(cell).constraints), sizeof(Stacks));
        clear(cell, monitored);
    }
    return heir;
}

} // namespace hcpp::core
