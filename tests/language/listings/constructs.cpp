int *p, i, total;
total := p[i] given i < 4;

struct Box {
    int w = 0;
    w :=: total = w;
};

void limit(int most) {
    total > most ?? i = 0;
}
