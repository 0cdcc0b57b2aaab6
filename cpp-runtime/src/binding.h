// Joins l-values to storage, and parts them from it when they are redefined.
#pragma once

#include "graveyard.h"
#include "readable.h"
#include "trace.h"

namespace hcpp::core {

inline Ticket::Hold* find_hold(const Thread& thread, Ref cell) {
    for (Ticket* list : {thread.scopes, thread.calls})
        for (Ticket* ticket = list; ticket; ticket = ticket->next)
            for (Ticket::Hold& hold : ticket->holds)
                if (hold.cell == cell) return &hold;
    return nullptr;
}

// Under the lock.
inline bool is_in_open_call(const Thread& thread, const Cell& cell) {
    for (const Ticket* call = thread.calls; call; call = call->next)
        if (!call->settled && call->range.begin != 0 &&
            (call->range.overlaps(extent_of(cell)) || (is_region(cell) && covers(cell, call->range.begin))))
            return true;
    return false;
}

inline bool is_at_rest(const Thread& thread, const Cell& cell) {
    const Region& region = region_of(cell);
    if (region.is_unsettled || !region.has_users_container) return !region.is_unsettled;
    const Lock lock;
    return !find_hold(thread, ref_of(cell)) && !is_in_open_call(thread, cell);
}

// Brings a region's spans up to date. True if anything differed. Not under the lock.
inline bool refresh(Thread& thread, Cell& cell) {
    Region& region = region_of(cell);
    const Staleness staleness = region.staleness;
    region.staleness = Staleness::none;
    // The walk may run the user's code, which may come back here.
    Vector<Range> parts = std::move(thread.parts);
    parts.clear();
    if (region.type.parts) {
        const bool at_rest = is_at_rest(thread, cell);
        region.has_users_container |= walk_into(parts, region.type.parts, bytes_at(address_of(cell)), nullptr, at_rest);
        region.is_outdated = region.has_users_container && !at_rest;
    }
    region.is_moved_from = false;
    bool differs = true;
    {
        const Lock lock;
        if (staleness == Staleness::tail && parts.size() == 1 && parts[0].begin == region.elements.begin)
            cover_tail(cell, parts[0]);
        else
            differs = cover(cell, parts, thread.scratch);
    }
    thread.parts = std::move(parts);
    return differs;
}

inline void recount_fed_inputs(Node& node) {
    clear(node, fed_once | fed_twice);
    for (unsigned index = first_input(node); index < node.site->lvalue_count; ++index)
        if (has(cell_at(edges_of(node)[index].cell), fed)) count_fed_input(node);
}

inline bool is_iterating(const Thread& thread, Ref cell) {
    for (const Wave* wave = thread.wave; wave; wave = wave->outer)
        if (wave->iterating == cell) return true;
    return false;
}

[[gnu::noinline]] inline void compact_readers(Cell& cell) {
    compact(cell.readers, [&](Node& node, Ref from, Ref to) {
        Edge* edge = edges_of(node) + first_input(node);
        while (edge->cell != ref_of(cell) || position_of(*edge) != from) ++edge;
        place(*edge, to);
    });
}

// A schedule leaves out the hidden constraints that read its cells.
[[gnu::noinline]] inline void disturb_inputs(Node& constraint) {
    for (unsigned index = 1; index < constraint.site->lvalue_count; ++index)
        disturb(cell_at(edges_of(constraint)[index].cell));
}

// Under the lock. A constraint that takes over joins the innermost wave, so a left side needs one.
inline void detach(Thread& thread, Node& node, unsigned index) {
    Edge& edge = edges_of(node)[index];
    const Ref ref = edge.cell;
    if (ref == 0) return;
    Cell& cell = cell_at(ref);
    disturb(cell);
    if (index < first_input(node)) {
        if (rarely(has(node, hidden))) disturb_inputs(node);
        const Ref heir = remove_from_stack(cell, node);
        if (heir != 0 && !has(node, reacts)) {
            disturb_inputs(node_at(heir));
            thread.wave->heirs.push_back(heir);
            thread.wave->has_reactions = true;
        }
        edge = {};
    } else {
        erase(cell.readers, position_of(edge));
        edge = {};
        if (rarely(is_sparse(cell.readers)) && !is_iterating(thread, ref)) compact_readers(cell);
        if (has(cell, fed)) recount_fed_inputs(node);
    }
    if (is_unused(cell)) {
        unindex(cell);
        thread.dead_cells.push_back(ref);
    }
}

// Under the lock.
inline void attach(Node& node, unsigned index, Cell& cell) {
    Edge& edge = edges_of(node)[index];
    edge.cell = ref_of(cell);
    disturb(cell);
    if (index < first_input(node)) {
        push_on_stack(cell, node);
        if (!has(node, reacts)) mark_fed(cell);
    } else {
        const Ref tag = (node.site->lvalues[index].flags & hcpp_redefiner) ? redefines : Ref{0};
        if (tag != 0) set(cell, redefining);
        place(edge, append(cell.readers, ref_of(node) | tag));
        if (has(cell, fed)) count_fed_input(node);
    }
}

inline void set_parked(Edge& edge, bool is_parked) {
    const Lock lock;
    disturb(cell_at(edge.cell));
    Ref& entry = entry_in(cell_at(edge.cell).readers, position_of(edge));
    entry = is_parked ? entry | parked : entry & ~parked;
    edge.state = is_parked ? edge.state | hcpp_parked : edge.state & ~hcpp_parked;
}

// After an evaluation: what it did not reach is not listened to. It stays in the index, so that
// its release is still seen.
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
            detach(thread, node, index);
        } else if (index >= first_input(node) && !(edge.state & hcpp_parked)) {
            set_parked(edge, true);
        }
    }
}

// What a released edge keeps of its address. Storage elsewhere is not the storage that was freed.
inline Ref fingerprint(Address address) { return static_cast<Ref>(address) & hcpp_position_bits; }

inline bool is_released(Node& node, unsigned index, Address address) {
    const Edge* edges = edges_of(node);
    if ((edges[index].state & hcpp_released) && position_of(edges[index]) == fingerprint(address)) return true;
    const hcpp_site& site = *node.site;
    for (unsigned at = 0; at < site.redefinition_count; ++at) {
        const hcpp_redefinition& step = site.redefinitions[at];
        if (step.to == index && step.through && (edges[step.from].state & hcpp_dangling)) return true;
    }
    return false;
}

// A scalar that straddles a word of the index is watched as bytes.
inline const hcpp_type* unaligned_type(unsigned shape) {
    static constexpr auto of = [](std::size_t size) {
        return hcpp_type{size, nullptr, nullptr, hcpp_library, 0xff, nullptr};
    };
    static constexpr hcpp_type types[] = {of(1), of(2), of(4), of(8)};
    return &types[shape & hcpp_size_bits];
}

inline void move_edge(Thread& thread, Node& node, unsigned index, Address address, unsigned shape,
                      const hcpp_type* type) {
    const hcpp_lvalue& lvalue = node.site->lvalues[index];
    Edge& edge = edges_of(node)[index];
    if (rarely(!type && address % scalar_size(shape) != 0)) type = unaligned_type(shape);
    Cell* cell = nullptr;
    {
        const Lock lock;
        const Ref reached = edge.state & hcpp_reached;
        detach(thread, node, index);
        edge.state = reached;
        if (usually(!type)) {
            cell = &scalar_cell(address, (lvalue.flags & hcpp_standalone) ? shape | hcpp_named : shape);
        } else {
            cell = find_region(address, *type, lvalue);
            if (!cell) {
                cell = &new_region(address, *type, lvalue);
                // A class's own construct starts before the body of its constructor.
                region_of(*cell).is_unsettled = address == address_of(node.self) && !(lvalue.flags & hcpp_member);
            }
        }
        attach(node, index, *cell);
        // A monitor may be alerted anew on its new storage.
        if (index == 0 && node.site->kind == hcpp_monitor) node.stamp = 0;
    }
    if (rarely(type != nullptr) && region_of(*cell).spans.empty()) refresh(thread, *cell);
}

// Visits each constraint in force that changes the cell, or storage that overlaps it.
template <class Visit> void for_each_writer(Cell& cell, Visit visit) {
    const auto of = [&](Cell& written) {
        if (const Ref writer = top_constraint(written)) visit(node_at(writer));
    };
    of(cell);
    if (!has(cell, overlapped)) return;
    const Lock lock;
    scan_overlapping(cell, of);
}

// A constraint has found a new input. Might another constraint still change it in this wave?
inline bool must_wait(const Wave& wave, const Node& node, Cell& input) {
    bool wait = false;
    for_each_writer(input, [&](const Node& writer) {
        if (&writer == &node || has(writer, running | pulling)) return;
        wait |= !wave.in_order || has(writer, pending);
    });
    return wait;
}

// A cycle never overwrites the variable whose write started it.
inline bool is_protected(const Wave& wave, Node& node) {
    const Ref target = target_of(node);
    return target != 0 && (target == wave.sole_origin || has(cell_at(target), origin));
}

// False if the evaluation must stop here.
inline bool bind(Thread& thread, Node& node, unsigned index, Address address, unsigned shape, const hcpp_type* type,
                 hcpp_phase phase) {
    Edge& edge = edges_of(node)[index];
    const bool indirect = (node.site->lvalues[index].flags & hcpp_indirect) != 0;
    if (rarely(has(node, dead)) || (rarely(has(node, saw_release)) && indirect && is_released(node, index, address)))
        return false;
    const bool has_moved = address_of(cell_at(edge.cell)) != address;
    if (!has_moved) {
        edge.state &= ~hcpp_stale;
        if (edge.state & hcpp_parked) set_parked(edge, false);
    } else {
        // A monitor has yet to correct the index or pointer that led here.
        if (rarely(phase == hcpp_binding) && thread.wave->correcting && !Readability()(Range(address, address + 1)))
            return false;
        move_edge(thread, node, index, address, shape, type);
        if (rarely(shared().tracing) && indirect && phase != hcpp_starting) trace_rebinding(thread, node, index);
    }
    Cell& cell = cell_at(edge.cell);
    // A guarded target has moved onto the variable whose write started the propagation.
    if (has_moved && phase == hcpp_running && index == 0 && !has(node, reacts) && is_protected(*thread.wave, node)) {
        set(node, unbound);
        return false;
    }
    if (phase == hcpp_running && index != 0 && !has(node, reacts) && has(cell, fed) &&
        must_wait(*thread.wave, node, cell)) {
        set(node, waiting);
        return false;
    }
    return true;
}

// What a constraint or precondition throws here, it throws again when it runs.
inline void call_binder(Wave& wave, Node& node, hcpp_phase phase) {
    const Ref outer = wave.evaluating;
    wave.evaluating = ref_of(node);
    try {
        node.site->bind(&node, phase);
    } catch (...) {
        if (node.site->kind == hcpp_monitor || !std::current_exception()) keep_fault(wave);
    }
    wave.evaluating = outer;
}

// Binds the sources of a construct that is not going to run.
inline void bind_sources(Thread& thread, Wave& wave, Node& node) {
    clear(node, unbound);
    call_binder(wave, node, has(node, conditional) ? hcpp_probing : hcpp_binding);
    if (has(node, conditional) && !has(node, dead)) park_unreached(thread, node);
}

// Marks stale all that the l-values on `cell` redefine, transitively. True if the left side is.
inline bool mark_redefined(Node& node, Ref cell) {
    Edge* edges = edges_of(node);
    const hcpp_site& site = *node.site;
    for (unsigned at = 0; at < site.redefinition_count; ++at) {
        const hcpp_redefinition& step = site.redefinitions[at];
        Edge& from = edges[step.from];
        if (from.cell != cell && !(from.state & hcpp_stale)) continue;
        from.state &= ~hcpp_dangling;
        Edge& to = edges[step.to];
        to.state = (to.state & ~(hcpp_released | hcpp_dangling)) | hcpp_stale;
    }
    return first_input(node) == 1 && (edges[0].state & hcpp_stale);
}

// Step 1 for one construct. The left side moves now, as stacks and order depend on it. Sources are
// only let go: the next evaluation binds them, when all that they depend on is current.
inline void redefine(Thread& thread, Wave& wave, Node& node, Ref cell) {
    const hcpp_site& site = *node.site;
    const bool left_moved = mark_redefined(node, cell);
    // Behind a guard, the target waits for the evaluation too. Until then it keeps its place.
    const bool guarded = left_moved && (site.lvalues[0].flags & hcpp_conditional);
    if (left_moved && !guarded) call_binder(wave, node, hcpp_binding_left);
    const Lock lock;
    for (unsigned index = guarded ? 1 : 0; index < site.lvalue_count; ++index) {
        Edge& edge = edges_of(node)[index];
        if (!(edge.state & hcpp_stale)) continue;
        detach(thread, node, index);
        edge.state = 0;
    }
    if (site.kind != hcpp_monitor) set(node, unbound);
}

} // namespace hcpp::core
