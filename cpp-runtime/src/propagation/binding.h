// Step 1, and its other half: a write parts the l-values that it redefines from their storage, and the
// code of their construct joins them to the new.
#pragma once

#include "../inspection/trace.h"
#include "../memory/readable.h"
#include "../thread/coverage.h"
#include "dependents.h"
#include "edges.h"

namespace hcpp::core {

// A cycle never overwrites the variable whose write started it.
inline bool is_protected(const Wave& wave, Node& node) {
    const Ref target = target_of(node);
    return target != 0 && (target == wave.sole_origin || has(cell_at(target), origin));
}

// ---- Joining ----

// What a released edge keeps of its address. Storage elsewhere is not the storage that was freed.
inline Ref fingerprint(Address address) { return static_cast<Ref>(address) & hcpp_position_bits; }

HCPP_APART bool is_released(Node& node, unsigned index, Address address) {
    const hcpp_site& site = *node.site;
    const Edge* edges = edges_of(node);
    const auto is_dangling = [&](hcpp_redefinition step) {
        return step.to == index && step.through && (edges[step.from].state & hcpp_dangling);
    };
    return (site.lvalues[index].flags & hcpp_indirect) &&
           (((edges[index].state & hcpp_released) && position_of(edges[index]) == fingerprint(address)) ||
            std::any_of(site.redefinitions, site.redefinitions + site.redefinition_count, is_dangling));
}

// A scalar that straddles a word of the index is watched as bytes.
HCPP_PER_MODULE inline const hcpp_type& unaligned_type(unsigned shape) {
    static constexpr auto of = [](std::size_t size) {
        return hcpp_type{size, nullptr, nullptr, hcpp_library, 0xff, nullptr};
    };
    static constexpr hcpp_type types[] = {of(1), of(2), of(4), of(8)};
    return types[shape & hcpp_size_bits];
}

HCPP_APART void attach_to_region(Thread& thread, Node& node, unsigned index, Address address, const hcpp_type& type) {
    const hcpp_lvalue& lvalue = node.site->lvalues[index];
    {
        const Lock lock;
        attach(node, index, region_cell(address, type, lvalue));
    }
    Cell& cell = cell_at(edges_of(node)[index].cell);
    if (region_of(cell).is_stale && region_of(cell).is_flat()) refresh(thread, cell);
    if (region_of(cell).first != 0) return;
    // A class's own construct starts before the body of its constructor.
    region_of(cell).is_unsettled = address == address_of(node.self) && !(lvalue.flags & hcpp_member);
    refresh(thread, cell);
}

inline unsigned naming(const Node& node, unsigned index) {
    return (node.site->lvalues[index].flags & hcpp_standalone) ? hcpp_named : 0;
}

HCPP_APART void leave_for_other_storage(Node& node, unsigned index) {
    Thread& thread = this_thread();
    const Ref reached = edges_of(node)[index].state & hcpp_reached;
    const Lock lock;
    let_go(thread, node, index);
    edges_of(node)[index].state = reached;
}

HCPP_HOT void move_edge(Node& node, unsigned index, Address address, unsigned shape, const hcpp_type* type) {
    if (rarely(edges_of(node)[index].cell != 0)) leave_for_other_storage(node, index);
    edges_of(node)[index].state &= hcpp_reached;
    if (rarely(type || !is_aligned(address, shape)))
        return attach_to_region(this_thread(), node, index, address, type ? *type : unaligned_type(shape));
    const Lock lock;
    attach(node, index, scalar_cell(address, shape | naming(node, index)));
}

// A constraint has found a new input. Might another constraint still change it in this wave?
HCPP_APART bool must_wait(const Wave& wave, Node& node, Cell& input) {
    Vector<Ref>& writers = wave.thread->writers;
    writers.clear();
    for_each_writer(input, [&](const Node& writer) {
        if (!has(writer, running | pulling) && (!wave.in_order || has(writer, pending)))
            writers.push_back(ref_of(writer));
    });
    // Where both directions of a cycle have moved, the constraint whose source has goes first.
    const auto is_way_back = [&](Ref writer) {
        return wave.in_order && (node_at(writer).site->lvalues[0].flags & hcpp_indirect) &&
               leads_to(*wave.thread, node, target_of(node_at(writer)), wave.sole_origin);
    };
    if (!std::all_of(writers.begin(), writers.end(), is_way_back)) set(node, waiting);
    return has(node, waiting);
}

// A target has moved onto the element whose write started the wave. If that write changed nothing else, only a
// cycle can have moved it.
inline void protect_if_stored(Wave& wave, Ref target) {
    Cell& cell = cell_at(target);
    const auto is_in_target = [&](Range stored) { return extent_of(cell).contains(stored); };
    if (wave.step != Step::applying || is_region(cell) || has(cell, origin) || wave.stored.empty() ||
        !std::all_of(wave.stored.begin(), wave.stored.end(), is_in_target))
        return;
    set(cell, origin);
    wave.add(wave.origins, target, constraints_left);
}

// For an l-value that is not where it was. False if the evaluation must stop here.
HCPP_APART bool bind(Node& node, unsigned index, Address address, unsigned shape, const hcpp_type* type,
                     hcpp_phase phase) {
    if (rarely(has(node, dead | saw_release)) && (has(node, dead) || is_released(node, index, address))) return false;
    if (rarely(shape == hcpp_nothing)) return true;
    Edge& edge = edges_of(node)[index];
    const bool has_moved = edge.cell == 0 || address_of(cell_at(edge.cell)) != address;
    if (usually(has_moved)) {
        // A monitor has yet to correct the index or pointer that led here.
        if (rarely(phase == hcpp_binding) && this_thread().wave->step == Step::correcting &&
            !is_readable(byte_at(address)))
            return false;
        move_edge(node, index, address, shape, type);
        if (index == 0 && phase != hcpp_starting && !has(node, reacts))
            protect_if_stored(*this_thread().wave, edge.cell);
        if (rarely(shared().tracing) && phase != hcpp_starting) trace_rebinding(this_thread(), node, index);
    } else {
        edge.state &= ~hcpp_stale;
        if (edge.state & hcpp_parked) set_parked(edge, false);
    }
    if (phase != hcpp_running || has(node, reacts)) return true;
    if (index != 0) return !has(cell_at(edge.cell), fed) || !must_wait(*this_thread().wave, node, cell_at(edge.cell));
    // A guarded target has moved onto the variable whose write started the propagation.
    if (!has_moved || !is_protected(*this_thread().wave, node)) return true;
    set(node, unbound);
    return false;
}

// The same, where it is the first on its storage, as most are when they start. Then nothing else can be the matter.
template <unsigned size_bits>
HCPP_APART bool bind_scalar(Node& node, unsigned index, Address address, unsigned format, hcpp_phase phase) {
    const unsigned shape = (format & hcpp_format_bits) | size_bits;
    const bool is_plain = edges_of(node)[index].cell == 0 && !has(node, dead | saw_release | reacts) &&
                          phase != hcpp_binding && !shared().tracing;
    if (rarely(!is_plain || !single_threaded() || !is_aligned(address, shape) || !is_vacant(address, shape)))
        return bind(node, index, address, shape, nullptr, phase);
    edges_of(node)[index].state &= hcpp_reached;
    attach(node, index, add_scalar(address, shape | naming(node, index)));
    return true;
}

// What a constraint or precondition throws here, it throws again when it runs.
HCPP_HOT void call_binder(Wave& wave, Node& node, hcpp_phase phase) {
    const Ref outer = std::exchange(wave.binding, ref_of(node));
    try {
        node.site->bind(&node, phase);
    } catch (...) {
        if (node.site->kind == hcpp_monitor || !std::current_exception()) keep_fault(wave);
    }
    wave.binding = outer;
}

// Binds the sources of a construct that is not going to run.
HCPP_APART void bind_sources(Wave& wave, Node& node) {
    clear(node, unbound);
    call_binder(wave, node, has(node, conditional) ? hcpp_probing : hcpp_binding);
    if (has(node, conditional) && !has(node, dead)) park_unreached(*wave.thread, node);
}

// ---- Parting ----

// The left side moves at once, as stacks and order depend on it. Behind a guard it waits for the evaluation,
// and keeps its place until then.
HCPP_APART void move_left_side(Wave& wave, Node& node) {
    const Ref target = target_of(node);
    call_binder(wave, node, hcpp_binding_left);
    if (edges_of(node)[0].state & hcpp_stale) {
        const Lock lock;
        let_go(*wave.thread, node, 0);
        edges_of(node)[0].state = 0;
    }
    // Even on a cycle, a constraint that has run is applied to its new target.
    if (wave.step == Step::applying && !has(node, reacts) && target_of(node) != target &&
        has_run_since(wave.stamp, node) && !is_protected(wave, node))
        wave.add(wave.late, ref_of(node), constraints_left);
}

// What was read after a container may lie in it. The cell may also have led to the left side.
HCPP_APART void redefine_reads(Thread& thread, Node& node, Ref cell) {
    const Items<Read> reads = reads_of(node);
    const Read* read = std::find_if(reads.begin(), reads.end(), [&](const Read& it) { return it.edge.cell == cell; });
    if (read == reads.end() || is_being_read(node)) return;
    if (is(node, hcpp_left_follows)) edges_of(node)[0].state |= hcpp_stale;
    const Lock lock;
    drop_reads(thread, node, static_cast<std::size_t>(read + 1 - reads.begin()));
}

// Sources are only let go: the next evaluation binds them, when all that they depend on is current.
HCPP_HOT void redefine(Wave& wave, Node& node, Ref cell) {
    const hcpp_site& site = *node.site;
    Edge* const edges = edges_of(node);
    const hcpp_redefinition *const first = site.redefinitions, *const end = first + site.redefinition_count;
    for (const hcpp_redefinition* step = first; step != end; ++step) {
        Edge& from = edges[step->from];
        if (from.cell != cell && !(from.state & hcpp_stale)) continue;
        from.state &= ~hcpp_dangling;
        edges[step->to].state = (edges[step->to].state & ~(hcpp_released | hcpp_dangling)) | hcpp_stale;
    }
    if (rarely(is(node, hcpp_follows))) redefine_reads(*wave.thread, node, cell);
    const unsigned inputs = first_input(node);
    for (const hcpp_redefinition* step = first; step != end; ++step) {
        if (!(edges[step->to].state & hcpp_stale) || step->to < inputs) continue;
        const Lock lock;
        detach(*wave.thread, node, step->to);
        edges[step->to].state = 0;
    }
    // This comes last, since it joins the l-values inside the left side again, moved or not.
    if (rarely(edges[0].state & hcpp_stale) && inputs == 1 && !(site.lvalues[0].flags & hcpp_conditional))
        move_left_side(wave, node);
    if (site.kind != hcpp_monitor) set(node, unbound);
}

HCPP_APART void rebind_readers(Wave& wave, Ref cell) {
    for_each_reader(wave, cell, [&](Ref entry) __attribute__((always_inline)) {
        if (entry & redefines) redefine(wave, node_in(entry), cell);
    });
}

} // namespace hcpp::core
