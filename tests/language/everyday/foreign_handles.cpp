// A library object counts as modified when foreign code is handed it, or when a call on it is not const.
#pragma hcpp foreign begin
#include "foreign_handles.h"
#pragma hcpp foreign end
#include "watch.h"

template <class T> void by_reference(T& dial, int to) { set_in(dial, to); }
template <class T> void by_shift(T& dial, int to) { dial << to; }
template <class T> void by_call(T* dial, int to) { (*dial)(to); }

int main() {
    using namespace handles;
    Dial dial{cells};
    SEEN("by pointer", dial.get(), set_at(&dial, 1));              //> by pointer: 0 1
    SEEN("by forwarding reference", dial.get(), set_any(dial, 2)); //> by forwarding reference: 1 2
    SEEN("to a constructor", dial.get(), Reset reset(dial));       //> to a constructor: 2 0
    const auto setter = &Dial::set;
    SEEN("by pointer to member", dial.get(), (dial.*setter)(3));        //> by pointer to member: 0 3
    SEEN("reference in a template", dial.get(), by_reference(dial, 4)); //> reference in a template: 3 4
    SEEN("operator in a template", dial.get(), by_shift(dial, 5));      //> operator in a template: 4 5
    SEEN("call in a template", dial.get(), by_call(&dial, 6));          //> call in a template: 5 6
    SEEN("default argument", calls, count());                           //> default argument: 0 1
}
