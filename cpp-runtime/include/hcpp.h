// The library of hybrid C++. Constructs need no header; only these calls do.
#pragma once

#include <stdexcept>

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

} // namespace hcpp
