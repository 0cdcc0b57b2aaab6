// A thermostat for the terminal. A key changes one variable; constraints do the rest.
#include "house.h"
#include "widgets.h"

#include <clocale>
#include <curses.h>
#include <deque>
#include <string>

class RoomLine : public Label {
public:
    RoomLine(Widget* panel, const Room& room, Room* const& selected) : Label(panel), room(room), selected(selected) {}

private:
    const Room& room;
    Room* const& selected;

    text := room.name + ": " + (room.heated ? std::to_string(room.celsius) + " C" : "off");
    highlighted := selected == &room;
};

class Screen {
public:
    explicit Screen(House& house) : house(house) {
        for (const Room& room : house.rooms) room_lines.emplace_back(&list, room, selected);
    }

    void press(int key) {
        switch (key) {
        case KEY_UP:
            if (selected != &house.rooms.front()) --selected;
            break;
        case KEY_DOWN:
            if (selected != &house.rooms.back()) ++selected;
            break;
        case '\t':
            focus = focus == &celsius ? &fahrenheit : &celsius;
            break;
        case '+':
            ++*focus->value;
            break;
        case '-':
            --*focus->value;
            break;
        case ' ':
            selected->heated = !selected->heated;
            break;
        default:
            break;
        }
    }

    Widget root;

private:
    House& house;
    Panel list{&root, "Rooms"}, details{&root}, footer{&root};
    std::deque<RoomLine> room_lines;
    Field celsius{&details, "Celsius     "}, fahrenheit{&details, "Fahrenheit  "};
    Label summary{&footer}, help{&footer, "Up/Down room  Tab field  +/- adjust  Space on/off  q quit"};

    // The layout.
    list.width := root.width / 3;
    list.height := root.height - footer.height;
    details.x := list.width;
    details.width := root.width - list.width;
    details.height := list.height;
    footer.y := list.height;
    footer.width := root.width;
    footer.height := summary.height + help.height + 2;

    // Moving `selected` redefines every l-value that goes through it.
    Room* selected = &house.rooms.front();
    details.title := selected->name;
    celsius.value := &selected->celsius;
    fahrenheit.value := &selected->fahrenheit;

    Field* focus = &celsius;
    celsius.highlighted := focus == &celsius;
    fahrenheit.highlighted := focus == &fahrenheit;

    summary.text := std::to_string(house.heated_rooms) + " heated, average " + std::to_string(house.average) + " C";
};

int main() {
    House house;
    Screen screen(house);

    std::setlocale(LC_ALL, "");
    initscr();
    cbreak();
    noecho();
    curs_set(0);
    keypad(stdscr, true);

    // A resize arrives as a key too.
    for (int key = 0; key != 'q' && key != ERR; key = getch()) {
        screen.press(key);
        screen.root.width = COLS;
        screen.root.height = LINES;
        erase();
        screen.root.draw_tree();
    }
    endwin();
}
