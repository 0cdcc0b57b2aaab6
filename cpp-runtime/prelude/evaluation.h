// What the code of a construct calls while it evaluates.
//
// Each step that can find no storage returns a pointer, and the code stops on null:
// `*p` is `*(at.bind<SmartScalar>(1, **(at.through(p) ?: STOP)) ?: STOP)`.
#pragma once

#include "dormancy.h"
#include "guards.h"
#include "smart_types.h"

namespace hcpp::rt {

template <class T> HCPP_INLINE bool same_value(const T& a, const T& b) {
    // Only ten bytes of an x86 `long double` mean anything.
    if constexpr (__is_same(T, long double))
        return a == b ? __builtin_signbitl(a) == __builtin_signbitl(b) : a != a && b != b;
    else
        return __builtin_memcmp(&a, &b, sizeof(T)) == 0;
}

class Evaluation {
public:
    HCPP_INLINE Evaluation(hcpp_node* instance, char* records, hcpp_phase purpose, bool only_tries = false) noexcept
        : node(instance), arena(records), phase(purpose), is_attempt(only_tries) {}

    HCPP_INLINE bool starting() const noexcept { return phase == hcpp_starting; }
    HCPP_INLINE bool binding() const noexcept { return phase <= hcpp_binding; }
    HCPP_INLINE bool binding_sources() const noexcept { return phase == hcpp_binding; }
    HCPP_INLINE bool running() const noexcept { return phase == hcpp_running; }
    HCPP_INLINE bool returning() const noexcept { return phase == hcpp_returning; }
    HCPP_INLINE bool in_force() const noexcept { return !(node->flags & hcpp_hidden); }
    HCPP_INLINE unsigned outcome() const noexcept { return computed; }
    HCPP_INLINE bool acted() const noexcept { return has_acted; }

    // Joins the storage of an l-value that never moves.
    template <template <class> class SmartType, class T> HCPP_INLINE void name(unsigned lvalue, T&& storage) {
        if constexpr (is_watched<SmartType, T>()) (void)join<SmartType>(lvalue, storage);
    }

    // Follows an l-value that can move. Nothing is done while it is where it was.
    template <template <class> class SmartType, bool conditional = false, class T>
    HCPP_INLINE Referent<T>* bind(unsigned lvalue, T&& storage) {
        if constexpr (is_watched<SmartType, T>()) {
            hcpp_edge& edge = edges()[lvalue];
            if (conditional) edge.state |= hcpp_reached;
            // A cell starts with its address. Only a left side or a conditional l-value is ever stale or parked.
            unsigned long long bound_to = 0;
            __builtin_memcpy(&bound_to, &cell_of(edge), sizeof bound_to);
            const bool has_moved = (bound_to ^ reinterpret_cast<Address>(__builtin_addressof(storage))) << 16 != 0;
            const bool is_idle = (conditional || lvalue == 0) && edge.state >= hcpp_parked;
            if (__builtin_expect(has_moved || is_idle, 0) && (is_attempt || !join<SmartType>(lvalue, storage)))
                return nullptr;
        }
        return __builtin_addressof(storage);
    }

    // Even the address of a member may not be taken of a freed object: that can read its table of virtual functions.
    template <class T> HCPP_INLINE Referent<T>* through(T&& pointer) {
        if constexpr (is_pointer<Bare<T>>)
            if constexpr (is_class<Bare<decltype(*pointer)>>)
                if (__builtin_expect(node->flags & hcpp_saw_release, 0) && hcpp_dangles(node, address_of(pointer)))
                    return nullptr;
        return rt::through(pointer);
    }

    // An object that only a followed function reads.
    template <class T> HCPP_INLINE Referent<T>* unless_released(unsigned lvalue, T&& storage) {
        const bool is_gone =
            __builtin_expect(node->flags & hcpp_saw_release, 0) &&
            (is_attempt || !hcpp_bind(node, lvalue, address_of(storage), hcpp_nothing, nullptr, phase));
        return is_gone ? nullptr : __builtin_addressof(storage);
    }

    // False while the object's class is abstract, or is not yet known not to be.
    template <class T> HCPP_INLINE bool may_dispatch(const T* object) const noexcept {
        hcpp_size table = 0;
        if constexpr (__is_abstract(T)) __builtin_memcpy(&table, static_cast<const void*>(object), sizeof table);
        return table == 0 || (extras().table != (table | hcpp_abstract) && !(extras().table & hcpp_dying));
    }

    template <class T> struct Followed {
        Referent<T>* storage;

        HCPP_INLINE Followed* checked() { return storage ? this : nullptr; }
        HCPP_INLINE T&& get() const { return static_cast<T&&>(*storage); }
    };

    // `bind`, for what a template's instantiation may make a temporary.
    template <template <class> class SmartType, bool conditional = false, class T>
    HCPP_INLINE Followed<T> follow(unsigned lvalue, T&& storage) {
        return {bind<SmartType, conditional>(lvalue, static_cast<T&&>(storage))};
    }

    // True if a precondition's statement is to run.
    HCPP_INLINE bool holds(bool condition) {
        if (phase != hcpp_running || !condition) return false;
        hcpp_evaluated(node);
        return has_acted = true;
    }

    template <class T> struct ScalarTarget {
        Evaluation& evaluation;
        T& target;

        HCPP_INLINE void operator=(T value) const {
            if (evaluation.is_attempt && evaluation.has_departed()) return;
            evaluation.computed = 0;
            if (evaluation.phase != hcpp_running || __builtin_expect(rt::same_value(target, value), 0)) return;
            const hcpp_edge edge = evaluation.edges()[0];
            hcpp_cell& cell = evaluation.cell_of(edge);
            if (cell.flags & hcpp_heard) evaluation.computed = edge.cell;
            target = value;
            evaluation.has_acted = true;
            if constexpr (sizeof(T) <= 8) {
                unsigned long long bits = 0;
                __builtin_memcpy(&bits, &value, sizeof(T));
                cell.shadow = bits;
            }
        }
    };

    template <class T> struct ObjectTarget {
        Evaluation& evaluation;
        T& target;

        HCPP_INLINE void operator=(T&& value) const { store(static_cast<T&&>(value)); }
        template <class Value> HCPP_INLINE void operator=(Value&& value) const { store(static_cast<Value&&>(value)); }

        template <class Value> HCPP_INLINE void store(Value&& value) const {
            if (evaluation.phase != hcpp_running) return;
            if constexpr (is_string<T> && !__is_same(Bare<Value>, T)) {
                T text(target.get_allocator());
                text = static_cast<Value&&>(value);
                store(static_cast<T&&>(text));
            } else {
                if constexpr (is_string<T>)
                    if (target == value) return;
                hcpp_assigning(evaluation.node);
                target = static_cast<Value&&>(value);
                evaluation.has_acted = true;
            }
        }
    };

    // `at.assign(target) = value` applies a constraint.
    template <class T> HCPP_INLINE auto assign(T& target) noexcept {
        return Either<is_class<T>, ObjectTarget<T>, ScalarTarget<T>>{*this, target};
    }

private:
    friend class Reading;
    friend class Remembered;

    // In a template, what looked like an l-value may turn out to be none.
    template <template <class> class SmartType, class T> static constexpr bool is_watched() {
        if constexpr (!is_lvalue<T> || is_function<Referent<T>>)
            return false;
        else
            return SmartType<Bare<T>>::shape != Unwatched::shape;
    }

    // Followed functions have not read just what they read the last time.
    HCPP_INLINE bool has_departed() const noexcept {
        return reading && (phase != hcpp_running || reading->next != reading->end);
    }

    HCPP_INLINE hcpp_edge* edges() const noexcept { return reinterpret_cast<hcpp_edge*>(node + 1); }
    HCPP_INLINE hcpp_extras& extras() const noexcept {
        return *reinterpret_cast<hcpp_extras*>(edges() + node->site->lvalue_count);
    }
    HCPP_INLINE hcpp_cell& cell_of(const hcpp_edge& edge) const noexcept {
        return *reinterpret_cast<hcpp_cell*>(arena + edge.cell);
    }

    template <template <class> class SmartType, class T> HCPP_INLINE bool join(unsigned lvalue, T& storage) {
        static_assert(!is_volatile<T>, "a volatile object cannot be watched");
        using Counterpart = SmartType<Bare<T>>;
        return hcpp_bind(node, lvalue, address_of(storage), Counterpart::shape, Counterpart::type(), phase);
    }

    hcpp_node* node;
    char* arena;
    hcpp_phase phase;
    bool is_attempt; // it stops where it would have to call the runtime
    bool has_acted = false;
    const hcpp_reading* reading = nullptr;
    unsigned computed = hcpp_declined;
};

// While it lasts, what followed functions read is involved in the construct.
class Reading : hcpp_reading {
public:
    HCPP_INLINE Reading(Evaluation& at, const void* own_frame) noexcept {
        next = reinterpret_cast<hcpp_read*>(at.arena + at.extras().reads);
        end = next + at.extras().read_count;
        node = at.node, phase = &at.phase, frame = at.is_attempt ? nullptr : own_frame;
        wave = at.is_attempt ? nullptr : *static_cast<void**>(hcpp_thread);
        at.reading = this;
        outer = hcpp_reader;
        hcpp_reader = this;
    }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    HCPP_INLINE ~Reading() {
        hcpp_reader = outer;
        if (__builtin_expect(next != end, 0) && frame) hcpp_drop_reads(this);
    }
};

// The way back of a link. It is a write like any other.
template <class Model, class View> void send_back(Model& model, View& view) {
    constexpr unsigned call = 1U << 4;
    rt::handed<copied>(model)(call) = view;
}

inline unsigned decline(hcpp_node*, char*) { return hcpp_declined; }

// The ways to reach a construct's code, which become the functions of its site.
template <class Code> struct Entries {
    static bool run(hcpp_node* node, char* arena) {
        Evaluation at(node, arena, hcpp_running);
        Code::call(node->self, at);
        return at.acted();
    }
    // With no call in it, it needs no stack frame.
    static unsigned compute(hcpp_node* node, char* arena) {
        Evaluation at(node, arena, hcpp_running, true);
        Code::call(node->self, at);
        return at.outcome();
    }
    static void bind(hcpp_node* node, hcpp_phase phase) {
        Evaluation at(node, hcpp_hub.arena, phase);
        Code::call(node->self, at);
    }
};

template <void (*code)(Evaluation&)> struct AtNamespaceScope : Entries<AtNamespaceScope<code>> {
    HCPP_INLINE static void call(void*, Evaluation& at) { code(at); }
};

template <class Lambda> struct AtBlockScope : Entries<AtBlockScope<Lambda>> {
    HCPP_INLINE static void call(void* self, Evaluation& at) { (*static_cast<Lambda*>(self))(at); }
};

// The code of an owned construct, with its copies of locals. Its statement may clear its owner.
template <class Lambda> struct Owned : Entries<Owned<Lambda>> {
    Lambda code;
    unsigned uses;

    struct Use {
        Owned* owned;
        ~Use() {
            if (owned && --owned->uses == 0) delete owned;
        }
    };

    static void call(void* self, Evaluation& at) {
        const Use use{static_cast<Owned*>(self)};
        ++use.owned->uses;
        use.owned->code(at);
    }

    static void end(unsigned instance, void* self, bool may_throw) {
        const Use use{static_cast<Owned*>(self)};
        hcpp_end(instance, may_throw);
    }
};

template <class Lambda, class Owner> void start_owned(Owner& owner, const hcpp_site* site, Lambda& code) {
    typename Owned<Lambda>::Use use{new Owned<Lambda>{{}, static_cast<Lambda&&>(code), 1}};
    owner.hcpp_keep({nullptr, hcpp_start(site, use.owned), use.owned, Owned<Lambda>::end, hcpp_settled});
    use.owned = nullptr;
}

template <auto code> struct AtClassScope;
template <class Owner, void (Owner::*code)(Evaluation&)> struct AtClassScope<code> : Entries<AtClassScope<code>> {
    HCPP_INLINE static void call(void* self, Evaluation& at) { (static_cast<Owner*>(self)->*code)(at); }
};

} // namespace hcpp::rt
