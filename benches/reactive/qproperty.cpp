#include <QProperty>

using Value = QProperty<int>;

struct Link {
    explicit Link(const Value* in) {
        out.setBinding([in] { return in->value() + 1; });
    }
    Value out;
};

struct Join {
    Join(const Value* left, const Value* right) {
        out.setBinding([left, right] { return (left->value() + right->value()) / 2; });
    }
    Value out;
};

struct Item {
    Value v{0};
};

struct Follower {
    Follower() {
        y.setBinding([this] {
            const Item* item = p.value();
            return item ? item->v.value() : 0;
        });
    }
    QProperty<Item*> p{nullptr};
    Value y;
};

#include "workloads.h"

int main() { run_workloads(200); }
