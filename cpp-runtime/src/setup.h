// Makes the shared state when the runtime is loaded, and hands the hooks on when it is unloaded.
#pragma once

#include "barriers/calls.h"
#include "barriers/release.h"
#include "propagation/reads.h"

namespace hcpp::core {

// One loaded copy of the runtime's code.
struct Provider {
    hcpp_hooks hooks;
    void (*end_thread)(void*);
    Provider* next;
};

[[gnu::visibility("hidden")]] inline Provider this_provider{
    {{wrote_scalar<0>, wrote_scalar<1>, wrote_scalar<2>, wrote_scalar<3>},
     wrote,
     is_watched,
     open_argument,
     close_argument,
     located,
     enter,
     reached,
     leave,
     jump_mark,
     landed,
     allocated,
     releasing,
     released,
     read,
     unread},
    end_thread,
    nullptr};

inline bool is_switched_on(const char* variable) {
    const char* value = std::getenv(variable);
    return value && *value && std::strcmp(value, "0") != 0;
}

inline void use(const Provider& provider) {
    if (pthread_key_create(&shared().thread_key, provider.end_thread) != 0) fail("out of thread-local keys");
    hcpp_hub.hooks = &provider.hooks;
}

inline void load() {
    if (!hcpp_hub.runtime) {
        hcpp_hub.runtime = places.shared = create<Shared>();
        shared().tracing = is_switched_on("HCPP_TRACE");
        shared().verifying = is_switched_on("HCPP_VERIFY");
        reserve_arena();
        reserve_index();
        enlarge_filter();
        note_derived_size(guessed_block);
        shared().original_places = places;
    }
    if (!places.shared) places = static_cast<Shared*>(hcpp_hub.runtime)->original_places;
    Provider** end = &shared().providers;
    for (; *end; end = &(*end)->next)
        if (*end == &this_provider) return;
    *end = &this_provider;
    if (shared().providers != &this_provider) return;
    use(this_provider);
    // A child must not inherit the lock from a thread that it does not have.
    pthread_atfork(Lock::acquire, Lock::release, Lock::release);
}

inline bool has_cells() {
    const Lock lock;
    return cell_count() != 0;
}

inline void unload() {
    Provider** self = &shared().providers;
    while (*self != &this_provider) self = &(*self)->next;
    const bool is_in_use = self == &shared().providers;
    if (is_in_use && !this_provider.next && shared().verifying) verify_everything(true);
    // Watches that are left mean that the program is exiting, and its code stays mapped.
    if (is_in_use && !this_provider.next && has_cells()) return;
    *self = this_provider.next;
    if (!is_in_use) return;
    pthread_key_delete(shared().thread_key);
    if (shared().providers)
        use(*shared().providers);
    else if (single_threaded())
        hcpp_hub.hooks = nullptr;
}

} // namespace hcpp::core
