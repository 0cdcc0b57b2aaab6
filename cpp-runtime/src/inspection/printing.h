// Cells and constructs in the user's words, for HCPP_TRACE and HCPP_VERIFY.
#pragma once

#include "../graph/lists.h"

#include <cinttypes>

namespace hcpp::core {

template <class... Values> Text formatted(const char* format, Values... values) {
    char text[64];
    std::snprintf(text, sizeof text, format, values...);
    return text;
}

inline Text place_of(const hcpp_site& site) { return site.file + formatted(":%u", site.line); }

// Empty outside a class.
inline Text object_of(const Node& node) {
    const char* const name = node.site->class_name;
    return name ? " in " + Text(name) + formatted(" at 0x%" PRIxPTR, address_of(node.self)) : Text();
}

template <class Number> Number from_bits(std::uint64_t bits) {
    Number number;
    std::memcpy(&number, &bits, sizeof number);
    return number;
}

inline Text scalar_text(std::uint64_t bits, unsigned shape) {
    const std::size_t size = scalar_size(shape), unused = 64 - 8 * size;
    switch (shape & hcpp_format_bits) {
    case hcpp_boolean:
        return bits ? "true" : "false";
    case hcpp_unsigned:
        return formatted("%" PRIu64, bits);
    case hcpp_address:
        return bits ? formatted("0x%" PRIx64, bits) : "null";
    case hcpp_floating:
        return size == 4 ? formatted("%.7g", double{from_bits<float>(bits)})
                         : formatted("%.15g", from_bits<double>(bits));
    default:
        return formatted("%" PRId64, static_cast<std::int64_t>(bits << unused) >> unused);
    }
}

// Empty unless the region is a string. Control characters are escaped, to keep it on one line.
inline Text region_text(const Cell& cell) {
    constexpr std::size_t most = 60;
    const auto text_of = region_of(cell).type.text;
    if (!text_of) return {};
    std::size_t length = 0;
    const char* characters = text_of(bytes_at(address_of(cell)), &length);
    Text quoted = "\"";
    for (std::size_t at = 0; at < std::min(length, most); ++at) {
        const auto character = static_cast<unsigned char>(characters[at]);
        if (character == '"' || character == '\\') quoted += '\\';
        if (character < ' ' || character == 0x7f)
            quoted += formatted("\\x%02x", character);
        else
            quoted += characters[at];
    }
    return quoted + (length > most ? "\"..." : "\"");
}

// One l-value that is bound to a cell.
struct Use {
    const hcpp_site* site = nullptr;
    const char* text = nullptr;
    bool is_indirect = true;
    const Node* scope = nullptr; // of the class in which `text` is to be read
};

// Prefers a name to a way through a pointer. None if no construct is listening.
inline Use use_of(const Cell& cell) {
    constexpr Ref looked_at = 8;
    Use best;
    const auto consider = [&](Ref entry) {
        if (entry == 0 || (entry & parked)) return;
        Node& node = node_in(entry);
        for (unsigned index = 0; index < node.site->lvalue_count; ++index) {
            const hcpp_lvalue& lvalue = node.site->lvalues[index];
            if (edges_of(node)[index].cell != ref_of(cell)) continue;
            const bool is_indirect = (lvalue.flags & hcpp_indirect) != 0;
            if (!best.text || (best.is_indirect && !is_indirect))
                best = {node.site, lvalue.text, is_indirect, (lvalue.flags & hcpp_scoped) ? &node : nullptr};
        }
        for (const Read* read = reads_of(node).begin(); read != reads_of(node).end() && !best.text; ++read)
            if (read->edge.cell == ref_of(cell)) best = {node.site, read->text};
    };
    consider(top_constraint(cell));
    Ref readers = cell.readers;
    for (Ref position = 0; position < count_in(readers) && (position < looked_at || !best.text); ++position)
        consider(entry_in(readers, position));
    consider(top_monitor(cell));
    return best;
}

} // namespace hcpp::core
