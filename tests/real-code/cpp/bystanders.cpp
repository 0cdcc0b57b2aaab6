// Constructs that have nothing to do with the program that this file is linked to. While they live, its barriers,
// guards and loop tests cannot take the way out that they have when nothing is watched.
#include <cstdio>
#include <string>
#include <vector>

namespace {

struct Account {
    int number = 0;
    double balance = 0;
    std::vector<long> history;

    void deposit(long amount) {
        balance += amount;
        history.push_back(amount);
    }
};

Account by_member, whole;
std::vector<double> elements(4);
std::string text;
int on_member, on_element, on_string, on_object;

by_member.number :=: ++on_member;
elements[2] :=: ++on_element;
text :=: ++on_string;
whole :=: ++on_object;

void write_each_once() {
    by_member.number += 1;
    elements[2] += 1;
    text += "too long for the string's own buffer";
    whole.deposit(1);
}

struct Tally {
    Tally() { write_each_once(); }
    ~Tally() {
        write_each_once();
        if (std::FILE* file = std::fopen("bystanders.txt", "w")) {
            std::fprintf(file, "member %d\nelement %d\nstring %d\nobject %d\n", on_member, on_element, on_string,
                         on_object);
            std::fclose(file);
        }
    }
} tally;

} // namespace
