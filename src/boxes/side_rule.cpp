// The conditions on the sides of boxes.
#include "boxes/box_region.hpp"
#include "numerics/lagrange.hpp"
#include "numerics/piecewise_rule.hpp"

namespace rarefy {
namespace {

using Values = SideConditions::Values;
using Sample = SideConditions::Sample;

// A rule for the side, by lines along its lower axis.
class SideRule {
 public:
  SideRule(const Grid& grid, const Surface& surface, const WallSide& side, double time, int species)
      : elements_(*grid.elements), surface_(surface), side_(side), time_(time), species_(species) {
    const Index3 place = elements_.place(side.element);
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      low_[axis] = elements_.edges[axis][place[axis]];
      high_[axis] = elements_.edges[axis][place[axis] + 1];
      if (axis != side.axis) axes_.push_back(axis);
    }
    (side.side == 0 ? high_ : low_)[side.axis] = (side.side == 0 ? low_ : high_)[side.axis];
  }

  [[nodiscard]] std::vector<Sample> samples() const {
    if (axes_.size() == 1) return line(low_, 1, {1});
    const int outer = axes_[1];
    const auto at = [&](double y) {
      Vector3 position = low_;
      position[outer] = y;
      return position;
    };
    const auto integrals = [&](double y) {
      std::vector<double> sums(std::tuple_size_v<Values>);
      for (const Sample& sample : line(at(y), 1, {})) {
        for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += sample.weight * sample.values[k];
      }
      return sums;
    };
    std::vector<Sample> all;
    for (const Node& node : piecewise_rule(outer_breaks(), integrals, 1e-6)) {
      for (Sample& sample : line(at(node.at), node.weight, basis_along(outer, node.at)))
        all.push_back(std::move(sample));
    }
    return all;
  }

 private:
  [[nodiscard]] std::vector<double> breaks_along(int axis, Vector3 start) const {
    start[axis] = low_[axis];
    std::vector<double> breaks{low_[axis]};
    for (const Landmark& landmark : surface_.landmarks(axis, start, time_, high_[axis], 8))
      breaks.push_back(landmark.at);
    breaks.push_back(high_[axis]);
    return breaks;
  }

  // A round port is widest on the line through its centre, which is a landmark of any other.
  [[nodiscard]] std::vector<double> outer_breaks() const {
    std::vector<double> breaks;
    Vector3 start = low_;
    for (const double x : breaks_along(axes_[0], low_)) {
      start[axes_[0]] = x;
      std::ranges::copy(breaks_along(axes_[1], start), std::back_inserter(breaks));
    }
    std::ranges::sort(breaks);
    return breaks;
  }

  [[nodiscard]] std::vector<double> basis_along(int axis, double x) const {
    return lagrange_values(elements_.nodes, (x - low_[axis]) / (high_[axis] - low_[axis]));
  }

  [[nodiscard]] std::vector<Sample> line(Vector3 position, double weight,
                                         const std::vector<double>& outer_basis) const {
    const int axis = axes_[0];
    const auto values_at = [&](double x) {
      position[axis] = x;
      return SideConditions::values_of(surface_, species_, position, side_.normal(), time_);
    };
    const auto functions = [&](double x) {
      const Values values = values_at(x);
      return std::vector(values.begin(), values.end());
    };
    std::vector<Sample> list;
    for (const Node& node : piecewise_rule(breaks_along(axis, position), functions, 1e-10)) {
      Sample& sample = list.emplace_back(Sample{weight * node.weight, values_at(node.at), {}});
      for (const double factor : outer_basis) {
        for (const double value : basis_along(axis, node.at))
          sample.basis.push_back(factor * value);
      }
    }
    return list;
  }

  const Elements& elements_;
  const Surface& surface_;
  const WallSide& side_;
  double time_;
  int species_;
  Vector3 low_{};
  Vector3 high_{};
  std::vector<int> axes_;
};

}  // namespace

SideConditions BoxRegion::conditions_on(Index wall, double time, int species) const {
  const Surface& surface = surfaces[walls[wall].surface];
  if (dimensions == 1) return {surface, species, sites_on(wall), time, nullptr};
  return {surface, species, sites_on(wall), time,
          [&] { return SideRule(grid, surface, walls[wall], time, species).samples(); }};
}

}  // namespace rarefy
