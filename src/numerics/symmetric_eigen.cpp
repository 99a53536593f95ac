#include "numerics/symmetric_eigen.hpp"

#include <Eigen/Eigenvalues>

namespace rarefy {

EigenSystem symmetric_eigen(const std::vector<double>& matrix, int size) {
  EigenSystem system;
  if (size <= 0) return system;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(matrix.data(), size, size));
  for (int i = 0; i < size; ++i) {
    const double* const vector = solver.eigenvectors().col(i).data();
    system.values.push_back(solver.eigenvalues()[i]);
    system.vectors.emplace_back(vector, vector + size);
  }
  return system;
}

}  // namespace rarefy
