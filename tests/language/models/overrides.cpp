// A base class's construct is current by the final override, and never calls a pure virtual function.
#include <cstdio>
#include <hcpp.h>
#include <memory>
#include <string>
#include <vector>

struct Widget {
    int chars = 1, width = 0, padded = 0;
    virtual int measure(int n) const = 0;
    virtual void redraw() = 0;
    int with_margin() const { return measure(chars) + 2; }
    width := measure(chars);
    padded := with_margin();
    chars :=: redraw();
    Widget() { chars = 2; }
    Widget(const Widget&) = default;
    virtual ~Widget() { chars = 0; }
};

struct Quiet : Widget {
    Quiet() { chars = 3; }
    ~Quiet() override { chars = 9; }
    void redraw() override {}
};

struct Label : Quiet {
    std::string font = "a name that is kept on the heap";
    int measure(int n) const override { return n * static_cast<int>(font.size()); }
};

struct Heading : Label {
    int scale = 0;
    explicit Heading(int by) { scale = by; }
    int measure(int n) const override { return n * scale; }
};

struct Plain {
    int size = 0;
    virtual int preferred() const { return 1; }
    size := preferred();
    virtual ~Plain() = default;
};

template <int n> struct Fixed : Plain {
    Plain member;
    int preferred() const override { return n; }
};

int main() {
    Label label;
    std::printf("%d %d\n", label.width, label.padded); //> 93 95
    label.font = "ab";
    std::printf("%d\n", label.width); //> 6
    std::vector<Label> copies(2, label);
    copies.push_back(label);
    copies[0].chars = 5;
    std::printf("%d %d\n", copies[0].width, copies[2].width); //> 10 6
    const std::unique_ptr<Widget> heading = std::make_unique<Heading>(7);
    std::printf("%d\n", heading->width); //> 21
    const Fixed<4> fixed;
    std::printf("%d %d\n", fixed.size, fixed.member.size); //> 4 1
}
