// Splits source text into tokens, with a cursor class and strings.
#include "work.h"

#include <cctype>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

class Cursor {
public:
    explicit Cursor(std::string_view text) : text(text) {}

    bool done() const { return position == text.size(); }
    char peek() const { return done() ? '\0' : text[position]; }
    int line() const { return current_line; }
    int column() const { return current_column; }

    char advance() {
        const char c = text[position++];
        if (c == '\n') {
            ++current_line;
            current_column = 1;
        } else {
            ++current_column;
        }
        return c;
    }

    bool accept(char c) {
        if (peek() != c) return false;
        advance();
        return true;
    }

private:
    std::string_view text;
    std::size_t position = 0;
    int current_line = 1, current_column = 1;
};

enum class Kind { name, number, string, symbol };

struct Token {
    Kind kind = Kind::symbol;
    std::string text;
    int line = 0, column = 0;
};

class Tokenizer {
public:
    explicit Tokenizer(std::string_view text) : cursor(text) {}

    std::vector<Token> tokens() {
        std::vector<Token> result;
        for (skip_blanks(); !cursor.done(); skip_blanks()) result.push_back(next());
        return result;
    }

private:
    void skip_blanks() {
        while (std::isspace(cursor.peek()) || cursor.peek() == '#') {
            if (cursor.advance() != '#') continue;
            while (!cursor.done() && cursor.peek() != '\n') cursor.advance();
        }
    }

    Token next() {
        Token token;
        token.line = cursor.line();
        token.column = cursor.column();
        if (std::isalpha(cursor.peek())) {
            token.kind = Kind::name;
            while (std::isalnum(cursor.peek()) || cursor.peek() == '_') token.text += cursor.advance();
        } else if (std::isdigit(cursor.peek())) {
            token.kind = Kind::number;
            while (std::isdigit(cursor.peek()) || cursor.peek() == '.') token.text += cursor.advance();
        } else if (cursor.accept('"')) {
            token.kind = Kind::string;
            while (!cursor.done() && !cursor.accept('"')) token.text.push_back(cursor.advance());
        } else {
            token.text = cursor.advance();
            if (cursor.accept('=')) token.text += '=';
        }
        return token;
    }

    Cursor cursor;
};

static std::string script() {
    std::string text;
    for (int i = 0; i < 250; ++i) {
        text += "# Adds up the orders of one day.\nlet total_" + std::to_string(i % 50) + " = price * 1.25 + ";
        text += std::to_string(i) + ";\nif (count >= limit) {\n    print(\"too many orders for one day\", count);\n}\n";
    }
    return text;
}

unsigned long work(int round) {
    static const std::string text = script();
    std::map<std::string, int> uses;
    unsigned long sum = round;
    for (const Token& token : Tokenizer(text).tokens()) {
        if (token.kind == Kind::name) ++uses[token.text];
        sum = sum * 3 + token.text.size() + token.line + token.column;
    }
    return sum + uses.size() + uses["count"];
}
