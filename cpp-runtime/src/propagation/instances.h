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
    for (hcpp_memory& memory : memories_of(node)) hcpp_let_go(std::exchange(memory, {}));
    Write write(thread);
    {
        const Lock lock;
        if (rarely(is(node, hcpp_follows))) drop_reads(thread, node, 0);
        if (rarely(is(node, hcpp_dispatches))) shared().dispatchers.erase({address_of(node.self), ref_of(node)});
        for (unsigned index = 0; index < node.site->lvalue_count; ++index) detach(thread, node, index);
    }
    retire(thread, node);
    write.finish(scope == Scope::block && !write.wave.heirs.empty() && guard_may_throw());
}

inline Address virtual_table_of(const void* object) {
    return static_cast<Address>(load_bytes(address_of(object), sizeof object));
}

HCPP_APART void start_extras(Node& node) {
    std::memset(&extras_of(node), 0, node.site->slot_count * sizeof(hcpp_extras));
    if (!is(node, hcpp_dispatches)) return;
    extras_of(node).table = virtual_table_of(node.self) | hcpp_abstract;
    shared().dispatchers[{address_of(node.self), ref_of(node)}] = true;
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
    if (rarely(site->slot_count != 0)) start_extras(node);
    return node;
}

// The remembered values go where the object's values have gone.
inline void copy_memories(Node& node, Node& original) {
    const hcpp_memory* from = memories_of(original).begin();
    for (hcpp_memory& memory : memories_of(node)) hcpp_let_go(std::exchange(memory, hcpp_shared(*from++)));
}

inline void request_test(Wave& wave, Node& node) {
    if (!wave.abandoned) wave.add(wave.tests, ref_of(node), tests_left);
}

// In a batch the constraint is applied now, and its target's change joins the batch.
HCPP_APART void apply_in_batch(Write& write, Node& node) {
    write.wave.in_order = true;
    node.stamp = write.wave.stamp;
    const Ref changed = evaluate(write.wave, node);
    write.wave.in_order = false;
    if (changed != 0) write.assigned(extent_of(cell_at(changed)), is_region(cell_at(changed)));
}

inline Ref start_instance(const hcpp_site* site, void* self, bool may_throw, Node* original = nullptr) {
    Thread& thread = this_thread();
    note_writer(thread);
    Node& node = new_node(site, self);
    Write write(thread);
    Wave& wave = write.wave;
    call_binder(wave, node, hcpp_starting);
    if (site->kind == hcpp_precondition) {
        if (original) copy_memories(node, *original);
        bind_sources(wave, node);
        if (!original && is(node, hcpp_tested_at_start)) request_test(wave, node);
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

// The object has become one of a derived class. The nodes whose table is as it was are those of its members.
inline void announce_class(Range object, hcpp_object_state state, bool may_throw) {
    Write write(this_thread());
    Vector<Ref> nodes;
    {
        const Lock lock;
        const auto& all = shared().dispatchers;
        for (auto at = all.lower_bound(std::pair(object.begin, Ref{0}));
             at != all.end() && at->first.first < object.end; ++at)
            nodes.push_back(at->first.second);
    }
    for (const Ref ref : nodes) {
        Node& node = node_at(ref);
        if (has(node, dead)) continue;
        const Address table = virtual_table_of(node.self), known = extras_of(node).table;
        if (state != hcpp_dying && (known | hcpp_abstract) == (table | hcpp_abstract)) continue;
        extras_of(node).table = table | state;
        if (state == hcpp_dying || !is(node, hcpp_overridable)) continue;
        has(node, reacts) ? bind_sources(write.wave, node) : write.wave.add(write.wave.heirs, ref, constraints_left);
    }
    write.finish(may_throw);
}

} // namespace hcpp::core
