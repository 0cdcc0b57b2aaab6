// Whole-object snapshots, taken by a monitor.
#include <iostream>
#include <string>
#include <utility>
#include <vector>

class Document {
public:
    void type(const std::string& more) {
        text += more;
        cursor = text.size();
    }
    void replace_all(char from, char to) {
        for (char& c : text)
            if (c == from) c = to;
    }
    const std::string& contents() const { return text; }

private:
    std::string text;
    std::size_t cursor = 0;
};

int main() {
    Document document;
    std::vector<Document> history{document};
    bool undoing = false, can_undo = false;
    document :=: if (!undoing) history.push_back(document);
    can_undo := history.size() > 1;

    document.type("a-b");
    document.type("-c");
    document.replace_all('-', '+');
    document.replace_all('?', '!');
    while (can_undo) {
        std::cout << document.contents() << '\n';
        history.pop_back();
        undoing = true;
        document = history.back();
        undoing = false;
    }
    //> a+b+c
    //> a-b-c
    //> a-b
}
