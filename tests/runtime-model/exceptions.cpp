#include "exceptions.h"

namespace {

struct Thrown {};

template <class Call> bool throws(Call call) {
    try {
        call();
        return false;
    } catch (const Thrown&) {
        return true;
    }
}

} // namespace

extern "C" {

bool model_run(hcpp_node* node, char*) {
    const model_result result = static_cast<model_callback*>(node->self)->run(node);
    if (result == model_throws) throw Thrown();
    return result == model_acted;
}

char* model_arena() { return hcpp_hub.arena; }

bool model_wrote(const void* address, hcpp_size size) {
    return hcpp_hub.hooks && throws([&] { hcpp_hub.hooks->wrote_scalar[__builtin_ctzl(size)](address); });
}

bool model_start(const hcpp_site* site, void* self, unsigned* instance) {
    return throws([&] { *instance = hcpp_start(site, self); });
}

bool model_end(unsigned instance) {
    return throws([&] { hcpp_end(instance, true); });
}
}
