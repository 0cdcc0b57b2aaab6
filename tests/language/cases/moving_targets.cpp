// Constraints whose targets move while a propagation is under way.
#include <cstdio>
#include <vector>

// `&a` involves `a`, so the two constraints are a cycle.
void pointer_chosen_by_a_constraint() {
    int choice = 0, a = 0, b = 0, *p = &a;
    *p := choice + 10;
    p := choice ? &b : &a;
    choice = 1;
    std::printf("%d %d\n", a, b); //> 10 11
}

void moved_by_its_own_write() {
    int slots[3] = {}, index = 0, value = 0;
    index := slots[0] > 0 ? 1 : 0;
    slots[index] := value;
    value = 5;
    std::printf("%d %d %d\n", index, slots[0], slots[1]); //> 1 5 5
}

void guarded_onto_the_origin() {
    int slots[2] = {}, index = 0, value = 7;
    bool enabled = true;
    slots[index] := value given enabled;
    index := slots[1] > 0 ? 1 : 0;
    slots[1] = 3;
    std::printf("%d\n", slots[1]); //> 3
    value = 8;
    std::printf("%d\n", slots[1]); //> 8
}

void guarded_hides_an_older_one() {
    int a = 0, b = 0, *p = &a, older = 1, newer = 2;
    *p := older;
    *p := newer given newer > 0;
    int sum = 0;
    sum := sum + b;
    p = &b;
    std::printf("%d %d\n", b, sum); //> 2 2
}

// The result must not depend on the vector's length or capacity.
void container_assigned_whole() {
    for (std::size_t length : {1, 2, 9}) {
        std::vector<int> v(2);
        int value = 4;
        v[0] := value;
        v = std::vector<int>(length, 9);
        const std::vector<int> same(length, 8);
        v = same;
        std::printf("%d\n", v[0]);
    }
    //> 4
    //> 4
    //> 4
}

int main() {
    pointer_chosen_by_a_constraint();
    moved_by_its_own_write();
    guarded_onto_the_origin();
    guarded_hides_an_older_one();
    container_assigned_whole();
}
