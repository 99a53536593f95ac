#include "bounded/holdings.hpp"

namespace rarefy {

Holdings::Holdings(const Discretisation& space, bool mass_only) : space_(space) {
  const std::vector<MultiIndex>& low = space.ordinates.low();
  for (int k = 0; k < std::ssize(low); ++k) {
    const int index = index_of(low[k]);
    if (index < 4) parts_[index].push_back(k);
    if (std::ranges::count(second_degree_diagonal, index) > 0) parts_[4].push_back(k);
  }
  for (const Pockets::Pocket& pocket : space.mesh.pockets.list) {
    for (int i = 0; i < 5; ++i)
      held_.push_back(pocket.keeps[i] && !parts_[i].empty() && (i == 0 || !mass_only));
  }
}

bool Holdings::holds_in_any(int invariant) const {
  for (std::size_t i = invariant; i < held_.size(); i += 5) {
    if (held_[i]) return true;
  }
  return false;
}

int Holdings::coefficient(int invariant) const { return parts_[invariant][0]; }

Holdings::Amounts Holdings::integrate(const std::function<double(Index, int, int)>& value) const {
  const Mesh& mesh = space_.mesh;
  return mesh.sum(std::ssize(held_), [&](Index element, double* sums) {
    const Mesh::Element& cell = mesh.elements[element];
    const double share = cell.volume() / mesh.pockets.list[cell.pocket].volume;
    for (int i = 0; i < 5; ++i) {
      for (int point = 0; point < space_.points && holds(cell.pocket, i); ++point) {
        for (const int k : parts_[i])
          sums[5 * cell.pocket + i] += share * space_.shares[point] * value(element, point, k);
      }
    }
  });
}

Holdings::Amounts Holdings::measure(const double* x) const {
  return integrate([&](Index element, int point, int k) {
    return space_.at(x, element, point)[space_.low_positions[k]];
  });
}

Holdings::Amounts Holdings::measure(const std::function<const double*(Index)>& low) const {
  const Index count = std::ssize(space_.low_positions);
  return integrate(
      [&](Index element, int point, int k) { return low(element)[point * count + k]; });
}

void Holdings::restore(double* x, const Amounts& wanted) const {
  if (!holds_in_any(0)) return;
  const Amounts present = measure(x);
  const Index count = space_.stride;
  parallel_for(std::ssize(space_.mesh.elements), space_.mesh.grain(), [&](Index element) {
    const int pocket = space_.mesh.elements[element].pocket;
    if (!holds(pocket, 0)) return;
    const int first = 5 * pocket;
    const double growth = (wanted[first] - present[first]) / (1 + present[first]);
    std::vector<double> added(space_.points * count);
    for (int i = 1; i < 5; ++i) {
      if (!holds(pocket, i)) continue;
      const double lack = (wanted[first + i] - (1 + growth) * present[first + i]) /
                          static_cast<double>(parts_[i].size());
      for (int point = 0; point < space_.points; ++point) {
        for (const int k : parts_[i]) added[point * count + space_.low_positions[k]] = lack;
      }
    }
    space_.adjust(x, element, growth, added.data());
  });
}

Holdings::Amounts Holdings::inflow() const {
  const Mesh& mesh = space_.mesh;
  Amounts rates(held_.size());
  for (Index i = 0; i < std::ssize(mesh.patches); ++i) {
    const int pocket = mesh.elements[mesh.patches[i].element].pocket;
    const double factor = (mesh.patches[i].side == 0 ? 1 : -1) * space_.ordinates.frame().scale /
                          (space_.density_unit * mesh.pockets.list[pocket].volume);
    for (const Boundary::Point& point : space_.boundary.points(i))
      rates[5 * pocket] += factor * point.place.area * point.law.mass_flux;
  }
  mesh.domain.ranks.sum(rates);
  return rates;
}

}  // namespace rarefy
