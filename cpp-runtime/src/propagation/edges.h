// Joins l-values to cells, and parts them. Callers hold the lock, except where noted.
#pragma once

#include "../thread/graveyard.h"

namespace hcpp::core {

HCPP_APART void count_fed_inputs(Node& node) {
    clear(node, fed_once | fed_twice);
    for_each_input(node, [&](Edge edge) {
        if (has(cell_at(edge.cell), fed)) count_fed_input(node);
    });
}

HCPP_HOT void recount_fed_inputs(Node& node) {
    if (!has(node, fed_twice)) return clear(node, fed_once);
    count_fed_inputs(node);
}

HCPP_APART void compact_readers(const Thread& thread, Cell& cell) {
    for (const Wave* wave = thread.wave; wave; wave = wave->outer)
        if (wave->iterating == ref_of(cell)) return;
    compact(cell.readers, [&](Node& node, Ref from, Ref to) {
        const auto is_moved = [&](Edge& edge) {
            return edge.cell == ref_of(cell) && position_of(edge) == from && (place(edge, to), true);
        };
        // To search many reads for each entry would be quadratic. Their positions may be too high.
        constexpr std::size_t few_reads = 32;
        const Items<Read> reads = reads_of(node);
        if (!std::any_of(edges_of(node) + first_input(node), edges_of(node) + node.site->lvalue_count, is_moved) &&
            reads.size() <= few_reads)
            for (Read& read : reads)
                if (is_moved(read.edge)) break;
    });
}

// A constraint that takes over joins the innermost wave.
HCPP_HOT void detach(Thread& thread, Node& node, unsigned index) {
    Edge& edge = edges_of(node)[index];
    if (edge.cell == 0) return;
    Cell& cell = cell_at(edge.cell);
    const Ref position = position_of(std::exchange(edge, {}));
    if (index == 0 && first_input(node) == 1) {
        const bool is_alone = cell.stacks == ref_of(node);
        const Ref heir = usually(is_alone) ? cell.stacks = 0 : remove_from_stack(cell, node, position);
        if (rarely(heir != 0) && !has(node, reacts)) thread.wave->add(thread.wave->heirs, heir, constraints_left);
    } else {
        erase(cell.readers, position);
        if (rarely(is_sparse(cell.readers))) compact_readers(thread, cell);
        if (has(cell, fed)) recount_fed_inputs(node);
    }
    if (is_unused(cell)) retire(thread, cell);
}

HCPP_APART void let_go(Thread& thread, Node& node, unsigned index) { detach(thread, node, index); }

HCPP_HOT void attach(Node& node, unsigned index, Cell& cell) {
    Edge& edge = edges_of(node)[index];
    HCPP_ASSERT(edge.cell == 0 && !has(node, dead) && !is_retired(cell));
    edge.cell = ref_of(cell);
    if (index == 0 && first_input(node) == 1) {
        edge.state |= push_on_stack(cell, node);
        // A monitor may be alerted anew on its new storage.
        has(node, reacts) ? void(node.stamp = 0) : mark_fed(cell);
        if (rarely(node.site->lvalues[0].flags & hcpp_indirect) && !has(node, reacts))
            shared().has_moving_targets = true;
        // Every write to a view is then collected, which is where links are told.
        if (rarely(is(node, hcpp_two_way))) set(cell, overlapped | compound | heard), shared().has_links = true;
    } else {
        const Ref tag = (node.site->lvalues[index].flags & hcpp_redefiner) ? redefines : Ref{0};
        set(cell, tag != 0 ? heard | redefining : heard);
        edge.state |= append(cell.readers, ref_of(node) | tag);
        if (has(cell, fed)) count_fed_input(node);
    }
}

// ---- The reads of followed functions ----

inline void attach(Node& node, Read& read, Cell& cell, Ref tag) {
    set(cell, tag != 0 ? heard | redefining : heard);
    read.edge = {ref_of(cell), append(cell.readers, ref_of(node) | tag)};
    if (has(cell, fed)) count_fed_input(node);
}

// The caller counts the fed inputs again.
inline void detach(Thread& thread, Node& node, Read& read) {
    read.key = 0;
    const Edge edge = std::exchange(read.edge, {});
    if (edge.cell == 0) return;
    Cell& cell = cell_at(edge.cell);
    Ref position = std::min(position_of(edge), count_in(cell.readers) - 1);
    const auto is_there = [&](Edge written) { return written.cell == edge.cell && position_of(written) == position; };
    while (&node_in(entry_in(cell.readers, position)) != &node ||
           std::any_of(edges_of(node) + first_input(node), edges_of(node) + node.site->lvalue_count, is_there)) {
        HCPP_ASSERT(position != 0);
        --position;
    }
    erase(cell.readers, position);
    if (is_sparse(cell.readers)) compact_readers(thread, cell);
    if (is_unused(cell)) retire(thread, cell);
}

HCPP_APART void drop_reads(Thread& thread, Node& node, std::size_t kept) {
    const Items<Read> reads = reads_of(node);
    for (Read* read = reads.end(); read != reads.begin() + kept;) detach(thread, node, *--read);
    extras_of(node).read_count = static_cast<unsigned>(kept);
    count_fed_inputs(node);
}

// Takes the lock.
HCPP_APART void set_parked(Edge& edge, bool is_parked) {
    const Lock lock;
    Ref& entry = entry_in(cell_at(edge.cell).readers, position_of(edge));
    entry = is_parked ? entry | parked : entry & ~parked;
    edge.state = is_parked ? edge.state | hcpp_parked : edge.state & ~hcpp_parked;
}

// After an evaluation: what it did not reach is not listened to. It stays in the index, so that
// its release is still seen. Takes the lock.
inline void park_unreached(Thread& thread, Node& node) {
    const hcpp_site& site = *node.site;
    for (unsigned index = 0; index < site.lvalue_count; ++index) {
        if (!(site.lvalues[index].flags & hcpp_conditional)) continue;
        Edge& edge = edges_of(node)[index];
        const bool reached = (edge.state & hcpp_reached) != 0;
        edge.state &= ~hcpp_reached;
        if (reached || edge.cell == 0) continue;
        if (edge.state & hcpp_stale) {
            const Lock lock;
            let_go(thread, node, index);
        } else if (index >= first_input(node) && !(edge.state & hcpp_parked)) {
            set_parked(edge, true);
        }
    }
}

// Visits each constraint in force that changes the cell, or storage that overlaps it. Takes the lock.
template <class Visit> void for_each_writer(Cell& cell, Visit visit) {
    const auto of = [&](Cell& written) {
        if (const Ref writer = top_constraint(written)) visit(node_at(writer));
    };
    of(cell);
    if (!has(cell, overlapped)) return;
    const Lock lock;
    scan_overlapping(cell, of);
}

} // namespace hcpp::core
