// The slow path of `Evaluation::bind`: chooses the shortest way to join an l-value to new storage.
#pragma once

#include "progress.h"
#include "shortcuts.h"

namespace hcpp::core {

// In a replay, only a source that the write has redefined can be bound without a wave.
inline bool rebind_in_replay(Thread& thread, Node& node, unsigned index, Address address, unsigned shape) {
    Edge& edge = edges_of(node)[index];
    if ((edge.state & (hcpp_stale | hcpp_parked)) != hcpp_stale) return false;
    if (address_of(cell_at(edge.cell)) == address) {
        edge.state &= ~hcpp_stale;
        return true;
    }
    move_edge(thread, node, index, address, shape, nullptr);
    // Otherwise a step still to come may change the new storage.
    if (current_epoch() != thread.schedule->epoch) return false;
    bury_dead(thread);
    return true;
}

[[gnu::noinline]] inline bool bind_in_general(Node& node, unsigned index, Address address, unsigned shape,
                                              const hcpp_type* type, hcpp_phase phase) {
    Thread& thread = this_thread();
    if (thread.step) {
        if (!type && rebind_in_replay(thread, node, index, address, shape)) return true;
        interrupt_replay(thread);
    }
    return bind(thread, node, index, address, shape, type, phase);
}

// The size is a constant here, which halves the work.
template <unsigned size_bits>
[[gnu::noinline]] bool bind_scalar(Node& node, unsigned index, Address address, unsigned shape, hcpp_phase phase) {
    shape = (shape & hcpp_format_bits) | size_bits;
    return usually(bind_to_new_cell(node, index, address, shape)) ||
           bind_in_general(node, index, address, shape, nullptr, phase);
}

template <unsigned size_bits>
[[gnu::noinline]] bool move_scalar(Node& node, unsigned index, Address address, unsigned shape) {
    shape = (shape & hcpp_format_bits) | size_bits;
    return usually(relocate(edges_of(node)[index], address, shape)) ||
           bind_in_general(node, index, address, shape, nullptr, hcpp_running);
}

[[gnu::always_inline]] inline bool bind_lvalue(Node& node, unsigned index, Address address, unsigned shape,
                                               const hcpp_type* type, hcpp_phase phase) {
    const auto* thread = static_cast<Thread*>(hcpp_thread);
    const unsigned size_bits = shape & (hcpp_region | hcpp_size_bits);
    if (rarely(!single_threaded())) return bind_in_general(node, index, address, shape, type, phase);
    if (thread->step && (edges_of(node)[index].state & (hcpp_stale | hcpp_parked)) == hcpp_stale) {
        if (size_bits == 2) return move_scalar<2>(node, index, address, shape);
        if (size_bits == 3) return move_scalar<3>(node, index, address, shape);
    } else if (!thread->step && phase != hcpp_binding && thread->diversions == 0) {
        if (size_bits == 2) return bind_scalar<2>(node, index, address, shape, phase);
        if (size_bits == 3) return bind_scalar<3>(node, index, address, shape, phase);
    }
    return bind_in_general(node, index, address, shape, type, phase);
}

} // namespace hcpp::core
