// Linked first into a shared library that has tracked code but no need of the runtime.
//
// g++ makes the hub a unique symbol, and the loader never unloads the library that defines one. This file is
// compiled so that it is weak. The library may then be left with a hub of its own, and looks for the runtime's.

#include "modules.h"

using namespace hcpp::modules;

namespace {

[[gnu::constructor(102)]] void on_load() {
    bool is_alone = true;
    const hcpp_hub_state* original = nullptr;
    for_each_module([&](const Module& other, const char*) {
        is_alone &= other.hub != &hcpp_hub;
        if (!original && other.hub->runtime && other.hub->hooks) original = other.hub;
    });
    hcpp_module.has_joined = true;
    if (original && !hcpp_hub.runtime && !hcpp_hub.hooks) mirror(hcpp_hub, *original, is_alone);
}

[[gnu::destructor(102)]] void on_unload() { hcpp_module.has_joined = false; }

} // namespace
