// Joins the modules of a process that the loader has given different hubs: plug-ins that are loaded apart by a
// program without hcpp, and libraries that keep their symbols to themselves. Each has an ELF note that leads to
// its hub. A hub without a runtime becomes a mirror of the one that has it.
//
// This uses no C++ library, and runs only in constructors and destructors, for which the loader holds its lock.
#pragma once

#include "../prelude/watch_set.h"

#include <link.h>

namespace hcpp::modules {

struct Module {
    hcpp_hub_state* hub;
    bool has_joined; // its relocations are done, and its destructors have not run
};

extern "C" {
[[gnu::visibility("hidden"), gnu::used]] inline Module hcpp_module{&hcpp_hub, false};
}

#define HCPP_NOTE_NAME "hcpp " HCPP_VERSION
__asm__(".pushsection .note.hcpp,\"a\",%note\n"
        ".balign 4\n.long 2f - 1f, 4, 1\n1: .asciz \"" HCPP_NOTE_NAME "\"\n2: .balign 4\n.long hcpp_module - .\n"
        ".popsection");

template <class Visit> void visit_notes(const char* notes, const char* end, const char* file, Visit& visit) {
    const auto padded = [](hcpp_size size) { return (size + 3) / 4 * 4; };
    while (notes + sizeof(ElfW(Nhdr)) <= end) {
        const auto& note = *reinterpret_cast<const ElfW(Nhdr)*>(notes);
        const char* name = notes + sizeof note;
        const char* content = name + padded(note.n_namesz);
        notes = content + padded(note.n_descsz);
        if (notes > end || note.n_namesz != sizeof HCPP_NOTE_NAME || __builtin_strcmp(name, HCPP_NOTE_NAME) != 0)
            continue;
        const auto* module = reinterpret_cast<const Module*>(content + *reinterpret_cast<const int*>(content));
        if (module->has_joined) visit(*module, file);
    }
}

template <class Visit> void for_each_module(Visit visit) {
    dl_iterate_phdr(
        [](dl_phdr_info* file, hcpp_size, void* visitor) {
            for (const auto* segment = file->dlpi_phdr; segment != file->dlpi_phdr + file->dlpi_phnum; ++segment) {
                const auto* begin = reinterpret_cast<const char*>(file->dlpi_addr + segment->p_vaddr);
                if (segment->p_type == PT_NOTE)
                    visit_notes(begin, begin + segment->p_memsz, file->dlpi_name, *static_cast<Visit*>(visitor));
            }
            return 0;
        },
        &visit);
}

static inline bool is_in_program() {
    bool is_first = false;
    for_each_module([&](const Module& module, const char* file) { is_first |= &module == &hcpp_module && !*file; });
    return is_first;
}

// A mirror cannot follow the counts of cells, so it says that there are cells of every kind.
static inline void assume_cells(hcpp_hub_state& hub, unsigned count) {
    constexpr hcpp_size beyond_the_filter = 1U << 25;
    hub.largest_derived = count * beyond_the_filter;
    hub.locating = hub.regions = hub.polymorphic_regions = hub.parts = count;
    for (unsigned kind = 0; kind < hcpp_alias_classes; ++kind) hub.parts_of[kind] = hub.named_of[kind] = count;
}

// Barriers in another thread could pair one filter with the other's mask. Unless `is_at_rest` rules that out, the
// mirror keeps its filter, full, and so sends every write to the runtime.
static inline void mirror(hcpp_hub_state& hub, const hcpp_hub_state& original, bool is_at_rest) {
    const auto &ours = hub.watch_set, &theirs = original.watch_set;
    if (ours.digest && theirs.digest && ours.digest != theirs.digest)
        rt::refuse_watch_set(ours.error ? ours.error : theirs.error);
    hub.hooks = original.hooks;
    hub.is_verifying = original.is_verifying;
    assume_cells(hub, 1);
    __builtin_memset(hub.first_filter, 0xff, sizeof hcpp_first_filter);
    // Only a mapped filter outlives its module.
    if (!is_at_rest || original.filter == original.first_filter) return;
    hub.filter = original.filter;
    hub.slot_mask = original.slot_mask;
}

// For a hub whose original is going, or that is about to have a runtime of its own.
static inline void stop_mirroring(hcpp_hub_state& hub) {
    if (!hub.regions) return;
    assume_cells(hub, 0);
    __builtin_memset(hub.first_filter, 0, sizeof hcpp_first_filter);
    hub.slot_mask = hcpp_slot_mask{hcpp_first_slots - 1};
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    hub.filter = hub.first_filter;
    hub.hooks = nullptr;
}

} // namespace hcpp::modules
