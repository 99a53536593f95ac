#pragma once

#include "io/checkpoint.hpp"
#include "run/footprint.hpp"
#include "run/resolution.hpp"

namespace rarefy {

/// What a run would do, as far as that depends on its method.
struct Forecast {
  Scheme scheme = Scheme::rk3;  ///< imex if any step is implicit
  double steps = 0;
  Index snapshots = 1;
  std::string notes;
  std::string warning;
};

/// All that a run or a check needs to know of a way to solve a deck: on the points of a Fourier
/// grid, or on elements.
class Method {
 public:
  virtual ~Method() = default;

  /// The start of a new run. It fills in what `settings` leaves open. Collective.
  [[nodiscard]] virtual Solution initial_solution(Settings& settings, const Domain& domain,
                                                  const MemoryBudget& memory) const = 0;
  /// For a new run or a resumed one. It may add to the warnings of `settings`. Collective.
  [[nodiscard]] virtual std::unique_ptr<Solver> make_solver(Settings& settings,
                                                            const Problem& problem,
                                                            const Domain& domain,
                                                            const MemoryBudget& memory,
                                                            Solution start) const = 0;
  /// The same two without solving, on a sample of the grid if that is given.
  [[nodiscard]] virtual Forecast forecast(Settings& settings, const Domain& domain,
                                          const std::optional<GridSample>& sample, int ranks,
                                          Problem& problem) const = 0;

  /// Without a scheme, the deck's own or the cheapest that it may choose.
  [[nodiscard]] virtual Footprint footprint(const Settings& settings, int ranks, int order,
                                            std::optional<Scheme> scheme) const = 0;

  [[nodiscard]] virtual std::string describe_grid(const Settings& settings, int order) const = 0;
  [[nodiscard]] virtual bool scale_adapts(const Settings& settings) const = 0;
  /// Why no more than `busy` ranks have work.
  [[nodiscard]] virtual std::string why_idle(const Grid& grid, Index busy, int ranks) const = 0;
  [[nodiscard]] virtual bool has_phase(std::string_view name) const = 0;

  /// Its own columns of history.csv, each after a comma.
  [[nodiscard]] virtual std::string headings(const Settings& /*settings*/,
                                             const Solver& /*solver*/) const {
    return {};
  }
  [[nodiscard]] virtual std::string cells(const Solver& /*solver*/) const { return {}; }

  /// Keeps the worst resolution of the states that count.
  virtual void note_resolution(const Settings& settings, const Solver& solver, bool is_output,
                               Record& record) const = 0;
  /// One for each kind of poor resolution, from the worst values so far.
  [[nodiscard]] virtual std::vector<Shortfall> shortfalls(const Settings& settings,
                                                          const Record& record,
                                                          const Solver& solver) const = 0;
};

const Method& method_on_points();
const Method& method_on_elements();
inline const Method& method_of(const Settings& settings) {
  return settings.has_elements() ? method_on_elements() : method_on_points();
}

}  // namespace rarefy
