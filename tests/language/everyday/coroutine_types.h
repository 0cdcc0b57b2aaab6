// A generator and a task, as a program would write them.
#pragma once
#include <coroutine>
#include <exception>
#include <iterator>
#include <utility>

template <class Promise> struct Frame {
    std::coroutine_handle<Promise> handle;
    Frame(Promise& promise) : handle(std::coroutine_handle<Promise>::from_promise(promise)) {}
    Frame(Frame&& from) : handle(std::exchange(from.handle, {})) {}
    ~Frame() { destroy(); }
    void resume() { handle.resume(); }
    void destroy() {
        if (handle) std::exchange(handle, {}).destroy();
    }
};

template <class T> struct Generator {
    struct promise_type {
        promise_type() = default;
        T* current = nullptr;
        Generator get_return_object() { return {*this}; }
        std::suspend_always initial_suspend() { return {}; }
        std::suspend_always final_suspend() noexcept { return {}; }
        std::suspend_always yield_value(T& value) {
            current = &value;
            return {};
        }
        std::suspend_always yield_value(T&& value) {
            current = &value;
            return {};
        }
        void return_void() {}
        void unhandled_exception() { throw; }
    };
    struct iterator {
        std::coroutine_handle<promise_type> handle;
        T& operator*() const { return *handle.promise().current; }
        void operator++() { handle.resume(); }
        bool operator==(std::default_sentinel_t) const { return handle.done(); }
    };
    Frame<promise_type> frame;
    iterator begin() {
        frame.resume();
        return {frame.handle};
    }
    std::default_sentinel_t end() { return {}; }
    T& next() {
        frame.resume();
        return *frame.handle.promise().current;
    }
};

// Starts when it is resumed or awaited, and hands control back to its awaiter by symmetric transfer.
struct Task {
    struct promise_type {
        promise_type() = default;
        int result = 0;
        std::exception_ptr failure;
        std::coroutine_handle<> awaiter = std::noop_coroutine();
        struct Finish : std::suspend_always {
            std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> done) noexcept {
                return done.promise().awaiter;
            }
        };
        Task get_return_object() { return {*this}; }
        std::suspend_always initial_suspend() { return {}; }
        Finish final_suspend() noexcept { return {}; }
        void return_value(int value) { result = value; }
        void unhandled_exception() { failure = std::current_exception(); }
    };
    Frame<promise_type> frame;
    void resume() { frame.resume(); }
    int run() {
        resume();
        return await_resume();
    }
    bool await_ready() { return false; }
    std::coroutine_handle<> await_suspend(std::coroutine_handle<> awaiter) {
        frame.handle.promise().awaiter = awaiter;
        return frame.handle;
    }
    int await_resume() {
        if (frame.handle.promise().failure) std::rethrow_exception(frame.handle.promise().failure);
        return frame.handle.promise().result;
    }
};

// Suspends its awaiter until a value is sent.
struct Mailbox {
    std::coroutine_handle<> waiting;
    int value = 0;
    struct Awaiter : std::suspend_always {
        Mailbox* mailbox;
        void await_suspend(std::coroutine_handle<> awaiter) { mailbox->waiting = awaiter; }
        int await_resume() { return mailbox->value; }
    };
    Awaiter operator co_await() { return {{}, this}; }
    void send(int sent) {
        value = sent;
        std::exchange(waiting, {}).resume();
    }
};
