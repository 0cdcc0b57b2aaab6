// Expression templates, which are the worst case for barriers. `run` builds this with Eigen tracked, and foreign.
#include "../harness.h"
#include "bystanders.h"

#include <Eigen/Core>
#include <vector>

int main() {
    std::vector<Eigen::Vector3f> points(4096, Eigen::Vector3f(1, 2, 3));
    Eigen::Matrix3f turn;
    turn << 0, 1, 0, 0, 0, 1, 1, 0, 0;
    escape(turn);
    measure("matrices", 200, [&](int) {
        for (Eigen::Vector3f& point : points) point = turn * point;
        return static_cast<long>(points[7].x());
    });
}
