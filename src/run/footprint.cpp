#include "run/footprint.hpp"

#include "fourier/axis_filter.hpp"
#include "grid/field.hpp"
#include "rarefy/error.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

constexpr double libraries = 50e6;  // MPI, PETSc and HDF5 at rest, and the transfer buffers
constexpr int macroscopic_values = 14;

// The radial table, and its copies in the kernel's plans, grow about as the sixth power.
double table_bytes(int order) { return 8e6 * std::pow(order / 20.0, 6); }

}  // namespace

Footprint::Footprint(const Settings& settings, int ranks, int order, std::optional<Scheme> scheme) {
  const Grid& grid = settings.grid;
  const auto points = static_cast<double>(Slab(grid, 0, ranks).points);
  const bool collides = settings.gas.model != GasModel::none;
  const Scheme cheapest = explicit_scheme_for(grid.homogeneous());
  copies = 1;
  if (settings.time.end > 0)
    copies += work_fields(scheme.value_or(settings.time.scheme.value_or(cheapest)));
  state = points * static_cast<double>(Field::stride_of(order)) * sizeof(double);
  dense_tensor = collides && settings.gas.kernel == KernelKind::dense
                     ? dense_tensor_bytes(settings.table_order())
                     : 0;
  const double initial_data =
      points * sizeof(double) * 7 * static_cast<double>(settings.initial.size());
  const double diagnostics = points * sizeof(double) * (order + 52) +
                             AxisFilter::scratch_bytes(grid, ranks, omp_get_max_threads());
  rank_memory = std::max(copies * state, state + initial_data) + diagnostics + dense_tensor +
                (collides ? table_bytes(settings.table_order()) : 0) + libraries;

  const double column = static_cast<double>(grid.size()) * sizeof(double);
  checkpoint = column * (macroscopic_values + basis_size(order));
  snapshot = settings.output.coefficients ? checkpoint : column * macroscopic_values;
}

MemoryBudget::MemoryBudget(const Settings& settings, const Communicator& ranks, int node_ranks)
    : settings_(settings),
      ranks_(ranks),
      node_ranks_(node_ranks),
      available_(available_memory(node_ranks)) {}

std::string MemoryBudget::shortfall(int order, std::optional<Scheme> scheme) const {
  const Footprint footprint(settings_, ranks_.size(), order, scheme);
  const Index planes = settings_.grid.planes();
  const Index busy_ranks = divide_up(planes, Slab(settings_.grid, 0, ranks_.size()).block);
  const auto sharers = static_cast<double>(std::min<Index>(node_ranks_, busy_ranks));
  const double share = -ranks_.max(-available_ / sharers);
  if (footprint.rank_memory <= share) return {};

  const std::string figures = fmt::format("needs {} of memory a rank, and {} is free",
                                          format_bytes(footprint.rank_memory), format_bytes(share));
  if (footprint.dense_tensor > footprint.rank_memory / 2) {
    return settings_.message(
        "gas.kernel", fmt::format("the dense tensor of collision order {} {}; use \"factored\", or "
                                  "a lower velocity.collision_order",
                                  settings_.table_order(), figures));
  }
  return settings_.message(
      "space.points",
      fmt::format("at order {} this run {}; use more nodes, fewer points or a lower order", order,
                  figures));
}

void MemoryBudget::require(int order, std::optional<Scheme> scheme) const {
  if (const std::string why = shortfall(order, scheme); !why.empty()) throw InputError(why);
}

}  // namespace rarefy
