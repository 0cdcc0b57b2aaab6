// Turns points with Eigen, whose expression templates are the worst case for barriers.
#include "../harness.h"
#include "work.h"

#include <Eigen/Core>
#include <vector>

unsigned long work(int round) {
    std::vector<Eigen::Vector3f> points(4096, Eigen::Vector3f(1, 2, static_cast<float>(round)));
    Eigen::Matrix3f turn;
    turn << 0, 1, 0, 0, 0, 1, 1, 0, 0;
    escape(turn);
    unsigned long sum = 0;
    for (int step = 0; step < 200; ++step) {
        for (Eigen::Vector3f& point : points) point = turn * point;
        sum += static_cast<unsigned long>(points[step].x());
    }
    return sum;
}
