// Steps 2, 4 and 5: runs the statements of monitors and preconditions.
#pragma once

#include "../include/hcpp.h"
#include "binding.h"

namespace hcpp::core {

constexpr unsigned deepest_reaction = 1000;

[[noreturn, gnu::cold]] inline void run_away(const hcpp_site& site) {
    const Text message = place_of(site) + ": reactions are nested more than 1000 deep at '" + site.text + '\'';
    if (!site.has_exceptions) fail(message.c_str());
    throw Runaway(message.c_str());
}

inline void run_statement(Thread& thread, Wave& wave, Node& node) {
    if (wave.abandoned) return;
    ++thread.reactions;
    try {
        if (thread.reactions > deepest_reaction) run_away(*node.site);
        node.site->run(&node, hcpp_hub.arena);
    } catch (const Runaway&) {
        // Two statements that both run away would take 2^1000 steps to complete.
        wave.abandoned = thread.reactions > 1;
        keep_fault(wave);
    } catch (...) {
        keep_fault(wave);
    }
    --thread.reactions;
}

inline void run_monitors(Thread& thread, Wave& wave) {
    for (std::size_t at = 0; at < wave.alerts.size(); ++at) {
        Node& monitor = node_at(wave.alerts[at].monitor);
        if (has(monitor, dead | hidden | running) || target_of(monitor) != wave.alerts[at].cell) continue;
        set(monitor, running);
        run_statement(thread, wave, monitor);
        clear(monitor, running);
    }
    wave.alerts.clear();
}

// A precondition is `waiting` until its expression is complete.
inline void finish_test(Thread& thread, Node& node) {
    if (has(node, waiting) && !has(node, dead)) park_unreached(thread, node);
    clear(node, waiting);
}

inline void test_preconditions(Thread& thread, Wave& wave) {
    Vector<Ref>& tests = wave.tests;
    const auto older = [](Ref a, Ref b) { return age_of(node_at(a)) < age_of(node_at(b)); };
    if (!std::is_sorted(tests.begin(), tests.end(), older)) std::sort(tests.begin(), tests.end(), older);
    tests.erase(std::unique(tests.begin(), tests.end()), tests.end());
    for (const Ref ref : tests) {
        Node& node = node_at(ref);
        if (has(node, dead)) continue;
        if (wave.abandoned) {
            if (has(node, unbound)) bind_sources(thread, wave, node);
            continue;
        }
        clear(node, unbound);
        if (has(node, conditional)) set(node, waiting);
        wave.testing = true;
        run_statement(thread, wave, node);
        wave.testing = false;
        finish_test(thread, node);
    }
    tests.clear();
}

// A monitor's writes must find redefined constructs on their new storage.
inline void bind_ahead_of_monitors(Wave& wave, Node& node) {
    if (has(node, unbound) && !has(node, dead | running) && !is_asleep(node)) call_binder(wave, node, hcpp_binding);
}

} // namespace hcpp::core
