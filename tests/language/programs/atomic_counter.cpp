// A first try at watching an atomic is refused, with what to do instead.
#include <atomic>

std::atomic<int> finished{0};
bool all_done;
all_done := finished == 4; // error: atomic

int main() {}
