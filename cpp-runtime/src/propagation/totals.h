// A total reads a container whole, so it is on a cycle as soon as one element's constraint reads the total.
// No value need depend on itself for that. So it is held back until the elements that the write has reached are
// done, and then starts a pass of its own, in which they may run again.
#pragma once

#include "order.h"

namespace hcpp::core {

inline void undo_sort(Wave& wave) {
    while (!wave.order.empty()) {
        const Ref ref = wave.order.take_last();
        clear(node_at(ref), pending);
        if (has(node_at(ref), dirty)) wave.due.push_back(ref);
    }
}

// As `p := &a[i]` does for `*p := i`, which must not write where `p` pointed before.
inline bool moves_a_due_target(Node& node) {
    bool moves = false;
    for_each_entry(cell_at(target_of(node)).readers, [&](Ref entry) {
        Node& reader = node_in(entry);
        moves |= (entry & redefines) && has(reader, dirty) && !has(reader, reacts) &&
                 (reader.site->lvalues[0].flags & hcpp_indirect);
    });
    return moves && has(node, dirty);
}

// After a sort. One that is held is `pending`, with no place in the order.
HCPP_APART void hold_back_totals(Wave& wave) {
    Vector<Ref>&wholes = wave.wholes, &totals = wave.totals;
    const auto is_in = [](const Vector<Ref>& list, Ref ref) { return std::count(list.begin(), list.end(), ref) != 0; };
    const std::size_t first = totals.size();
    wholes.erase(std::unique(wholes.begin(), wholes.end()), wholes.end());
    std::sort(wholes.begin(), wholes.end(), [](Ref a, Ref b) { return age_of(node_at(a)) < age_of(node_at(b)); });
    wholes.erase(std::unique(wholes.begin(), wholes.end()), wholes.end());
    for (const Ref ref : wholes) {
        Node& node = node_at(ref);
        if (!has(node, pending) || is_in(totals, ref) || moves_a_due_target(node)) continue;
        if (leads_to(*wave.thread, node, target_of(node))) totals.push_back(ref);
    }
    wholes.clear();
    if (totals.size() == first) return;
    undo_sort(wave);
    for (std::size_t at = first; at < totals.size(); ++at) set(node_at(totals[at]), pending);
    sort_due(wave);
    // If no element is reached but through it, the cycle starts there anyway.
    if (totals.size() == first + 1 && !is_in(wholes, totals.back())) {
        Node& total = node_at(totals.take_last());
        undo_sort(wave);
        clear(total, pending);
        if (has(total, dirty)) wave.due.push_back(ref_of(total));
        sort_due(wave);
    }
    wholes.clear();
}

// Each monitor still runs once.
HCPP_APART Node& start_pass_of_total(Wave& wave) {
    Node& total = node_at(wave.totals.front());
    wave.totals.erase(wave.totals.begin());
    if (!has(total, dirty)) return total;
    wave.stamp = ++wave.thread->stamp;
    for (const Alert alert : wave.alerts)
        if (has(node_at(alert.monitor), reacts)) node_at(alert.monitor).stamp = wave.stamp;
    return total;
}

} // namespace hcpp::core
