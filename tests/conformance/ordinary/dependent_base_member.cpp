// A call on a dependent base's container is seen, named as `Base<T>::items` or through `using`.
#include <cstdio>
#include <vector>
template <class T> struct Base { std::vector<T> items; };
template <class T> struct D : Base<T> { void add(T t) { Base<T>::items.push_back(t); } using Base<T>::items; void add2(T t) { items.push_back(t); } };
D<int> d; std::size_t n; n := d.items.size();
int main() { d.add(1); std::printf("%zu\n", n); //> 1
 d.add2(1); std::printf("%zu\n", n); //> 2
}
