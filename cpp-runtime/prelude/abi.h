// The C interface between generated code and the runtime, and the state that they share.
//
// The headers of this folder are pasted ahead of preprocessed text. So they include no standard
// header, use no conditional, and define only macros without parameters.
#pragma once

#define HCPP_INLINE __attribute__((always_inline, artificial)) inline
// What generated code calls. Without optimization it stays a call, which compiles several times faster.
#define HCPP_ENTRY __attribute__((always_inline, artificial)) inline
#define HCPP_RARE __attribute__((noinline, cold)) inline
#define HCPP_SHARED __attribute__((visibility("default")))
// g++ would make a unique symbol of such a variable, and a plug-in that exports one is never unloaded.
#define HCPP_PER_MODULE __attribute__((visibility("hidden")))

extern "C" {

using hcpp_size = decltype(sizeof 0);

// ---- What the compiler knows about a construct ----

enum hcpp_kind : unsigned char { hcpp_constraint, hcpp_monitor, hcpp_precondition };

enum hcpp_lvalue_flag : unsigned char {
    hcpp_indirect = 1,    // its storage can move
    hcpp_conditional = 2, // behind `?:`, `&&`, `||` or `given`
    hcpp_redefiner = 4,
    hcpp_standalone = 8, // a named variable, so no part of an array or object
    hcpp_member = 16,    // written as `a.m`, so no base of the object around it
    hcpp_scoped = 32,    // it names something of the enclosing class or function
};

// The wrapping of a type that only an instantiation knows.
enum : unsigned char { hcpp_any_wrapping = 255 };

struct hcpp_lvalue {
    const char* text;
    unsigned char flags;
    // Tells apart objects of one extent: in `struct A { B only; }`, A's is one more than B's.
    unsigned char wrapping;
};

// An edge of the redefinition graph. Edges into an l-value come before the edges out of it.
struct hcpp_redefinition {
    unsigned short from, to;
    bool through; // `from` is the pointer that `to` goes through
};

enum hcpp_phase : unsigned char {
    hcpp_starting,     // bind the names and the left side
    hcpp_binding_left, // bind the left side
    hcpp_binding,      // bind all that is not conditional
    hcpp_probing,      // evaluate for the bindings alone
    hcpp_running,
    hcpp_returning, // assign a link's view to its model
};

enum hcpp_site_flag : unsigned short {
    hcpp_follows = 1,      // an evaluation may call a followed function
    hcpp_left_follows = 2, // and so may finding the left side
    hcpp_two_way = 4,
    hcpp_tested_at_start = 8,
    hcpp_dispatches = 16,  // it may call a virtual function of its own object
    hcpp_overridable = 32, // and do so in its expression
};

struct hcpp_node;

enum : unsigned { hcpp_declined = 1 };

// The left side of a constraint or monitor is l-value 0.
struct hcpp_site {
    // True if the target changed, or the statement was entered.
    bool (*run)(hcpp_node*, char* arena);
    // `run`, if that is only to compute a scalar from l-values that are where they were. Otherwise it does
    // nothing, and declines. Returns the target's cell if that has changed and is `hcpp_heard`, or else 0.
    unsigned (*compute)(hcpp_node*, char* arena);
    void (*bind)(hcpp_node*, hcpp_phase);
    const hcpp_lvalue* lvalues;
    const hcpp_redefinition* redefinitions;
    unsigned short lvalue_count, redefinition_count;
    hcpp_kind kind;
    bool has_conditional, has_exceptions, only_computes;
    unsigned line;
    const char* file;
    const char* text;
    unsigned short flags;
    unsigned short slot_count; // of 16 bytes, after a node's edges: none, or its extras and then its memories
    const char* class_name;    // null outside a class
};

// ---- What a smart type knows about storage ----

// A scalar's shape is the logarithm of its size, plus its format.
enum hcpp_shape : unsigned char {
    hcpp_size_bits = 3,
    hcpp_signed = 0 << 2,
    hcpp_unsigned = 1 << 2,
    hcpp_boolean = 2 << 2,
    hcpp_floating = 3 << 2,
    hcpp_address = 4 << 2,
    hcpp_format_bits = 7 << 2,
    hcpp_named = 32,
    hcpp_region = 64,   // no scalar: an hcpp_type describes it
    hcpp_nothing = 128, // it is not watched, but must not have been released
};

// Stores of different alias classes cannot reach the same scalar, unless one is of a byte.
enum hcpp_alias_class : unsigned char {
    hcpp_bytes,
    hcpp_int16,
    hcpp_int32,
    hcpp_int64,
    hcpp_float32,
    hcpp_float64,
    hcpp_pointer,
    hcpp_other,
    hcpp_alias_classes,
};

struct hcpp_holder;

struct hcpp_sink {
    void (*add)(hcpp_sink*, const void* begin, hcpp_size size);
    // If this is set, a holder inside is listed as such, and not walked.
    void (*nest)(hcpp_sink*, const void* object, const hcpp_holder*);
    // A container of the user's is walked by its own functions, so only while it is at rest.
    bool is_at_rest;
    bool met_users_container;
};

// Lists the storage that an object owns outside itself, or that lies between two iterators.
using hcpp_walk = void (*)(const void* object, const void* last, hcpp_sink*);

enum hcpp_layout : unsigned char {
    hcpp_fixed,      // the same members, whatever it holds: a class of the user's, an array, a pair
    hcpp_contiguous, // a standard vector or string
    hcpp_linked,     // any other standard container
    hcpp_opaque,     // any write may change what it holds
};

// What a standard container tells of itself without a walk. Only a sequence has ends.
struct hcpp_outline {
    hcpp_size count;
    const void *first, *last;
};

// What the result or the argument of a call says of the one element that it adds or removes.
enum hcpp_clue : unsigned char { hcpp_position, hcpp_mapped, hcpp_key };

// A type that keeps storage outside itself.
struct hcpp_holder {
    hcpp_size size;
    hcpp_walk parts;
    hcpp_layout layout;
    // The rest is for a standard container.
    hcpp_size element_size;
    hcpp_walk element_parts;
    hcpp_outline (*outline)(const void* container);
    const void* (*element)(const void* container, const void* clue, hcpp_clue); // null if it cannot tell
};

enum hcpp_type_flag : unsigned char {
    hcpp_library = 1,
    hcpp_polymorphic = 2,
    hcpp_structure = 4, // watched for where its elements are, not for their values
    hcpp_snapshot = 8,  // a followed function has read it, so it may be gone, and is never walked later
    hcpp_view = 16,     // it shows storage that it does not own
};

struct hcpp_type {
    hcpp_size size;
    const hcpp_holder* holder;
    const char* (*text)(const void* object, hcpp_size* length);
    unsigned char flags;
    unsigned char alias_classes; // one bit for each class of scalar in it
    hcpp_walk elements;          // of a structure
};

// ---- Records that generated code reads in place. They name each other by arena offset. ----

// Aligned to four, which saves a cell its padding.
using hcpp_shadow __attribute__((aligned(4))) = unsigned long long;

// With a type of their own, a store to them is known to change nothing else.
enum hcpp_cell_flags : unsigned char { hcpp_heard = 128 };

// The smart counterpart of one piece of watched storage.
struct hcpp_cell {
    unsigned address_low;
    unsigned short address_high;
    unsigned char shape;
    hcpp_cell_flags flags;
    hcpp_shadow shadow; // a scalar's last seen value, or the region's record
    unsigned next;
    unsigned readers;
    unsigned stacks;
};

enum hcpp_edge_state : unsigned {
    hcpp_stale = 1U << 31,    // redefined, and not yet bound again
    hcpp_parked = 1U << 30,   // not reached by the last evaluation
    hcpp_reached = 1U << 29,  // reached by this evaluation
    hcpp_released = 1U << 28, // its storage was freed
    hcpp_dangling = 1U << 27, // a pointer to freed storage
    hcpp_position_bits = (1U << 27) - 1,
};

// Binds one l-value of one instance to a cell. Cell 0 has no address.
struct hcpp_edge {
    unsigned cell;
    unsigned state;
};

enum hcpp_node_flag : unsigned short { hcpp_hidden = 1, hcpp_saw_release = 1 << 15 };

// One instance of a construct. Its edges follow it.
struct hcpp_node {
    const hcpp_site* site;
    void* self;
    unsigned long long stamp;
    unsigned order_low;
    unsigned short order_high;
    unsigned short flags;
};

// One l-value that a followed function has read. Its edge's position is that of its entry, or a later one.
struct hcpp_read {
    unsigned long long key; // a scalar's address, and its shape in the top bits
    hcpp_edge edge;
    const char* text;
};

enum hcpp_object_state : unsigned char { hcpp_concrete, hcpp_abstract, hcpp_dying };

// As large as a memory, also with pointers of 32 bits.
struct alignas(8) hcpp_extras {
    unsigned reads; // an array, in the order of the last evaluation
    unsigned read_count : 31;
    unsigned is_moved_from : 1;
    hcpp_size table; // the virtual table that the object last announced, plus an hcpp_object_state
};

// An evaluation that follows functions. Each read is compared with that of the last evaluation.
struct hcpp_reading {
    hcpp_read *next, *end;
    hcpp_node* node;
    hcpp_phase* phase;
    const void* wave;
    const void* frame; // the stack below this is the evaluation's own; null in `compute`, which may bind nothing
    hcpp_reading* outer;
};

// A value that does not fit in a memory. It never changes, so copies of an object share it.
struct hcpp_box {
    unsigned uses;
    void (*destroy)(hcpp_box*);
};

// What `hcpp::changed` or `hcpp::became` last saw.
struct hcpp_memory {
    unsigned long long bits;
    hcpp_box* box;
};

// In place of a box.
enum : hcpp_size { hcpp_no_memory, hcpp_in_bits };

inline hcpp_memory hcpp_shared(hcpp_memory memory) noexcept {
    if (reinterpret_cast<hcpp_size>(memory.box) > hcpp_in_bits) __atomic_add_fetch(&memory.box->uses, 1, 0);
    return memory;
}

inline void hcpp_let_go(hcpp_memory memory) noexcept {
    constexpr int acquire_and_release = 4;
    if (reinterpret_cast<hcpp_size>(memory.box) > hcpp_in_bits &&
        __atomic_sub_fetch(&memory.box->uses, 1, acquire_and_release) == 0)
        memory.box->destroy(memory.box);
}

// ---- Barriers ----

// What an expression may do to the storage that it was handed.
enum hcpp_effect : unsigned char {
    hcpp_assigned,   // writes all of it
    hcpp_changed,    // modifies the object; its parts count if they differ
    hcpp_resized,    // likewise, but leaves the surviving elements as they were
    hcpp_examined,   // counts where it differs
    hcpp_shaped,     // counts if the object's own bytes differ
    hcpp_accessed,   // `changed`, where a store follows: constructs on the whole object wait for it
    hcpp_dispatched, // `changed`, unless the callee shows that it has barriers
    hcpp_pointed,    // a pointer to an unknown number of elements
    hcpp_roaming,    // an iterator that cannot be walked; two of them may have written anywhere
    hcpp_anywhere,   // nothing says what it writes
    hcpp_first,      // the start of a range
    hcpp_last,       // its end
    hcpp_run,        // all the elements of a range whose size is known
    hcpp_byte_run,   // likewise, where they are plain bytes
    hcpp_counted,    // a factor in the number of elements
    hcpp_hinted,     // a number that may be that of the elements
    hcpp_effects,
    // With an effect on a container: the call may end its life, so it is walked only beforehand.
    hcpp_fragile = 128,
};

// With a `call` on a container: it adds or removes single elements, and `located` will tell of one.
enum : unsigned { hcpp_locating_call = 1U << 28 };

// Nothing says how far a bare pointer was written. It is examined this far, or to a second pointer that is this near.
enum : hcpp_size { hcpp_guessed_bytes = 1024, hcpp_widest_pair = 1U << 24 };
// An iterator that cannot be walked is examined this far behind each pointer in it. A larger one may write anywhere.
enum : hcpp_size { hcpp_node_bytes = 256, hcpp_largest_iterator = 64 };

enum hcpp_scope_flag : unsigned char {
    hcpp_derived = 1,
    hcpp_virtual = 2,
    hcpp_read_only = 4,
    hcpp_lends = 8, // it returns a way to a container's elements
    hcpp_destroys = 16,
    hcpp_resumable = 32,
    hcpp_scattered = 64, // a base may lie anywhere in the object, as with multiple inheritance
    hcpp_const = 128,
};

// The first byte of what `enter` returns. Generated code sets it when the member function writes what its object keeps
// behind a pointer.
enum class hcpp_reach : bool {};

enum hcpp_release : unsigned char { hcpp_object, hcpp_base, hcpp_unknown_block, hcpp_new_block, hcpp_malloc_block };

// Plain code reaches the runtime only through these, so it links without one.
struct hcpp_hooks {
    // For a scalar, by the logarithm of its size.
    void (*wrote_scalar[4])(const void* address);
    void (*wrote)(const void* address, hcpp_size size);
    bool (*watched)(const void* address, hcpp_size size);
    // The filter's test of a long range.
    bool (*hits)(const void* address, hcpp_size size);
    // `open` returns a ticket for `close`, or null. Arguments of one `call` are settled together.
    void* (*open)(const void* address, hcpp_size size, hcpp_walk, unsigned effect, unsigned call);
    void (*close)(void* ticket);
    void (*located)(const void* clue, hcpp_clue, unsigned call);
    void* (*enter)(const void* object, hcpp_size size, unsigned wrapping, unsigned flags, const void* frame);
    void (*leave)(void* ticket);
    // `landed` ends the calls and member functions that began after the mark, and that a `longjmp` has left.
    unsigned long long (*jump_mark)();
    void (*landed)(unsigned long long mark);
    // The objects that have this one's virtual table are this large.
    void (*allocated)(const void* object, hcpp_size size);
    void* (*releasing)(const void* block, hcpp_size size, hcpp_release, const void* pointer);
    void (*released)(void* ticket);
    // For `hcpp_reader`. `type` is null for a scalar.
    void (*read)(const void* address, unsigned shape, const hcpp_type* type, const char* text);
    // What this local of a followed function owns is about to be freed.
    void (*unread)(const void* object, hcpp_walk);
};

// The filter has a slot for every 16 bytes, modulo its size, which is not zero where storage is watched.
// Its first slots are repeated after its last. Then comes a flag for each page that has ever had a watch, and one for
// each such zone of 64 pages.
enum : unsigned { hcpp_filter_shift = 4, hcpp_page_shift = 12, hcpp_zone_shift = 18 };
enum : unsigned { hcpp_repeated_slots = 2048, hcpp_first_slots = 1U << 16 };

// A slot holds two counts: of the scalars in its bytes, and of the objects that are watched whole there.
enum : unsigned char { hcpp_scalar_count = 0x1f, hcpp_region_count = 0xe0 };

// With types of their own, these are known to survive the program's stores.
enum class hcpp_slot : unsigned char {};
enum class hcpp_slot_mask : hcpp_size {};

struct hcpp_hub_state {
    hcpp_slot* filter;
    hcpp_slot_mask slot_mask;
    const hcpp_hooks* hooks;
    char* arena;
    void* runtime;
    hcpp_size largest_derived; // how far past a base the runtime looks, when that is deleted
    unsigned locating;         // open calls that wait for `located`
    bool is_verifying;
    // Each of these is not zero while there is a cell of its kind.
    unsigned regions, polymorphic_regions;
    unsigned parts; // cells that an array or object may contain
    unsigned parts_of[hcpp_alias_classes];
    unsigned named_of[hcpp_alias_classes];
    // What the code that was loaded first was compiled against. See watch_set.h.
    struct {
        unsigned long long digest;
        const char* error;
        void (*refuse)(const char* error);
    } watch_set;
    hcpp_slot* first_filter;
};

// Serves until the runtime has mapped a large one.
HCPP_PER_MODULE inline hcpp_slot hcpp_first_filter[hcpp_first_slots + hcpp_repeated_slots +
                                                   (hcpp_first_slots >> (hcpp_page_shift - hcpp_filter_shift)) +
                                                   (hcpp_first_slots >> (hcpp_zone_shift - hcpp_filter_shift))];

// Every tracked object defines these, and the linker and loader keep one.
HCPP_SHARED __attribute__((used)) inline hcpp_hub_state hcpp_hub{hcpp_first_filter,
                                                                 hcpp_slot_mask{hcpp_first_slots - 1},
                                                                 nullptr,
                                                                 nullptr,
                                                                 nullptr,
                                                                 0,
                                                                 0,
                                                                 false,
                                                                 0,
                                                                 0,
                                                                 0,
                                                                 {},
                                                                 {},
                                                                 {},
                                                                 hcpp_first_filter};
// It starts with a pointer to the innermost wave.
HCPP_SHARED __attribute__((used)) inline __thread void* hcpp_thread;
HCPP_SHARED __attribute__((used)) inline __thread hcpp_reading* hcpp_reader;

// ---- Constructs. An instance is an arena offset. ----

unsigned hcpp_start(const hcpp_site*, void* self);
// Starts the same construct for the object that is `distance` bytes from the original's.
unsigned hcpp_start_copy(unsigned original, long distance, bool may_throw);
void hcpp_end(unsigned instance, bool may_throw);
// The object around the instance was assigned to, perhaps by foreign code.
void hcpp_reassigned(unsigned instance, unsigned original);
void hcpp_moved_from(unsigned instance);
// A hidden member or an owner has been set, which is no modification of the object around it.
void hcpp_settled(const void* member, hcpp_size size);
// The members of a class that derives from one whose constructs dispatch are made, or about to be destroyed.
void hcpp_announce(const void* object, hcpp_size size, hcpp_object_state, bool may_throw);
// False if evaluation must stop here. `type` is null for a scalar.
bool hcpp_bind(hcpp_node*, unsigned lvalue, const void* address, unsigned shape, const hcpp_type* type, hcpp_phase);
// Whether the node's pointer at this address leads to storage that was freed.
bool hcpp_dangles(hcpp_node*, const void* pointer);
// A precondition's expression is complete, and its statement is about to run.
void hcpp_evaluated(hcpp_node*);
// A constraint is about to assign an object, which counts as one write.
void hcpp_assigning(hcpp_node*);
// The evaluation is over, and has not made the reads from `next` on.
void hcpp_drop_reads(hcpp_reading*);
// A precondition that is only being probed remembers another value than it finds.
void hcpp_needs_test(hcpp_node*);

void hcpp_batch_begin();
void hcpp_batch_end(bool may_throw);
void hcpp_sync();
}
