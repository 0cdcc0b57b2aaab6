// Statements under OpenMP directives keep the form and the data sharing that the directives demand.
// flags: -O2 -fopenmp
#include "bystanders.h"

int cells[8], total, own;
#pragma omp threadprivate(own)
struct Histogram {
    int bins[2]{};
    void count() {
#pragma omp parallel for num_threads(2)
        for (int i = 0; i < 8; ++i) {
#pragma omp atomic
            bins[i % 2] += i;
        }
    }
};

int main() {
#pragma omp parallel for default(none) shared(cells) num_threads(2)
    for (int i = 0; i < 8; ++i) cells[i] = i;
    show("default(none)", cells[7]); //> default(none): 7
    Histogram histogram;
    histogram.count();
    show("atomic update of a member", histogram.bins[0], histogram.bins[1]); //> atomic update of a member: 12 16
    int old = 0;
#pragma omp atomic capture
    {
        old = cells[2];
        cells[2] += 5;
    }
    show("atomic capture", old, cells[2]); //> atomic capture: 2 7
#pragma omp parallel for ordered num_threads(2)
    for (int i = 1; i < 4; ++i) {
#pragma omp ordered
        total = total * 10 + i;
    }
    show("ordered", total); //> ordered: 123
    own = 4, total = 0;
#pragma omp parallel copyin(own) num_threads(2)
    {
        own += 1;
#pragma omp single
        {
#pragma omp task depend(out : total)
            total = 6;
#pragma omp task depend(inout : total)
            total *= 2;
        }
    }
    show("tasks and threadprivate", total, own); //> tasks and threadprivate: 12 5
}
