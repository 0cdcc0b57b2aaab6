// flags: -pthread
// Barriers alone must add no race.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <mutex>
#include <thread>
#include <vector>

struct Tally {
    long sum = 0;
    void add(int value) { sum += value; }
};

int main() {
    std::mutex lock;
    Tally total;
    std::vector<int> shared(4000);
    std::vector<std::thread> workers;
    for (int worker = 0; worker < 4; ++worker) {
        workers.emplace_back([&, own = shared.data() + worker * 1000] {
            std::memset(own, 0, 1000 * sizeof *own);
            for (int i = 0; i < 1000; ++i) own[i] += 1000 - i;
            std::sort(own, own + 1000);
            const std::lock_guard<std::mutex> guard(lock);
            total.add(own[0] + own[999]);
        });
    }
    for (std::thread& worker : workers) worker.join();
    std::printf("%ld\n", total.sum); //> 4004
}
