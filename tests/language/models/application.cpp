// Followed getters, listeners, links and owners together, as in an application.
#include <algorithm>
#include <cstdio>
#include <functional>
#include <hcpp.h>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>
struct [[hcpp::follow]] Tree {
    int own = 1;
    std::vector<std::unique_ptr<Tree>> kids;
    int sum() const {
        return std::accumulate(kids.begin(), kids.end(), own, [](int n, const auto& k) { return n + k->sum(); });
    }
    Tree& add(int n) {
        kids.push_back(std::make_unique<Tree>());
        kids.back()->own = n;
        return *kids.back();
    }
};
class Settings {
    struct Impl;
    std::shared_ptr<Impl> d;

public:
    Settings();
    [[hcpp::follow]] std::string get(const std::string& k) const;
    void set(const std::string& k, std::string v);
    [[hcpp::follow]] static Settings& instance() {
        static Settings s;
        return s;
    }
};
struct Settings::Impl {
    std::unordered_map<std::string, std::string> m;
};
Settings::Settings() : d(std::make_shared<Impl>()) {}
std::string Settings::get(const std::string& k) const {
    auto it = d->m.find(k);
    return it == d->m.end() ? "?" : it->second;
}
void Settings::set(const std::string& k, std::string v) { d->m[k] = std::move(v); }
struct Enemy {
    int id, hp;
    hcpp::became(hp <= 0) ?? std::printf("dies %d\n", id);
};
struct Row {
    std::string name;
    std::optional<int> age;
};
struct Form {
    std::vector<Row>* rows;
    std::size_t at = 0;
    std::string name;
    std::optional<int> age;
    hcpp::Owner o;
    int edits = 0;
    explicit Form(std::vector<Row>& r) : rows(&r) {
        [[hcpp::owner(o)]] [[hcpp::two_way]] name := (*rows)[at].name;
        [[hcpp::two_way, hcpp::owner(o)]] age := (*rows)[at].age;
        [[hcpp::owner(o)]] hcpp::changed(name) ?? ++edits;
    }
};
int main() {
    Tree root;
    int total = 0;
    total := root.sum();
    auto& a = root.add(2);
    a.add(3).add(4);
    std::printf("%d\n", total); //> 10
    a.kids[0]->kids[0]->own = 14;
    std::printf("%d\n", total); //> 20
    a.kids.clear();
    std::printf("%d\n", total); //> 3
    std::swap(root.kids[0]->own, root.own);
    root.kids[0] = std::make_unique<Tree>();
    std::printf("%d\n", total); //> 3
    std::string title;
    title := "<" + Settings::instance().get("t") + ">";
    Settings::instance().set("t", "a");
    std::printf("%s\n", title.c_str()); //> <a>
    for (int i = 0; i < 100; ++i) Settings::instance().set(std::to_string(i), "x");
    Settings::instance().set("t", "a much longer title than fits inline");
    std::printf("%s\n", title.c_str()); //> <a much longer title than fits inline>
    std::vector<Enemy> es{{1, 5}, {2, 3}, {3, 9}};
    es[1].hp = 0; //> dies 2
    std::stable_sort(es.begin(), es.end(), [](auto& x, auto& y) { return x.hp < y.hp; });
    std::rotate(es.begin(), es.begin() + 1, es.end());
    es.insert(es.begin(), Enemy{4, 1});
    es.erase(std::remove_if(es.begin(), es.end(), [](auto& e) { return e.id == 1; }), es.end());
    for (auto& e : es) e.hp -= 1; //> dies 4
    std::vector<Row> rows{{"a", 1}, {"b", {}}};
    Form f(rows);
    f.at = 1;
    f.name += "c";
    f.age = 7;
    f.at = 0;
    f.age.reset();
    std::printf("%s %d %d %s %d\n", rows[1].name.c_str(), *rows[1].age, rows[0].age.has_value(), f.name.c_str(),
                f.edits); //> bc 7 0 a 3
    rows.erase(rows.begin());
    std::printf("%s %d\n", f.name.c_str(), *f.age); //> bc 7
    std::function<int()> fn = [&] [[hcpp::follow]] () { return root.own * 2; };
    int via = 0;
    via := fn();
    root.own = 50;
    std::printf("%d %d\n", via, total); //> 100 51
}
