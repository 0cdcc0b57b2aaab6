// The scope of a member function that is a coroutine. It is left while the coroutine is suspended.
#pragma once

#include "objects.h"

namespace hcpp::rt {

template <class T, class = void> inline constexpr bool is_awaiter = false;
template <class T> inline constexpr bool is_awaiter<T, Valid<decltype(declared<T&>().await_ready())>> = true;

template <class Scope, class Awaiter> struct Awaiting {
    Scope& scope;
    Awaiter awaiter;

    Awaiting(Scope& of, Awaiter on) : scope(of), awaiter(on) {}

    decltype(auto) await_ready() { return awaiter.await_ready(); }
    // Once the awaiter has the handle, the coroutine may be running elsewhere, or be gone.
    template <class Handle> decltype(auto) await_suspend(Handle handle) {
        scope.pause();
        return awaiter.await_suspend(handle);
    }
    decltype(auto) await_resume() {
        scope.resume();
        return awaiter.await_resume();
    }
};

template <unsigned wrapping, unsigned flags, class T> class CoroutineScope {
public:
    explicit CoroutineScope(const volatile T* owner) : object(owner) { resume(); }
    CoroutineScope(const CoroutineScope&) = delete;
    CoroutineScope& operator=(const CoroutineScope&) = delete;
    ~CoroutineScope() noexcept(false) { pause(); }

    operator void*() const noexcept { return ticket; }

    void pause() {
        void* const held = ticket;
        ticket = nullptr;
        hcpp_leave(&held);
    }
    void resume() {
        if (!ticket) ticket = rt::enter < wrapping, flags | hcpp_resumable > (object);
    }

    template <class Value> Value&& pause_with(Value&& value) {
        pause();
        return static_cast<Value&&>(value);
    }
    template <class Value> Value pause_with_value(Value value) { return pause(), value; }
    template <class Value> Value&& resume_with(Value&& value) {
        resume();
        return static_cast<Value&&>(value);
    }

    // Pauses only if the awaiter does suspend.
    template <class Operand> decltype(auto) around(Operand&& operand) {
        if constexpr (is_awaiter<Operand>)
            return Awaiting<CoroutineScope, Operand&>(*this, operand);
        else
            return pause_with(static_cast<Operand&&>(operand));
    }

private:
    const volatile T* object;
    void* ticket = nullptr;
};

template <unsigned wrapping, unsigned flags, class T>
CoroutineScope<wrapping, flags, T> enter_coroutine(const volatile T* object) {
    return CoroutineScope<wrapping, flags, T>(object);
}

} // namespace hcpp::rt
