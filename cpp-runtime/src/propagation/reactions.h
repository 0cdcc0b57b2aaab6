// Steps 2, 4 and 5: runs the statements of monitors and preconditions.
#pragma once

#include "../../include/hcpp.h"
#include "binding.h"

namespace hcpp::core {

constexpr unsigned deepest_reaction = 1000;

[[noreturn, gnu::cold]] inline void run_away(const hcpp_site& site) {
    const Text message = place_of(site) + ": reactions are nested more than 1000 deep at '" + site.text + '\'';
    if (!site.has_exceptions) fail(message.c_str());
    throw Runaway(message.c_str());
}

HCPP_HOT void run_statement(Wave& wave, Node& node) {
    if (rarely(wave.abandoned)) return;
    try {
        if (rarely(++wave.thread->reactions > deepest_reaction)) run_away(*node.site);
        node.site->run(&node, places.arena);
    } catch (const Runaway&) {
        // Two statements that both run away would take 2^1000 steps to complete.
        wave.abandoned = wave.thread->reactions > 1;
        keep_fault(wave);
    } catch (...) {
        keep_fault(wave);
    }
    --wave.thread->reactions;
}

HCPP_HOT void run_monitor(Wave& wave, Alert alert) {
    Node& monitor = node_at(alert.monitor);
    if (has(monitor, dead | hidden | running) || target_of(monitor) != alert.cell) return;
    set(monitor, running);
    run_statement(wave, monitor);
    clear(monitor, running);
}

// The write to the model runs the link as any other does, so the view ends with the model's value.
HCPP_APART void send_back(Wave& wave, Alert alert) {
    Node& link = node_at(alert.monitor);
    if (has(link, dead | running) || target_of(link) != alert.cell || wave.abandoned) return;
    // What a move has left behind is no edit.
    if (extras_of(link).is_moved_from) return void(extras_of(link).is_moved_from = false);
    for (const Wave* outer = wave.outer; outer; outer = outer->outer)
        if (outer->returning == alert.monitor) return;
    wave.returning = alert.monitor;
    Trace& trace = wave.thread->trace;
    const std::size_t outer_line = shared().tracing ? trace_way_back(trace, link) : 0;
    try {
        link.site->bind(&link, hcpp_returning);
    } catch (...) {
        keep_fault(wave);
    }
    wave.returning = 0;
    trace.current = outer_line;
    for (unsigned index = 0; index < link.site->lvalue_count; ++index) edges_of(link)[index].state &= ~hcpp_reached;
}

HCPP_HOT void run_monitors(Wave& wave) {
    for (const Alert alert : wave.alerts)
        has(node_at(alert.monitor), reacts) ? run_monitor(wave, alert) : send_back(wave, alert);
    wave.alerts.clear();
    wave.done(monitors_left);
}

// A precondition is `waiting` until its expression is complete.
inline void finish_test(Thread& thread, Node& node) {
    if (has(node, waiting) && !has(node, dead)) park_unreached(thread, node);
    clear(node, waiting);
}

HCPP_APART void test_preconditions(Wave& wave) {
    Vector<Ref>& tests = wave.tests;
    const auto older = [](Ref a, Ref b) { return age_of(node_at(a)) < age_of(node_at(b)); };
    if (!std::is_sorted(tests.begin(), tests.end(), older)) std::sort(tests.begin(), tests.end(), older);
    tests.erase(std::unique(tests.begin(), tests.end()), tests.end());
    for (const Ref ref : tests) {
        Node& node = node_at(ref);
        if (has(node, dead)) continue;
        if (wave.abandoned) {
            if (has(node, unbound)) bind_sources(wave, node);
            continue;
        }
        clear(node, unbound);
        if (has(node, conditional)) set(node, waiting);
        wave.step = Step::testing;
        run_statement(wave, node);
        wave.step = Step::other;
        finish_test(*wave.thread, node);
    }
    tests.clear();
    wave.done(tests_left);
}

// A monitor's writes must find redefined constructs on their new storage.
inline void bind_ahead_of_monitors(Wave& wave, Node& node) {
    if (has(node, unbound) && !has(node, dead | running) && !is_asleep(node)) call_binder(wave, node, hcpp_binding);
}

HCPP_APART void bind_readers_ahead(Wave& wave, Ref written) {
    wave.step = Step::correcting;
    for_each_reader(wave, written, [&](Ref entry) { bind_ahead_of_monitors(wave, node_in(entry)); });
    wave.step = Step::other;
}

// Between steps 3 and 4.
HCPP_APART void bind_what_did_not_run(Wave& wave) {
    for (std::size_t at = 0; at < wave.skipped.size(); ++at)
        if (!has(node_at(wave.skipped[at]), dead)) bind_sources(wave, node_at(wave.skipped[at]));
    wave.skipped.clear();
    wave.heirs.clear();
    wave.done(constraints_left), wave.done(bindings_left);
    if (wave.work & monitors_left)
        for (const Ref test : wave.tests) bind_ahead_of_monitors(wave, node_at(test));
}

} // namespace hcpp::core
