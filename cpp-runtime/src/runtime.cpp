// The runtime's C interface. `docs/architecture.md` describes what lies behind it.

#include "../prelude/version.h"
#include "../prelude/version_clash.h"

#include "setup.h"

using namespace hcpp::core;

namespace {

// Ahead of the program's own globals, and after them.
[[gnu::constructor(101)]] void on_load() { load(); }
[[gnu::destructor(101)]] void on_unload() { unload(); }

// A construct may start in a constructor with a priority, ahead of ours.
void ensure_loaded() {
    if (rarely(!hcpp_hub.hooks || !places.shared)) load();
}

} // namespace

extern "C" {

unsigned hcpp_start(const hcpp_site* site, void* self) {
    ensure_loaded();
    return start_instance(site, self, true);
}

unsigned hcpp_start_copy(unsigned original, long distance, bool may_throw) {
    Node& node = node_at(original);
    const Address self = address_of(node.self) + static_cast<Address>(distance);
    return start_instance(node.site, reinterpret_cast<void*>(self), may_throw, &node);
}

void hcpp_end(unsigned instance, bool may_throw) {
    end_instance(node_at(instance), may_throw ? Scope::block : Scope::other);
}

void hcpp_moved_from(unsigned instance) {
    if (rarely(is(node_at(instance), hcpp_two_way))) note_view_moved_from(node_at(instance));
    if (rarely(shared().verifying)) moved_from(node_at(instance));
}

void hcpp_reassigned(unsigned instance, unsigned original) { reassigned(node_at(instance), node_at(original)); }

void hcpp_announce(const void* object, hcpp_size size, hcpp_object_state state, bool may_throw) {
    announce_class({object, size}, state, may_throw);
}

void hcpp_settled(const void* member, hcpp_size size) {
    const Range range(member, size);
    const Lock lock;
    scan_spans(range, [&](Span& span) { absorb(span, range); });
}

bool hcpp_bind(hcpp_node* node, unsigned lvalue, const void* address, unsigned shape, const hcpp_type* type,
               hcpp_phase phase) {
    const Address storage = address_of(address);
    const unsigned size_bits = shape & (hcpp_nothing | hcpp_region | hcpp_size_bits);
    if (!static_cast<Thread*>(hcpp_thread)->wave)
        return size_bits == 2 ? move_cell<2>(*node, lvalue, storage, shape)
                              : size_bits == 3 && move_cell<3>(*node, lvalue, storage, shape);
    if (size_bits == 2) return bind_scalar<2>(*node, lvalue, storage, shape, phase);
    if (size_bits == 3) return bind_scalar<3>(*node, lvalue, storage, shape, phase);
    return bind(*node, lvalue, storage, shape, type, phase);
}

bool hcpp_dangles(hcpp_node* node, const void* pointer) {
    const Edge* edges = edges_of(*node);
    return std::any_of(edges, edges + node->site->lvalue_count, [&](const Edge& edge) {
        return (edge.state & hcpp_dangling) && address_of(cell_at(edge.cell)) == address_of(pointer);
    });
}

void hcpp_evaluated(hcpp_node* node) {
    Thread& thread = this_thread();
    thread.wave->step = Step::other;
    if (rarely(shared().tracing)) print_so_far(thread.trace);
    if (has(*node, waiting)) finish_test(thread, *node);
}

void hcpp_assigning(hcpp_node* node) { mute_target(this_thread(), *node); }

void hcpp_drop_reads(hcpp_reading* reading) { end_reading(*reading); }

void hcpp_needs_test(hcpp_node* node) { request_test(*this_thread().wave, *node); }

void hcpp_batch_begin() {
    ensure_loaded();
    Thread& thread = this_thread();
    if (thread.batch_depth++ != 0) return;
    thread.batch = &start_collecting(thread);
    ++thread.diversions;
}

void hcpp_batch_end(bool may_throw) {
    Thread& thread = this_thread();
    if (--thread.batch_depth != 0) return;
    Wave& wave = *std::exchange(thread.batch, nullptr);
    --thread.diversions;
    finish_collecting(wave, may_throw && guard_may_throw());
}

void hcpp_sync() {
    ensure_loaded();
    Write write(this_thread());
    Examination(write).examine_everything();
    write.finish(true);
}
}
