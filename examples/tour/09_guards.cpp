// `given` states a constraint's precondition. While it is false the expression is not evaluated,
// and the target keeps its value.
#include <cstdio>
#include <numeric>
#include <vector>

int mean_of(const std::vector<int>& values) {
    return std::accumulate(values.begin(), values.end(), 0) / static_cast<int>(values.size());
}

int main() {
    std::vector<int> samples;
    int mean = 0;
    mean := mean_of(samples) given !samples.empty();
    mean :=: std::printf("mean %d\n", mean);

    samples.push_back(10); //> mean 10
    samples.push_back(20); //> mean 15
    samples.clear();       // no division by zero
    samples.push_back(7);  //> mean 7
}
