// The library of hybrid C++. Constructs need no header; only these calls do.
#pragma once

#include <stdexcept>
#include <type_traits>
#include <utility>

extern "C" {
void hcpp_batch_begin();
void hcpp_batch_end(bool may_throw);
void hcpp_sync();
}

namespace hcpp {

namespace rt {
template <class T> void touch(T& object);

class Batch {
public:
    Batch() { hcpp_batch_begin(); }
    Batch(const Batch&) = delete;
    Batch& operator=(const Batch&) = delete;
    ~Batch() noexcept(false) { hcpp_batch_end(true); }
};

template <class T, class = void> inline constexpr bool can_remember = false;
template <class T>
inline constexpr bool can_remember<T, decltype(void(std::declval<const T&>() == std::declval<const T&>()))> =
    std::is_copy_constructible_v<T>;

// hcpp replaces each call of the three functions that call this.
__attribute__((error("hcpp::changed, previous and became work only in a construct that hcpp-c++ compiles"))) bool
unreplaced();
} // namespace rt

/// Thrown when reactions nest more than 1,000 deep. It names the construct's file and line.
class __attribute__((visibility("default"))) Runaway : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Calls `f` and returns its result. Reactions wait for the end of the outermost batch, and run once.
template <class F> decltype(auto) batch(F&& f) {
    const rt::Batch open;
    return static_cast<F&&>(f)();
}

/// Counts as a write to `object`.
template <class T> void touch(T& object) { rt::touch(object); }

/// Finds every watched value that changed unseen, and propagates them as one batch.
inline void sync() { hcpp_sync(); }

/// In a condition: whether `value` differs from what it was at the last test, or at the start.
template <class T> auto changed(const T& value) {
    static_assert(rt::can_remember<T>,
                  "hcpp::changed needs a value that can be copied and compared; give its type a "
                  "copy constructor and an operator==, name one of its members, or use a std::array for an array");
    return static_cast<void>(value), rt::unreplaced();
}

/// In the statement of a condition that has `changed(value)`: that earlier value.
template <class T> T previous(const T& value) { return rt::unreplaced(), value; }

/// In a condition: whether `condition` is true, and was false at the last test.
template <class T> auto became(const T& condition) {
    static_assert(std::is_constructible_v<bool, const T&>, "hcpp::became needs a condition; write a comparison");
    return static_cast<void>(condition), rt::unreplaced();
}

/// Keeps the constructs that are marked `[[hcpp::owner(it)]]`.
class Owner {
public:
    Owner() = default;
    Owner(const Owner&) = delete;
    Owner& operator=(const Owner&) = delete;
    ~Owner() { end_all(false); }

    /// Ends them, the newest first.
    void clear() { end_all(true); }

    struct Kept {
        Kept* older;
        unsigned instance;
        void* code;
        void (*end)(unsigned instance, void* code, bool may_throw);
        void (*settled)(const void* owner, decltype(sizeof 0) size);
    };

    void hcpp_keep(Kept kept) {
        kept.older = newest;
        newest = new Kept(kept);
        kept.settled(this, sizeof *this);
    }

private:
    // A constraint that takes over may throw, and the rest must still end.
    void end_all(bool may_throw) {
        struct Rest {
            Owner* owner;
            ~Rest() {
                if (owner) owner->end_all(false);
            }
        };
        while (newest) {
            const Kept kept = *newest;
            delete std::exchange(newest, kept.older);
            kept.settled(this, sizeof *this);
            Rest rest{this};
            kept.end(kept.instance, kept.code, may_throw);
            rest.owner = nullptr;
        }
    }

    Kept* newest = nullptr;
};

} // namespace hcpp
