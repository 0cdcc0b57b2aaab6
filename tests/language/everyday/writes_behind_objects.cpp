// A write to what an object owns is seen, whoever makes it and however the construct reaches it.
#include "watch.h"
#include <array>
#include <istream>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#pragma hcpp foreign begin
namespace library {
struct Point {
    int x, y;
};
inline void take(int&& value) { value = 0; }
inline void take(Point&& point) { point.x = 0; }
} // namespace library
#pragma hcpp foreign end

struct Record {
    std::vector<int> values;
};
class Ledger : Record {
    std::optional<std::string> note{std::string(40, 'a')};

public:
    explicit Ledger(int first) : Record{{first}} { note->front() = static_cast<char>(first); }
    int& first() { return values[0]; }
    char& initial() { return note->front(); }
};

struct Hidden;
struct Opaque {
    std::vector<Hidden>* unused;
    Opaque& operator=(const Opaque&) { return *this; }
};
struct Shelf {
    Opaque opaque;
    std::array<Record, 2> records;
};

class Dial {
    std::unique_ptr<std::array<int, 4>> state = std::make_unique<std::array<int, 4>>();

public:
    int value() const { return (*state)[3]; }
    void copy_to(Dial& other) const { *other.state = *state; }
    friend void turn(Dial& dial, int to) { (*dial.state)[3] = to; }
    friend void turn_all(Dial& dial, int to) {
        int* const all = dial.state->data();
        for (int index = 0; index < 4; ++index) all[index] = to;
    }
    friend int peek(Dial& dial) { return (*dial.state)[3]; }
    friend std::istream& operator>>(std::istream& in, Dial& dial) { return in >> (*dial.state)[3]; }
};

std::istream& operator>>(std::istream& in, Record& record);

template <class T> void give(T& value) { library::take(std::move(value)); }
template <class T> void assign(T& target, const T& source) { target = source; }
template <class... T> void read_all(std::istream& in, T&... values) { (in >> ... >> values); }
template <class... T> void extract(T&... operands) { (... >> operands); }
template <class... T> void chain(T&... operands) { (operands = ...); }
template <class... T> void add_up(int& total, T... terms) { (total += ... += terms); }

int main() {
    Record record{{1}};
    const Record other{{2}}, third{{3}};
    int& value = record.values[0];
    SEEN("object assigned whole", value, record = other);         //> object assigned whole: 1 2
    SEEN("assigned in a template", value, assign(record, third)); //> assigned in a template: 2 3
    RUNS("once", value, record = third);                          //> once: 1
    Ledger ledger(4);
    const Ledger next(5), last(6);
    int& first = ledger.first();
    char& initial = ledger.initial();
    SEEN("private base", first, ledger = next);      //> private base: 4 5
    SEEN("optional string", initial, ledger = last); //> optional string: 5 6
    std::vector<std::vector<int>> rows{{7}};
    const std::vector<std::vector<int>> other_rows{{8}};
    int* cell = &rows[0][0];
    SEEN("nested vectors", *cell, rows = other_rows); //> nested vectors: 7 8
    Shelf shelf{{}, {record, record}};
    const Shelf other_shelf{{}, {other, other}};
    int& shelved = shelf.records[1].values[0];
    SEEN("array of objects", shelved, shelf = other_shelf); //> array of objects: 3 2

    int number = 1;
    library::Point point{2, 3};
    SEEN("moved scalar", number, library::take(std::move(number)));     //> moved scalar: 1 0
    SEEN("moved plain data", point.x, library::take(std::move(point))); //> moved plain data: 2 0
    number = 4, point.x = 5;
    SEEN("scalar in a template", number, give(number));     //> scalar in a template: 4 0
    SEEN("plain data in a template", point.x, give(point)); //> plain data in a template: 5 0

    Dial dial, copy;
    std::istringstream in("3 4 5 6");
    SEEN("friend", dial.value(), turn(dial, 1));                         //> friend: 0 1
    SEEN("friend's loop", dial.value(), turn_all(dial, 2));              //> friend's loop: 1 2
    SEEN("friend operator", dial.value(), in >> dial);                   //> friend operator: 2 3
    SEEN("another's member function", copy.value(), dial.copy_to(copy)); //> another's member function: 0 3
    RUNS("friend that reads", dial, peek(dial));                         //> friend that reads: 0

    int x = 0, y = 0;
    SEEN("fold beside an overload", x * y, read_all(in, x, y)); //> fold beside an overload: 0 20
    SEEN("unary fold of >>", x, extract(in, x));                //> unary fold of >>: 4 6
    SEEN("unary fold of =", x, chain(x, y));                    //> unary fold of =: 6 5
    SEEN("fold of +=", x, add_up(x, 1, 2));                     //> fold of +=: 5 8
}
