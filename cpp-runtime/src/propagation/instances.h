// The start and end of one instance of a construct.
#pragma once

#include "../inspection/observe.h"
#include "writes.h"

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
    retire(thread, node);
    write.finish(scope == Scope::block && !write.wave.heirs.empty() && guard_may_throw());
}

HCPP_HOT Node& new_node(const hcpp_site* site, void* self) {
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
HCPP_APART void apply_in_batch(Write& write, Node& node) {
    write.wave.in_order = true;
    node.stamp = write.wave.stamp;
    const Ref changed = evaluate(write.wave, node);
    write.wave.in_order = false;
    if (changed != 0) write.assigned(extent_of(cell_at(changed)), is_region(cell_at(changed)));
}

inline Ref start_instance(const hcpp_site* site, void* self, bool may_throw) {
    Thread& thread = this_thread();
    note_writer(thread);
    Node& node = new_node(site, self);
    Write write(thread);
    Wave& wave = write.wave;
    call_binder(wave, node, hcpp_starting);
    if (site->kind == hcpp_precondition) {
        bind_sources(wave, node);
    } else if (site->kind == hcpp_constraint && thread.batch) {
        apply_in_batch(write, node);
    } else if (site->kind == hcpp_constraint) {
        wave.step = Step::applying;
        apply_in_order(wave, node);
        if (wave.work & constraints_left) run_constraints(wave);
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
