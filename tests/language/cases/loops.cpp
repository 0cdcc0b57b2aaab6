// flags: -O2
// Each loop is hoisted, and does reach watched storage.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <vector>
#define SHOW(x) std::printf("%d\n", static_cast<int>(x))

int runs, lone;
struct Vec {
    float x = 0, y = 0;
    Vec& operator+=(const Vec& other) {
        x += other.x;
        y += other.y;
        return *this;
    }
};
struct Particle {
    Vec position, speed{1, 1};
    void step() { position += speed; }
    void reset();
};
void Particle::reset() { speed.x = 0; }
namespace tools {
void set(int& target) { target = 1; }
void count() { ++lone; }
} // namespace tools
struct Buffer {
    int* data;
    void fill(int n) {
        for (int i = 0; i < n; ++i) data[i] = i;
    }
};
union Word {
    int number;
    float real;
};

void by_index(int* p, int n) {
    for (int i = 0; i < n; ++i) p[i] += 1;
}
void by_step(int* p, int* end) {
    while (p != end) *p++ = 2;
}
void by_row(int* p, int n) {
    for (int y = 0; y < n; ++y) {
        int* row = p + y * 2;
        row[1] = 3;
    }
}
void by_table(int** table, int n) {
    for (int i = 0; i < n; ++i) *table[i] = 4;
}
void by_jump(int* p, int* other) {
    for (int i = 0; i < 2; ++i) {
        *p = 5;
        p = other;
    }
}
void by_byte(void* to, int n) {
    auto* p = static_cast<char*>(to);
    do *p++ = 0;
    while (--n);
}
template <class T> void generic(T& all, int n) {
    for (int i = 0; i < n; ++i) all[i] = all[i] + 1;
}
template <class T> void generic_sum(T& sum) {
    for (int i = 0; i < 3; ++i) sum += i;
}

template <class Watched, class Work> void expect(Watched& watched, Work work) {
    runs = 0;
    watched :=: ++runs;
    work();
    SHOW(runs);
}

int main() {
    int a[8] = {}, other = 0;
    int* table[] = {&other, &lone};
    std::vector<int> v(8);
    std::vector<Particle> particles(4);
    Word words[2] = {};
    Buffer buffer{a};
    expect(a[7], [&] { by_index(a, 8); });         //> 1
    expect(a[7], [&] { by_index(a, 7); });         //> 0
    expect(lone, [&] { by_index(&lone, 1); });     //> 1
    expect(a, [&] { by_step(a, a + 8); });         //> 8
    expect(a[7], [&] { by_row(a, 4); });           //> 1
    expect(lone, [&] { by_table(table, 2); });     //> 1
    expect(lone, [&] { by_jump(&other, &lone); }); //> 1
    expect(lone, [&] { by_byte(&lone, 4); });      //> 4
    expect(a[3], [&] { buffer.fill(8); });         //> 1
    expect(v[2], [&] {
        for (int& e : v) e = 1;
    }); //> 1
    expect(v, [&] {
        for (auto it = v.begin(); it != v.end(); ++it) *it = 2;
    }); //> 8
    expect(v[2], [&] {
        for (std::size_t i = 1; i < v.size(); ++i) std::swap(v[i], v[0]), v[i] = 9;
    }); //> 1
    expect(v[2], [&] {
        for (int& e : v) tools::set(e);
    }); //> 1
    expect(lone, [&] {
        for (int i = 0; i < 3; ++i) tools::count();
    }); //> 3
    expect(particles[1].position.y, [&] {
        for (auto& p : particles) p.step();
    }); //> 1
    expect(particles[1], [&] {
        for (auto& p : particles) p.step();
    }); //> 1
    expect(particles[1].speed.x, [&] {
        for (auto& p : particles) p.reset();
    }); //> 1
    expect(words[1].number, [&] {
        for (auto& word : words) word.real = 1;
    });                                   //> 1
    expect(v[2], [&] { generic(v, 8); }); //> 1
    expect(a[2], [&] {
        int* p = a;
        generic(p, 8);
    });                                       //> 1
    expect(lone, [&] { generic_sum(lone); }); //> 3
    expect(other, [&] {
#pragma GCC unroll 2
        for (int i = 0; i < 4; ++i) other = i;
    }); //> 4
}
