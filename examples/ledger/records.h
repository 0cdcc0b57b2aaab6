// The model: ordinary classes, with no signals and no property types.
#pragma once

#include <memory>
#include <string>
#include <vector>

struct Record {
    std::string name;
    int quantity = 1;
    double price = 0;

    // The model corrects what it is given, and the form shows the result.
    quantity :=: if (quantity > 99) quantity = 99;

    [[hcpp::follow]] double cost() const { return quantity * price; }
};

class Ledger {
public:
    Ledger();
    ~Ledger();

    Record& add(std::string name, int quantity, double price);
    void remove(int row);

    [[hcpp::follow]] int size() const;
    // Null if there is no such row.
    [[hcpp::follow]] Record* find(int row) const;
    [[hcpp::follow]] int pieces() const;
    [[hcpp::follow]] double total() const;

private:
    struct Data;
    std::unique_ptr<Data> data;
};
