// Makes the shared state when the runtime is loaded, and hands the hooks on when it is unloaded.
#pragma once

#include "barriers/calls.h"
#include "barriers/release.h"
#include "modules.h"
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
     hits_long_range,
     open_argument,
     close_argument,
     located,
     enter,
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

// The hubs that mirror ours, whose hooks are `hooks`, or that mirror none yet.
template <class Visit> void for_each_mirror(const hcpp_hooks* hooks, Visit visit) {
    modules::for_each_module([&](const modules::Module& other, const char*) {
        if (!other.hub->runtime && (!other.hub->hooks || other.hub->hooks == hooks)) visit(*other.hub);
    });
}

inline void use(const Provider& provider) {
    if (pthread_key_create(&shared().thread_key, provider.end_thread) != 0) fail("out of thread-local keys");
    for_each_mirror(std::exchange(hcpp_hub.hooks, &provider.hooks),
                    [](hcpp_hub_state& hub) { modules::mirror(hub, hcpp_hub, single_threaded()); });
}

inline void warn_of_other_runtime() {
    const char *ours = "", *theirs = nullptr;
    modules::for_each_module([&](const modules::Module& module, const char* file) {
        if (&module == &modules::hcpp_module) ours = file;
        if (module.hub != &hcpp_hub && module.hub->runtime) theirs = file;
    });
    if (!theirs) return;
    std::fprintf(stderr,
                 "hcpp: warning: %s and %s each have their own runtime, so the constructs of one miss the writes of "
                 "the other; link both, and the program that loads them, with hcpp-c++\n",
                 *ours ? ours : "the program", *theirs ? theirs : "the program");
}

inline void load() {
    modules::hcpp_module.has_joined = true;
    if (!hcpp_hub.runtime) {
        warn_of_other_runtime();
        modules::stop_mirroring(hcpp_hub);
        hcpp_hub.runtime = places.shared = create<Shared>();
        shared().tracing = is_switched_on("HCPP_TRACE");
        if (const char* setting = std::getenv("HCPP_TRACE")) shared().trace_filter = filter_terms(setting);
        shared().verifying = hcpp_hub.is_verifying = is_switched_on("HCPP_VERIFY");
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
    if (shared().providers) return use(*shared().providers);
    for_each_mirror(hcpp_hub.hooks, modules::stop_mirroring);
    // The program's own code stays mapped, and its other threads may still be running.
    if (!single_threaded() && modules::is_in_program()) return;
    if (hcpp_thread) landed(0);
    hcpp_hub.hooks = nullptr;
}

} // namespace hcpp::core
