// A write counts however a template names its target.
// flags: -std=c++20
#include "watch.h"
#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

struct Model {
    int count = 0;
    std::vector<int> items;
    std::string name;
    static inline int instances = 0;
} model;
int global;
template <class T> T per_type{};
template <class T> struct Storage {
    T value{};
    std::vector<T> log;
    template <class U> void put(U u) { value = u; }
};
template <class T> struct Layer : Storage<T> {
    using Storage<T>::value;
    void by_this() { this->value += 1; }
    void by_using() { value += 1; }
    void by_qualifier() { std::exchange(Layer::Storage::value, 9); }
    void by_member_template() { this->template put<short>(4); }
    void append() { this->log.emplace_back(); }
    friend void reset(Layer& layer) { layer.log.clear(); }
};
template <class Derived> struct Clicks {
    Derived& self() { return static_cast<Derived&>(*this); }
    void click() { ++static_cast<Derived*>(this)->clicks; }
    void rename() { self().label.append("!"); }
};
struct Button : Clicks<Button> {
    int clicks = 0;
    std::string label;
};
template <class... Bases> struct Mixed : Bases... {
    void bump_all() { (++Bases::value, ...); }
};

template <class T> void count_instance() { ++T::instances; }
template <int* target> void set_pointee() { *target = 3; }
template <auto member, class T> void clear_member(T& t) { (t.*member).clear(); }
template <auto function, class T> void call_member(T& t) { (t.*function)(); }
template <class T> void assign(T&& target, std::remove_reference_t<T> value) { std::forward<T>(target) = value; }
template <class T> void set_value(T target) { target = 8; }
template <class... Ts> void bump_each(Ts&... ts) { (++ts, ...); }
template <class... Vs> void push_each(std::vector<int>& to, Vs... vs) { (to.push_back(vs), ...); }
template <class Tuple, std::size_t... i> void number(Tuple& t, std::index_sequence<i...>) {
    ((std::get<i>(t) = i + 1), ...);
}
template <class T> void empty_out(T& t) {
    if constexpr (requires { t.clear(); })
        t.clear();
    else
        t = 0;
}
template <class T, std::size_t size> void set_last(T (&array)[size]) { array[size - 1] = 6; }
template <class Iterator> void set_through(Iterator at) { at->second = 7; }
template <class C> void set_front(C& c) {
    typename C::reference front = c.front();
    front = 12;
}
template <class T> void swap_by_lookup(T& a, T& b) {
    using std::swap;
    swap(a, b);
}
template <template <class...> class C> void grow(C<int>& c) { c.resize(5); }
template <class T> void sort_items(T* t) { std::sort(std::begin(t->items), std::end(t->items)); }
void abbreviated(auto& target) { target.items.back() -= 1; }

int main() {
    Layer<int> layer;
    RUNS("dependent member by this", layer.value, layer.by_this());        //> dependent member by this: 1
    RUNS("dependent member by using", layer.value, layer.by_using());      //> dependent member by using: 1
    SEEN("qualified member handed on", layer.value, layer.by_qualifier()); //> qualified member handed on: 2 9
    SEEN("member template", layer.value, layer.by_member_template());      //> member template: 9 4
    RUNS("dependent container", layer.log, layer.append());                //> dependent container: 1
    SEEN("friend of a template", layer.log.size(), reset(layer));          //> friend of a template: 1 0
    Button button;
    RUNS("CRTP member", button.clicks, button.click());          //> CRTP member: 1
    SEEN("CRTP accessor", button.label.size(), button.rename()); //> CRTP accessor: 0 1
    Mixed<Storage<int>, Storage<long>> mixed;
    long& second_base = static_cast<Storage<long>&>(mixed).value;
    SEEN("pack of bases", second_base, mixed.bump_all());                       //> pack of bases: 0 1
    SEEN("dependent static member", Model::instances, count_instance<Model>()); //> dependent static member: 0 1
    SEEN("variable template", per_type<long>, []<class T>(T to) { per_type<T> = to; }(5L)); //> variable template: 0 5
    SEEN("pointer template argument", global, set_pointee<&global>()); //> pointer template argument: 0 3
    model.name = "abc";
    SEEN("member template argument", model.name.size(), clear_member<&Model::name>(model));
    //> member template argument: 3 0
    RUNS("forwarded target", global, assign(global, 3)); //> forwarded target: 1
    SEEN("parameter that becomes a reference", global, set_value<int&>(global));
    //> parameter that becomes a reference: 3 8
    RUNS("parameter that stays a value", global, set_value(global));               //> parameter that stays a value: 0
    RUNS("fold of increments", global, bump_each(global, model.count, global));    //> fold of increments: 2
    SEEN("fold of calls", model.items.size(), push_each(model.items, 3, 2, 1, 0)); //> fold of calls: 0 4
    SEEN("member function template argument", model.items.size(),
         call_member<&std::vector<int>::pop_back>(model.items));              //> member function template argument: 4 3
    SEEN("range of a dependent member", model.items[0], sort_items(&model));  //> range of a dependent member: 3 1
    SEEN("abbreviated template", model.items[2], abbreviated(model));         //> abbreviated template: 3 2
    SEEN("dependent reference type", model.items[0], set_front(model.items)); //> dependent reference type: 1 12
    SEEN("template template parameter", model.items.size(), grow(model.items)); //> template template parameter: 3 5
    std::vector<int> spare(1);
    RUNS("swap found by lookup", model.items, swap_by_lookup(model.items, spare)); //> swap found by lookup: 1
    SEEN("if constexpr, both ways", model.items.size() + global, empty_out(model.items), empty_out(global));
    //> if constexpr, both ways: 11 0
    std::tuple<int, long> tuple;
    SEEN("tuple by index sequence", std::get<1>(tuple), number(tuple, std::index_sequence<0, 1>{}));
    //> tuple by index sequence: 0 2
    int array[3]{};
    SEEN("array by reference", array[2], set_last(array)); //> array by reference: 0 6
    std::map<int, int> map{{1, 1}};
    SEEN("iterator by value", map.at(1), set_through(map.begin())); //> iterator by value: 1 7
    const auto count_down = [](auto& self, auto& n) -> void {
        if (n > 0) --n, self(self, n);
    };
    global = 3;
    RUNS("recursive generic lambda", global, count_down(count_down, global)); //> recursive generic lambda: 3
}
