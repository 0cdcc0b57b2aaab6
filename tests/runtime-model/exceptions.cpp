#include "exceptions.h"

#include "../../cpp-runtime/include/hcpp.h"
#include "../../cpp-runtime/prelude/constructs.h"

namespace {

struct Thrown {};

thread_local hcpp::Owner owner;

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
    const model_result result = static_cast<model_callback*>(node->self)->run(node, hcpp_running);
    if (result == model_throws) throw Thrown();
    return result == model_acted;
}

bool model_follow(hcpp_node* node, hcpp_phase phase, const int* first, const int* if_odd, const int* if_even,
                  int* inputs) {
    using namespace hcpp::rt;
    Evaluation at(node, hcpp_hub.arena, phase);
    const Reading reading(at, __builtin_frame_address(0));
    inputs[0] = (reader<true, Depth::whole>("first"), *first);
    inputs[1] = (reader<true, Depth::whole>("second"), *(inputs[0] % 2 != 0 ? if_odd : if_even));
    return at.running();
}

bool model_changed(hcpp_node* node, hcpp_phase phase, int value, int* previous) {
    hcpp::rt::Evaluation at(node, hcpp_hub.arena, phase);
    hcpp::rt::Remembered remembered;
    remembered.changed(at, 0, value);
    *previous = remembered.previous([&] { return value; });
    return *remembered.outcome() && at.running();
}

void model_keep(unsigned instance) {
    const auto end = [](unsigned kept, void*, bool may_throw) { hcpp_end(kept, may_throw); };
    owner.hcpp_keep({nullptr, instance, nullptr, end, hcpp_settled});
}

void model_clear() { owner.clear(); }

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
