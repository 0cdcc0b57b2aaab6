// A non-const call on a foreign object modifies it, at the end of the full expression.
#pragma hcpp foreign begin
#include "own_containers.h"
#pragma hcpp foreign end

#include "own_container_probes.h"

int main() { probe_own_containers(); }

//> element by subscript: 0 2
//> whole by subscript: 2 5
//> element by kept reference: 2 4
//> element by range-for: 4 5
//> element by algorithm: 1 4
//> whole by algorithm: 10 3
//> whole by member function: 3 15
//> element by member function: 5 6
//> member function counts once: 1
//> const call does not count: 0
//> element in new storage: 7 2
//> whole in a generic lambda: 23 16
//> moved from: 4 0
//> new front: 1 2
//> node behind a pointer: 3 1
//> node by range-for: 2 6
//> freed front: 6 -3
//> inserted key: -1 10
//> existing key: 10 11
//> pimpl setter: 1 4
//> pimpl reference: 4 8
//> source does not insert: 1 -1
//> source wakes: 20
