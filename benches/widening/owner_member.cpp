#include <hcpp.h>
struct Doc {
    int title;
    hcpp::Owner rules;
} doc;
bool dirty;
doc :=: dirty = true;
int main() {}
