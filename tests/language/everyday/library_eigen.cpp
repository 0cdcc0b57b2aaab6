// Eigen writes through expression objects, which a non-const call on the matrix returns.
// flags: -isystem /usr/include/eigen3
#include "watch.h"
#include <Eigen/Core>
#include <algorithm>

int main() {
    Eigen::Matrix2i matrix = Eigen::Matrix2i::Zero();
    SEEN("element by call", matrix(0, 1), matrix(0, 1) = 2);                           //> element by call: 0 2
    SEEN("whole by element", matrix.sum(), matrix(1, 1) += 3);                         //> whole by element: 2 5
    SEEN("comma initializer", matrix(1, 1), matrix << 1, 2, 3, 4);                     //> comma initializer: 3 4
    SEEN("row", matrix(1, 0), matrix.row(1) *= 2);                                     //> row: 3 6
    SEEN("array view", matrix.sum(), matrix.array() += 1);                             //> array view: 17 21
    SEEN("noalias", matrix(0, 0), matrix.noalias() = Eigen::Matrix2i::Identity() * 5); //> noalias: 2 5
    RUNS("setZero counts once", matrix, matrix.setZero());                             //> setZero counts once: 1
    RUNS("const calls do not count", matrix, (void)matrix.sum());                      //> const calls do not count: 0
    Eigen::VectorXi vector = Eigen::VectorXi::Ones(3);
    int& kept = vector[1];
    SEEN("kept reference", vector[1], kept = 7);                               //> kept reference: 1 7
    SEEN("range-for", vector(2), for (int& item : vector) item += 1);          //> range-for: 1 2
    SEEN("algorithm", vector[2], std::sort(vector.begin(), vector.end()));     //> algorithm: 2 8
    SEEN("segment", vector.sum(), vector.head(2).setZero());                   //> segment: 12 8
    SEEN("new storage", vector[0], vector = Eigen::VectorXi::Constant(50, 4)); //> new storage: 0 4
    Eigen::Index position = 0;
    vector[9] = 10;
    SEEN("out parameter", position, vector.maxCoeff(&position));                  //> out parameter: 0 9
    SEEN("moved from", vector.size(), Eigen::VectorXi taken = std::move(vector)); //> moved from: 50 0
    int raw[2]{};
    SEEN("map of an array", raw[1], Eigen::Map<Eigen::Vector2i>(raw).setOnes()); //> map of an array: 0 1
}
