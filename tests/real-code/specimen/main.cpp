#include <stock.h>

int Stock::private_count;

int main() {
    Stock stock;
    stock.fill();
    global_count = 4;
    int& ticket = next_ticket();
    ticket = 5;
    std::printf("%d %d\n", global_count, ticket);
}
