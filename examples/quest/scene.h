// A scene is a coroutine. It yields lines of narration, and awaits the player's choices.
#pragma once

#include <coroutine>
#include <string>
#include <utility>

class Scene {
public:
    struct promise_type {
        std::string line;
        bool is_question = false;
        bool answer = false;

        Scene get_return_object() { return Scene(Frame::from_promise(*this)); }
        std::suspend_always initial_suspend() { return {}; }
        std::suspend_always final_suspend() noexcept { return {}; }
        std::suspend_always yield_value(std::string narration) {
            line = std::move(narration);
            is_question = false;
            return {};
        }
        void return_void() {}
        void unhandled_exception() { throw; }
    };
    using Frame = std::coroutine_handle<promise_type>;

    Scene(Scene&& other) noexcept : frame(std::exchange(other.frame, nullptr)) {}
    ~Scene() {
        if (frame) frame.destroy();
    }

    // Runs to the next line. Gives false when the scene is over.
    bool advance() {
        frame.resume();
        return !frame.done();
    }
    const std::string& line() const { return frame.promise().line; }
    bool is_question() const { return frame.promise().is_question; }
    void answer(bool yes) { frame.promise().answer = yes; }

private:
    explicit Scene(Frame started) : frame(started) {}
    Frame frame;
};

// `co_await Ask("...")` gives whether the player said yes.
class Ask {
public:
    explicit Ask(const char* text) : question(text) {}

    bool await_ready() const { return false; }
    void await_suspend(Scene::Frame frame) {
        scene = &frame.promise();
        scene->line = question;
        scene->is_question = true;
    }
    bool await_resume() const { return scene->answer; }

private:
    const char* question;
    Scene::promise_type* scene = nullptr;
};
