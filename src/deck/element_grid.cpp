#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "collision/linearised.hpp"
#include "collision/linearised_mixture.hpp"
#include "deck/checks.hpp"
#include "deck/fractions.hpp"
#include "deck/landmarks.hpp"
#include "deck/limits.hpp"
#include "deck/pair_laws.hpp"
#include "deck/problem.hpp"
#include "grid/grading.hpp"

namespace rarefy {
namespace {

constexpr double same_place = 1e-9;  // of the axis's length

struct Span {
  double from, to;
  [[nodiscard]] double slack() const { return same_place * (to - from); }
};

Span span_of(const Settings& settings, int axis) {
  if (settings.grid_kind == GridKind::elements) return {0, settings.grid.length[axis]};
  return {settings.elements.edges[axis].front(), settings.elements.edges[axis].back()};
}

bool is_periodic(const Settings& settings, int axis) {
  return !(settings.is_axisymmetric && axis == 1) &&
         !(settings.surfaces[2 * axis].given && settings.surfaces[2 * axis + 1].given);
}

void check_radius(const Settings& settings, Findings& findings) {
  if (settings.grid.dimensions != 2) {
    return findings.add("space.axisymmetric",
                        fmt::format("it needs two axes, x along the axis and y the radius; give {} "
                                    "two entries. An endless tube is periodic along x",
                                    settings.grid_key()));
  }
  const double inner = span_of(settings, 1).from;
  if (inner < 0)
    findings.add(
        "space.edges",
        fmt::format("y = {} is a negative radius; with space.axisymmetric, start y at 0 or above",
                    inner));
  for (const int face : {2, 3}) {
    if (settings.surfaces[face].given || (face == 2 && inner <= 0)) continue;
    findings.add(
        settings.surface_key(face),
        "this table is required, since the radius cannot be periodic; give it a condition");
    findings.skip("space");
  }
}

void check_faces(const Settings& settings, Findings& findings) {
  if (settings.is_axisymmetric) check_radius(settings, findings);
  for (int face = 0; face < Surface::faces; ++face) {
    if (!settings.surfaces[face].given || (settings.is_axisymmetric && face / 2 == 1)) continue;
    if (face / 2 >= settings.grid.dimensions) {
      findings.add(
          settings.surface_key(face),
          fmt::format("the grid has no {} axis; remove this face, or give [space] {} entries",
                      "xyz"[face / 2], face / 2 + 1));
    } else if (!settings.surfaces[face ^ 1].given) {
      findings.add(
          settings.surface_key(face),
          fmt::format("{} is missing; give both faces of an axis, or neither to make it periodic",
                      settings.surface_key(face ^ 1)));
    }
  }
}

// A box with faulty corners is left empty.
std::vector<Corners> checked_solids(const Settings& settings, Findings& findings) {
  std::vector<Corners> solids;
  for (std::size_t i = Surface::faces; i < settings.surfaces.size(); ++i) {
    const SurfaceSettings& solid = settings.surfaces[i];
    Corners& box = solids.emplace_back();
    for (int face = 0; face < Surface::faces; ++face) {
      if (solid.name == face_name(face))
        findings.add(settings.surface_key(i, "name"), "that is the name of a face; choose another");
    }
    bool is_flat = false;
    const auto has_corners = [&] {
      return findings.sound(settings.surface_key(i, "from")) &&
             findings.sound(settings.surface_key(i, "to")) && !solid.from.empty() &&
             !solid.to.empty();
    };
    for (int axis = 0; axis < settings.grid.dimensions && has_corners(); ++axis) {
      const Span span = span_of(settings, axis);
      std::tie(box.from[axis], box.to[axis]) = std::minmax(solid.from[axis], solid.to[axis]);
      if (box.to[axis] - box.from[axis] <= 2 * span.slack()) {
        box.to[axis] = box.from[axis];
        if (std::exchange(is_flat, true)) {
          findings.add(
              settings.surface_key(i, "to"),
              fmt::format(
                  "the box has no thickness along {} either, so it is no plate; move this corner",
                  "xyz"[axis]));
        } else if (std::min(box.to[axis] - span.from, span.to - box.to[axis]) <= span.slack()) {
          findings.add(
              settings.surface_key(i, "to"),
              fmt::format(
                  "a plate of no thickness needs gas on both sides, and this lies at an end "
                  "of {}; move it inside, or give that face its keys",
                  "xyz"[axis]));
        }
      }
      for (const auto& [key, x] : {std::pair("from", solid.from[axis]), {"to", solid.to[axis]}}) {
        const auto is_near = [&, place = x](double edge) {
          return std::abs(edge - place) <= span.slack();
        };
        if (x < span.from - span.slack() || x > span.to + span.slack()) {
          findings.add(settings.surface_key(i, key),
                       fmt::format("{0} = {1} is outside the domain, where {0} runs from {2} to "
                                   "{3}; move the box inside",
                                   "xyz"[axis], x, span.from, span.to));
        } else if (settings.grid_kind == GridKind::edges &&
                   std::ranges::none_of(settings.elements.edges[axis], is_near)) {
          findings.add(
              settings.surface_key(i, key),
              fmt::format("{} = {} is not among space.edges; add it there", "xyz"[axis], x));
        }
      }
    }
    for (int axis = 0; axis < settings.grid.dimensions && !has_corners(); ++axis)
      box.from[axis] = box.to[axis] = span_of(settings, axis).from;
  }
  return solids;
}

// A wall that a stream passes through has no layer to resolve.
AxisPlan plan_axis(const Settings& settings, const std::vector<Corners>& solids, int axis) {
  const Span span = span_of(settings, axis);
  const auto is_wall = [&](int side) {
    const SurfaceSettings& face = settings.surfaces[2 * axis + side];
    return face.given && face.kind == SurfaceKind::wall && face.accommodation != "0" &&
           face.velocity[axis] == "0";
  };
  AxisPlan plan{{{span.from, is_wall(0)}, {span.to, is_wall(1)}}, settings.elements.counts[axis]};
  for (const Corners& box : solids) {
    if (box.to[axis] - box.from[axis] >= span.to - span.from - 2 * span.slack()) continue;
    for (const double x : {box.from[axis], box.to[axis]}) {
      const auto next =
          std::ranges::lower_bound(plan.stops, x - span.slack(), {}, &AxisPlan::Stop::position);
      if (next->position > x + span.slack()) {
        plan.stops.insert(next, {x, true});
      } else if (is_periodic(settings, axis) &&
                 (next == plan.stops.begin() || next + 1 == plan.stops.end())) {
        plan.stops.front().is_wall = plan.stops.back().is_wall = true;
      }
    }
  }
  return plan;
}

// Where the formulas of the faces of a box jump along an axis. In 3D the lines go through the
// landmarks of the other axis, so that a round port gets the square about it.
std::vector<double> jumps_on(const Landmarks& landmarks, const Corners& box, int normal, int axis,
                             int dimensions) {
  constexpr int steps = 1024;
  std::vector<double> jumps;
  for (const Vector3& corner : {box.from, box.to}) {
    Landmarks::Point start{box.from[0], box.from[1], box.from[2], 0};
    start[normal] = corner[normal];
    std::vector<Landmark> lines{{0, false}};
    const int other = 3 - normal - axis;
    if (dimensions == 3) {
      lines = landmarks.along(other, start, box.to[other], steps);
      lines.resize(std::min<std::size_t>(lines.size(), 32));
      std::erase_if(lines, [](const Landmark& line) { return line.is_jump; });
      if (lines.empty()) lines = {{box.from[other], false}};
    }
    for (const Landmark& line : lines) {
      start[other] = line.at;
      for (const auto [at, is_jump] : landmarks.along(axis, start, box.to[axis], steps)) {
        if (is_jump) jumps.push_back(at);
      }
    }
  }
  return jumps;
}

// A pattern with more jumps than the axis has room for is left to be averaged.
void add_jumps(const Settings& settings, const std::vector<Corners>& solids, int axis,
               AxisPlan& plan) {
  const Formulary formulary(settings.definitions);
  const int dimensions = settings.grid.dimensions;
  const double slack = 1e3 * span_of(settings, axis).slack();
  AxisPlan fitted = plan;
  for (int i = 0; i < std::ssize(settings.surfaces); ++i) {
    if (!settings.surfaces[i].given) continue;
    const Landmarks landmarks(formulary, settings.definitions, settings.surfaces[i].formulas());
    const bool is_face = i < Surface::faces;
    Corners box = is_face ? Corners{{}, settings.grid.length} : solids[i - Surface::faces];
    if (is_face) box.from[i / 2] = box.to[i / 2] *= i % 2;
    for (int normal = 0; normal < dimensions; ++normal) {
      if (normal == axis || (is_face && normal != i / 2)) continue;
      for (const double x : jumps_on(landmarks, box, normal, axis, dimensions)) {
        const auto next =
            std::ranges::lower_bound(fitted.stops, x - slack, {}, &AxisPlan::Stop::position);
        if (next != fitted.stops.end() && next->position > x + slack)
          fitted.stops.insert(next, {x, false});
      }
    }
  }
  if (std::ssize(fitted.stops) - std::ssize(plan.stops) <= std::max<Index>(8, plan.elements))
    plan = fitted;
}

}  // namespace

double rough_mean_free_path(const Settings& settings) {
  const GasSettings& gas = settings.gas;
  if (!gas.collides()) return HUGE_VAL;
  const Formulary formulary(settings.definitions);
  const Grid& grid = settings.grid;
  const Vector3 middle = grid.mesh ? grid.position(grid.size() / 2) : scaled(0.5, grid.length);
  const auto value = [&](const std::string& text) {
    return text.empty() ? 0 : formulary.compile(text)(middle);
  };
  const double gas_constant = gas.gas_constant();
  // The composition is the mean of all that the deck names, by their amounts.
  std::vector<double> numbers(gas.count(), 1e-300);
  const auto number_of = [&](const Amount& amount, const std::string& temperature,
                             const std::vector<std::string>& texts) {
    const EachSpecies<double> fractions = Fractions(settings, formulary, "", texts).rough(middle);
    const double number =
        amount.density_of(value(amount.text()), gas_constant * value(temperature), gas, fractions) /
        gas.mean_mass(fractions);
    for (int s = 0; s < gas.count() && !texts.empty(); ++s)
      numbers[s] += fractions[s] * std::fmax(number, 1e-200);
    return number;
  };
  double number = 0;
  double theta = 0;
  for (const Component& component : settings.initial)
    number += number_of(component.amount, component.temperature[0], component.fractions);
  for (const SurfaceSettings& surface : settings.surfaces) {
    if (!surface.given || surface.kind == SurfaceKind::symmetry) continue;
    theta = std::max(theta, gas_constant * value(surface.temperature));
    number = std::max(number, number_of(surface.amount, surface.temperature, surface.fractions));
    number = std::fmax(number, value(surface.vapour_pressure) / theta);
  }
  if (number == 0 && gas.is_si) return HUGE_VAL;  // it comes from a file
  const std::shared_ptr<const MixtureTables> tables = tables_of(gas, 2);
  double knudsen = gas.is_si ? si_knudsen(gas.first(), tables->of(0, 0)) : value(gas.knudsen);
  if (!gas.mean_free_path.empty())
    knudsen = value(gas.mean_free_path) / LinearisedOperator(tables->of(0, 0), 2).mean_free_path();
  const double sum = std::reduce(numbers.begin(), numbers.end());
  for (int s = 0; s < gas.count(); ++s)
    numbers[s] = numbers[s] / sum * gas.mass(s) * (number > 0 ? number : 1);
  return knudsen * LinearisedMixture(*tables, 2).mean_free_path(numbers, theta > 0 ? theta : 1);
}

// The elements at a wall should resolve its Knudsen layer, and in thin gas its logarithmic slope.
void build_element_grid(Settings& settings, Findings& findings) {
  if (!settings.has_elements()) return;
  if (findings.sound("space")) check_faces(settings, findings);
  if (!findings.sound("space")) return findings.skip("space");
  const std::vector<Corners> solids = checked_solids(settings, findings);
  const bool is_sound = findings.sound("");  // if not, the grid only serves to find more errors

  const int dimensions = settings.grid.dimensions;
  ElementSettings& elements = settings.elements;
  std::vector<std::vector<double>> edges = elements.edges;
  std::array<bool, 3> periodic{};
  for (int axis = 0; axis < dimensions; ++axis) periodic[axis] = is_periodic(settings, axis);
  if (settings.grid_kind == GridKind::elements) {
    const double path = elements.stretch || !is_sound ? HUGE_VAL : rough_mean_free_path(settings);
    std::vector<double> stretches;
    edges.clear();
    std::vector<AxisPlan> plans;
    plans.reserve(dimensions);
    for (int axis = 0; axis < dimensions; ++axis) {
      plans.push_back(plan_axis(settings, solids, axis));
      if (elements.fits_jumps && is_sound) add_jumps(settings, solids, axis, plans.back());
    }
    const auto has_walls = [](const AxisPlan& plan) {
      return std::ranges::any_of(plan.stops, &AxisPlan::Stop::is_wall);
    };
    const double largest_ratio = std::ranges::count_if(plans, has_walls) > 1 ? 2 : 3;
    for (int axis = 0; axis < dimensions; ++axis) {
      const AxisPlan& plan = plans[axis];
      const double mean = settings.grid.length[axis] / static_cast<double>(plan.elements);
      stretches.push_back(elements.stretch
                              ? (*elements.stretch)[axis]
                              : plan.stretch_for(std::fmin(path / 4, mean / 3), largest_ratio));
      edges.push_back(plan.edges(stretches.back()));
      if (stretches.back() == 1 || has_walls(plan)) continue;
      settings.warnings.push_back(settings.message(
          "space.stretch", fmt::format("there is no wall across {} to refine toward, so its "
                                       "elements are equal; give it 1, or use space.edges",
                                       "xyz"[axis])));
    }
    elements.stretch = stretches;
  }

  Index count = 1;
  for (const auto& axis : edges) count *= std::ssize(axis) - 1;
  if (count > limits::elements) {
    return findings.add(
        settings.grid_key(),
        fmt::format(
            "the grid has {} elements, and the limit is {}; use fewer, of a higher space.degree",
            count, limits::elements));
  }
  const Vector3 length = settings.grid.length;
  settings.grid = Grid::of_elements(edges, elements.degree, periodic, solids);
  if (settings.grid_kind == GridKind::elements) settings.grid.length = length;
  if (settings.grid.elements->gas_before.back() == 0) {
    findings.add("solid", "the solids fill the whole domain; leave room for the gas");
    findings.skip("space");
  } else if (settings.is_axisymmetric && findings.sound("boundary.x")) {
    revolve_boxes(settings, findings);
  } else if (settings.is_axisymmetric) {
    findings.skip("space");
  }
}

}  // namespace rarefy
