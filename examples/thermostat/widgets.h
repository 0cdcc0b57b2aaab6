// A small widget tree. There is no layout pass: each widget states where it is.
#pragma once

#include <string>
#include <utility>
#include <vector>

class Widget {
public:
    explicit Widget(Widget* parent = nullptr);
    Widget(const Widget&) = delete;
    Widget& operator=(const Widget&) = delete;
    virtual ~Widget() = default;

    void draw_tree() const;

    int x = 0, y = 0, width = 0, height = 0;

protected:
    Widget* const parent;
    /// The child of `parent` that was made before this one, if any.
    Widget* const previous;

private:
    virtual void draw() const {}

    std::vector<Widget*> children;
};

/// A frame with a title. Its owner places it.
class Panel : public Widget {
public:
    explicit Panel(Widget* parent, std::string title = "") : Widget(parent), title(std::move(title)) {}

    std::string title;

private:
    void draw() const override;
};

/// A line of text in a panel, below the one made before it.
class Label : public Widget {
public:
    explicit Label(Widget* panel, std::string text = "") : Widget(panel), text(std::move(text)) { height = 1; }

    std::string text;
    bool highlighted = false;

    x := parent->x + 2;
    y := previous ? previous->y + previous->height : parent->y + 1;
    width := parent->width - 4;

private:
    void draw() const override;
};

/// Shows whichever number `value` points at.
class Field : public Label {
public:
    Field(Widget* panel, std::string caption) : Label(panel), caption(std::move(caption)) {}

    std::string caption;
    int* value = nullptr;

    text := caption + std::to_string(*value);
};
