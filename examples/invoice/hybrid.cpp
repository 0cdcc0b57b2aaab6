// An invoice in hybrid C++. qproperty.cpp is the same model with Qt's bindable properties.
#include <cstdio>
#include <hcpp.h>
#include <vector>

struct Item {
    int price, quantity;
};

struct Customer {
    int discount_percent;
    int credit_limit;
};

int sum_of(const std::vector<Item>& items) {
    int sum = 0;
    for (const Item& item : items) sum += item.price * item.quantity;
    return sum;
}

struct Invoice {
    std::vector<Item> items;
    Customer* customer = nullptr;
    int subtotal = 0, discount = 0, total = 0;

    subtotal := sum_of(items);
    discount := customer ? subtotal * customer->discount_percent / 100 : 0;
    total := subtotal - discount;

    total :=: std::printf("%d - %d = %d\n", subtotal, discount, total);
    customer && total > customer->credit_limit ?? std::puts("over the credit limit");
};

int main() {
    Customer ada{10, 1000}, bob{0, 800};
    Invoice invoice;

    invoice.items.push_back({100, 2}); //> 200 - 0 = 200
    invoice.customer = &ada;           //> 200 - 20 = 180
    invoice.items[0].quantity = 5;     //> 500 - 50 = 450
    ada.discount_percent = 20;         //> 500 - 100 = 400
    invoice.customer = &bob;           //> 500 - 0 = 500
    ada.discount_percent = 50;         // no longer the customer
    bob.credit_limit = 400;            //> over the credit limit

    hcpp::batch([&] {
        bob.discount_percent = 5;
        bob.credit_limit = 600;
        invoice.items.push_back({20, 5});
    }); //> 600 - 30 = 570
}
