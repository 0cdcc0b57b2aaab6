#include "widgets.h"

#include <algorithm>
#include <curses.h>

Widget::Widget(Widget* parent)
    : parent(parent), previous(parent && !parent->children.empty() ? parent->children.back() : nullptr) {
    if (parent) parent->children.push_back(this);
}

void Widget::draw_tree() const {
    draw();
    for (const Widget* child : children) child->draw_tree();
}

void Panel::draw() const {
    const int right = x + width - 1, bottom = y + height - 1;
    mvhline(y, x, ACS_HLINE, width);
    mvhline(bottom, x, ACS_HLINE, width);
    mvvline(y, x, ACS_VLINE, height);
    mvvline(y, right, ACS_VLINE, height);
    mvaddch(y, x, ACS_ULCORNER);
    mvaddch(y, right, ACS_URCORNER);
    mvaddch(bottom, x, ACS_LLCORNER);
    mvaddch(bottom, right, ACS_LRCORNER);
    if (!title.empty()) mvaddnstr(y, x + 1, (" " + title + " ").c_str(), std::max(width - 2, 0));
}

void Label::draw() const {
    if (highlighted) {
        mvaddch(y, x - 1, '>');
        attron(A_BOLD);
    }
    mvaddnstr(y, x, text.c_str(), std::max(width, 0));
    attroff(A_BOLD);
}
