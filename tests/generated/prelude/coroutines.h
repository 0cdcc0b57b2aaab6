// Coroutines that the program resumes by hand.
#if __cpp_impl_coroutine
#include <coroutine>

template <class Start> class Coroutine {
public:
    struct promise_type {
        int input = 0;

        Coroutine get_return_object() { return Coroutine(Frame::from_promise(*this)); }
        Start initial_suspend() { return {}; }
        std::suspend_always final_suspend() noexcept { return {}; }
        std::suspend_always yield_value(long) { return {}; }
        void return_void() {}
        void unhandled_exception() {
            try {
                throw;
            } catch (int) {
            }
        }
    };

    Coroutine(Coroutine&& other) : frame(std::exchange(other.frame, nullptr)) {}
    ~Coroutine() {
        if (frame) frame.destroy();
    }
    void resume(int input) {
        frame.promise().input = input;
        frame.resume();
    }

private:
    using Frame = std::coroutine_handle<promise_type>;
    explicit Coroutine(Frame frame) : frame(frame) {}
    Frame frame;
};

using Task = Coroutine<std::suspend_never>;
using LazyTask = Coroutine<std::suspend_always>;
using Pause = std::suspend_always;

// Suspends, and gives the argument of `resume`.
struct Input {
    const int* input = nullptr;

    bool await_ready() const { return false; }
    template <class Frame> void await_suspend(Frame frame) { input = &frame.promise().input; }
    int await_resume() const { return *input; }
};

template <class T> Task assign_twice(T& place, int value) {
    place = value;
    place = co_await Input{};
}

inline LazyTask fill_slowly(int items[4], int value) {
    for (int k = 0; k < 4; ++k) {
        items[k] = value;
        co_await Pause{};
    }
}
#endif
