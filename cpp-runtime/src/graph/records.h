// The records of the runtime, and how to read their packed fields.
#pragma once

#include "../memory/arena.h"

namespace hcpp::core {

using Cell = hcpp_cell;
using Edge = hcpp_edge;
using Node = hcpp_node;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a shadow is read as a number");

// ---- Cells ----

enum CellFlag : unsigned char {
    fed = 1,            // a constraint may change it; never cleared
    overlapped = 2,     // shares bytes with another cell; never cleared
    compound = 4,       // that, or a region: several constraints may each change a part
    redefining = 8,     // some reader is redefined by it; never cleared
    monitored = 16,     // `stacks` points to a Stacks
    collected = 32,     // already among the writes of the open wave
    origin = 64,        // started a propagation under way, which must not overwrite it
    heard = hcpp_heard, // has had a reader or a monitor, or is compound; never cleared
};

// With a shape: out of the index, and freed or about to be.
constexpr unsigned retired = 128;

inline Cell& cell_at(Ref ref) { return record<Cell>(ref); }
inline bool is_region(const Cell& cell) { return (cell.shape & hcpp_region) != 0; }
inline bool is_retired(const Cell& cell) { return (cell.shape & retired) != 0; }
inline std::size_t scalar_size(unsigned shape) { return std::size_t{1} << (shape & hcpp_size_bits); }

inline Address address_of(const Cell& cell) {
    return static_cast<Address>(std::uint64_t{cell.address_high} << 32 | cell.address_low);
}

// A scalar's bytes, followed by zeros.
[[gnu::always_inline]] inline std::uint64_t load_bytes(Address address, std::size_t size) {
    const auto load = [address](std::size_t count) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, bytes_at(address), count);
        return bits;
    };
    return usually(size == 4) ? load(4) : size == 8 ? load(8) : size == 1 ? load(1) : load(2);
}

inline std::uint64_t load_scalar(Address address, unsigned shape) { return load_bytes(address, scalar_size(shape)); }

// ---- Regions: cells that are no scalars. Each is a tree of holdings, with spans for leaves. ----

struct Piece {
    Range range;
    Ref owner = 0; // a holding
    Ref before = 0, after = 0;
    bool is_holding = false;
    bool is_lifted = false; // of a span: barriers do not see it, and its shadow is out of date. See lifting.h.
};

// The part of a holding within one line of the index. The last seen bytes follow it.
struct Span : Piece {
    Ref cell = 0;
    Ref next = 0;

    char* shadow() { return reinterpret_cast<char*>(this + 1); }
};

// What a call may have done to the storage of a holding.
enum class Edit : unsigned char {
    none,
    perhaps, // nothing that its own bytes show
    ends,    // added or removed elements at an end, and left the others as they were
    single,  // likewise anywhere, and `located` is one of them
    all,
};

// An object with what it owns. Each container inside is a holding too, so a change to one walks no other.
struct Holding : Piece {
    const hcpp_holder* holder = nullptr; // none if it owns nothing
    hcpp_outline outline{};
    const void* located = nullptr;
    Ref cell = 0;
    Ref first = 0, last = 0; // its pieces: its own bytes, and then what it owns
    unsigned editor = 0;     // tells one call's edit from another's
    Edit edit = Edit::none;
    bool is_queued = false, is_dropped = false;

    bool has_layout(hcpp_layout layout) const { return holder && holder->layout == layout; }
    // A string, or a vector of elements that own nothing.
    bool is_flat() const { return has_layout(hcpp_contiguous) && !holder->element_parts; }
    Range elements() const {
        return has_layout(hcpp_contiguous) ? Range(outline.first, outline.count * holder->element_size) : Range();
    }
};

// Its `range` has `type.size` bytes, until a derived class shows itself.
struct Region : Holding {
    hcpp_type type{};
    unsigned pins = 1; // the index, and each member function that holds it
    unsigned char wrapping = 0;
    bool is_member = false;
    bool is_stale = true; // it is to be walked whole before anything reacts to it
    // A container of the user's is walked by its own functions, and so only while it is at rest.
    bool has_users_container = false;
    bool is_outdated = false;   // the elements of those are not, or not rightly, covered
    bool is_unsettled = false;  // its constructor or destructor may be at work
    bool is_moved_from = false; // which is no write that HCPP_VERIFY need report
};

inline Holding& holding_at(Ref ref) { return record<Holding>(ref); }
inline Region& region_of(const Cell& cell) { return record<Region>(static_cast<Ref>(cell.shadow)); }

inline bool is_snapshot(const Region& region) { return (region.type.flags & hcpp_snapshot) != 0; }

inline Range extent_of(const Cell& cell) {
    return is_region(cell) ? region_of(cell).range
                           : Range(address_of(cell), address_of(cell) + scalar_size(cell.shape));
}

// ---- Nodes ----

enum NodeFlag : unsigned short {
    hidden = hcpp_hidden, // not the newest of its stack
    reacts = 1 << 1,      // a monitor or precondition, so no constraint
    running = 1 << 2,
    dirty = 1 << 3,    // must run in this propagation
    pending = 1 << 4,  // has a place in the sorted order
    fed_once = 1 << 5, // one of its inputs may be changed by a constraint
    fed_twice = 1 << 6,
    unbound = 1 << 7,     // has let go of redefined sources
    conditional = 1 << 8, // has l-values that an evaluation may not reach
    dead = 1 << 9,
    waiting = 1 << 10,   // stopped at an input that is not yet current
    assigning = 1 << 11, // has muted the writes to its target
    visited = 1 << 12,
    checking = 1 << 13,             // its inputs are to be run first
    pulling = 1 << 14,              // its inputs are being run
    saw_release = hcpp_saw_release, // some of its storage has been freed; never cleared
};

inline Node& node_at(Ref ref) { return record<Node>(ref); }
inline Edge* edges_of(Node& node) { return reinterpret_cast<Edge*>(&node + 1); }
inline std::size_t node_size(const hcpp_site& site) {
    return sizeof(Node) + site.lvalue_count * sizeof(Edge) + site.slot_count * sizeof(hcpp_extras);
}
inline std::uint64_t age_of(const Node& node) { return std::uint64_t{node.order_high} << 32 | node.order_low; }

inline bool has(const Node& node, unsigned flags) { return (node.flags & flags) != 0; }
inline void set(Node& node, unsigned flags) { node.flags = static_cast<unsigned short>(node.flags | flags); }
inline void clear(Node& node, unsigned flags) { node.flags = static_cast<unsigned short>(node.flags & ~flags); }
inline bool has(const Cell& cell, unsigned flags) { return (cell.flags & flags) != 0; }
inline void set(Cell& cell, unsigned flags) { cell.flags = static_cast<hcpp_cell_flags>(cell.flags | flags); }
inline void clear(Cell& cell, unsigned flags) { cell.flags = static_cast<hcpp_cell_flags>(cell.flags & ~flags); }

// The left side of a constraint or monitor is on a stack. Every other l-value reads its cell.
inline unsigned first_input(const Node& node) { return node.site->kind == hcpp_precondition ? 0 : 1; }
inline Ref target_of(Node& node) { return edges_of(node)[0].cell; }

// A hidden constraint sleeps, unless its target is due to move.
inline bool is_asleep(Node& node) { return has(node, hidden) && !(edges_of(node)[0].state & hcpp_stale); }

// ---- What follows a node's edges ----

using Read = hcpp_read;

template <class T> struct Items {
    T *first, *last;

    T* begin() const { return first; }
    T* end() const { return last; }
    std::size_t size() const { return static_cast<std::size_t>(last - first); }
};

inline bool is(const Node& node, hcpp_site_flag flag) { return (node.site->flags & flag) != 0; }
inline hcpp_extras& extras_of(Node& node) {
    return *reinterpret_cast<hcpp_extras*>(edges_of(node) + node.site->lvalue_count);
}

inline Items<Read> reads_of(Node& node) {
    if (usually(!is(node, hcpp_follows))) return {};
    Read* const first = &record<Read>(extras_of(node).reads);
    return {first, first + extras_of(node).read_count};
}

inline Items<hcpp_memory> memories_of(Node& node) {
    static_assert(sizeof(hcpp_memory) <= sizeof(hcpp_extras));
    if (usually(node.site->slot_count < 2)) return {};
    auto* const first = reinterpret_cast<hcpp_memory*>(&extras_of(node) + 1);
    return {first, first + node.site->slot_count - 1};
}

// The edges that are among their cells' readers, or unbound.
template <class Visit> void for_each_input(Node& node, Visit visit) {
    for (unsigned index = first_input(node); index < node.site->lvalue_count; ++index) visit(edges_of(node)[index]);
    for (Read& read : reads_of(node)) visit(read.edge);
}

// Its expression is being evaluated, further up the stack.
inline bool is_being_read(const Node& node) {
    for (const hcpp_reading* reading = hcpp_reader; reading; reading = reading->outer)
        if (reading->node == &node) return true;
    return false;
}

inline Ref position_of(const Edge& edge) { return edge.state & hcpp_position_bits; }
inline void place(Edge& edge, Ref position) { edge.state = (edge.state & ~hcpp_position_bits) | position; }

} // namespace hcpp::core
