// The erase-remove idiom works on an unwatched list, though `erase` frees the range that it is handed.
#include <algorithm>
#include <cstdio>
#include <list>
struct { int n = 0; } unrelated;
int shown;
shown := unrelated.n;
int main() {
    std::list<int> jobs{2, 2};
    jobs.erase(std::remove(jobs.begin(), jobs.end(), 2), jobs.end());
    std::printf("%zu\n", jobs.size()); //> 0
}
