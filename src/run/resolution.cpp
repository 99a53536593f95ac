#include "run/resolution.hpp"

#include <fmt/format.h>

namespace rarefy {
namespace {

constexpr double coarse_grid_tail = 0.02;
constexpr double largest_indicator = 0.5;
constexpr double largest_order_error = 0.05;
constexpr double largest_element_error = 0.02;

std::vector<Shortfall> on_points(const Settings& settings, const Record& record) {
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

std::vector<Shortfall> on_elements(const Settings& settings, const Record& record) {
  std::vector<Shortfall> list(3, {"", !settings.is_steady});
  const char* const finer =
      settings.grid_kind == GridKind::edges
          ? "Use more space.edges where the flow changes fast, or a higher space.degree"
          : "Use more space.elements, or a higher space.degree";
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
  if (record.worst_order_error > largest_element_error) {
    list[2].text = fmt::format(
        "the order is too low: the error may be {:.0f}% of the flow's disturbance. Raise "
        "velocity.order, and leave out any velocity.scale and velocity.center",
        100 * std::min(record.worst_order_error, 1.0));
  }
  return list;
}

}  // namespace

void note_resolution(const Problem& problem, const Solver& solver, bool is_output, Record& record) {
  if (problem.steady)
    record.worst_spatial_tail = record.worst_indicator = record.worst_order_error = 0;
  if (!problem.surfaces.empty() && !solver.finished() && (problem.steady || !is_output)) return;
  const Measures measures = solver.measures();
  record.worst_spatial_tail = std::max(record.worst_spatial_tail, measures.spatial_tail);
  record.worst_indicator = std::max(record.worst_indicator, measures.indicator);
  record.worst_order_error = std::max(record.worst_order_error, measures.order_error);
}

std::vector<Shortfall> shortfalls(const Settings& settings, const Record& record) {
  return settings.has_elements() ? on_elements(settings, record) : on_points(settings, record);
}

}  // namespace rarefy
