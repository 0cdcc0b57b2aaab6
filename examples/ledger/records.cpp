#include "records.h"

#include <numeric>

struct Ledger::Data {
    std::vector<std::unique_ptr<Record>> records;
};

Ledger::Ledger() : data(std::make_unique<Data>()) {}
Ledger::~Ledger() = default;

Record& Ledger::add(std::string name, int quantity, double price) {
    data->records.push_back(std::make_unique<Record>(Record{std::move(name), quantity, price}));
    return *data->records.back();
}

void Ledger::remove(int row) { data->records.erase(data->records.begin() + row); }

int Ledger::size() const { return static_cast<int>(data->records.size()); }

Record* Ledger::find(int row) const { return row >= 0 && row < size() ? data->records[row].get() : nullptr; }

int Ledger::pieces() const {
    int sum = 0;
    for (const auto& record : data->records) sum += record->quantity;
    return sum;
}

double Ledger::total() const {
    return std::accumulate(data->records.begin(), data->records.end(), 0.0,
                           [](double sum, const auto& record) { return sum + record->cost(); });
}
