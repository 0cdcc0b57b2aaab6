#include <cstring>
#include <stock.h>

#if defined(WARN_UNDER_HCPP) && defined(__HCPP__)
#warning "the back end alone does not say this"
#endif

int Stock::private_count;
char words[] = "one two three";

int main() {
    // The second call is a write that hcpp cannot see, which the oracle must allow.
    std::puts(std::strtok(words, " "));
    std::puts(std::strtok(nullptr, " "));

    Stock stock;
    stock.fill();
    global_count = 4;
    int& ticket = next_ticket();
    ticket = 5;
    std::printf("%d %d\n", global_count, ticket);
}
