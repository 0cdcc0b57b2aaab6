// Every way of moving from an object modifies it.
#include "watch.h"
#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

using Items = std::vector<int>;
struct Order {
    Items items{1, 2, 3};
    Items take() && { return std::move(items); }
    Items&& expose() { return std::move(items); }
};
struct Keeper {
    Items items;
    explicit Keeper(Items&& from) : items(std::move(from)) {}
};
struct Heir : Keeper {
    using Keeper::Keeper;
};
struct Handle {
    int id = 7;
    Handle() = default;
    Handle(Handle&& from) : id(std::exchange(from.id, -1)) {}
};
void consume(Items) {}
Items steal(Items& from) { return std::move(from); }
template <class T> void relay(T&& value) { consume(std::forward<T>(value)); }
template <class T> T&& own_move(T& value) { return static_cast<T&&>(value); }

#define MOVED(label, ...)                                                                                              \
    do {                                                                                                               \
        Order order;                                                                                                   \
        Items& items = order.items;                                                                                    \
        SEEN(label, items.size(), __VA_ARGS__);                                                                        \
    } while (false)

int main() {
    Items target;
    MOVED("assignment", target = std::move(items));            //> assignment: 3 0
    MOVED("parameter by value", consume(std::move(items)));    //> parameter by value: 3 0
    MOVED("return", steal(items));                             //> return: 3 0
    MOVED("forwarding", relay(std::move(items)));              //> forwarding: 3 0
    MOVED("own move function", Items taken = own_move(items)); //> own move function: 3 0
    MOVED("C cast", Items taken((Items&&)items));              //> C cast: 3 0
    MOVED("named r-value reference", Items&& alias = std::move(items); consume(std::move(alias)));
    //> named r-value reference: 3 0
    MOVED("capture", [taken = std::move(items)] {}());                            //> capture: 3 0
    MOVED("member initializer", Keeper keeper(std::move(items)));                 //> member initializer: 3 0
    MOVED("inherited constructor", Heir heir(std::move(items)));                  //> inherited constructor: 3 0
    MOVED("aggregate", Order taken{std::move(items)});                            //> aggregate: 3 0
    MOVED("initializer list", std::vector<Items> rows{std::move(items)});         //> initializer list: 3 0
    MOVED("new", delete new Items(std::move(items)));                             //> new: 3 0
    MOVED("throw", try { throw std::move(items); } catch (const Items&){});       //> throw: 3 0
    MOVED("conditional", consume(target.empty() ? Items() : std::move(items)));   //> conditional: 3 0
    MOVED("implicit move constructor", Order taken = std::move(order));           //> implicit move constructor: 3 0
    MOVED("implicit move assignment", Order taken; taken = std::move(order));     //> implicit move assignment: 3 0
    MOVED("member of a moved object", consume(std::move(order).items));           //> member of a moved object: 3 0
    MOVED("r-value member function", std::move(order).take());                    //> r-value member function: 3 0
    MOVED("returned r-value reference", consume(order.expose()));                 //> returned r-value reference: 3 0
    MOVED("structured binding", auto [taken] = std::move(order));                 //> structured binding: 3 0
    MOVED("make_shared", std::make_shared<Items>(std::move(items)));              //> make_shared: 3 0
    MOVED("emplace", std::map<int, Items> map; map.emplace(1, std::move(items))); //> emplace: 3 0
    MOVED("forward_as_tuple", std::make_from_tuple<Keeper>(std::forward_as_tuple(std::move(items))));
    //> forward_as_tuple: 3 0
    MOVED("conversion to optional", std::optional<Items> maybe = std::move(items)); //> conversion to optional: 3 0
    MOVED("std::function", std::function<void(Items)> sink = consume; sink(std::move(items))); //> std::function: 3 0
    MOVED("move_backward", std::move_backward(&items, &items + 1, &target + 1));               //> move_backward: 3 0
    std::optional<Items> maybe = Items(2);
    SEEN("out of an optional", maybe->size(), consume(*std::move(maybe))); //> out of an optional: 2 0
    std::pair<int, Items> pair{1, Items(2)};
    SEEN("out of a pair", pair.second.size(), consume(std::get<1>(std::move(pair)))); //> out of a pair: 2 0
    auto unique = std::make_unique<int>(1);
    SEEN("unique_ptr to shared_ptr", unique != nullptr, std::shared_ptr<int> shared = std::move(unique));
    //> unique_ptr to shared_ptr: 1 0
    Handle handle;
    RUNS("own move constructor", handle.id, Handle taken = std::move(handle)); //> own move constructor: 1
    Items once(2);
    RUNS("source is modified once", once, Items taken = std::move(once)); //> source is modified once: 1
}
