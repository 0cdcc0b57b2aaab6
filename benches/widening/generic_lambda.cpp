// flags: -std=c++20
#include <hcpp.h>
#include <memory>
#include <vector>
struct Rule {
    int gap;
};
struct Doc {
    std::vector<std::unique_ptr<Rule>> rules;
} doc;
bool dirty;
doc :=: dirty = true;
int main() {
    std::erase_if(doc.rules, [](auto& r) { return r->gap == 0; });
}
