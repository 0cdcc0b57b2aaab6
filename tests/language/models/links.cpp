// [[hcpp::two_way]]
#include <algorithm>
#include <cstdio>
#include <hcpp.h>
#include <string>
#include <vector>

struct Record {
    std::string name;
    int age;
};

struct Form {
    Record* record = nullptr;
    std::string name;
    double age = -1;
    [[hcpp::two_way]] name := record->name;
    [[hcpp::two_way]] age := record->age;
};

void selecting() {
    Record ada{"Ada, Countess of Lovelace", 36}, bob{"Bob", 7};
    std::vector<Form> forms(1);
    forms[0].name = "lost";
    forms[0].record = &ada;
    forms[0].age = 40.5;
    std::printf("%s %d %g\n", ada.name.c_str(), ada.age, forms[0].age); //> Ada, Countess of Lovelace 40 40
    forms.push_back({&bob, "", 0});
    Form moved = std::move(forms[0]);
    forms.erase(forms.begin());
    forms[0].name.append("by");
    std::printf("%s, %s\n", moved.name.c_str(), bob.name.c_str()); //> Ada, Countess of Lovelace, Bobby
    hcpp::batch([&] {
        moved.name[0] = 'I';
        ada.age = 1;
    });
    std::printf("%.3s %g\n", ada.name.c_str(), moved.age); //> Ida 1
}

void dependents_see_only_the_result() {
    int model = 1, view = 0, doubled = 0;
    model :=: if (model > 10) model = 10;
    [[hcpp::two_way]] view := model;
    doubled := view * 2;
    hcpp::changed(doubled) ?? std::printf("doubled %d\n", doubled);
    view = 50; //> doubled 20
    view = 60;
    std::printf("%d\n", view); //> 10
}

void chains_and_rings() {
    int base = 1, a = 0, b = 0, c = 0;
    a := base;
    [[hcpp::two_way]] b := a;
    [[hcpp::two_way]] c := b;
    c = 5;
    std::printf("%d %d %d %d\n", base, a, b, c); //> 1 5 5 5
    base = 2;
    std::printf("%d %d %d\n", a, b, c); //> 2 2 2
    {
        int driver = 7;
        c := driver;
        driver = 8;
        std::printf("%d\n", a); //> 8
    }
    int x = 0, y = 0;
    [[hcpp::two_way]] x := y;
    [[hcpp::two_way]] y := x;
    x = 3;
    y += 1;
    std::printf("%d %d\n", x, y); //> 4 4
}

void containers_and_choices() {
    std::vector<int> model{3, 1}, view;
    [[hcpp::two_way]] view := model;
    view.push_back(2);
    std::sort(view.begin(), view.end());
    view[0] = 9;
    std::printf("%d %d %d\n", model[0], model[1], model[2]); //> 9 2 3
    bool left = true;
    int a = 1, b = 2, shown = 0;
    [[hcpp::two_way]] shown := left ? a : b;
    left = false;
    shown = 5;
    std::printf("%d %d\n", a, b); //> 1 5
}

int main() {
    selecting();
    dependents_see_only_the_result();
    chains_and_rings();
    containers_and_choices();
}
