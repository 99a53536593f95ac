#include "deck/problem.hpp"

#include <fmt/format.h>

#include "deck/formula.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

std::function<double(double)> knudsen_function(const Settings& settings,
                                               const Formulary& formulary) {
  return [formula = formulary.compile(settings.gas.knudsen),
          place = settings.message("gas.knudsen", "")](double time) {
    const double value = formula({}, time);
    if (value > 0 && std::isfinite(value)) return value;
    throw RunError(fmt::format("{}it is {:.6g} at t = {:.6g}; it must be finite and positive",
                               place, value, time));
  };
}

}  // namespace

Problem problem_of(const Settings& settings, const Communicator& ranks) {
  const Formulary formulary(settings.definitions);
  Problem problem;
  if (const std::optional<Gas> gas = settings.gas.scattering()) {
    const WorkShare share{ranks.rank(), ranks.size(),
                          [&](std::span<double> part) { ranks.sum(part); }};
    problem.tables = std::make_shared<CollisionTables>(*gas, settings.table_order(), share);
  }
  problem.kernel = settings.gas.kernel;
  problem.knudsen = knudsen_function(settings, formulary);
  problem.first_frame = {settings.velocity.center.value(), settings.velocity.scale.value()};
  problem.scale = settings.scale;
  problem.order = settings.order;
  problem.time = settings.time;
  problem.outputs = settings.output_times();
  return problem;
}

}  // namespace rarefy
