#include "run/time_forecast.hpp"

#include "support/units.hpp"

namespace rarefy {
namespace {

// Those of docs/clusters.md.
constexpr double latency = 5e-6;
constexpr double bytes_a_second = 1.5e8;
constexpr double operations_a_second = 7e9;

// With the rest of what is done at each point.
double collision_seconds(const Problem& problem, const Orders& orders, const Symmetry& symmetry) {
  const double kernel = problem.tables ? 5.3e-6 * std::pow(orders.collision_order / 8.0, 5.3) : 0;
  const int count = problem.composition.count();
  return count * (count * kernel + 3e-8 * basis_size(orders.order)) /
         (symmetry.mirrors == 0 ? 1 : 2);
}

}  // namespace

// A greedy schedule ends within the sum of a rank's own work and the critical path.
std::string describe_time(const Problem& problem, const Orders& orders, const Symmetry& symmetry,
                          const CorrectionPlan* correction, int ranks) {
  const Region& region = *problem.region;
  const std::optional<Region::SweepCost> cost =
      region.sweep_cost(orders.order, orders.directions, symmetry, ranks);
  if (!cost) return {};
  const double waiting = cost->path_seconds + latency * (cost->path_messages + cost->parcels) +
                         cost->bytes / bytes_a_second;
  const double sweep = problem.composition.parts() * (cost->own_seconds + waiting) +
                       region.busiest_share(ranks) *
                           static_cast<double>(region.elements * region.element_points) *
                           collision_seconds(problem, orders, symmetry);
  std::string text = fmt::format(
      "Time      about {:.2g} s a sweep at order {}, on one core of a 2021 server for each rank",
      sweep, orders.order);
  if (correction != nullptr) {
    const int sweeps = correction->local_frames ? 45 : 16;
    const double correcting =
        (correction->local_frames ? 4 : 1) * correction->operations / (operations_a_second * ranks);
    text += fmt::format(
        ";\n          {} for {} sweeps and their correction, without a climb or a check",
        format_duration(std::ceil(sweeps * sweep + correcting)), sweeps);
  }
  if (cost->with_cycles > 0)
    text += fmt::format("\nCycles    {} of {} directions meet a cycle, which lags by a sweep",
                        cost->with_cycles, cost->directions_tried);
  if (ranks == 1) return text + '\n';
  return text +
         fmt::format(
             "\nSweep     a rank flies for {:.2g} s, and sends up to {:.0f} parcels of {} in all;\n"
             "          the critical path has {:.2g} s of flight and {:.0f} messages\n",
             cost->own_seconds, cost->parcels, format_bytes(cost->bytes), cost->path_seconds,
             cost->path_messages);
}

}  // namespace rarefy
