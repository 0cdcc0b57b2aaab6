// Code that no program here can watch: it writes only members of its own classes, and takes the address of none.
namespace bystander {
struct Point {
    float x = 0, y = 0;
};
template <class T> struct Total {
    T sum{};
    int count = 0;
    void add(T value) {
        sum += value;
        ++count;
    }
};
struct Mover {
    Point at, speed;
    Total<float> travelled;
    virtual ~Mover();
    virtual void step(float time);
};
Mover::~Mover() = default;
void Mover::step(float time) {
    at.x += speed.x * time;
    at.y += speed.y * time;
    travelled.add(speed.x * time);
}
void step_all(Mover* const* all, int count, Total<int>& steps) {
    for (int n = 0; n < count; ++n) {
        all[n]->step(0.5f);
        if (all[n]->at.y < 0) all[n]->speed.y = -all[n]->speed.y;
        steps.add(1);
    }
}
} // namespace bystander
