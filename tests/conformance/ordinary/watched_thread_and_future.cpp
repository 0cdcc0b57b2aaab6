// Constructs on a std::thread or std::future run, or are refused.
// flags: -pthread
#include <cstdio>
#include <future>
#include <thread>
std::thread worker;
std::future<int> result;
bool running, pending;
running := worker.joinable(); // may refuse
pending := result.valid(); // may refuse
int main() {
    worker = std::thread([] {});
    result = std::async([] { return 1; });
    std::printf("%d %d\n", running, pending); //> 1 1
    worker.join();
}
