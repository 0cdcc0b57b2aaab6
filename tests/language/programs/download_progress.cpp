// flags: -pthread
// Workers report under a lock, and a condition wakes the main thread.
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <thread>
#include <vector>

struct Progress {
    std::mutex lock;
    std::condition_variable finished;
    long received = 0, expected = 4000;
    int quarters = 0;
    quarters := static_cast<int>(received * 4 / expected);
    quarters :=: std::printf("%d%%\n", quarters * 25);
    received == expected ?? finished.notify_all();
};

int main() {
    Progress progress;
    std::vector<std::thread> workers;
    for (int worker = 0; worker < 4; ++worker)
        workers.emplace_back([&progress] {
            for (int chunk = 0; chunk < 100; ++chunk) {
                std::lock_guard guard(progress.lock);
                progress.received += 10;
            }
        });
    {
        std::unique_lock guard(progress.lock);
        progress.finished.wait(guard, [&] { return progress.quarters == 4; });
    }
    for (auto& worker : workers) worker.join();
}
//> 25%
//> 50%
//> 75%
//> 100%
