// A member function that stores to its object again and again is told of once, and no later write is lost or made up.
// flags: -O2 -pthread
#include <csetjmp>
#include <cstdio>
#include <cstring>
#include <hcpp.h>
#include <thread>
#include <vector>

[[gnu::noinline]] void put(int& place, int value) { place = value; }

std::jmp_buf way_out;

struct Part {
    int cells[200] = {};
    void fill(int value) {
        for (int& cell : cells) put(cell, value);
    }
};

struct Big {
    int cells[2000] = {};
    Part part;
    std::vector<int> more = std::vector<int>(500);
    int tail[200] = {};

    long sum() const {
        long total = tail[199];
        for (const int cell : cells) total += cell;
        for (const int cell : part.cells) total += cell;
        for (const int cell : more) total += cell;
        return total;
    }
    void fill(int value) {
        for (int& cell : cells) put(cell, value);
        for (int& cell : more) put(cell, value);
        for (int& cell : tail) put(cell, value);
        part.fill(value);
    }
    template <class Then> void fill_and(int value, Then then) {
        fill(value);
        then();
        put(cells[1000], value);
    }
    void fill_and_go() {
        fill(1);
        delete this;
    }
};

int told = 0;

void report(const Big& big, long total) {
    std::printf("%d %s\n", told, total == big.sum() ? "current" : "stale");
    told = 0;
}

int main() {
    static Big big;
    static long total = 0;
    total := big.sum();
    big :=: ++told;

    big.fill(1);
    report(big, total); //> 1 current

    // Afterwards each part is watched again, and its copy is up to date.
    put(big.cells[1500], 7);
    put(big.more[400], 7);
    big.part.fill(2);
    report(big, total); //> 3 current
    hcpp::sync();
    std::memcpy(&big.cells[900], &big.cells[901], sizeof(int));
    std::memcpy(&big.more[300], &big.more[301], sizeof(int));
    report(big, total); //> 0 current

    // A container grows, shrinks and moves meanwhile.
    big.fill_and(2, [] {
        big.more.pop_back();
        big.more.resize(100000, 3);
        for (int& cell : big.more) put(cell, 4);
        big.more.resize(700);
        big.more.push_back(5);
    });
    report(big, total); //> 1 current
    put(big.more[650], 9);
    put(big.more[700], 9);
    hcpp::sync();
    report(big, total); //> 2 current

    try {
        big.fill_and(3, [] { throw 1; });
    } catch (int) {
        put(big.cells[1200], 8);
    }
    report(big, total); //> 2 current

    if (setjmp(way_out) == 0) big.fill_and(4, [] { std::longjmp(way_out, 1); });
    put(big.cells[1200], 8);
    report(big, total); //> 2 current

    // A construct on one member does not wait, even if it starts in the middle.
    big.fill_and(5, [] {
        int twice = 0;
        twice := 2 * big.cells[1200];
        put(big.cells[1200], 21);
        std::printf("%d %d\n", twice, told); //> 42 0
    });
    report(big, total); //> 1 current

    // Nor does one on a part, which is watched whole beside the object around it.
    int parts_told = 0;
    big.fill_and(6, [&] {
        big.part :=: ++parts_told;
        put(big.part.cells[150], 1);
        big.part.fill(2);
    });
    std::printf("%d\n", parts_told); //> 2
    report(big, total);              //> 1 current

    // The object goes while its member function is at work.
    Big* made = new Big;
    long of_made = 0;
    of_made := made->sum();
    made->fill_and_go();
    std::printf("%ld\n", of_made); //> 0
    made = new Big;
    made->fill(1);
    std::printf("%ld\n", of_made); //> 2701
    delete made;

    // The watch ends meanwhile, and another begins on the same storage.
    static Big other;
    Big* chosen = &other;
    long of_chosen = 0;
    of_chosen := chosen->sum();
    other.fill_and(1, [&] { chosen = nullptr; });
    chosen = &other;
    put(other.cells[1200], 2);
    std::printf("%ld\n", of_chosen); //> 2702

    std::thread([] { big.fill(7); }).join();
    put(big.cells[1200], 8);
    report(big, total); //> 2 current
}
