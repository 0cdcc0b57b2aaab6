// Each misuse of an attribute or a function gets an error that says what to write.
#include <hcpp.h>
#include <string>
#include <vector>
int a, b, c, list[2];
const int limit = 1;
struct Opaque {
    int n;
} opaque;
std::string text;
const char* letters;
[[hcpp::folow]] int f();       // error: hcpp::follow
[[hcpp::follow(1)]] int g();   // error: no arguments
[[hcpp::follow]] int variable; // error: marks a function
int h() [[hcpp::follow]];      // error: marks a function
struct S {
    [[hcpp::follow]] S(); // error: constructor
};
[[hcpp::two_way]] int d;           // error: view := model
[[hcpp::two_way]] a :=: c = 1;     // error: view := model
[[hcpp::two_way]] a := b given c;  // error: guard
[[hcpp::two_way]] b := c + 1;      // error: not an l-value
[[hcpp::two_way]] c := limit;      // error: const
[[hcpp::two_way]] text := letters; // error: assigned to its model
[[hcpp::allow(nonsense)]] a := b;  // error: unfollowed-call
[[hcpp::allow]] a := b;            // error: name the warning
hcpp::Owner owner;
[[hcpp::owner(owner)]] a := b;              // error: in a block
a := hcpp::changed(b);                      // error: condition
a :=: c = hcpp::became(b > 0);              // error: condition
a > 0 ?? c = hcpp::previous(a);             // error: hcpp::changed(a)
hcpp::previous(a) > 0 ?? c = 1;             // error: statement
hcpp::changed(list) ?? c = 1;               // error: std::array
hcpp::changed(opaque) ?? c = 1;             // error: operator==
[] { return hcpp::changed(a); }() ?? c = 1; // error: lambda
bool plain() { return hcpp::changed(a); }   // error: condition
void block(int parameter) {
    std::vector<int> local(1);
    [[hcpp::owner]] a := b;                    // error: name the hcpp::Owner
    [[hcpp::owner(a)]] a := b;                 // error: hcpp::Owner
    [[hcpp::owner(owner)]] parameter := b;     // error: copy
    [[hcpp::owner(owner)]] local[0] :=: c = 1; // error: copy
    [[hcpp::owner(owner)]] a :=: ++parameter;  // error: copy
    [[hcpp::owner(owner)]] a = b;              // error: before one construct
}
