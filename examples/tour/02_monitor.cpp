// A monitor runs before anything that depends on its variable, and is disabled while it runs.
// So it can correct a value before the rest of the program sees it.
#include <algorithm>
#include <cstdio>
#include <string>

int volume = 3;
std::string bar;

volume :=: volume = std::clamp(volume, 0, 10);
bar := std::string(volume, '#');
bar :=: std::printf("[%-10s]\n", bar.c_str());

int main() {
    volume += 2; //> [#####     ]
    volume = 99; //> [##########]
    volume = -4; //> [          ]
}
