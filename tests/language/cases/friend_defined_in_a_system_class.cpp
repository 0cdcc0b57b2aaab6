// A library's function may be defined as the friend of a class that the program never names, as those of <regex> are.
#include <cstdio>
#include <regex>

bool matches, shown;
shown := matches;

int main() {
    matches = std::regex_match("aa", std::regex("a+"));
    std::printf("%d\n", shown); //> 1
}
