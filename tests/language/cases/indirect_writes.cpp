// flags: -std=c++20
// Foreign code that reaches storage through a view, a wrapper, a member pointer or a nested container.
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <functional>
#include <list>
#include <span>
#include <string>
#include <tuple>
#include <valarray>
#include <variant>
#include <vector>

#pragma hcpp foreign begin
void zero(std::span<int> values) { std::fill(values.begin(), values.end(), 0); }
void set(std::reference_wrapper<int> target) { target.get() = 2; }
struct Library {
    int count = 0;
    std::vector<int> items{1};
    void step() { ++count; }
    void step_item() { ++items[0]; }
    Library& operator,(int more) { return count += more, *this; }
};
#pragma hcpp foreign end

// Prints what a constraint on the expression holds after the statement.
#define AFTER(expression, ...)                                                                                         \
    {                                                                                                                  \
        int followed = -1;                                                                                             \
        followed := static_cast<int>(expression);                                                                      \
        __VA_ARGS__;                                                                                                   \
        std::printf("%d\n", followed);                                                                                 \
    }

template <class Range> void sort_any(Range range) { std::ranges::sort(range); }

void views() {
    std::vector<int> v{3, 2, 1};
    int a[2] = {1, 1};
    const std::span<int> all(v);
    AFTER(v[1], std::ranges::sort(all.first(2))) //> 3
    AFTER(v[0], sort_any(all))                   //> 1
    AFTER(v[0], std::ranges::reverse(all))       //> 3
    AFTER(v[0], zero(v))                         //> 0
    AFTER(a[0], zero({a, 1}))                    //> 0
    AFTER(a[1], zero(a))                         //> 0
}

void wrappers() {
    int x = 0, y = 0;
    AFTER(x, std::forward_as_tuple(x, y) = std::pair(4, 5)) //> 4
    AFTER(x, set(x))                                        //> 2
    Library library, *pointer = &library;
    const auto member = &Library::step;
    AFTER(library.count, (library.*member)())    //> 1
    AFTER(library.count, (pointer->*member)())   //> 2
    AFTER(library.items[0], library.step_item()) //> 2
    AFTER(library.count, library, 1, 2, 3)       //> 8
}

int last_letter(const std::string& text) { return text.back() - 'a'; }
template <class Pair> int last_letter(const Pair& pair) { return last_letter(std::get<1>(pair)); }

// Each is overwritten in place, so that its own bytes stay as they were.
void nested_containers() {
    const std::string as(40, 'a'), bs(40, 'b');
    std::vector<std::vector<int>> rows(2, std::vector<int>(2));
    AFTER(rows[1][1], std::fill(rows.begin(), rows.end(), std::vector{1, 7})) //> 7
    std::list<std::string> lines(2, as);
    AFTER(last_letter(lines.back()), std::fill(lines.begin(), lines.end(), bs)) //> 1
    std::tuple<int, std::string> tuple(0, as);
    AFTER(last_letter(tuple), std::get<1>(tuple)[39] = 'c') //> 2
    std::variant<int, std::string> variant(as);
    AFTER(last_letter(variant), std::get<1>(variant)[39] = 'd') //> 3
    std::valarray<int> numbers(3);
    AFTER(numbers.sum(), numbers[1] = 4) //> 4
}

template <class T> void copy_any(T* __restrict to, const T* __restrict from) {
    T* __restrict end;
    end = to + 1;
    std::copy(from, from + 1, to);
    std::sort(to, end);
}

void restricted_pointers() {
    int x = 0, y = 5, z = 6;
    int* __restrict p = &x;
    AFTER(x, std::memcpy(p, &y, sizeof y)) //> 5
    AFTER(x, copy_any(p, &z))              //> 6
    AFTER(*p, p = &y)                      //> 5
}

struct Shape {
    virtual ~Shape() = default;
    virtual int area() const = 0;
};
struct Named : Shape {
    int id = 0, copy = 0;
    int own_id() const { return id; }
    copy := own_id();
};
struct Square : Named {
    int side = 1;
    int area() const override { return side * side; }
};

void two_bases_of_one_object() {
    Square square;
    Shape* shape = &square;
    AFTER(shape->area(), square.side = 3) //> 9
}

int main() {
    views();
    wrappers();
    nested_containers();
    restricted_pointers();
    two_bases_of_one_object();
}
