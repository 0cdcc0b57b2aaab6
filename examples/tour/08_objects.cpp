// Constructs on a whole object wait until its member function ends, so they never see a broken
// invariant. A call that modifies nothing tells nobody.
#include <cstdio>

class Accounts {
public:
    void save(int amount) {
        if (amount > current) return;
        current -= amount; // for a moment, money is missing
        savings += amount;
    }
    int total() const { return current + savings; }
    int saved() const { return savings; }

private:
    int current = 100, savings = 0;
};

Accounts accounts;

accounts :=: std::printf("saved %d of %d\n", accounts.saved(), accounts.total());
accounts.total() != 100 ?? std::puts("money is missing");

int main() {
    accounts.save(30); //> saved 30 of 100
    accounts.save(500);
    accounts.save(20); //> saved 50 of 100
}
