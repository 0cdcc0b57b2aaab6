#include <cstring>
#include <vector>

struct Counter {
    int count = 0;
    void step() { ++count; }
};

int plain(int* out, std::vector<int>& list, Counter* counter) {
    int local = 1;
    local += 2;
    *out = local;
    std::memset(out, 0, sizeof *out);
    list.push_back(local);
    delete counter;
    return (*out)++;
}
