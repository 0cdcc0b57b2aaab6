// Cells whose formulas are chosen at run time.
#include <array>
#include <iostream>
#include <memory>
#include <vector>

struct Sum {
    double &result, &left, &right;
    result := left + right;
};

int main() {
    std::array<std::array<double, 3>, 3> sheet{};
    std::vector<std::unique_ptr<Sum>> formulas;
    for (auto& row : sheet) formulas.emplace_back(new Sum{row[2], row[0], row[1]});
    for (int column : {0, 1}) formulas.emplace_back(new Sum{sheet[2][column], sheet[0][column], sheet[1][column]});

    std::size_t row = 2, column = 2;
    sheet[row][column] :=: std::cout << "cursor shows " << sheet[row][column] << '\n';
    sheet[0][0] = 1.5;    //> cursor shows 1.5
    sheet[1] = {2, 3, 5}; //> cursor shows 6.5
    row = 0;
    sheet[1][0] = 9;
    sheet[0][1] = 1; //> cursor shows 2.5
    formulas.clear();
    sheet[0][1] = 100;
    std::cout << sheet[2][2] << '\n'; //> 14.5
}
