// Constructs on a whole object are told once when its outermost member function ends, however that began or ends.
// Making a new object in old storage is a write.
// flags: -std=c++20
#include "watch.h"
#include <algorithm>
#include <csetjmp>
#include <functional>
#include <memory>
#include <new>
#include <vector>

std::jmp_buf on_error;
struct Shape {
    virtual void scale(int) = 0;
};
struct Box : Shape {
    int width = 1, height = 1;
    std::vector<int> marks{2, 1};
    int area() const { return width * height; }
    void scale(int by) override { width *= by, height *= by; }
    void scale_twice() { scale(2), scale(2); }
    void scale_if(bool wanted) {
        if (wanted) scale(2);
    }
    void fail() {
        ++width, ++height;
        throw 1;
    }
    void jump() {
        ++width;
        std::longjmp(on_error, 1);
    }
    void recover() {
        if (!setjmp(on_error)) jump();
        ++height;
    }
    void by_lambda() {
        [this] { ++width; }();
        [&] { ++height; }();
    }
    void on_a_copy() {
        [*this]() mutable { ++width; }();
    }
    void tidy() { std::sort(marks.begin(), marks.end()), marks.push_back(3); }
    void reset() { *this = Box(); }
    Box& operator++() { return ++width, ++height, *this; }
    Box& widen() { return ++width, *this; }
    template <class... Ts> void add(Ts... amounts) { ((width += amounts), ...); }
    friend void stretch(Box& box) { ++box.width, ++box.height; }
};
struct Slot {
    int value;
    explicit Slot(int from = 0) : value(from) {}
};
template <class T, class... Arguments> void rebuild(T& object, Arguments... arguments) {
    object.~T();
    ::new (static_cast<void*>(std::addressof(object))) T(arguments...);
}
Box box;
int progress;
void work_and_jump() {
    progress = 5;
    std::longjmp(on_error, 1);
}

int main() {
    Shape& shape = box;
    RUNS("nested calls", box, box.scale_twice());                                     //> nested calls: 1
    RUNS("member does not wait", box.width, box.scale_twice());                       //> member does not wait: 2
    RUNS("nothing modified", box, box.scale_if(false));                               //> nothing modified: 0
    RUNS("assignment to *this", box, box.reset());                                    //> assignment to *this: 1
    RUNS("call through a base", box, shape.scale(2));                                 //> call through a base: 1
    RUNS("pointer to member function", box, (box.*&Box::scale)(2));                   //> pointer to member function: 1
    SEEN("bound member function", box.area(), std::bind_front(&Box::scale, &box)(2)); //> bound member function: 16 64
    RUNS("operator", box, ++box);                                                     //> operator: 1
    RUNS("member template", box, box.add(1, 2, 3));                                   //> member template: 1
    RUNS("lambdas in a member function", box, box.by_lambda()); //> lambdas in a member function: 1
    RUNS("captured copy", box, box.on_a_copy());                //> captured copy: 0
    RUNS("library calls on a member", box, box.tidy());         //> library calls on a member: 1
    RUNS("friend is no member", box, stretch(box));             //> friend is no member: 2
    RUNS("exception", box, try { box.fail(); } catch (int){});  //> exception: 1
    box.reset();
    SEEN("chained calls", box.area(), box.widen().widen());                 //> chained calls: 1 3
    SEEN("longjmp to an outer member function", box.area(), box.recover()); //> longjmp to an outer member function: 3 8
    if (!setjmp(on_error)) box.jump();
    SEEN("call after a longjmp", box.area(), box.scale(2)); //> call after a longjmp: 10 40
    static int shown;
    shown := progress;
    if (!setjmp(on_error)) work_and_jump();
    show("write before a longjmp", shown); //> write before a longjmp: 5

    Slot slot(1), slots[2];
    SEEN("destroy and rebuild", slot.value, rebuild(slot, 2));     //> destroy and rebuild: 1 2
    SEEN("construct_at", slot.value, std::construct_at(&slot, 3)); //> construct_at: 2 3
    std::allocator<Slot> allocator;
    SEEN("allocator construct", slot.value, std::allocator_traits<decltype(allocator)>::construct(allocator, &slot, 4));
    //> allocator construct: 3 4
    SEEN("new in an array", slots[1].value, new (slots + 1) Slot(slot)); //> new in an array: 0 4
    int numbers[3]{};
    SEEN("new of a scalar", numbers[0], void* place = numbers; new (place) int(5)); //> new of a scalar: 0 5
    SEEN("new of an array", numbers[2], new (numbers) int[3]{1, 2, 3});             //> new of an array: 0 3
    SEEN("rebuilt container", box.marks.size(), rebuild(box.marks, 7));             //> rebuilt container: 2 7
}
