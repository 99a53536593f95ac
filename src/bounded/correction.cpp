#include "bounded/correction.hpp"

#include <cmath>

#include "bounded/shared_unknowns.hpp"
#include "bounded/step_limit.hpp"
#include "numerics/dense_solve.hpp"

namespace rarefy {
namespace {

// In thermal speeds from the frame's centre. The low degrees alone cannot describe a faster gas.
constexpr double fastest_in_jacobian = 2;
constexpr double response_tolerance = 1e-5;

}  // namespace

struct Correction::Factors {
  struct NullVector {
    int invariant;
    Vector values;
    ConservedTotals::Amounts amounts;
  };
  CorrectionPlan plan;
  std::unique_ptr<LowOrderSolver> solver;
  CorrectionParts::Frozen frozen;
  std::vector<double> jacobians;  // [point][low][low]
  std::vector<Discretisation::Mixed> means;
  std::unique_ptr<LowOrder> equations = nullptr;
  std::vector<NullVector> null_vectors{};  // NOLINT(readability-redundant-member-init)
  SharedUnknowns shared{};
  double shift = 0;
  double drag = 0;
};

std::shared_ptr<Correction::Factors> Correction::factors_for(const Discretisation& space,
                                                             const CorrectionPlan& plan) {
  const Geometry& geometry = space.geometry;
  const Index low = space.low.count;
  return std::make_shared<Factors>(Factors{plan,
                                           make_low_order_solver(geometry, space.low, plan),
                                           {space, plan.local_frames},
                                           Vector(geometry.points() * low * low),
                                           std::vector<Discretisation::Mixed>(geometry.count())});
}

Correction::Correction(const Discretisation& space, const Source& source,
                       const ConservedTotals& totals, std::shared_ptr<Factors> factors)
    : space_(space),
      geometry_(space.geometry),
      source_(source),
      totals_(totals),
      factors_(std::move(factors)),
      parts_(space, factors_->frozen),
      low_(space.low.count),
      unknowns_(Index{low_} * space.points) {
  for (const auto& [part, position] : space.low_places)
    roots_.push_back(space.composition.root_mass(space.composition.species_of(part)));
}

const CorrectionPlan& Correction::plan() const { return factors_->plan; }
bool Correction::struggles() const { return factors_->solver->struggles(); }
double Correction::shift() const { return factors_->shift; }
double Correction::drag() const { return factors_->drag; }

// Each conserved total makes the steady equations singular. A sink of it at one point of the pocket
// mends that, and takes nothing from a right side that conserves it. Calls visit(element,
// invariant, low coefficient) for those of this rank.
template <class Visit>
void Correction::for_each_pin(const Visit& visit) const {
  for (Index element = 0; element < geometry_.count() && factors_->shift == 0; ++element) {
    const int pocket = geometry_.elements[element].pocket;
    if (geometry_.elements[element].number != geometry_.region.pockets[pocket].middle) continue;
    for (int i = totals_.first_of(pocket); i < totals_.first_of(pocket + 1); ++i) {
      const int invariant = totals_.list()[i].invariant;
      const Contents::Invariant& own = space_.low.invariants[invariant];
      const auto of_gas =
          std::ranges::lower_bound(own.parts, space_.count() * space_.contents.low_count()) -
          own.parts.begin();
      visit(element, invariant,
            own.parts[std::max_element(own.weights.begin(), own.weights.begin() + of_gas) -
                      own.weights.begin()]);
    }
  }
}

// A point whose own state means little takes that of its element.
void Correction::linearise_element(const double* x, Index element, double* local) {
  const Discretisation::Mixed& mean = factors_->means[element] = space_.mean_of(x, element);
  for (int point = 0; point < space_.points; ++point) {
    const Index place = element * space_.points + point;
    const Discretisation::Mixed own = space_.mixed_at(x, element, point);
    const bool is_sound = own.whole[0] > mean.whole[0] / 10 && own.whole[0] > 0 &&
                          relative_temperature(own.whole) > 0;
    parts_.freeze(x, element, point, is_sound ? own : mean, is_sound);
    const EachSpecies<LocalState> states =
        space_.states_of(is_sound ? own : mean, fastest_in_jacobian);
    const double* jacobian = &factors_->jacobians[place * low_ * low_];
    source_.jacobian(element, point, states, &factors_->jacobians[place * low_ * low_]);
    const double loss =
        factors_->shift + factors_->drag * states[0].speed() / geometry_.elements[element].width;
    for (int k = 0; k < low_; ++k) {
      for (int l = 0; l < low_; ++l) *local++ = (k == l ? loss * roots_[k] : 0) - *jacobian++;
    }
  }
}

bool Correction::linearise(const double* x, double shift, double drag) {
  factors_->shift = shift;
  factors_->drag = drag;
  std::vector<SharedUnknowns::Balance> balances;
  geometry_.domain.ranks.together([&] {
    Vector terms(factors_->jacobians.size());
    const auto local = [&](Index element) { return &terms[element * unknowns_ * low_]; };
    geometry_.for_each([&](Index element) { linearise_element(x, element, local(element)); });
    for_each_pin([&](Index element, int, int k) {
      local(element)[k * (low_ + 1)] += 1 / geometry_.elements[element].width;
    });
    factors_->equations = parts_.equations(std::move(terms), balances);
  });
  const auto respond = [&](Vector& values) {
    if (!factors_->solver->solve(values, response_tolerance)) return false;
    if (!factors_->null_vectors.empty()) add_null_vectors(values, Vector(totals_.list().size()));
    return true;
  };
  return factors_->solver->prepare(*factors_->equations) && find_null_vectors() &&
         factors_->shared.prepare(space_, *factors_->equations, std::move(balances), respond);
}

// A source where the sink is gives the null vector. Pockets do not meet, so they share a solve. An
// inexact solver does as well with the totals restored afterwards.
bool Correction::find_null_vectors() {
  factors_->null_vectors.clear();
  if (factors_->shift > 0 || plan().method == CorrectionPlan::Method::two_level) return true;
  for (int invariant = 0; invariant < std::ssize(space_.low.invariants); ++invariant) {
    if (std::ranges::count(totals_.list(), invariant, &ConservedTotals::Total::invariant) == 0)
      continue;
    Vector values(geometry_.count() * unknowns_);
    for_each_pin([&](Index element, int pinned, int k) {
      if (pinned == invariant)
        values[element * unknowns_ + k] = 1 / geometry_.elements[element].width;
    });
    if (!factors_->solver->solve(values, 0)) return false;
    ConservedTotals::Amounts amounts = totals_.measure_low(values.data());
    factors_->null_vectors.push_back({invariant, std::move(values), std::move(amounts)});
  }
  return true;
}

void Correction::add_null_vectors(Vector& error, ConservedTotals::Amounts lacking) const {
  const ConservedTotals::Amounts present = totals_.measure_low(error.data());
  const auto null_vector_of = [&](int total) -> const Factors::NullVector& {
    return *std::ranges::find(factors_->null_vectors, totals_.list()[total].invariant,
                              &Factors::NullVector::invariant);
  };
  for (int pocket = 0; pocket < std::ssize(geometry_.region.pockets); ++pocket) {
    const int first = totals_.first_of(pocket);
    const int end = totals_.first_of(pocket + 1);
    Vector matrix;
    for (int i = first; i < end; ++i) {
      lacking[i] -= present[i];
      for (int j = first; j < end; ++j) matrix.push_back(null_vector_of(j).amounts[i]);
    }
    if (end > first) solve_dense(end - first, matrix.data(), 1, &lacking[first]);
  }
  geometry_.for_each([&](Index element) {
    const int pocket = geometry_.elements[element].pocket;
    for (int j = totals_.first_of(pocket); j < totals_.first_of(pocket + 1); ++j) {
      const Vector& values = null_vector_of(j).values;
      for (Index i = element * unknowns_; i < (element + 1) * unknowns_; ++i)
        error[i] += lacking[j] * values[i];
    }
  });
}

double Correction::drift(const double* x, double least_density) const {
  double largest = 0;
  for (Index element = 0; element < geometry_.count(); ++element) {
    const auto [now, densities, mass] = space_.mean_of(x, element);
    const Discretisation::Mixed& then = factors_->means[element];
    if (!(now[0] >= least_density)) continue;
    for (std::size_t k = 0; k < now.size(); ++k)
      largest = std::max(largest, std::abs(now[k] - then.whole[k]) / now[0]);
    for (int s = 0; s < space_.count(); ++s)
      largest = std::max(
          largest, std::abs(densities[s] - then.densities[s]) / std::max(now[0], densities[s]));
  }
  return geometry_.domain.ranks.max(largest);
}

Correction::Vector Correction::right_side(const double* x, const double* next, double shift) const {
  Vector right(geometry_.count() * unknowns_);
  geometry_.for_each([&](Index element) {
    for (int point = 0; point < space_.points; ++point) {
      const Index place = element * space_.points + point;
      thread_local Vector change;
      change.resize(low_);
      parts_.change_at_point(x, next, place, change.data());
      const double* jacobian = &factors_->jacobians[place * low_ * low_];
      for (int k = 0; k < low_; ++k) {
        const int s = space_.composition.species_of(space_.low_places[k].first);
        double sum = (source_.rate(s, element) - shift * roots_[k]) * change[k];
        for (int l = 0; l < low_; ++l) sum += *jacobian++ * change[l];
        right[place * low_ + k] = sum / roots_[k];
      }
    }
  });
  parts_.lift_change(*factors_->equations, x, next, right.data());
  return right;
}

// In an empty wake the local Maxwellian is noise, and so are the equations made from it. Gas that
// is both next to none and thin needs no correction.
double Correction::trust_in(Index element, double least_density) const {
  const double density = std::max(0.0, factors_->means[element].whole[0]);
  double thickness = 0;
  for (int s = 0; s < space_.count(); ++s)
    thickness = std::max(thickness, source_.rate(s, element) * geometry_.elements[element].width);
  const double weight = std::pow(density / least_density, 2) + thickness * thickness;
  return least_density > 0 ? weight / (1 + weight) : 1;
}

bool Correction::apply(const double* x, double* next, double shift,
                       const ConservedTotals::Amounts& wanted, double step_limit,
                       double least_density) {
  Vector error = right_side(x, next, shift);
  if (!factors_->solver->solve(error, plan().tolerance)) return false;
  if (!factors_->null_vectors.empty()) {
    ConservedTotals::Amounts lacking = totals_.measure(next);
    for (std::size_t i = 0; i < lacking.size(); ++i) lacking[i] = wanted[i] - lacking[i];
    add_null_vectors(error, lacking);
  }
  const auto change_at = [&](Index site, double* change) {
    parts_.change_at_site(x, next, site, change);
  };
  factors_->shared.add_responses(space_, *factors_->equations, change_at, error);
  geometry_.for_each([&](Index element) {
    thread_local Vector rows;
    rows.assign(space_.element_size(), 0);
    parts_.prolong(element, &error[element * unknowns_], rows.data());
    const double share = trust_in(element, least_density) *
                         allowed_share(space_, element, next, rows.data(), step_limit);
    for (double& value : rows) value *= share;
    space_.adjust(next, element, {}, rows.data());
  });
  return true;
}

}  // namespace rarefy
