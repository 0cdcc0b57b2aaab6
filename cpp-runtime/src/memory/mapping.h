// Address space that takes memory only where it is used.
#pragma once

#include "shared.h"

#include <sys/mman.h>
#include <sys/resource.h>

namespace hcpp::core {

// `size`, or so much less that it is within one `share` of what the process may map.
inline std::uint64_t within_limit(std::uint64_t size, unsigned share) {
    rlimit limit{};
    while (getrlimit(RLIMIT_AS, &limit) == 0 && size > limit.rlim_cur / share) size /= 2;
    return size;
}

inline char* map_zeroes(std::size_t size, int protection) {
    void* memory = mmap(nullptr, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? nullptr : static_cast<char*>(memory);
}

inline void make_writable(char* begin, std::size_t size) {
    if (mprotect(begin, size, PROT_READ | PROT_WRITE) != 0) fail("out of memory");
}

// A table can be read anywhere, and written where `open_table` has been.
inline char* map_table(std::size_t size) {
    char* table = map_zeroes(size + table_chunk, PROT_READ);
    if (table) madvise(table, size, MADV_DONTDUMP), madvise(table, size, MADV_NOHUGEPAGE);
    return table;
}

inline void open_table(void* table, OpenChunks& chunks, const void* slot) {
    const std::size_t chunk = (address_of(slot) - address_of(table)) / table_chunk;
    if (!std::exchange(chunks[chunk], true))
        make_writable(static_cast<char*>(table) + chunk * table_chunk, table_chunk);
}

} // namespace hcpp::core
