// A call on a reference template parameter modifies what that refers to.
#include <cstdio>
#include <vector>
std::vector<int> events;
std::size_t size;
size := events.size();
template <std::vector<int>& sink> void note(int v) { sink.push_back(v); }
int main() {
    note<events>(1);
    std::printf("%zu\n", size); //> 1
}
