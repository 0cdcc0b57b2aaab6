// Plain C++: a function that is `static` only by its declaration stays private to its file.
// flags: -O2
static void step(int& x);
void step(int& x) { x += 1; }
void run_a(int& x) { for (int i = 0; i < 3; ++i) step(x); }
