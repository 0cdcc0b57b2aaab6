// The lines of HCPP_TRACE: which of them its filter shows, and how they are printed.
#pragma once

#include "../thread/thread.h"
#include "printing.h"

#include <cctype>

namespace hcpp::core {

// None for a value that only switches the trace on.
[[gnu::cold]] inline Vector<Text> filter_terms(const Text& setting) {
    Vector<Text> terms;
    if (setting == "1" || setting == "true" || setting == "on" || setting == "yes") return terms;
    for (std::size_t start = 0; (start = setting.find_first_not_of(", ", start)) != Text::npos;) {
        terms.push_back(setting.substr(start, setting.find_first_of(", ", start) - start));
        start += terms.back().size();
    }
    return terms;
}

[[gnu::cold]] inline bool has_whole(const Text& text, const Text& term) {
    const auto is_in_name = [&](std::size_t at) {
        return at < text.size() && (std::isalnum(text[at] & 0x7f) || text[at] == '_' || (text[at] & 0x80));
    };
    for (std::size_t at = text.find(term); at != Text::npos; at = text.find(term, at + 1))
        if (!is_in_name(at - 1) && !is_in_name(at + term.size())) return true;
    return false;
}

// As `game.cpp`, `src/game.cpp` or `game.cpp:12`.
[[gnu::cold]] inline bool is_at(const hcpp_site& site, const Text& term) {
    const auto ends_in_term = [&](const Text& path) {
        const Text tail = term[0] == '/' ? term : '/' + term;
        return path.size() >= tail.size() && path.compare(path.size() - tail.size(), tail.size(), tail) == 0;
    };
    return ends_in_term('/' + Text(site.file)) || ends_in_term('/' + place_of(site));
}

// What a line tells of. A construct has a `site`.
struct Subject {
    Text name, object;
    const hcpp_site* site = nullptr;
};

// A line that the filter asks for comes with all its causes, and a construct's with what it does itself.
[[gnu::cold]] inline std::size_t add_line(Trace& trace, std::size_t cause, Text text, const Subject& subject) {
    const Vector<Text>& terms = shared().trace_filter;
    const bool is_wanted = terms.empty() || std::any_of(terms.begin(), terms.end(), [&](const Text& term) {
                               return has_whole(subject.name, term) || has_whole(subject.object, term) ||
                                      (subject.site && is_at(*subject.site, term));
                           });
    const std::size_t added = trace.lines.size();
    trace.lines.push_back({std::move(text) + subject.object, subject.name, trace.lines[cause].depth + 1, cause,
                           is_wanted && subject.site});
    if (!is_wanted && !trace.lines[cause].is_wanted) return added;
    for (std::size_t line = added; line != 0 && !trace.lines[line].is_shown; line = trace.lines[line].cause) {
        trace.lines[line].is_shown = true;
        trace.unprinted.push_back(line);
    }
    return added;
}

[[gnu::cold]] inline void add_outcome(Trace& trace, std::size_t line, const char* outcome) {
    if (trace.lines[line].is_printed)
        add_line(trace, line, outcome, {});
    else
        trace.lines[line].text += Text(": ") + outcome;
}

// Before a statement runs, which may print, or never return.
[[gnu::cold]] inline void print_so_far(Trace& trace) {
    constexpr std::size_t deepest = 40; // a long chain would be all margin
    Text output;
    std::sort(trace.unprinted.begin(), trace.unprinted.end());
    for (const std::size_t number : std::exchange(trace.unprinted, {})) {
        Trace::Line& line = trace.lines[number];
        const std::size_t depth = line.depth - 1;
        output += "hcpp: " + Text(2 * std::min(depth, deepest), ' ');
        if (depth > deepest) output += formatted("[%zu] ", depth);
        output += line.text;
        const bool is_under_cause =
            depth == 0 || (depth <= trace.margin.size() && trace.margin[depth - 1] == line.cause);
        if (!is_under_cause) output += " <- " + trace.lines[line.cause].subject;
        output += '\n';
        trace.margin.resize(depth);
        trace.margin.push_back(number);
        line.is_printed = true;
    }
    std::fwrite(output.data(), 1, output.size(), stderr);
}

[[gnu::cold]] inline void print_trace(Trace& trace) {
    print_so_far(trace);
    trace = {};
}

} // namespace hcpp::core
