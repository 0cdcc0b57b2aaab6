// The initializer of a capture is ordinary code: its writes count, and so do the references that it makes.
#include "watch.h"
#include <memory>
#include <string>
#include <utility>

int next_id = 0;

template <class T> void capture_by_move(T& value) {
    [kept = std::move(value)] {}();
}

int main() {
    SEEN("postfix step", next_id, [id = next_id++] { return id; }());          //> postfix step: 0 1
    SEEN("step in a product", next_id, [id = 2 * next_id++] { return id; }()); //> step in a product: 1 2
    auto owner = std::make_unique<int>(1);
    SEEN("member call", owner != nullptr, [raw = owner.release()] { delete raw; }()); //> member call: 1 0
    owner = std::make_unique<int>(2);
    SEEN("move", owner != nullptr, [owner = std::move(owner)] {}()); //> move: 1 0
    std::string text = "abc";
    SEEN("move in a template", text.size(), capture_by_move(text)); //> move in a template: 3 0
    int by_pointer = 0;
    int* const pointer = [at = &by_pointer] { return at; }();
    SEEN("captured address", *pointer, by_pointer = 3); //> captured address: 0 3
    int by_reference = 0;
    auto get = [&it = by_reference]() -> int& { return it; };
    SEEN("captured reference", get(), by_reference = 4); //> captured reference: 0 4
}
