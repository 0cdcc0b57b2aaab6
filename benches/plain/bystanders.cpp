// The back end alone builds the same objects without their constructs, so that the two heaps are alike.
#include "bystanders.h"

#include <string>
#include <vector>

int watched_int = 1, twice_watched_int = 0;
#ifdef __HCPP__
twice_watched_int := watched_int * 2;
#endif

class Account {
public:
    void deposit(int amount) { total += amount; }
    int balance() const { return total; }

private:
    int total = 0;
};

struct Bystander {
    int member = 1, target = 1;
    std::vector<int> elements = {1, 2, 3};
    int* pointer = &target;
    std::string text = "idle";
    Account account;
    int of_member = 0, of_element = 0, of_target = 0, of_text = 0, of_account = 0;
#ifdef __HCPP__
    of_member := member + 1;
    of_element := elements[1] + 1;
    of_target := *pointer + 1;
    of_text := static_cast<int>(text.size());
    of_account := account.balance();
#endif
};

// Never destroyed, since ending a million constructs takes longer than the measured work.
static std::vector<Bystander*>& bystanders() {
    static auto* all = new std::vector<Bystander*>;
    return *all;
}

void add_bystanders(int count) {
    for (int i = 0; i < count; ++i) bystanders().push_back(new Bystander);
}

static bool reacts(Bystander& it) {
    it.member += 10;
    it.elements[1] += 20;
    it.target += 30;
    it.text += " no more";
    it.account.deposit(40);
    return it.of_member == it.member + 1 && it.of_element == it.elements[1] + 1 && it.of_target == it.target + 1 &&
           it.of_text == static_cast<int>(it.text.size()) && it.of_account == it.account.balance();
}

bool bystanders_react() {
    watched_int = 21;
    if (twice_watched_int != 42) return false;
    return bystanders().empty() || (reacts(*bystanders().front()) && reacts(*bystanders().back()));
}
