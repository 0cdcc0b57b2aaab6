// An argument beside a pointer or reference keeps its type, its category, and what only its spelling allows.
#include "bystanders.h"
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <map>
#include <sstream>
#include <utility>

#pragma hcpp foreign begin
namespace library {
struct Options {
    int width = 1, height = 2;
};
inline void optional_out(int* out, int* extra) { *out = extra ? 1 : 2; }
inline void configure(int& out, Options options) { out = options.width * options.height; }
inline void sum(int& out, std::initializer_list<int> terms) {
    out = 0;
    for (int term : terms) out += term;
}
inline void apply(int& value, int (*function)(int)) { value = function(value); }
template <std::size_t size> int extent(int (&)[size]) { return size; }
inline const char* kind(int&) { return "lvalue"; }
inline const char* kind(const int&) { return "const"; }
inline const char* kind(int&&) { return "rvalue"; }
inline const char* kind(char*) { return "buffer"; }
inline const char* kind(const char*) { return "literal"; }
inline const char* kind(void*) { return "address"; }
struct Handle {
    int id;
    friend void release(Handle& handle) { handle.id = -1; }
};
struct Item {
    int swaps = 0;
};
inline void swap(Item& a, Item&) { ++a.swaps; }
template <class T> void store(T& out, T value = T(9)) { out = value; }
class Sealed {
    struct Key {
        int id = 4;
    } key;

public:
    Key& get() { return key; }
    static int open(Key& k) { return k.id; }
};
} // namespace library
#pragma hcpp foreign end

int negate(int n) { return -n; }
double negate(double) { return 0; }
template <class T> T square(T n) { return n * n; }
template <class T> void exchange_both(T& a, T& b) {
    using std::swap;
    swap(a, b);
}
template <class T> void qualified_only(T& a, T& b) {
    using std::swap;
    (swap)(a, b);
}
template <class T> void with_null(T& out) { library::optional_out(&out, 0); }
template <class T> void with_braces(T& out) { library::configure(out, {5, 5}); }
template <class T> void with_overload_set(T& out) { library::apply(out, negate); }
template <class T, class Stream> void print_line(Stream& stream, T& value) { stream << std::hex << value << std::endl; }
template <class Owner> const char* member_kind(Owner&& owner) { return library::kind(std::forward<Owner>(owner).id); }

int main() {
    int n = 0, array[3]{};
    char buffer[8] = "12";
    library::optional_out(&n, NULL);
    show("NULL", n, std::strtol(buffer, 0, 10), std::time(0) > 0); //> NULL: 2 12 1
    n = 0, with_null(n);
    show("zero as a pointer in a template", n); //> zero as a pointer in a template: 2
    n = 0, library::optional_out(&n, {});
    show("braces as a pointer", n); //> braces as a pointer: 2
    library::configure(n, {3, 4});
    show("braced aggregate", n); //> braced aggregate: 12
    with_braces(n);
    show("braced aggregate in a template", n); //> braced aggregate in a template: 25
    library::sum(n, {1, 2, n});
    show("initializer list", n); //> initializer list: 28
    with_overload_set(n);
    show("overload set", n); //> overload set: -28
    library::apply(n, square);
    show("function template", n); //> function template: 784
    library::apply(n, [](auto v) { return v + 1; });
    show("generic lambda as a function pointer", n); //> generic lambda as a function pointer: 785
    n = {};
    array[1] = {7};
    show("braces on the right of an assignment", n, array[1]); //> braces on the right of an assignment: 0 7
    int (*pointer)(int);
    pointer = negate;
    show("overload set on the right of an assignment", pointer(2)); //> overload set on the right of an assignment: -2
    show("array keeps its bound", library::extent(array));          //> array keeps its bound: 3
    show("value categories", library::kind(n = 1), library::kind(array[0]++), library::kind(std::as_const(n)));
    //> value categories: lvalue rvalue const
    show("pointer kinds", library::kind(buffer), library::kind("text"), library::kind(&n));
    //> pointer kinds: buffer literal address
    library::Handle handle{1};
    show("category of a member", member_kind(handle), member_kind(library::Handle{}));
    //> category of a member: lvalue rvalue
    release(handle);
    show("hidden friend", handle.id); //> hidden friend: -1
    library::Item a, b;
    exchange_both(a, b);
    qualified_only(a, b);
    show("lookup by argument", a.swaps, b.swaps); //> lookup by argument: 0 1
    library::store<int>(n);
    show("explicit and default arguments", n); //> explicit and default arguments: 9
    library::Sealed sealed;
    sealed.get().id += 1;
    show("private type", library::Sealed::open(sealed.get())); //> private type: 5
    std::ostringstream stream;
    n = 255, print_line(stream, n);
    show("manipulators", stream.str() == "ff\n"); //> manipulators: 1
    std::map<std::pair<int, int>, std::vector<int>> grid;
    grid[{1, 2}] = {3, 4};
    grid.insert({{5, 6}, {}});
    show("braced key and value", grid.size(), grid[{1, 2}][1]); //> braced key and value: 2 4
}
