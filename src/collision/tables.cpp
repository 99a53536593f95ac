// With h = (v + v*) / sqrt 2 and g = (v - v*) / sqrt 2, scattering acts on a test function as
//   K psi = (sqrt 2 |g|)^gamma * sum over L of 2 pi B_L (the part of degree L in the direction of
//   g).
// Then R * sum_m G^2 is the mean of sum_m G psi_1(v) psi_2(v*) conj(K psi_3) under the standard
// Gaussian. That integrand is rotation invariant, so h goes on the polar axis and g in one plane,
// and Gauss rules in |h|, |g| and the cosine between them are exact. Keeping only even L makes R
// symmetric in its inputs.
//
// A pair of unequal mass has v = a h + b g and v* = b h - a g instead, where a^2 and b^2 are their
// shares of the mass, and keeps every L.
#include "collision/tables.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/gauss.hpp"
#include "support/threads.hpp"

namespace rarefy {
namespace {

using Matrix = Eigen::MatrixXd;

struct Quadrature {
  Quadrature(const Scattering& gas, int order, int step_in_l)
      : h(gauss_laguerre(3 * order / 4 + 1, 0.5)),
        g(gauss_laguerre(3 * order / 4 + 1, (1 + gas.gamma) / 2)),
        cosine(gauss_legendre(3 * order / 2 + 1)) {
    const double mean_speed_power =
        std::pow(2, gas.gamma) * std::tgamma((3 + gas.gamma) / 2) / std::tgamma(1.5);
    for (double& weight : g.weights) weight *= mean_speed_power;

    const Index size = std::ssize(cosine.nodes);
    Matrix weighted(size, harmonic_count(order));
    for (Index j = 0; j < size; ++j) {
      const double x = cosine.nodes[j];
      const auto values = legendre_functions(order, x, std::sqrt((1 - x) * (1 + x)));
      for (Index i = 0; i < weighted.cols(); ++i) weighted(j, i) = cosine.weights[j] * values[i];
    }
    scattering.assign(order + 1, Matrix::Zero(size, size));
    for (int l = step_in_l; l <= order; l += step_in_l) {
      const double rate = 2 * std::numbers::pi * gas.angular_moment(l);
      for (int m = 0; m <= l; ++m) {
        const auto function = weighted.col(harmonic_index(l, m));
        scattering[m].noalias() += rate * function * function.transpose();
      }
    }
  }

  GaussRule h;  // in |h|^2 / 2
  GaussRule g;  // in |g|^2 / 2; its weights carry (sqrt 2 |g|)^gamma
  GaussRule cosine;
  std::vector<Matrix> scattering;  // for each m: K on the cosine nodes, times their weights
};

// The factors of psi at the velocities (of_h h + of_g g) / sqrt 2. Rows are the (|g|, cosine)
// nodes.
struct Samples {
  Samples(const Quadrature& rule, int order, Index h_node, double of_h, double of_g) {
    const Index cosines = std::ssize(rule.cosine.nodes);
    const Index nodes = cosines * std::ssize(rule.g.nodes);
    angular.resize(nodes, harmonic_count(order));
    for (int l = 0; l <= order; ++l) radial.emplace_back(nodes, radial_count(order, l));
    parallel_for(nodes, 16, [&](Index node) {
      const double cosine = rule.cosine.nodes[node % cosines];
      const double g = of_g * std::sqrt(rule.g.nodes[node / cosines]);
      const double x = g * std::sqrt((1 - cosine) * (1 + cosine));
      const double z = of_h * std::sqrt(rule.h.nodes[h_node]) + g * cosine;
      const double r = std::hypot(x, z);
      const auto harmonics = legendre_functions(order, z / r, x / r);
      std::copy(harmonics.begin(), harmonics.end(), angular.row(node).begin());
      for (int l = 0; l <= order; ++l) {
        const auto functions = radial_functions(l, radial_count(order, l), r);
        std::copy(functions.begin(), functions.end(), radial[l].row(node).begin());
      }
    });
  }

  Matrix angular;              // [node, harmonic]
  std::vector<Matrix> radial;  // for each l: [node, n]
};

// For each (l, m >= 0): K psi_nlm times the quadrature weight, as [node, n].
std::vector<Matrix> scattered(const Quadrature& rule, int order, Index h_node, const Samples& v) {
  const Index cosines = std::ssize(rule.cosine.nodes);
  std::vector<Matrix> result(harmonic_count(order));
  parallel_for(order + 1, 1, [&](Index degree) {
    const auto l = static_cast<int>(degree);
    for (int m = 0; m <= l; ++m) {
      const Matrix psi = v.angular.col(harmonic_index(l, m)).asDiagonal() * v.radial[l];
      Matrix& out = result[harmonic_index(l, m)];
      out.resizeLike(psi);
      Eigen::Map<Matrix>(out.data(), cosines, out.size() / cosines).noalias() =
          rule.scattering[m] * Eigen::Map<const Matrix>(psi.data(), cosines, psi.size() / cosines);
      for (Index j = 0; j < std::ssize(rule.g.nodes); ++j) {
        out.middleRows(j * cosines, cosines) *= rule.h.weights[h_node] * rule.g.weights[j];
      }
    }
  });
  return result;
}

// The entries of R that share (l1, l2).
class Block {
 public:
  Block(const Gaunt& gaunt, int order, int l1, int l2) : l1_(l1), l2_(l2) {
    for (int l3 = l1 - l2; l3 <= std::min(order, l1 + l2); l3 += 2) outputs_.push_back({l3});
    for (int m3 = 0; m3 <= outputs_.back().l; ++m3) {
      Matrix& matrix = gaunt_.emplace_back(last_m1(m3) - (m3 - l2) + 1, outputs_.size());
      for (Index j = 0; j < matrix.cols(); ++j) {
        for (int m1 = m3 - l2; m1 <= last_m1(m3); ++m1) {
          matrix(m1 - (m3 - l2), j) = gaunt(l1, m1, l2, m3 - m1, outputs_[j].l);
        }
        outputs_[j].gaunt_norm += multiplicity(m3) * matrix.col(j).squaredNorm();
      }
    }
    for (Output& output : outputs_) {
      output.first_column = columns_;
      columns_ += radial_count(order, output.l);
    }
    sums_.setZero(Index{radial_count(order, l1)} * radial_count(order, l2), columns_);
  }

  void add_nodes(const Samples& v, const Samples& partner, const std::vector<Matrix>& tests) {
    const Index nodes = v.angular.rows();
    Matrix weights = Matrix::Zero(nodes, columns_);
    Matrix products;
    Matrix coupled;
    for (int m3 = 0; m3 < std::ssize(gaunt_); ++m3) {
      products.resize(nodes, gaunt_[m3].rows());
      for (int m1 = m3 - l2_; m1 <= last_m1(m3); ++m1) {
        products.col(m1 - (m3 - l2_)) =
            multiplicity(m3) * v.angular.col(harmonic_index(l1_, m1))
                                   .cwiseProduct(partner.angular.col(harmonic_index(l2_, m3 - m1)));
      }
      const Index skipped = std::max(0, (m3 - outputs_[0].l + 1) / 2);  // those with l3 < m3
      coupled.noalias() = products * gaunt_[m3].rightCols(gaunt_[m3].cols() - skipped);
      for (Index j = 0; j < coupled.cols(); ++j) {
        const Output& output = outputs_[skipped + j];
        const Matrix& test = tests[harmonic_index(output.l, m3)];
        weights.middleCols(output.first_column, test.cols()) += coupled.col(j).asDiagonal() * test;
      }
    }
    const Matrix& second = partner.radial[l2_];
    products.resize(nodes, sums_.rows());
    for (Index n1 = 0; n1 < v.radial[l1_].cols(); ++n1) {
      products.middleCols(n1 * second.cols(), second.cols()) =
          v.radial[l1_].col(n1).asDiagonal() * second;
    }
    sums_.noalias() += products.transpose() * weights;
  }

  /// Calls visit(n1, l1, n2, l2, n3, l3, R).
  template <class Visit>
  void for_each_entry(int order, const Visit& visit) const {
    const int second_count = radial_count(order, l2_);
    for (const Output& output : outputs_) {
      for (int pair = 0; pair < sums_.rows(); ++pair) {
        for (int n3 = 0; n3 < radial_count(order, output.l); ++n3) {
          visit(pair / second_count, l1_, pair % second_count, l2_, n3, output.l,
                sums_(pair, output.first_column + n3) / output.gaunt_norm);
        }
      }
    }
  }

 private:
  struct Output {
    int l;
    Index first_column = 0;
    double gaunt_norm = 0;  // the sum over m of G^2
  };
  static double multiplicity(int m3) { return m3 == 0 ? 1 : 2; }  // -m3 adds the same again
  [[nodiscard]] int last_m1(int m3) const { return std::min(l1_, m3 + l2_); }

  int l1_;
  int l2_;
  Index columns_ = 0;
  std::vector<Output> outputs_;
  std::vector<Matrix> gaunt_;  // for each m3 >= 0: [m1, l3]
  Matrix sums_;                // [(n1, n2), (l3, n3)]
};

}  // namespace

CollisionTables::CollisionTables(const Scattering& law, int order, const WorkShare& share,
                                 std::optional<double> mass_ratio)
    : order_(order),
      sides_(mass_ratio ? 2 : 1),
      gamma_(law.gamma),
      basis_(order),
      gaunt_(order),
      starts_(static_cast<std::size_t>(harmonic_count(order)) * (order + 1)) {
  const int choices = sides_ * sides_;
  std::vector<Block> blocks;  // [l1 and l2][first][output]
  for (int l1 = 0; l1 <= order; ++l1) {
    for (int l2 = 0; l2 <= l1; ++l2) {
      for (int l3 = l1 - l2; l3 <= std::min(order, l1 + l2); l3 += 2) {
        starts_[harmonic_index(l1, l2) * (order + 1) + l3] = size_;
        size_ += Index{radial_count(order, l1)} * radial_count(order, l2) * radial_count(order, l3);
      }
      if (harmonic_index(l1, l2) % share.count == share.index)
        blocks.insert(blocks.end(), choices, Block(gaunt_, order, l1, l2));
    }
  }

  const double ratio = mass_ratio.value_or(1);
  const double a = std::sqrt(2 * ratio / (1 + ratio));
  const double b = std::sqrt(2 / (1 + ratio));
  const Quadrature rule(law, order, 3 - sides_);
  for (Index h_node = 0; h_node < std::ssize(rule.h.nodes) && !blocks.empty(); ++h_node) {
    const std::array v{Samples(rule, order, h_node, a, b), Samples(rule, order, h_node, b, -a)};
    std::array<std::vector<Matrix>, 2> tests;
    for (int side = 0; side < sides_; ++side) tests[side] = scattered(rule, order, h_node, v[side]);
    parallel_for(std::ssize(blocks), 1, [&](Index i) {
      const Index first = i % choices / 2;
      blocks[i].add_nodes(v[first], v[1 - first], tests[i % sides_]);
    });
  }

  radial_.resize(choices * size_);
  for (Index i = 0; i < std::ssize(blocks); ++i) {
    blocks[i].for_each_entry(
        order, [&](int n1, int l1, int n2, int l2, int n3, int l3, double value) {
          const int input_degree = 2 * n1 + l1 + 2 * n2 + l2;
          const bool vanishes = (sides_ == 1 ? is_invariant(n3, l3) : n3 + l3 == 0) ||
                                input_degree == 0 || (gamma_ == 0 && input_degree != 2 * n3 + l3);
          const Index at = i % choices * size_ + position(n1, l1, n2, l2, n3, l3);
          radial_[at] = vanishes ? 0 : value;
          if (i % sides_ == 1 && is_invariant(n3, l3))
            radial_[at] = -(l3 == 1 ? std::sqrt(ratio) : 1) * radial_[at - size_];
        });
  }
  if (share.count > 1) share.add_up(radial_);
}

}  // namespace rarefy
