// The invoice of hybrid.cpp with Qt's bindable properties.
#include <QProperty>
#include <cstdio>
#include <vector>

struct Item {
    int price, quantity;
};

struct Customer {
    QProperty<int> discount_percent;
    QProperty<int> credit_limit;
};

// A property compares each new value with the old.
bool operator==(const Item& a, const Item& b) { return a.price == b.price && a.quantity == b.quantity; }

int sum_of(const std::vector<Item>& items) {
    int sum = 0;
    for (const Item& item : items) sum += item.price * item.quantity;
    return sum;
}

struct Invoice {
    QProperty<std::vector<Item>> items;
    QProperty<Customer*> customer{nullptr};
    QProperty<int> subtotal, discount, total;
    QProperty<bool> over_limit;
    QPropertyNotifier on_total, on_over_limit;

    Invoice() {
        subtotal.setBinding([this] { return sum_of(items); });
        discount.setBinding([this] { return customer ? subtotal * customer->discount_percent / 100 : 0; });
        total.setBinding([this] { return subtotal - discount; });
        over_limit.setBinding([this] { return customer && total > customer->credit_limit; });

        on_total = total.addNotifier(
            [this] { std::printf("%d - %d = %d\n", subtotal.value(), discount.value(), total.value()); });
        on_over_limit = over_limit.addNotifier([this] {
            if (over_limit) std::puts("over the credit limit");
        });
    }

    // A property cannot see a change inside its value, so the vector is copied and assigned back.
    template <class Edit> void edit_items(Edit edit) {
        std::vector<Item> copy = items;
        edit(copy);
        items = std::move(copy);
    }
};

int main() {
    Customer ada{QProperty<int>(10), QProperty<int>(1000)}, bob{QProperty<int>(0), QProperty<int>(800)};
    Invoice invoice;

    invoice.edit_items([](auto& items) { items.push_back({100, 2}); });
    invoice.customer = &ada;
    invoice.edit_items([](auto& items) { items[0].quantity = 5; });
    ada.discount_percent = 20;
    invoice.customer = &bob;
    ada.discount_percent = 50;
    bob.credit_limit = 400;

    Qt::beginPropertyUpdateGroup();
    bob.discount_percent = 5;
    bob.credit_limit = 600;
    invoice.edit_items([](auto& items) { items.push_back({20, 5}); });
    Qt::endPropertyUpdateGroup();
}
