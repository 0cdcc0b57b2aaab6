// `delete` and `free`: the l-values that go through the freed block become dormant.
#pragma once

#include "../propagation/instances.h"

#include <dlfcn.h>
#include <malloc.h>

#pragma weak dlsym
#pragma weak dladdr

namespace hcpp::core {

// The size of a block from `new` can be asked of `malloc` only if the program has not replaced it.
HCPP_PER_MODULE inline bool new_uses_malloc() {
    static const bool uses_malloc = [] {
        Dl_info library{};
        void* function = dlsym && dladdr ? dlsym(RTLD_DEFAULT, sizeof(void*) == 8 ? "_Znwm" : "_Znwj") : nullptr;
        void* array_form = function ? dlsym(RTLD_DEFAULT, sizeof(void*) == 8 ? "_Znam" : "_Znaj") : nullptr;
        const auto is_standard = [&](void* address) {
            if (!address || dladdr(address, &library) == 0 || !library.dli_fname) return false;
            const char* slash = std::strrchr(library.dli_fname, '/');
            const char* name = slash ? slash + 1 : library.dli_fname;
            const auto starts = [name](const char* prefix) {
                return std::strncmp(name, prefix, std::strlen(prefix)) == 0;
            };
            return starts("libstdc++.") || starts("libc++") || starts("libasan.") || starts("libtsan.");
        };
        return is_standard(function) && is_standard(array_form);
    }();
    return uses_malloc;
}

inline bool has_indirect_edge(Node& node, const Cell& cell) {
    for (unsigned index = 0; index < node.site->lvalue_count; ++index)
        if (edges_of(node)[index].cell == ref_of(cell) && (node.site->lvalues[index].flags & hcpp_indirect))
            return true;
    return reads_of(node).size() != 0;
}

// Past the known end of a block, only what is reached through a pointer into the known part is released.
constexpr std::size_t guessed_block = 4096;

HCPP_UNSYNCHRONIZED void note_derived_size(std::size_t size) {
    hcpp_hub.largest_derived = std::max(hcpp_hub.largest_derived, size);
}

inline void allocated(const void* object, std::size_t size) {
    const Lock lock;
    shared().object_sizes[virtual_table_of(object)] = size;
    note_derived_size(size);
}

// Under the lock. Zero if tracked code has made no object of its class.
inline std::size_t size_of_derived(const void* object) {
    const auto known = shared().object_sizes.find(virtual_table_of(object));
    return known == shared().object_sizes.end() ? 0 : known->second;
}

inline void* releasing(const void* block, std::size_t size, hcpp_release kind, const void* pointer) {
    if (kind == hcpp_malloc_block || (kind == hcpp_new_block && new_uses_malloc()))
        size = std::max(size, malloc_usable_size(const_cast<void*>(block)));
    Thread& thread = this_thread();
    const Lock lock;
    const std::size_t derived_size = kind == hcpp_base ? size_of_derived(block) : 0;
    const Range range(block, std::max(size, derived_size));
    const bool is_open_ended = (kind == hcpp_base && derived_size == 0) || kind == hcpp_unknown_block;
    const Range searched(block, range.size() + (is_open_ended && single_threaded() ? guessed_block : 0));
    if (!any_cell_in(searched) && !any_cell_in(Range(pointer, sizeof pointer))) return nullptr;
    // What is lifted may be about to be freed.
    for (Ticket* scope = thread.scopes; scope; scope = scope->next)
        if (!scope->lifted.empty()) restore_lifted(*scope);
    Ticket* ticket = &new_ticket(thread);
    link_ticket(thread.scopes, *ticket);
    ticket->range = range;
    ticket->size = searched.size();
    ticket->pointer = pointer;
    ticket->scope_flags = hcpp_destroys;
    ticket->settled = true;
    // Constructs on the whole object must not see its destructor at work.
    scan_cells(searched, [&](Cell& cell) {
        if (is_region(cell) && range.contains(extent_of(cell))) hold(thread, *ticket, cell);
        if (ticket->settled)
            for_each_node(cell, [&](Node& node) { ticket->settled &= !has_indirect_edge(node, cell); });
    });
    scan_cells(Range(pointer, sizeof pointer), [&](Cell& cell) { ticket->settled &= !has(cell, redefining); });
    return ticket;
}

inline bool points_into(const Cell& cell, Range block) {
    return (cell.shape & (hcpp_region | hcpp_format_bits)) == hcpp_address && block.begin <= cell.shadow &&
           cell.shadow < block.end;
}

// Under the lock.
inline void release_edges(Thread& thread, Node& node, Range block) {
    const hcpp_site& site = *node.site;
    Edge* edges = edges_of(node);
    set(node, saw_release);
    const auto release = [&](unsigned index) {
        const Address address = address_of(cell_at(edges[index].cell));
        let_go(thread, node, index);
        edges[index].state = hcpp_released | fingerprint(address);
    };
    for (unsigned index = 0; index < site.lvalue_count; ++index) {
        const Address address = address_of(cell_at(edges[index].cell));
        if ((site.lvalues[index].flags & hcpp_indirect) && block.overlaps({address, address + 1})) release(index);
    }
    for (Read& read : reads_of(node))
        if (block.overlaps(byte_at(address_of(cell_at(read.edge.cell))))) detach(thread, node, read);
    if (is(node, hcpp_follows)) count_fed_inputs(node);
    for (unsigned at = 0; at < site.redefinition_count; ++at) {
        const hcpp_redefinition& step = site.redefinitions[at];
        Edge& from = edges[step.from];
        if (step.through && points_into(cell_at(from.cell), block)) from.state |= hcpp_dangling;
        const bool is_gone = (from.state & hcpp_released) || (step.through && (from.state & hcpp_dangling));
        if (is_gone && edges[step.to].cell != 0) release(step.to);
    }
}

inline void released(void* opened) {
    auto& ticket = *static_cast<Ticket*>(opened);
    Thread& thread = this_thread();
    unlink_ticket(thread.scopes, ticket);
    Write write(thread);
    // With only its own constructs on it, the block may already be another thread's.
    if (!ticket.settled) {
        const Lock lock;
        Vector<Ref> nodes;
        const auto gather = [&](Cell& cell) {
            for_each_node(cell, [&](Node& node) { nodes.push_back(ref_of(node)); });
        };
        scan_cells({ticket.range.begin, ticket.range.begin + ticket.size}, gather);
        scan_cells(Range(ticket.pointer, sizeof ticket.pointer), gather);
        if (nodes.size() > 1) nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        for (const Ref node : nodes) release_edges(thread, node_at(node), ticket.range);
    }
    for (const Ticket::Hold hold : ticket.holds) add_dead_region(thread, hold.cell);
    recycle(thread, ticket);
    write.finish(false);
}

} // namespace hcpp::core
