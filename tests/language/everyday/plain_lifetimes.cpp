// A call may end the life of what it was handed. Debug iterators abort if anything looks at that afterwards.
// flags: -D_GLIBCXX_DEBUG
#include "bystanders.h"
#include <algorithm>
#include <cstdlib>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <sys/mman.h>

struct Node {
    int value = 0;
    std::unique_ptr<Node> next;
    std::vector<int> items{1, 2};
};
struct Shared {
    int references = 1;
    int release() {
        int left = --references;
        if (!left) delete this;
        return left;
    }
};
struct Left {
    virtual ~Left() = default;
    long left = 1;
};
struct Right {
    virtual ~Right() = default;
    long right = 2;
};
int destroyed;
struct Both : Left, Right {
    ~Both() override { ++destroyed; }
};
struct alignas(64) Aligned {
    ~Aligned() { ++destroyed; }
};
struct Page {
    int uses;
    void unmap() {
        ++uses;
        munmap(this, 4096);
    }
};
std::vector<int> three() { return {3, 1, 2}; }
Page* map_page() {
    return static_cast<Page*>(mmap(nullptr, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

int main() {
    std::vector<int> vector{1, 1, 2, 2};
    vector.erase(std::unique(vector.begin(), vector.end()), vector.end());
    show("erase-unique", vector.size()); //> erase-unique: 2
    std::deque<int> deque(600, 1);
    deque.erase(std::remove_if(deque.begin() + 1, deque.end(), [](int n) { return n == 1; }), deque.end());
    show("erase-remove on a deque", deque.size()); //> erase-remove on a deque: 1
    std::map<int, int> map{{1, 1}, {2, 2}, {3, 3}};
    for (auto at = map.begin(); at != map.end();)
        if (at->first % 2)
            map.erase(at++);
        else
            ++at;
    show("erase while walking", map.size()); //> erase while walking: 1
    auto node = map.extract(map.begin());
    node.key() = 7, map.insert(std::move(node));
    show("node handle", map.begin()->first); //> node handle: 7
    std::list<int> from{1, 2}, to;
    to.splice(to.end(), from, from.begin(), from.end());
    show("spliced range", to.size(), from.size()); //> spliced range: 2 0
    std::forward_list<int> chain{1, 2, 3};
    chain.erase_after(chain.before_begin(), std::next(chain.begin()));
    show("before_begin", chain.front()); //> before_begin: 2
    vector.shrink_to_fit(), vector.push_back(vector[0]), vector.insert(vector.begin(), vector.back());
    show("own element while growing", vector.size(), vector[0]); //> own element while growing: 4 1
    std::vector<int> empty;
    std::sort(empty.begin(), empty.end()), std::copy(empty.begin(), empty.end(), vector.end()),
        std::fill_n(empty.data(), 0, 1);
    show("empty ranges", vector.back()); //> empty ranges: 1
    show("element of a temporary", three()[0] += 1, std::string("abc").append("d").erase(0, 1).c_str());
    //> element of a temporary: 4 bcd
    auto owner = std::make_unique<Node>();
    std::reverse(owner->items.begin(), owner->items.end()), owner.reset();
    show("container destroyed in the same expression", !owner); //> container destroyed in the same expression: 1
    owner = std::make_unique<Node>();
    owner->next = std::make_unique<Node>();
    owner->next->value = 5;
    owner = std::move(owner->next);
    show("assignment destroys its source", owner->value); //> assignment destroys its source: 5
    std::vector<std::vector<int>> stack{{1}, {2}};
    stack.back().push_back(3), stack.pop_back();
    show("element destroyed in the same expression", stack.size()); //> element destroyed in the same expression: 1
    show("delete this", (new Shared)->release());                   //> delete this: 0
    Right* second_base = new Both;
    delete second_base;
    delete[] new Aligned[2];
    show("delete by second base and of an aligned array", destroyed);
    //> delete by second base and of an aligned array: 3
    int* block = static_cast<int*>(std::malloc(sizeof(int)));
    *block = 4;
    block = static_cast<int*>(std::realloc(block, 1 << 20));
    show("realloc", *block); //> realloc: 4
    std::free(block);
    Page* page = map_page();
    page->uses = 3;
    mprotect(page, 4096, PROT_NONE), mprotect(page, 4096, PROT_READ | PROT_WRITE);
    const int uses = page->uses;
    page->unmap();
    show("protected and unmapped memory", uses); //> protected and unmapped memory: 3
}
