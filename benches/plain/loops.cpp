// Store-bound loops of ordinary C++.
#include "work.h"

#include <cstdint>
#include <vector>

[[gnu::noinline]] void axpy(float* y, const float* x, float a, int n) {
    for (int i = 0; i < n; ++i) y[i] += a * x[i];
}

[[gnu::noinline]] void add(std::vector<int>& sum, const std::vector<int>& terms) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = (sum[i] + terms[i]) & 0xffff;
}

[[gnu::noinline]] void histogram(int* counts, const std::uint8_t* bytes, int n) {
    for (int i = 0; i < n; ++i) ++counts[bytes[i]];
}

[[gnu::noinline]] void insertion_sort(std::vector<int>& v) {
    for (std::size_t i = 1; i < v.size(); ++i) {
        const int value = v[i];
        std::size_t j = i;
        for (; j > 0 && v[j - 1] > value; --j) v[j] = v[j - 1];
        v[j] = value;
    }
}

struct Particle {
    float x = 0, y = 0, dx = 1, dy = 2;
    void step(float dt) {
        x += dx * dt;
        y += dy * dt;
    }
};

[[gnu::noinline]] void step_all(std::vector<Particle>& particles) {
    for (Particle& particle : particles) particle.step(0.5F);
}

unsigned long work(int round) {
    constexpr int n = 4096;
    std::vector<float> x(n, 1), y(n);
    std::vector<int> sum(n), noise(n), counts(256);
    std::vector<std::uint8_t> bytes(n);
    std::vector<Particle> particles(n);
    unsigned state = round;
    for (int i = 0; i < n; ++i) {
        state = state * 1664525 + 1013904223;
        noise[i] = static_cast<int>(state >> 16);
        bytes[i] = static_cast<std::uint8_t>(state >> 24);
    }
    for (int i = 0; i < 100; ++i) {
        axpy(y.data(), x.data(), 2, n);
        add(sum, noise);
        histogram(counts.data(), bytes.data(), n);
        step_all(particles);
    }
    noise.resize(n / 4);
    insertion_sort(noise);
    return static_cast<unsigned long>(y[7] + particles[7].y) + sum[7] + counts[7] + noise[7];
}
