#include "run/footprint.hpp"

#include "rarefy/error.hpp"
#include "run/method.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

constexpr double libraries = 50e6;  // MPI, PETSc and HDF5 at rest, and the transfer buffers

// The radial table, and its copies in the kernel's plans, grow about as the sixth power.
double table_bytes(int order) { return 8e6 * std::pow(order / 20.0, 6); }

}  // namespace

Footprint::Footprint(const Settings& settings, int ranks, int order)
    : slab_points(
          static_cast<double>(Slab(settings.grid, 0, ranks).block * settings.grid.plane_size())),
      state(slab_points *
            static_cast<double>(settings.gas.composition().parts() * Field::stride_of(order)) *
            sizeof(double)),
      initial_data(slab_points * sizeof(double) * 7 *
                   static_cast<double>(settings.initial.size() * settings.gas.components.size())) {
  const bool collides = settings.gas.collides();
  const int table_order =
      std::max(settings.table_order(), std::min(order, settings.velocity.collision_order));
  dense_tensor =
      collides && settings.gas.kernel == KernelKind::dense ? dense_tensor_bytes(table_order) : 0;
  const int count = settings.gas.count();
  const int macroscopic_values = 14 + (count > 1 ? 5 * count : 0);
  rank_memory = dense_tensor + (collides ? count * (2 * count - 1) * table_bytes(table_order) : 0) +
                libraries;
  const double column = static_cast<double>(settings.grid.size()) * sizeof(double);
  checkpoint =
      column * (macroscopic_values + settings.gas.composition().parts() * basis_size(order));
  snapshot = settings.output.coefficients ? checkpoint : column * macroscopic_values;
  if (!settings.grid.mesh) return;
  constexpr double of_mesh = 10;  // for each point
  checkpoint += column * of_mesh;
  snapshot += column * (of_mesh + macroscopic_values + 4);
}

MemoryBudget::MemoryBudget(const Settings& settings, const Communicator& ranks, int node_ranks)
    : settings_(settings),
      ranks_(ranks),
      node_ranks_(node_ranks),
      available_(available_memory(node_ranks)) {}

double MemoryBudget::share() const {
  const Index busy_ranks = std::ssize(slab_starts(settings_.grid, ranks_.size())) - 1;
  return -ranks_.max(-available_ / static_cast<double>(std::min<Index>(node_ranks_, busy_ranks)));
}

double MemoryBudget::spare(int order) const {
  return share() - method_of(settings_).footprint(settings_, ranks_.size(), order, {}).rank_memory;
}

std::string MemoryBudget::shortfall(int order, std::optional<Scheme> scheme) const {
  const Footprint footprint =
      method_of(settings_).footprint(settings_, ranks_.size(), order, scheme);
  const double share = this->share();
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
      settings_.grid_key(),
      fmt::format("at order {} this run {}; use more nodes, fewer points or a lower order", order,
                  figures));
}

void MemoryBudget::require(int order, std::optional<Scheme> scheme) const {
  if (const std::string why = shortfall(order, scheme); !why.empty()) throw InputError(why);
}

}  // namespace rarefy
