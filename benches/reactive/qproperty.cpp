#include <QProperty>
#include <memory>
#include <string>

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

struct Unit {
    Unit() {
        percent.setBinding([this] { return health * 100 / most; });
        width.setBinding([this] { return percent * 3 + 2; });
        notifier = width.addNotifier([this] { ++redraws; });
    }
    Value health{0}, most{4096}, percent, width;
    int redraws = 0;
    QPropertyNotifier notifier;
};

struct Sum {
    Sum(const Value* left, const Value* right) {
        out.setBinding([left, right] { return left->value() + right->value(); });
    }
    Value out;
};

struct Counter {
    Value value{0};
    long total = 0;
    QPropertyNotifier notifier = value.addNotifier([this] { total += value; });
};

struct Person {
    Person() {
        greeting.setBinding([this] { return "Hello, " + name.value(); });
    }
    QProperty<std::string> name, greeting;

    size_t length() const { return greeting.value().size(); }
};

class Gauge {
    struct State {
        Value level{0};
    };
    std::unique_ptr<State> state = std::make_unique<State>();

public:
    int level() const { return state->level; }
    void set(int to) { state->level = to; }
};

struct Display {
    Display() {
        shown.setBinding([this] { return gauge.level() + 1; });
    }
    Gauge gauge;
    Value shown;
};

#include "workloads.h"

int main() {
    run_workloads(200);
    run_with_a_thread();
}
