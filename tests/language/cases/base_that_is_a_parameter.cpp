// A construct that goes through a pointer to a base follows the members that a template adds to that base.
#include <cstdio>
struct Gauge {
    virtual ~Gauge() = default;
    virtual int get() const = 0;
    virtual void set(int to) = 0;
};
template <class Base> struct Stored : Base {
    int value = 0;
    int get() const override { return value; }
    void set(int to) override { value = to; }
};
template <class Base> Gauge* make() { return new Stored<Base>; }
Gauge* gauge = make<Gauge>();
int shown;
shown := gauge->get();
int main() {
    gauge->set(4);
    std::printf("%d\n", shown); //> 4
}
