// Puts, compactions and gets in memory. Constructs: on an option, on a status object, and in two of the library's
// classes.
#include "helpers/memenv/memenv.h"
#include "leveldb/cache.h"
#include "leveldb/db.h"
#include "leveldb/env.h"
#include "leveldb/filter_policy.h"
#include <cstdio>
#include <memory>
#include <string>
#ifdef __HCPP__
#include "db/db_impl.h"
#endif

int main() {
    using namespace leveldb;
    const std::unique_ptr<Env> env(NewMemEnv(Env::Default()));
    const std::unique_ptr<Cache> cache(NewLRUCache(1 << 20));
    const std::unique_ptr<const FilterPolicy> filter(NewBloomFilterPolicy(10));
    Options options;
    Status status;
    int missing = 0;
#ifdef __HCPP__
    size_t kilobytes = 256;
    int failures = 0;
    options.write_buffer_size := kilobytes * 1024;
    !status.ok() ?? ++failures;
    kilobytes = 128;
#else
    options.write_buffer_size = 128 * 1024;
#endif
    options.env = env.get();
    options.create_if_missing = true;
    options.block_cache = cache.get();
    options.filter_policy = filter.get();
    DB* opened = nullptr;
    if (!DB::Open(options, "/db", &opened).ok()) return 1;
    const std::unique_ptr<DB> db(opened);

    char key[32];
    unsigned random = 1, hash = 0;
    std::string value;
    for (int round = 0; round < 10; ++round) {
        for (int n = 0; n < 800; ++n) {
            random = random * 1664525 + 1013904223;
            std::snprintf(key, sizeof key, "key%08u", (random >> 8) % 20000);
            value.assign(80, char('a' + random % 26));
            if (!db->Put({}, key, value).ok()) return 1;
        }
        db->CompactRange(nullptr, nullptr);
    }
    for (int n = 0; n < 20000; ++n) {
        std::snprintf(key, sizeof key, "key%08d", n);
        const Status got = db->Get({}, key, &value);
        if (got.ok())
            hash = hash * 31 + value[0];
        else if (++missing % 100 == 0)
            status = got;
    }
#ifdef __HCPP__
    if (failures != missing / 100 || logs_opened < 10) return 1;
#endif
    std::printf("result %08x %d %zu\n", hash, missing, options.write_buffer_size);
}
