// Barriers that span more than one expression: around `setjmp`, and around a loop over a foreign container.
#pragma once

#include "tickets.h"

namespace hcpp::rt {

inline unsigned long long jump_mark() noexcept { return hcpp_hub.hooks ? hcpp_hub.hooks->jump_mark() : 0; }

// Takes the result of `setjmp`.
inline int landed(const volatile unsigned long long& mark, int result) {
    if (result != 0 && hcpp_hub.hooks) hcpp_hub.hooks->landed(mark);
    return result;
}

// Its `begin` may give the container elements of its own, which must be watched before the first is written.
struct Traversal {
    void *until_first_step, *until_end;

    template <bool writes, class T> HCPP_INLINE constexpr T& over(T& container) noexcept {
        if constexpr (is_class<T> && is_writable<T> && !is_standard<Bare<T>>) {
            if (__builtin_is_constant_evaluated()) return container;
            until_first_step = rt::open_object<shaped>(container, 0);
            if (writes && until_first_step) until_end = rt::open_object<changed>(container, 0);
        }
        return container;
    }

    HCPP_INLINE constexpr void step() { close(until_first_step); }

    HCPP_INLINE static constexpr void close(void*& open) {
        void* const ticket = open;
        open = nullptr;
        if (__builtin_expect(ticket != nullptr, 0)) close_ticket(ticket);
    }
};

} // namespace hcpp::rt

HCPP_INLINE constexpr void hcpp_end_traversal(hcpp::rt::Traversal* traversal) {
    traversal->step();
    traversal->close(traversal->until_end);
}
