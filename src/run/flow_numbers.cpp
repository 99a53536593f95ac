#include "run/flow_numbers.hpp"

#include <fmt/format.h>

#include "collision/linearised_mixture.hpp"

namespace rarefy {

FlowNumbers flow_numbers(const Problem& problem, const Grid& grid,
                         const std::vector<double>& densities, double theta) {
  FlowNumbers flow{HUGE_VAL, 0, 0};
  if (const auto& tables = problem.tables)
    flow.mean_free_path =
        problem.knudsen(0) *
        LinearisedMixture(*tables, tables->order()).mean_free_path(densities, theta);
  std::pair shortest(true, HUGE_VAL);
  for (int axis = 0; axis < grid.dimensions; ++axis)
    shortest = std::min(shortest,
                        {!problem.region || problem.region->is_endless(axis), grid.length[axis]});
  if (!grid.homogeneous()) flow.length = shortest.second;
  return flow;
}

std::vector<double> mean_densities(const Domain& domain, const Field& field) {
  std::vector<double> rows;
  for (Index point = 0; point < field.points(); ++point) {
    const double volume = domain.grid.volume(domain.slab.first_point + point);
    for (int s = 0; s < field.species(); ++s) rows.push_back(volume * *field.row(point, s));
    rows.push_back(volume);
  }
  std::vector<double> means = domain.reduce(rows.data(), field.species() + 1);
  for (int s = 0; s < field.species(); ++s) means[s] /= means.back();
  means.pop_back();
  return means;
}

FlowNumbers flow_numbers(const Problem& problem, const Domain& domain, Solver& solver) {
  enum Column { number, pressure, mach, columns };
  const Field& field = solver.field();
  const Frame& frame = solver.state().frame;
  double noise = 0;  // where the polynomials undershoot, a gas that thin has no velocity
  for (Index point = 0; point < field.points(); ++point)
    noise = std::max(noise, -field.at(point, frame).number_density());
  noise = domain.ranks.max(noise);
  std::vector<double> rows(field.points() * columns);
  for (Index point = 0; point < field.points(); ++point) {
    const double size = domain.grid.volume(domain.slab.first_point + point);
    if (size == 0) continue;
    const PointMoments moments = field.at(point, frame);
    const MolecularMoments gas = moments.whole();
    const double n = moments.number_density();
    const double speed =
        gas.temperature > 0 && gas.density > 0 && n > 10 * noise
            ? length_of(gas.velocity) /
                  std::sqrt(moments.heat_ratio() * gas.temperature * n / gas.density)
            : 0;
    std::ranges::copy(std::array{size * n, size * n * gas.translational_temperature, speed},
                      &rows[point * columns]);
  }
  const std::vector<double> totals = domain.reduce(rows.data(), mach, 1);
  FlowNumbers flow = flow_numbers(problem, domain.grid, mean_densities(domain, field),
                                  totals[pressure] / totals[number]);
  flow.mach = totals[mach];
  return flow;
}

namespace {

// A jet's cold fringe or a thin hot layer does little harm, so the gas counts by its mass, or in a
// mixture by the share of the particles that it has.
std::string warning_for(int s, const Settings& settings, const FlowNumbers& flow,
                        const Domain& domain, Solver& solver) {
  constexpr double notable_share = 0.1;
  const SpeciesSettings& species = settings.gas.components[s];
  const SpeciesLimits& limits = species.limits;
  if (!species.species || species.internal_degrees == 0) return {};
  enum Column { all, mass, cold, hot, vibrating, columns };
  const Field& field = solver.field();
  std::vector<double> rows;
  for (Index point = 0; point < field.points(); ++point) {
    const PointMoments gas = field.at(point, solver.state().frame);
    const double kelvin = gas.whole().temperature / settings.gas.gas_constant();
    const double volume = domain.grid.volume(domain.slab.first_point + point);
    const double own = std::max(0.0, *field.row(point, s)) / settings.gas.mass(s) * volume;
    rows.push_back(std::max(0.0, gas.number_density()) * volume);
    rows.insert(rows.end(),
                {own, kelvin < limits.coldest ? own : 0, kelvin > limits.hottest ? own : 0,
                 kelvin > limits.vibrates_from ? own : 0});
  }
  const std::vector<double> totals = domain.reduce(rows.data(), columns);
  const auto share = [&](Column column) { return totals[column] / totals[all]; };
  const std::string& name = *species.species;
  const auto key = [&](const char* leaf) { return settings.gas.key(s, leaf); };
  std::string text;
  if (share(vibrating) > notable_share) {
    text = fmt::format(
        "{:.0f}% of the gas is above {} K, where {} vibrates, which is left out. For a slow "
        "flow, give {} = 2 c_v / R - 3 at its temperature",
        100 * share(vibrating), limits.vibrates_from, name, key("internal_degrees"));
  } else if (share(cold) + share(hot) > notable_share) {
    text = fmt::format(
        "{:.0f}% of the gas is outside {} to {} K, where the viscosity and conductivity of {} "
        "are within a tenth. Give {} and {} at a {} near the flow's",
        100 * (share(cold) + share(hot)), limits.coldest, limits.hottest, name, key("viscosity"),
        key("conductivity"), key("reference_temperature"));
  } else if (limits.counts_vibration && share(mass) > notable_share &&
             (flow.mach > 0.5 || !settings.has_elements())) {
    text = fmt::format(
        "the internal degrees of {} include its vibration, which in truth lags behind in sound "
        "and fast flow. Give {} = {} to freeze it",
        name, key("internal_degrees"), name == "methane" ? 3 : 2);
  }
  return text.empty() ? text : settings.message(settings.gas.key(s, "species"), text);
}

}  // namespace

// With next to no collisions, none of it matters.
std::string species_warning(const Settings& settings, const FlowNumbers& flow, const Domain& domain,
                            Solver& solver) {
  if (flow.length > 0 ? flow.mean_free_path > 10 * flow.length : std::isinf(flow.mean_free_path))
    return {};
  for (int s = 0; s < settings.gas.count(); ++s) {
    if (std::string text = warning_for(s, settings, flow, domain, solver); !text.empty())
      return text;
  }
  return {};
}

std::string describe_flow(const FlowNumbers& flow) {
  std::string text = "Flow      ";
  if (std::isfinite(flow.mean_free_path)) {
    text += fmt::format("mean free path {:.4g} m", flow.mean_free_path);
    if (flow.length > 0)
      text += fmt::format(", Knudsen number {:.4g} over {:.4g} m",
                          flow.mean_free_path / flow.length, flow.length);
  } else {
    text += "free-molecular";
  }
  return flow.mach > 0 ? text + fmt::format(", Mach number up to {:.3g}", flow.mach) : text;
}

}  // namespace rarefy
