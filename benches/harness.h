// Times a piece of work and prints `name figure checksum`, which `run` reads.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <unistd.h>

// Makes the compiler assume that anything in memory was read and written.
inline void clobber() { asm volatile("" ::: "memory"); }

template <class T> void escape(T& object) { asm volatile("" : : "r"(&object) : "memory"); }

inline void report(const char* name, double figure, long checksum) {
    std::printf("%s %.4f %ld\n", name, figure, checksum);
}

template <class Work> double nanoseconds(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

// The best of five rounds, for one call of `step(i)`, which returns a part of the checksum.
template <class Step> void measure(const char* name, int steps, Step step) {
    double best = 1e18;
    long checksum = 0;
    for (int round = 0; round < 5; ++round) {
        best = std::min(best, nanoseconds([&] {
                            long sum = 0;
                            for (int i = 1; i <= steps; ++i) {
                                sum += step(i);
                                clobber();
                            }
                            checksum = sum;
                        }));
    }
    report(name, best / steps, checksum);
}

inline double resident_bytes() {
    long size = 0, resident = 0;
    std::FILE* file = std::fopen("/proc/self/statm", "r");
    if (!file || std::fscanf(file, "%ld %ld", &size, &resident) != 2) _exit(1);
    std::fclose(file);
    return static_cast<double>(resident) * getpagesize();
}
