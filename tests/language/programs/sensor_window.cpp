// A class template with a moving average over a deque.
#include <cstdio>
#include <deque>
#include <functional>
#include <numeric>

template <class T, std::size_t Size> class Window {
public:
    explicit Window(T alarm_above, std::function<void(T)> alarm) : limit(alarm_above), raise(std::move(alarm)) {}
    void add(T sample) {
        if (samples.size() == Size) samples.pop_front();
        samples.push_back(sample);
    }
    T mean{};

private:
    std::deque<T> samples;
    T limit;
    std::function<void(T)> raise;
    mean := std::accumulate(samples.begin(), samples.end(), T{}) / static_cast<T>(samples.size()) given
        samples.size() == Size;
    mean > limit ?? raise(mean);
};

int main() {
    Window<double, 2> heat(30, [](double mean) { std::printf("hot %g\n", mean); });
    Window<int, 3> noise(5, [](int mean) { std::printf("loud %d\n", mean); });
    for (double sample : {50.0, 0.0, 40.0, 41.0}) heat.add(sample); //> hot 40.5
    for (int sample : {9, 9, 9, 0, 0}) noise.add(sample);           //> loud 9
                                                                    //> loud 6
}
