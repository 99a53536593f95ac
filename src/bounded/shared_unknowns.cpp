#include "bounded/shared_unknowns.hpp"

#include <numeric>

#include "numerics/dense_solve.hpp"

namespace rarefy {
namespace {

Index first_unknown(const Discretisation& space, Index site) {
  return space.geometry.site_elements[site] * space.points * space.low.count;
}

}  // namespace

template <class Amend>
SharedUnknowns::Vector SharedUnknowns::imbalances(const Discretisation& space,
                                                  const LowOrder& equations, const Vector& change,
                                                  const Amend& amend) const {
  Vector sums(responses_.size());
  for (const Balance& balance : balances_) {
    Vector arriving = equations.arriving(balance.site, &change[first_unknown(space, balance.site)]);
    amend(balance.site, arriving);
    sums[balance.unknown] +=
        std::inner_product(arriving.begin(), arriving.end(), balance.by_arriving.begin(), 0.0);
  }
  space.geometry.domain.ranks.sum(sums);
  return sums;
}

bool SharedUnknowns::prepare(const Discretisation& space, const LowOrder& equations,
                             std::vector<Balance> balances,
                             const std::function<bool(Vector&)>& solve) {
  const Index count = space.joint.shared_unknowns();
  balances_ = std::move(balances);
  responses_.assign(count, Vector(count == 0 ? 0 : space.geometry.points() * space.low.count));
  matrix_.assign(count * count, 0);
  for (const Balance& balance : balances_) {
    equations.lift_at(balance.site, balance.entering.data(),
                      &responses_[balance.unknown][first_unknown(space, balance.site)]);
    matrix_[balance.unknown * (count + 1)] += balance.by_unknown;
  }
  if (count > 0) space.geometry.domain.ranks.sum(matrix_);
  for (Index j = 0; j < count; ++j) {
    if (!solve(responses_[j])) return false;
    const Vector column = imbalances(space, equations, responses_[j], [](Index, const Vector&) {});
    for (Index i = 0; i < count; ++i) matrix_[i * count + j] += column[i];
  }
  return true;
}

void SharedUnknowns::add_responses(const Discretisation& space, const LowOrder& equations,
                                   const std::function<void(Index, double*)>& change_at,
                                   Vector& error) const {
  if (responses_.empty()) return;
  Vector change(space.low.count);
  Vector amounts = imbalances(space, equations, error, [&](Index site, Vector& arriving) {
    change_at(site, change.data());
    for (int k = 0; k < space.low.count; ++k) arriving[k] += change[k];
  });
  Vector matrix = matrix_;
  solve_dense(static_cast<int>(amounts.size()), matrix.data(), 1, amounts.data());
  for (std::size_t j = 0; j < amounts.size(); ++j) {
    for (std::size_t i = 0; i < error.size() && std::isfinite(amounts[j]); ++i)
      error[i] -= amounts[j] * responses_[j][i];
  }
}

}  // namespace rarefy
