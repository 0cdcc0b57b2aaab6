// C++20 only: leaves a defaulted `operator<=>` of a class with constructs as it was.
#pragma once

#include "instances.h"

namespace hcpp::rt {

// The result's type is in <compare>, so it must wait for the instantiation.
template <class Zero = int> constexpr auto operator<=>(const MemberInstance&, const MemberInstance&) noexcept {
    return Zero() <=> Zero();
}

template <class Zero = int> constexpr auto operator<=>(const Announcer&, const Announcer&) noexcept {
    return Zero() <=> Zero();
}

} // namespace hcpp::rt
