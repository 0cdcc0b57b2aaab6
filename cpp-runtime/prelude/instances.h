// The objects that start and end a construct, one kind for each scope.
#pragma once

#include "traits.h"

namespace hcpp::rt {

class BlockInstance {
public:
    BlockInstance(const hcpp_site* site, void* code) : instance(hcpp_start(site, code)) {}
    BlockInstance(const BlockInstance&) = delete;
    BlockInstance& operator=(const BlockInstance&) = delete;
    // The constraint that takes over may throw.
    ~BlockInstance() noexcept(false) { hcpp_end(instance, true); }

private:
    unsigned instance;
};

// Each file that has the construct has one of these, in order with its globals. They share
// `instance`, and the first to be constructed starts it.
class NamespaceInstance {
public:
    __attribute__((noinline)) NamespaceInstance(const hcpp_site* site, unsigned& instance) {
        if (instance != 0) return;
        instance = hcpp_start(site, nullptr);
        owned = &instance;
    }
    NamespaceInstance(const NamespaceInstance&) = delete;
    NamespaceInstance& operator=(const NamespaceInstance&) = delete;
    ~NamespaceInstance() {
        if (!owned) return;
        hcpp_end(*owned, false);
        *owned = 0;
    }

private:
    unsigned* owned = nullptr;
};

// A hidden last member. A copy belongs to the copied object; assignment keeps the instance.
class MemberInstance {
public:
    MemberInstance(const hcpp_site* site, void* owner) { keep(hcpp_start(site, owner)); }
    MemberInstance(const MemberInstance& other) { keep(hcpp_start_copy(other.instance, from(other), true)); }
    // A throwing move would make containers copy the owner instead.
    MemberInstance(MemberInstance&& other) noexcept {
        hcpp_moved_from(other.instance);
        keep(hcpp_start_copy(other.instance, from(other), false));
    }
    MemberInstance& operator=(MemberInstance&& other) noexcept {
        hcpp_moved_from(other.instance);
        return *this = other;
    }
    MemberInstance& operator=(const MemberInstance& other) noexcept {
        hcpp_reassigned(instance, other.instance);
        return *this;
    }
    ~MemberInstance() { hcpp_end(instance, false); }

    // Leaves a defaulted `operator==` of the owner as it was.
    friend constexpr bool operator==(const MemberInstance&, const MemberInstance&) noexcept { return true; }

private:
    void keep(unsigned started) noexcept {
        instance = started;
        if (hcpp_hub.regions != 0) hcpp_settled(&instance, sizeof instance);
    }

    long from(const MemberInstance& other) const noexcept {
        return static_cast<long>(reinterpret_cast<Address>(this) - reinterpret_cast<Address>(&other));
    }

    unsigned instance;
};

// A hidden member of a class that derives from one whose constructs may call a virtual function.
class Announcer {
public:
    template <class T>
    Announcer(const T* object)
        : offset(static_cast<unsigned>(reinterpret_cast<Address>(this) - reinterpret_cast<Address>(object))),
          size(sizeof(T)), state(__is_abstract(T) ? hcpp_abstract : hcpp_concrete) {
        announce(state, true);
    }
    Announcer(const Announcer& other) : offset(other.offset), size(other.size), state(other.state) {
        announce(state, true);
    }
    Announcer(Announcer&& other) noexcept : offset(other.offset), size(other.size), state(other.state) {
        announce(state, false);
    }
    Announcer& operator=(const Announcer&) noexcept { return *this; }
    ~Announcer() { announce(hcpp_dying, false); }

    friend constexpr bool operator==(const Announcer&, const Announcer&) noexcept { return true; }

private:
    void announce(unsigned now, bool may_throw) const {
        hcpp_announce(reinterpret_cast<const char*>(this) - offset, size, static_cast<hcpp_object_state>(now),
                      may_throw);
    }

    unsigned offset;
    unsigned size : 30;
    unsigned state : 2;
};

} // namespace hcpp::rt
