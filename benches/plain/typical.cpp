// A typical file, for compile time: six common headers, a class, and a few functions.
#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <vector>

class Library {
public:
    struct Book {
        std::string title;
        int year = 0, loans = 0;
    };

    void add(std::string title, int year) {
        auto book = std::make_unique<Book>();
        book->title = std::move(title);
        book->year = year;
        by_title[book->title] = book.get();
        books.push_back(std::move(book));
    }

    bool lend(const std::string& title) {
        const auto found = by_title.find(title);
        if (found == by_title.end()) return false;
        ++found->second->loans;
        ++loans;
        return true;
    }

    void report(std::ostream& out) {
        std::sort(books.begin(), books.end(), [](const auto& a, const auto& b) { return a->loans > b->loans; });
        for (const auto& book : books) out << book->title << " (" << book->year << "): " << book->loans << '\n';
        out << loans << " loans\n";
    }

private:
    std::vector<std::unique_ptr<Book>> books;
    std::map<std::string, Book*> by_title;
    int loans = 0;
};

int main() {
    Library library;
    std::string line;
    while (std::getline(std::cin, line))
        if (!library.lend(line)) library.add(line, 2000);
    library.report(std::cout);
}
