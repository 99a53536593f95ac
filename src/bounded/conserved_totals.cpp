#include "bounded/conserved_totals.hpp"

#include <numeric>

namespace rarefy {

ConservedTotals::ConservedTotals(const Discretisation& space, bool mass_only) : space_(space) {
  const std::vector<Pocket>& pockets = space.geometry.region.pockets;
  for (int pocket = 0; pocket < std::ssize(pockets); ++pocket) {
    for (int i = 0; i < std::ssize(space.low.invariants); ++i) {
      const auto& [kind, parts, weights, species] = space.low.invariants[i];
      if (kind == Contents::mass ? pockets[pocket].is_closed(species)
                                 : pockets[pocket].keeps[kind] && !parts.empty() && !mass_only)
        list_.push_back({pocket, i});
    }
    firsts_.push_back(static_cast<int>(list_.size()));
  }
}

template <class Value>
ConservedTotals::Amounts ConservedTotals::integrate(const Value& value) const {
  if (list_.empty()) return {};
  const Geometry& geometry = space_.geometry;
  return geometry.sum(std::ssize(list_), [&](Index element, double* sums) {
    const int pocket = geometry.elements[element].pocket;
    const double share = geometry.elements[element].volume / geometry.region.pockets[pocket].volume;
    for (int i = firsts_[pocket]; i < firsts_[pocket + 1]; ++i) {
      for (int point = 0; point < space_.points; ++point) {
        const auto& [kind, parts, weights, species] = invariant_of(i);
        for (std::size_t j = 0; j < parts.size(); ++j)
          sums[i] +=
              share * geometry.share(element, point) * weights[j] * value(element, point, parts[j]);
      }
    }
  });
}

ConservedTotals::Amounts ConservedTotals::measure(const double* x) const {
  return integrate([&](Index element, int point, int k) {
    const auto [part, position] = space_.low_places[k];
    const double value = space_.at(x, element, point, part)[position];
    if (part < space_.count()) return value;
    const int s = space_.composition.species_of(part);
    return std::sqrt(space_.composition.degrees(s) / 2) *
           (value - *space_.at(x, element, point, s));
  });
}

ConservedTotals::Amounts ConservedTotals::measure_low(const double* low) const {
  return integrate([&](Index element, int point, int k) {
    return low[(element * space_.points + point) * space_.low.count + k];
  });
}

// The same velocity or temperature is added to every species.
void ConservedTotals::add_uniform(const Contents::Invariant& invariant, double lack,
                                  double* rows) const {
  const auto unit_of = [&](std::size_t j) {
    const int part = space_.low_places[invariant.parts[j]].first;
    return invariant.weights[j] / space_.species[space_.composition.species_of(part)].number;
  };
  double whole = 0;
  for (std::size_t j = 0; j < invariant.parts.size(); ++j)
    whole += invariant.weights[j] * unit_of(j);
  for (std::size_t j = 0; j < invariant.parts.size(); ++j) {
    const auto [part, position] = space_.low_places[invariant.parts[j]];
    for (int point = 0; point < space_.points; ++point)
      rows[(part * space_.points + point) * space_.stride + position] =
          lack / whole * (part < space_.count() ? unit_of(j) : std::numbers::sqrt2);
  }
}

void ConservedTotals::restore(double* x, const Amounts& wanted) const {
  for (const bool of_mass : {true, false}) {
    const auto is_due = [&](const Total& total) {
      return (space_.low.invariants[total.invariant].kind == Contents::mass) == of_mass;
    };
    if (std::ranges::none_of(list_, is_due)) continue;
    const Amounts present = measure(x);
    space_.geometry.for_each([&](Index element) {
      const int pocket = space_.geometry.elements[element].pocket;
      if (firsts_[pocket] == firsts_[pocket + 1]) return;
      EachSpecies<double> growths{};
      thread_local std::vector<double> added;
      added.assign(space_.element_size(), 0);
      for (int i = firsts_[pocket]; i < firsts_[pocket + 1]; ++i) {
        if (!is_due(list_[i])) continue;
        const double lack = wanted[i] - present[i];
        if (!of_mass) {
          add_uniform(invariant_of(i), lack, added.data());
        } else if (const double mass = Contents::background + present[i];
                   space_.count() == 1 || mass > 1e-9) {
          growths[invariant_of(i).species] = lack / mass;
        } else {  // there is none to scale
          for (int point = 0; point < space_.points; ++point)
            added[(invariant_of(i).species * space_.points + point) * space_.stride] = lack;
        }
      }
      space_.adjust(x, element, growths, added.data());
    });
  }
}

ConservedTotals::Amounts ConservedTotals::inflow() const {
  const Geometry& geometry = space_.geometry;
  Amounts rates(list_.size());
  for (Index i = 0; i < std::ssize(geometry.sites); ++i) {
    const SurfaceSite& site = geometry.sites[i];
    for (int total = firsts_[site.pocket]; total < firsts_[site.pocket + 1]; ++total) {
      const int s = invariant_of(total).species;
      if (invariant_of(total).kind == Contents::mass)
        rates[total] +=
            site.area * space_.walls(s).conditions(i).inflow * space_.frame.scale /
            (space_.species[s].density_unit * geometry.region.pockets[site.pocket].volume);
    }
  }
  geometry.domain.ranks.sum(rates);
  return rates;
}

}  // namespace rarefy
