// Plots formulas. Constructs: on a variable that formulas assign to, on a getter, and in the byte code.
#include "muParser.h"
#include <cstdio>
#ifdef __HCPP__
#include <hcpp.h>
#endif

int main() {
    mu::Parser parser;
    double x = 0, peak = 0, sum = 0;
    parser.DefineVar("x", &x);
    parser.DefineVar("peak", &peak);
#ifdef __HCPP__
    double headroom = 0;
    int results = 0;
    headroom := 100 - peak;
    hcpp::changed(parser.GetNumResults()) ?? results = parser.GetNumResults();
#endif
    for (int round = 1; round <= 60; ++round) {
        const std::string scale = std::to_string(round);
        parser.SetExpr("sin(x * " + scale + ") * (x > 2 ? x ^ 2 - 3 * x : sqrt(x + 1)) + max(x, 1, " + scale + " / 7)");
        for (int step = 0; step < 2000; ++step) {
            x = step / 400.0;
            sum += parser.Eval();
        }
        parser.SetExpr("peak = max(peak, x * " + scale + "), peak / 2");
        sum += parser.Eval();
#ifdef __HCPP__
        if (headroom != 100 - peak || results != 2) return 1;
#endif
    }
    std::printf("result %.6f %.6f\n", sum, peak);
}
