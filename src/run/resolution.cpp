#include "run/resolution.hpp"

#include <fmt/format.h>

#include "deck/limits.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

constexpr double coarse_grid_tail = 0.02;
constexpr double largest_indicator = 0.5;
constexpr double largest_order_error = 0.05;
constexpr double largest_element_error = 0.02;

std::string place_of(const OrderError& error, const Settings& settings, const Solver& solver) {
  using Where = OrderError::Where;
  const std::string at = settings.grid.describe(error.position);
  if (error.where == Where::mean_pressure) return "the mean pressure on the surfaces";
  if (error.where == Where::mean_flow) return "the mean flow";
  const std::string of =
      error.species() < 0 ? "" : " of " + settings.gas.components[error.species()].name;
  if (error.where == Where::fields) return fmt::format("the fields{}, most of all{},", of, at);
  const std::string part = error.species() < 0 ? SurfaceParts::list[error.part].words : "flow" + of;
  const std::string name = solver.loads()[error.surface].name;
  if (error.where == Where::load)
    return fmt::format("the {} {} {}", part, error.part == SurfaceParts::temperature ? "of" : "on",
                       name);
  return fmt::format("the local {} on {}, most of all{},", part, name, at);
}

std::string mend_for(const OrderError& error, const Settings& settings, const Solver& solver) {
  using Obstacle = OrderError::Obstacle;
  if (error.cause == OrderError::Cause::directions)
    return "Raise velocity.directions, or leave it out";
  if (error.cause == OrderError::Cause::collisions) {
    return "Some of the gas is too cold or too fast for the frame; raise velocity.collision_order, "
           "and velocity.order with it";
  }
  const char* const key = settings.is_steady ? "steady.accuracy" : "time.accuracy";
  const int order = solver.state().order.order;
  if (error.obstacle == Obstacle::memory)
    return fmt::format("There is no memory for a higher one; resume on more nodes, or raise {}",
                       key);
  if (error.obstacle == Obstacle::no_convergence)
    return "A higher one has not converged; raise steady.max_iterations, or give velocity.order";
  if (order >= limits::order_on_elements[settings.grid.dimensions - 1])
    return fmt::format("No velocity.order is higher; if this error will do, raise {}", key);
  if (settings.velocity.directions &&
      (!settings.is_steady || order + 4 >= *settings.velocity.directions))
    return "Raise velocity.directions or leave it out, and raise any velocity.order";
  if (error.obstacle == Obstacle::highest_order) return "Raise adapt.order.max";
  const bool has_own_frame =
      settings.places.contains("velocity.scale") || settings.places.contains("velocity.center");
  return fmt::format("Raise velocity.order{}{}", settings.is_steady ? ", or leave it out" : "",
                     has_own_frame ? "; and leave out any velocity.scale and velocity.center" : "");
}

std::string order_warning(const Settings& settings, const Solver& solver) {
  const OrderError& error = solver.state().bounded.order_error;
  const bool is_result = !settings.is_steady || solver.finished();
  if (!is_result || !(error.weighed > settings.accuracy().value_or(HUGE_VAL))) return {};
  if (error.cause == OrderError::Cause::directions) {
    return fmt::format(
        "the directions are too few: {} may be {} off, by a comparison of {} with {}. {}",
        place_of(error, settings, solver), percent(error.share), solver.measures().directions,
        error.against, mend_for(error, settings, solver));
  }
  const bool of_collisions = error.cause == OrderError::Cause::collisions;
  return fmt::format(
      "the {}order is too low: {} may be {} off, by a comparison of order {} with {}. {}",
      of_collisions ? "collision " : "", place_of(error, settings, solver), percent(error.share),
      of_collisions ? solver.measures().collision_order : solver.state().order.order, error.against,
      mend_for(error, settings, solver));
}

}  // namespace

void keep_worst(const Solver& solver, Record& record) {
  const Measures measures = solver.measures();
  record.worst_spatial_tail = std::max(record.worst_spatial_tail, measures.spatial_tail);
  record.worst_indicator = std::max(record.worst_indicator, measures.indicator);
  record.worst_order_error = std::max(record.worst_order_error, measures.order_error);
}

std::vector<Shortfall> shortfalls_on_points(const Settings& settings, const Record& record) {
  const std::optional<double>& tolerance = settings.order.tolerance;
  std::vector<Shortfall> list{{}, {"", !tolerance}, {"", true}};
  if (record.worst_spatial_tail > coarse_grid_tail) {
    list[0].text = fmt::format(
        "the grid is too coarse: its highest Fourier modes hold {:.1f}% of "
        "the variation in space. Use more space.points",
        100 * record.worst_spatial_tail);
  }
  if (tolerance && record.worst_indicator > *tolerance) {
    list[1].text = fmt::format(
        "the indicator is {:.3g} at the largest order, {}, so "
        "adapt.order.tolerance = {} is not met. Raise adapt.order.max",
        record.worst_indicator, settings.order.max, *tolerance);
  } else if (record.worst_indicator > largest_indicator) {
    list[1].text = fmt::format(
        "the order is too low for the distribution: the indicator is {:.3g}, and should stay under "
        "{}. {}",
        record.worst_indicator, largest_indicator,
        tolerance ? "Lower adapt.order.tolerance"
                  : "Raise velocity.order, or set adapt.order.tolerance");
  }
  if (record.worst_order_error > largest_order_error) {
    list[2].text = fmt::format(
        "the order is too low for so long a flight: what should have left "
        "the highest degree has come back, and may be {:.0f}% of the fields' "
        "variation. Raise velocity.order{}",
        100 * std::min(record.worst_order_error, 1.0),
        settings.order.enabled ? " and adapt.order.min" : "");
  }
  return list;
}

std::vector<Shortfall> shortfalls_on_elements(const Settings& settings, const Record& record,
                                              const Solver& solver) {
  std::vector<Shortfall> list(3, {"", !settings.is_steady});
  const char* finer = "Use more space.elements, or a higher space.degree";
  if (settings.grid_kind == GridKind::edges)
    finer = "Use more space.edges where the flow changes fast, or a higher space.degree";
  if (settings.has_mesh_files())
    finer = "Refine the mesh where the flow changes fast, or use a higher space.degree";
  if (record.worst_spatial_tail >= 1) {
    list[0].text = fmt::format(
        "the grid is too coarse: the fields are not resolved, and at some points the density or "
        "the temperature may be negative. {}",
        finer);
  } else if (record.worst_spatial_tail > largest_element_error) {
    list[0].text = fmt::format(
        "the grid is too coarse: the error may be {:.0f}% of the variation in space. {}",
        100 * record.worst_spatial_tail, finer);
  }
  const std::optional<double>& tolerance = settings.order.tolerance;
  if (tolerance && record.worst_indicator > *tolerance) {
    list[1].text = fmt::format(
        "the fields still changed by {:.3g} on the way to the largest order, {}, so "
        "adapt.order.tolerance = {} is not met. Raise adapt.order.max",
        record.worst_indicator, settings.order.max, *tolerance);
  }
  list[2].text = order_warning(settings, solver);
  return list;
}

}  // namespace rarefy
