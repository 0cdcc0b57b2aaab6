// The start and end of one instance of a construct.
#pragma once

#include "calls.h"
#include "observe.h"

namespace hcpp::core {

enum class Scope : unsigned char { block, other };

inline void end_instance(Node& node, Scope scope) {
    Thread& thread = this_thread();
    // A moved-from owner's containers have changed, and rightly nobody was told.
    if (rarely(shared().verifying)) verify_node(thread, node, scope == Scope::block || !node.self, !node.self);
    Write write(thread);
    {
        const Lock lock;
        for (unsigned index = 0; index < node.site->lvalue_count; ++index) detach(thread, node, index);
    }
    set(node, dead);
    thread.dead_nodes.push_back(ref_of(node));
    write.finish(scope == Scope::block && !write.wave.heirs.empty() && guard_may_throw());
}

inline Node& new_node(const hcpp_site* site, void* self) {
    const Lock lock;
    if (rarely(shared().tracing || shared().verifying) && site->run != run_observed) site = observed(site);
    const std::uint64_t age = ++shared().started;
    Node& node = node_at(allocate_block(node_size(*site)));
    node = {site, self, 0, static_cast<unsigned>(age), static_cast<unsigned short>(age >> 32), 0};
    if (site->kind != hcpp_constraint) set(node, reacts);
    if (site->has_conditional) set(node, conditional);
    for (unsigned index = 0, count = site->lvalue_count; index < count; ++index) {
        edges_of(node)[index] = {};
        asm(""); // a call of `memset` costs more than these few stores
    }
    return node;
}

// In a batch the constraint is applied now, and its target's change joins the batch.
[[gnu::always_inline]] inline void apply_first_time(Write& write, Node& node) {
    Thread& thread = write.thread;
    Wave& wave = write.wave;
    wave.in_order = true;
    if (thread.batch) {
        if (!evaluate(thread, wave, node, hcpp_hub.arena) || target_of(node) == 0) return;
        Examination(write).examine(extent_of(cell_at(target_of(node))), hcpp_assigned);
        return;
    }
    wave.applying = true;
    follow(thread, wave, &node, hcpp_hub.arena);
    if (!wave.changes.empty() || !wave.due.empty() || wave.has_reactions) run_constraints(thread, wave);
    wave.applying = false;
}

inline Ref start_instance(const hcpp_site* site, void* self, bool may_throw) {
    Thread& thread = this_thread();
    note_writer(thread);
    Node& node = new_node(site, self);
    Write write(thread);
    call_binder(write.wave, node, hcpp_starting);
    if (site->kind == hcpp_constraint)
        apply_first_time(write, node);
    else if (site->kind == hcpp_precondition)
        bind_sources(thread, write.wave, node);
    if (usually(!thread.batch && !write.wave.has_reactions && !has_dead(thread) && thread.diversions == 0)) {
        thread.wave = write.wave.outer;
        return ref_of(node);
    }
    try {
        write.finish(may_throw);
    } catch (...) {
        // Its constructor fails, so no destructor will end it.
        end_instance(node, Scope::other);
        throw;
    }
    return ref_of(node);
}

} // namespace hcpp::core
