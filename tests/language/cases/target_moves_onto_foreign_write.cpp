// With no cycle, a constraint is applied to its new target, also if the write that moved it changed that too.
#include <cstdio>
#include <cstring>

struct Record {
    int chosen, values[3];
} record{};
int place, value = 5, edits;
place := record.chosen;
record.values[place] := value;
record :=: ++edits;

int row, marks[3], at;
at := row;
marks[at] := value;
marks :=: ++edits;

int main() {
    const Record other{2, {5, 0, 9}};
    std::memcpy(&record, &other, sizeof record);
    std::printf("%d\n", record.values[2]); //> 5
    std::sscanf("2 9", "%d %d", &row, &marks[2]);
    std::printf("%d\n", marks[2]); //> 5
}
